"""Tables with one row a reading, where other columns say whose reading it is."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from parsers.layout.facts import Fact, fact_at
from parsers.layout.headings import Column, fact_in_heading
from parsers.layout.roles import ID_FACTS
from parsers.layout.sheet import Sheet

_IDENTITY = ("sample_id", "boring", "depth", "replicate")


@dataclass
class Block:
    """The rows of one specimen."""

    rows: list[int]
    facts: list[Fact]
    specimen: str | None = None


def split_rows(
    sheet: Sheet, rows: list[int], columns: list[Column], step_of: Callable[[int], Hashable]
) -> list[Block]:
    """Group rows by the columns that name a sample. `step_of` gives a row's size or time."""
    sources = {column.index: _filled_down(sheet, rows, column.index) for column in columns}
    texts = {
        index: {row: sheet.cells[at].text.strip() for row, at in filled.items()}
        for index, filled in sources.items()
    }

    def grouped(keys: list[Column]) -> list[list[int]]:
        groups: dict[tuple[str | None, ...], list[int]] = {}
        for row in rows:
            groups.setdefault(tuple(texts[key.index].get(row) for key in keys), []).append(row)
        return list(groups.values())

    def repeats(groups: list[list[int]]) -> int:
        steps = ([step for row in group if (step := step_of(row))] for group in groups)
        return sum(len(each) - len(set(each)) for each in steps)

    # A row counter or a bag number changes on every row; a sample's name does not.
    most_groups = max(1, len(rows) // 2)  # one row may be all that ran over onto a page
    steady = [c for c in columns if texts[c.index] and len(grouped([c])) <= most_groups]
    id_column = _id_column(steady)
    keys = [id_column] if id_column else []
    keys += [c for c in steady if fact_in_heading(c) in _IDENTITY[1:] and c not in keys]
    while left := repeats(grouped(keys)):
        tries = [
            (c, grouped([*keys, c])) for c in steady if c not in keys and c.role in (None, "ignore")
        ]
        useful = [
            (repeats(groups), len(groups), fact_in_heading(column) is not None, column.index)
            for column, groups in tries
            if len({step_of(row) for row in rows}) <= 2 * max(map(len, groups))
            and repeats(groups) < left
        ]
        if not useful:
            break
        keys.append(next(c for c in steady if c.index == min(useful)[3]))
    if id_column is None:
        id_column = next((c for c in keys if fact_in_heading(c) is None), None)
    blocks = []
    for group in grouped(keys):
        facts = []
        for column in steady:
            name = "sample_id" if column is id_column else fact_in_heading(column)
            cells = [at for row in group if (at := sources[column.index].get(row))]
            cells = [at for at in cells if not sheet.cells[at].problem] or cells
            same = len({sheet.cells[at].text.strip() for at in cells}) == 1
            at = cells[0] if group[0] in sources[column.index] else None
            if at and same and name and (column is id_column or name not in ID_FACTS):
                facts.append(fact_at(sheet, name, column.heading, column.tags, at))
        others = [c for c in keys if c is not id_column and fact_in_heading(c) not in _IDENTITY]
        specimen = " ".join(texts[c.index].get(group[0], "") for c in others).strip()
        blocks.append(Block(group, facts, specimen or None))
    return blocks


def _id_column(columns: list[Column]) -> Column | None:
    named = [c for c in columns if fact_in_heading(c) in ID_FACTS]
    return min(
        named,
        key=lambda c: (fact_in_heading(c) != "sample_id", c.label.unknown, "number" in c.tags),
        default=None,
    )


def _filled_down(sheet: Sheet, rows: list[int], column: int) -> dict[int, tuple[int, int]]:
    """Each row's cell; an id written once, or merged, holds until the next."""
    filled = {}
    last = None
    for row in rows:
        at = sheet.corner(row, column)
        last = at if at in sheet.cells else last
        if last:
            filled[row] = last
    return filled


def is_constant_in(sheet: Sheet, groups: list[list[int]], column: int) -> bool:
    """One value to a specimen, like an initial mass repeated on each of its rows."""
    values = [
        {
            cell.text
            for row in group
            if (cell := sheet.cells.get((row, column))) and not cell.problem
        }
        for group in groups
        if len(group) > 2
    ]
    return bool(values) and sum(len(each) == 1 for each in values) >= 0.9 * len(values)
