"""Finding runs of sizes down a column, and the unit that they are in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from parsers.layout.facts import is_fact_cell
from parsers.layout.roles import SIEVE_COLUMNS, fact_named
from parsers.layout.sheet import Sheet
from parsers.layout.size_cells import Entry
from parsers.layout.size_families import entry_at
from parsers.layout.size_units import (
    first_stack,
    infer_unit,
    is_instrument_series,
    is_phi_scale,
    older_mesh_series,
    speaks_for_itself,
    standard_share,
)
from parsers.layout.sizes import MESH_MM, to_mm
from parsers.layout.stretches import find_stretches
from parsers.layout.vocabulary import Tags

_UNIT_OF_TAG = {"phi": "phi", "um": "um", "mm": "mm", "cm": "cm", "inch": "in", "in": "in"}
_ONLY_A_UNIT = frozenset({*_UNIT_OF_TAG, "lower", "upper", "proportion", "particle", "midpoint"})
_DIGIT = re.compile(r"\d")
_PERCENTILE = re.compile(r"[Dd][ _]?\(?(?:[1-9][05]|100|16|84)\)?(?: ?[(\[]?[mµμu]m[)\]]?)?")
_HEADING_REACH_ROWS = 6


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


def find_runs(sheet: Sheet, continued: Mapping[int, Run]) -> list[Run]:
    """`continued` has, by column, the last runs of the page before."""
    runs: list[Run] = []
    for column, rows in sheet.rows_of.items():
        above = continued.get(column)
        for entries in find_stretches(sheet, column, rows):
            if run := _as_run(sheet, column, entries, above):
                runs.append(run)
                above = run if len(run.entries) > 1 or run.entries[0].is_named else above
    starts = {(run.column + 1, run.top): run for run in runs}
    # Beside a run, numbers that only resemble sizes are its values.
    beside = ((run, starts.get((run.column, run.top))) for run in runs)
    return [r for r, left in beside if not (r.by_look and left) or is_one_row_along(r, left)]


def is_one_row_along(run: Run, other: Run) -> bool:
    """Whether two columns hold the same sizes a row apart, as the limits of classes do."""
    own, theirs = ({e.row: e.name for e in each.entries if e.name} for each in (run, other))
    return len(own) > 3 and any(
        sum(name == theirs.get(row + step) for row, name in own.items()) >= len(own) - 2
        for step in (1, -1)
    )


def _as_run(sheet: Sheet, column: int, entries: list[Entry], above: Run | None) -> Run | None:
    sizes = [e for e in entries if not e.is_pan and (e.name or e.guesses)]
    if not sizes:
        lone_pan = above and not above.entries[-1].is_pan and entries[0].is_pan
        return Run(column, entries, frozenset()) if lone_pan else None
    named = sum(e.is_named or any(g.unit for g in e.guesses) for e in sizes)
    if named == 1 and len(sizes) > 1 and _heads_a_column(sheet, entries[0], column):
        return None
    labelled, tags = _heading(sheet, column, entries[0].row)
    over = sheet.cells.get((entries[0].row - 1, column))
    if over and _PERCENTILE.fullmatch(over.text.strip()) and not sheet.across:
        return None
    if "other" in tags and "sieve" not in tags and not sheet.across:
        return None
    _name_older_meshes(sizes, tags)
    named = sum(e.is_named or any(g.unit for g in e.guesses) for e in sizes)
    bare = [e.name.number for e in sizes if e.name and not e.name.unit]
    if not labelled and _outweighs_its_heading(sheet, bare, tags):
        tags = frozenset() if sheet.across else tags & {"mm", "um", "upper", "lower", "midpoint"}
        labelled = bool(tags)
    elif not labelled and is_phi_scale(bare) and _may_be_phi(sheet, column, entries, tags):
        return Run(column, entries, frozenset(), "phi", stated=False)
    elif labelled and _take_units_from_beside(sheet, column, sizes):
        return Run(column, entries, tags)
    finishes = above and not _is_last(above.entries[-1]) and _is_last(entries[-1])
    if not labelled and not finishes and not _names_several_sizes(sizes, tags):
        return None
    run = Run(column, entries, tags, by_look=not labelled and not named)
    if "midpoint" in tags:
        run.doubt = "the sizes are the midpoints of classes, and their limits are not given"
    if any(e.tags & {"sand", "silt", "gravel"} and not e.words for e in sizes):
        return _class_run(sheet, run)
    if not labelled and "sample" in tags and named and not any(_has_unit(e) for e in sizes):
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
        return run if share >= 0.55 or finishes else None
    counts_rows = len(bare) > 2 and run.unit != "phi" and {b - a for a, b in pairwise(bare)} == {1}
    steps = [b > a for a, b in pairwise(bare) if a != b]
    orderly = len(steps) >= 2 and max(steps.count(True), steps.count(False)) >= 0.8 * len(steps)
    orderly = orderly and (run.unit == "phi" or max(bare) >= 2 * min(bare))
    return run if not counts_rows and (share >= 0.6 or orderly) else None


def _is_last(entry: Entry) -> bool:
    return entry.is_pan or bool(entry.name and entry.name.bound == "<")


def _may_be_phi(sheet: Sheet, column: int, entries: list[Entry], tags: Tags) -> bool:
    """Down a sheet, any heading would have said so."""
    headed = (entries[0].row - 1, column) in sheet.cells
    return "temperature" not in tags if sheet.across else not headed


def _take_units_from_beside(sheet: Sheet, column: int, sizes: list[Entry]) -> bool:
    """`2 | mm`, then `500 | µm`."""
    units = [sheet.label(entry.row, column + 1) for entry in sizes]
    if not all(label.tags in ({"mm"}, {"um"}, {"phi"}) and not label.unknown for label in units):
        return False
    if any(entry_at(sheet, entry.row, column + 1) or not entry.name for entry in sizes):
        return False
    for entry, label in zip(sizes, units, strict=True):
        entry.name = entry.name and entry.name._replace(unit=min(label.tags))
    return True


def _name_older_meshes(sizes: list[Entry], tags: Tags) -> None:
    meshes = [e for e in sizes if e.name and e.name.unit in (None, "mesh") and not e.name.other_end]
    if len(meshes) < 3 or tags & {"mm", "um", "phi"}:
        return
    if series := older_mesh_series([e.name.number for e in meshes if e.name], tags):
        for entry in meshes:
            entry.name = entry.name and entry.name._replace(
                number=series[entry.name.number], unit="mm"
            )


def _has_unit(entry: Entry) -> bool:
    return bool(entry.name and entry.name.unit)


def _outweighs_its_heading(sheet: Sheet, bare: list[float], tags: Tags) -> bool:
    """A plain stack of sieves needs no heading, and the cell before it may not be one."""
    stack = first_stack(bare)
    if len(stack) < 5 or not speaks_for_itself(stack):
        return False
    if tags & {"depth", "time", "minute"}:  # these double too, but not down to 0.063 or from 63
        return len(stack) > 12 or sum(n * 4 % 1 > 0 or n in (63, 125) for n in stack) >= 2
    return sheet.across or bool(tags & {"mm", "um"}) or tags.isdisjoint({"mass", "g", "percent"})


def _heads_a_column(sheet: Sheet, entry: Entry, column: int) -> bool:
    """One of a row of sizes, with numbers under it."""
    beside = ((entry.row, column + step) for step in (-1, 1))
    others = (entry_at(sheet, *at) for at in beside if at in sheet.cells)
    return entry.is_named and any(other and other.is_named for other in others)


def _names_several_sizes(sizes: list[Entry], tags: Tags) -> bool:
    """Not dates such as 3/4/2021, nor ids, nor one sieve named in several ways."""
    in_mm = [to_mm(e.name.number, e.name.unit) for e in sizes if e.name and e.name.unit]
    known = [size for size in in_mm if size]
    ranges = {(e.name.number, e.name.other_end) for e in sizes if e.name and e.name.other_end}
    ends = [end for each in ranges for end in each]
    if ranges and not known and len(set(ends)) > len(ends) - max(1, len(ranges) / 2):
        return False  # classes share their limits; ids such as 24-181 and depths of samples do not
    fine = min(known, default=1) < 1  # no depth is
    return (fine or tags.isdisjoint({"date", "depth"})) and (
        len(known) < 2 or max(known) > 1.05 * min(known)
    )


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
        if cell.value is not None or label.unknown > 3 or entry_at(sheet, *at):
            break
        if not sheet.across and _DIGIT.search(cell.text) and entry_at(sheet.turned(), *at[::-1]):
            break  # `sieve_0_5mm` is one of a row of sizes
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
            and not entry_at(sheet, *at)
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
    if not stated and "metre" in run.tags and max(bare) < 0.2:
        stated = "m"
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
