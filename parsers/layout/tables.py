"""From runs of sizes to tables: which columns belong to each run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from parsers.layout.aliases import merge_aliases, share_rows
from parsers.layout.arithmetic import shape_of
from parsers.layout.facts import is_fact_cell
from parsers.layout.headings import Column, heading_rows, read_column, relabel
from parsers.layout.roles import ID_FACTS, SIEVE_COLUMNS, fact_named
from parsers.layout.runs import Run, find_runs
from parsers.layout.sheet import Sheet, is_placeholder
from parsers.layout.vocabulary import Tags

_WIDEST_GAP_COLUMNS = 6
_ALSO_TITLES = ("split_passing", "some_mass", "initial_dry", "total")
_NOT_A_TITLE = frozenset({"title", "sieve", "size", "mass", "percent", "passing", "retained"})


@dataclass
class Table:
    sheet: Sheet
    run: Run
    heading_rows: list[int]
    values: list[Column]  # hold numbers, to the right of the sizes unless there are none there
    others: list[Column]  # may tell samples apart
    context: Tags = frozenset()  # what the title and the corner cell say
    title: tuple[int, int] | None = None
    extra_rows: list[int] = field(default_factory=list)  # numbers with no size beside them
    continues: bool = False  # has no headings of its own

    @property
    def indexes(self) -> list[int]:
        runs = [self.run, *self.run.aliases]
        return [*(r.column for r in runs), *(c.index for c in self.values + self.others)]


def find_tables(sheet: Sheet, before: Sequence[Table] = ()) -> list[Table]:
    """`before` are the tables of the page before, which this page may continue."""
    last = {table.run.column: table for table in before}
    runs = merge_aliases(sheet, find_runs(sheet, {c: table.run for c, table in last.items()}))
    tables: list[Table] = []
    for run in sorted(runs, key=lambda each: (each.top, each.column)):
        if any(sheet.is_claimed(entry.row, run.column) for entry in run.entries):
            continue
        stop = min(
            (r.column for r in runs if r.column > run.column and share_rows(r, run)), default=None
        )
        above = next((t for t in reversed(tables) if t.run.column == run.column), None)
        above = above or last.get(run.column) or (before[-1] if before and not tables else None)
        table = _table(sheet, run, stop, above)
        if table:
            tables.append(table)
            _claim(table)
    return tables


def _table(sheet: Sheet, run: Run, stop: int | None, above: Table | None) -> Table | None:
    rows = [entry.row for entry in run.entries]
    axes = sorted(r.column for r in (run, *run.aliases))
    between = [c for c in range(axes[0], axes[-1]) if c not in axes]
    right = _columns_beside(sheet, rows, axes[-1], 1, stop)
    left = _columns_beside(sheet, rows, axes[0], -1, None)[::-1]
    headed = heading_rows(sheet, run.top, run.column, [*between, *right] or left)
    columns = {index: read_column(sheet, index, headed) for index in [*left, *between, *right]}
    table = Table(sheet, run, headed, [], [])
    if above and not any(columns[index].cells for index in right):
        _inherit(table, above, columns, right)
    for index in [*left, *between, *right]:
        column = columns[index]
        keyed = fact_named(column.label) in ID_FACTS and column.role is None
        if index in right and not (keyed and _is_constant(sheet, rows, index)):
            is_value = _holds_numbers(sheet, rows, index) or column.role not in (None, "ignore")
            (table.values if is_value else table.others).append(column)
        elif column.texts:
            table.others.append(column)
    _spread_headings(table)
    _name_columns(table)
    if not any(c.role not in ("ignore", "size") for c in table.values) or not any(
        c.role for c in table.values
    ):
        unfit = (None, "ignore", "size", *(["mass"] if table.values else []))
        on_left = [c for c in table.others if c.role not in unfit]
        if not on_left and not table.values:
            on_left = [c for c in table.others if not c.role and _has_hump(sheet, rows, c.index)]
        table.values = on_left + table.values
        table.others = [c for c in table.others if c not in on_left]
    if not table.values:
        return None
    table.extra_rows = _rows_without_size(table)
    _read_context(table)
    return table


def _columns_beside(
    sheet: Sheet, rows: list[int], start: int, step: int, stop: int | None
) -> list[int]:
    """Columns filled in these rows, outwards until another table, a list of facts or a gap."""
    filled = {c for row in rows for c in sheet.columns_of[row] if (c - start) * step > 0}
    columns: list[int] = []
    last = start
    for column in sorted(filled, reverse=step < 0):
        gap = [
            c
            for c in range(last + step, column, step)[: 10 * _WIDEST_GAP_COLUMNS]
            if not any(sheet.corner(rows[0] - up, c) in sheet.cells for up in range(5))
        ]
        limit = _WIDEST_GAP_COLUMNS if step > 0 or sheet.grid.page else 0
        if (stop is not None and column >= stop) or len(gap) > limit:
            break
        cells = [row for row in rows if (row, column) in sheet.cells]
        if any(sheet.is_claimed(row, column) for row in cells):
            break
        labels = sum(_labels_a_value(sheet, row, column) for row in cells[:12])
        if labels * 2 > len(cells[:12]) and not _is_constant(sheet, rows[:2], column):
            if sheet.across and step > 0 and len(cells) <= 2:
                continue
            break
        columns.append(last := column)
    return columns


def _labels_a_value(sheet: Sheet, row: int, column: int) -> bool:
    return is_fact_cell(sheet, row, column) and "loss" not in sheet.label(row, column).tags


def _is_constant(sheet: Sheet, rows: list[int], column: int) -> bool:
    """Whether a column repeats itself as a long table's sample id does."""
    texts = [cell.text for row in rows if (cell := sheet.cells.get((row, column)))]
    return len(texts) > 1 and sum(a == b for a, b in pairwise(texts)) * 2 >= len(texts) - 1


def _has_hump(sheet: Sheet, rows: list[int], column: int) -> bool:
    numbers = [q.value for row in rows if (q := sheet.quantity(row, column))]
    return len(set(numbers)) > max(4, len(rows) / 2) and shape_of(numbers) == "humped"


def _holds_numbers(sheet: Sheet, rows: list[int], column: int) -> bool:
    cells = [r for r in rows if (c := sheet.cells.get((r, column))) and not is_placeholder(c)]
    numbers = sum(sheet.quantity(row, column) is not None for row in cells)
    return numbers > 0 and numbers * 2 >= len(cells)


def _inherit(table: Table, above: Table, columns: dict[int, Column], right: list[int]) -> None:
    """A later stage or page reuses the headings of the table before it."""
    model = {column.index: column for column in above.values + above.others}
    if above.sheet is not table.sheet:
        on_right = sorted(index for index in model if index > above.run.column)
        on_left = sorted(index for index in model if index < above.run.column)
        mine = sorted(index for index in columns if index < table.run.column)
        if len(on_right) == len(right):
            pairs = [*zip(right, on_right, strict=True), *zip(mine, on_left, strict=False)]
            model = {index: model[theirs] for index, theirs in pairs}
        elif not set(right) <= set(on_right):
            return
    for index in columns.keys() & model.keys():
        cells = model[index].cells if above.sheet is table.sheet else []
        columns[index] = replace(model[index], index=index, cells=cells)
        table.continues = True
    table.context = above.context if table.continues else frozenset()


def _spread_headings(table: Table) -> None:
    """A heading written once over several columns, without merging, covers them all."""
    sheet = table.sheet
    roles = [column.role for column in table.values]
    for left, column in pairwise(table.values):
        if not column.cells or table.continues:
            continue
        over = [at for at in left.cells if at[0] < column.cells[0][0]]
        says_role = any(SIEVE_COLUMNS.match(sheet.label(*at).tags) for at in over)
        repeated = column.role is not None and roles.count(column.role) > 1
        if over and ((says_role and column.role is None) or (repeated and not says_role)):
            column.cells = over + column.cells
            relabel(sheet, column)


def _name_columns(table: Table) -> None:
    """Under a row of sample ids, a heading written once holds for every sample."""
    sheet, run, values = table.sheet, table.run, table.values
    if len(values) < 2 or not values[0].role or any(column.texts for column in values[1:]):
        return
    for row in range(run.top - 1, run.top - 12, -1):
        if fact_named(sheet.label(row, run.column)) in ID_FACTS:
            if all((row, column.index) in sheet.cells for column in values):
                for column in values[1:]:
                    column.label, column.role = values[0].label, values[0].role
                    column.texts = values[0].texts
            return


def _rows_without_size(table: Table) -> list[int]:
    """Rows within the run, or straight after it, that have numbers and no size."""
    sheet, run = table.sheet, table.run
    sized = {entry.row for entry in run.entries}
    indexes = [c.index for c in table.values if c.role not in ("ignore", "size")]
    first, last = min(table.indexes), min(indexes, default=0)

    def unsized(row: int) -> bool:
        labelled = any(is_fact_cell(sheet, row, c) for c in range(first - 1, last))
        return not labelled and any(sheet.quantity(row, index) for index in indexes)

    rows = [row for row in range(run.top, run.bottom) if row not in sized and unsized(row)]
    above = run.top - 1
    under_heading = table.heading_rows and max(table.heading_rows) < above and not sheet.across
    label = sheet.label(above, run.column)
    if under_heading and (label.unknown or "gravel" in label.tags) and unsized(above):
        rows.append(above)
    row = run.bottom + 1
    while unsized(row) and not sheet.label(row, run.column).tags - {"pan", "wash", "fines"}:
        rows.append(row)
        row += 1
    return rows


def _read_context(table: Table) -> None:
    """Words near the table that say what its numbers are, and a title that may be its sample."""
    sheet, run = table.sheet, table.run
    top = min(table.heading_rows, default=run.top)
    tags = run.tags
    worded = [entry.tags for entry in run.entries if entry.tags and not entry.is_pan]
    if len(worded) * 2 > len(run.entries):
        tags |= frozenset.intersection(*worded)
    if sheet.across:
        span = range(min(top, run.top - 3), run.top + 1)  # the samples' names, and the first size
        near = [(r, run.column - up) for up in (1, 2, 3) for r in span]
    else:
        span = range(min(table.indexes), max(table.indexes) + 1)
        near = [(top - up, c) for up in (0, 1, 2, 3) for c in (span if up else [run.column])]
    for at in near:
        if at not in sheet.cells or sheet.is_claimed(*at) or _states_a_fact(sheet, *at):
            continue
        label, text = sheet.label(*at), sheet.cells[at].text.strip()
        if label.unknown <= 4:
            tags |= label.tags
        alone = sum((at[0], c) in sheet.cells for c in table.indexes) <= 1
        code = bool(re.search(r"\d", text)) or " " not in text
        only_words = not label.unknown and not re.fullmatch(r"[A-Z][-_ ]?\d+", text)
        worded_title = label.tags & _NOT_A_TITLE or only_words or ":" in text
        beside_label = (at[0], at[1] - 1) in sheet.cells and is_fact_cell(sheet, at[0], at[1] - 1)
        if alone and code and not worded_title and not beside_label and len(text) <= 30:
            table.title = table.title or (at if at[0] >= top - 2 and not sheet.across else None)
    if SIEVE_COLUMNS.match(tags - {"size", "sieve"}) is None:
        tags |= table.context  # of the table that this one continues
    table.context = tags | (sheet.read(sheet.grid.sheet or "").tags - {"title"})


def _states_a_fact(sheet: Sheet, row: int, column: int) -> bool:
    """`Percent passing` and `Sample mass` are titles too, when no number follows them."""
    if not is_fact_cell(sheet, row, column):
        return False
    after = [(row + s, column) if sheet.across else (row, column + s) for s in (1, 2, 3)]
    titles = fact_named(sheet.label(row, column)) in _ALSO_TITLES
    return (
        not titles
        or ":" in sheet.cells[row, column].text
        or any(sheet.quantity(*at) for at in after)
    )


def _claim(table: Table) -> None:
    sheet = table.sheet
    axes = [run.column for run in (table.run, *table.run.aliases)]
    rows = [entry.row for entry in table.run.entries] + table.extra_rows
    sheet.claim((row, column) for row in rows for column in axes)
    for column in table.values + table.others:
        sheet.claim(column.cells)
        sheet.claim(
            (row, column.index) for row in rows if "loss" not in sheet.label(row, column.index).tags
        )
    headed = {at[0] for column in table.values for at in column.cells}
    sheet.claim((row, column) for row in table.heading_rows for column in axes if row in headed)
