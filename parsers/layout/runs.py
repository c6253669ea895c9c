"""Finding runs of sizes down a column, and the unit that they are in."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from parsers.layout.facts import is_fact_cell
from parsers.layout.roles import SIEVE_COLUMNS, fact_named
from parsers.layout.sheet import Sheet
from parsers.layout.size_cells import Entry, read_entry
from parsers.layout.size_units import (
    first_stack,
    infer_unit,
    is_instrument_series,
    speaks_for_itself,
    standard_share,
)
from parsers.layout.sizes import MESH_MM, to_mm
from parsers.layout.vocabulary import Tags

_UNIT_OF_TAG = {"phi": "phi", "um": "um", "mm": "mm", "cm": "cm", "inch": "in", "in": "in"}
_ONLY_A_UNIT = frozenset({*_UNIT_OF_TAG, "lower", "upper", "proportion", "particle"})
_HEADING_REACH_ROWS = 6
_LONGEST_GAP_ROWS = 2


@dataclass
class Run:
    column: int
    entries: list[Entry]
    tags: Tags  # of its heading
    unit: str | None = None  # of its bare numbers
    stated: bool = True  # False when the unit is ours to infer
    doubt: str | None = None  # why the sizes cannot be trusted
    by_look: bool = False  # neither its heading nor its cells say that they are sizes
    aliases: list["Run"] = field(default_factory=list)  # the same sieves, written another way

    @property
    def top(self) -> int:
        return self.entries[0].row

    @property
    def bottom(self) -> int:
        return self.entries[-1].row

    @property
    def is_named(self) -> bool:
        return self.unit == "mesh" or any(
            e.name and e.name.unit in ("mesh", "in") and not e.is_pan for e in self.entries
        )


def find_runs(sheet: Sheet, continued: Run | None = None) -> list[Run]:
    """`continued` is the run that the page before left unfinished."""
    runs: list[Run] = []
    for column, rows in sheet.rows_of.items():
        above = continued if continued and continued.column == column else None
        for entries in _segments(sheet, column, rows):
            if run := _as_run(sheet, column, entries, above):
                runs.append(above := run)
    starts = {(run.column, run.top) for run in runs}
    # Beside a run, numbers that only resemble sizes are its values.
    return [r for r in runs if not (r.by_look and (r.column - 1, r.top) in starts)]


def _segments(sheet: Sheet, column: int, rows: list[int]) -> Iterator[list[Entry]]:
    """Stretches of cells that could be sizes, with the odd unreadable one among them."""
    entries: list[Entry] = []
    for row in rows:
        entry = None
        if not sheet.is_claimed(row, column):
            entry = read_entry(sheet, row, column) or _unreadable(sheet, row, column, entries)
        too_far = entries and row - entries[-1].row > _LONGEST_GAP_ROWS + 1
        if entries and (entry is None or too_far):
            yield entries
            entries = []
        if entry:
            entries.append(entry)
    if entries:
        yield entries


def _unreadable(sheet: Sheet, row: int, column: int, before: list[Entry]) -> Entry | None:
    """A short text among sizes, with numbers beside it."""
    cell = sheet.cells[row, column]
    among = before and not before[-1].is_pan and before[-1].row == row - 1
    if not (among or (sheet.is_ocr and len(cell.text) <= 6)) or len(cell.text) > 12:
        return None
    worded = not sheet.is_ocr or len(cell.text) > 3
    if worded and (
        is_fact_cell(sheet, row, column) or SIEVE_COLUMNS.match(sheet.label(row, column).tags)
    ):
        return None
    if not any(sheet.quantity(row, column + step) for step in (1, 2, 3)):
        return None
    followed = (row + 1, column) in sheet.cells and read_entry(sheet, row + 1, column)
    return Entry(row) if followed or (among and sheet.is_ocr) else None


def _as_run(sheet: Sheet, column: int, entries: list[Entry], above: Run | None) -> Run | None:
    sizes = [e for e in entries if not e.is_pan and (e.name or e.guesses)]
    if not sizes:
        lone_pan = above and not above.entries[-1].is_pan and entries[0].is_pan
        return Run(column, entries, frozenset()) if lone_pan else None
    named = sum(e.is_named or any(g.unit for g in e.guesses) for e in sizes)
    if named == 1 and len(sizes) > 1 and _heads_a_column(sheet, entries[0], column):
        return None
    labelled, tags = _heading(sheet, column, entries[0].row)
    if not labelled and not _names_several_sizes(sizes, tags):
        return None
    bare = [e.name.number for e in sizes if e.name and not e.name.unit]
    run = Run(column, entries, tags, by_look=not labelled and not named)
    if any(e.tags & {"sand", "silt", "gravel"} for e in sizes):
        return _class_run(sheet, run)
    if (
        not labelled
        and "sample" in tags
        and named
        and not any(e.name and e.name.unit for e in sizes)
    ):
        return None
    if named < 2 and not labelled and (above is None or SIEVE_COLUMNS.match(tags)):
        enough = len(set(bare)) >= 4 and not SIEVE_COLUMNS.match(tags)
        if enough and is_instrument_series(bare):
            return _instrument_run(sheet, run)
        if not enough or not speaks_for_itself(first_stack(bare)):
            return None
    if not bare:
        worded = all(e.tags - {"sieve", "size"} for e in sizes)
        return run if len(sizes) >= 3 or not worded else None
    _choose_unit(sheet, run, bare, sizes)
    if above and not labelled and not named and (above.unit or above.doubt):
        run.unit, run.stated, run.doubt = above.unit, above.stated, above.doubt
    if named * 2 >= len(sizes):
        return run
    share = standard_share(bare, run.unit or "mm")
    if not labelled and named < 2:
        return run if share >= 0.55 else None
    counts_rows = len(bare) > 2 and run.unit != "phi" and {b - a for a, b in pairwise(bare)} == {1}
    steps = [b > a for a, b in pairwise(bare) if a != b]
    orderly = len(steps) >= 2 and max(steps.count(True), steps.count(False)) >= 0.8 * len(steps)
    orderly = orderly and (run.unit == "phi" or max(bare) >= 2 * min(bare))
    return run if not counts_rows and (share >= 0.6 or orderly) else None


def _heads_a_column(sheet: Sheet, entry: Entry, column: int) -> bool:
    """One of a row of sizes, with numbers under it."""
    beside = ((entry.row, column + step) for step in (-1, 1))
    others = (read_entry(sheet, *at) for at in beside if at in sheet.cells)
    return entry.is_named and any(other and other.is_named for other in others)


def _names_several_sizes(sizes: list[Entry], tags: Tags) -> bool:
    """Not dates such as 3/4/2021, nor ids, nor one sieve named in several ways."""
    in_mm = [to_mm(e.name.number, e.name.unit) for e in sizes if e.name and e.name.unit]
    known = [size for size in in_mm if size]
    ranges = {(e.name.number, e.name.other_end) for e in sizes if e.name and e.name.other_end}
    ends = [end for each in ranges for end in each]
    if ranges and not known and len(set(ends)) > len(ends) - max(1, len(ranges) / 2):
        return False  # classes share their limits; ids such as 24-181 and depths of samples do not
    return tags.isdisjoint({"date", "depth"}) and (len(known) < 2 or max(known) > 1.05 * min(known))


def _heading(sheet: Sheet, column: int, first_row: int) -> tuple[bool, Tags]:
    """Whether the cells above say that these are sizes, and what their words mean."""
    tags: Tags = frozenset()
    labelled = False
    for row in range(first_row - 1, first_row - 1 - _HEADING_REACH_ROWS, -1):
        at = sheet.corner(row, column)
        if at not in sheet.cells:
            if tags and row not in sheet.columns_of:
                break
            continue
        cell, label = sheet.cells[at], sheet.label(*at)
        if cell.value is not None or label.unknown > 3 or read_entry(sheet, *at):
            break
        if tags and ("title" in label.tags or ":" in cell.text or label.tags & {"date", "depth"}):
            break
        sizes_named = bool(label.tags & {"size", "sieve", "phi"})
        if is_fact_cell(sheet, *at) and not sizes_named:
            if (
                not tags
                and row == first_row - 1
                and fact_named(label) in ("sample_id", "date", "depth")
            ):
                return False, label.tags
            break
        tags |= label.tags
        only_unit = bool(tags & _UNIT_OF_TAG.keys()) and tags <= _ONLY_A_UNIT and not label.unknown
        sized = SIEVE_COLUMNS.match(tags - {"sample"}) == "size" or "size" in tags
        labelled = labelled or (only_unit and tags != {"in"}) or sized
    if sheet.across and not labelled:  # the heading of a row of sizes may span it, a row above
        at = sheet.corner(first_row, column - 1)
        spanning = sheet.label(*at)
        if (
            spanning.tags & {"size", "sieve", "phi"}
            and spanning.unknown <= 1
            and not read_entry(sheet, *at)
        ):
            return True, spanning.tags
    return labelled and not tags & {"statistic", "depth", "effective", "cylinder"}, tags


def _class_run(sheet: Sheet, run: Run) -> Run | None:
    classes = {e.tags for e in run.entries}
    if len(classes) < 5 or not any("very" in tags for tags in classes):
        return None
    wentworth = any("very" in tags and "sand" not in tags for tags in classes)
    run.stated = sheet.profile.size_unit == "wentworth"
    run.unit = "wentworth"
    if not wentworth and not run.stated:
        run.doubt = (
            "the classes may be Wentworth's or USDA's; a profile settles it with "
            'size_unit = "wentworth"'
        )
    return run


def _choose_unit(sheet: Sheet, run: Run, bare: list[float], sizes: list[Entry]) -> None:
    stated = next((unit for tag, unit in _UNIT_OF_TAG.items() if tag in run.tags), None)
    if stated == "in" and "inch" not in run.tags and max(bare) > 12:
        stated = None
    if {"mm", "um"} <= run.tags:
        stated = "mm" if min(bare) < 20 else "um"
    neighbours = [e.name.unit for e in sizes if e.name and e.name.unit]
    neighbours += [g.unit for e in sizes if not e.is_named for g in e.guesses if g.unit]
    us_names = neighbours and set(neighbours) <= {"in", "mesh"}
    if us_names and (stated != "mm" or all(n in MESH_MM for n in bare)):
        stated = "mesh" if all(n in MESH_MM or n <= 6 or sheet.is_ocr for n in bare) else stated
    elif neighbours and not stated:
        stated = max(neighbours, key=neighbours.count)
    if not stated and sheet.profile.size_unit != "wentworth":
        stated = sheet.profile.size_unit
    run.unit = stated or infer_unit(bare, run.tags)
    run.stated = bool(stated) or (run.unit == "mesh" and "sieve" in run.tags)
    if run.unit is None:
        run.doubt = (
            "the sizes have no unit, and more than one fits; a profile settles it with "
            'size_unit = "mm", "um", "in", "phi" or "mesh"'
        )


def _instrument_run(sheet: Sheet, run: Run) -> Run:
    run.unit = sheet.profile.size_unit
    if run.unit is None:
        run.doubt = 'these look like size classes; a profile confirms it with size_unit = "um"'
    return run
