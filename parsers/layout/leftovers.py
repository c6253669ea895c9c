"""What looks like a test among the cells that no table claimed."""

from collections.abc import Iterator

from parsers.layout.roles import SEDIMENTATION_COLUMNS, SIEVE_COLUMNS
from parsers.layout.sheet import Sheet
from parsers.layout.size_cells import read_entry
from schemas.deliverable import Unread

_RESULT_ROLES = ("percent_passing", "percent_retained", "mass_retained", "mass_cumulative")
_HINT = 'under [columns], a profile can name them, such as "{}" = "size" and "{}" = "{}"'


def find_leftovers(sheet: Sheet) -> list[Unread]:
    found: dict[int, Unread] = {}  # one a heading row
    for column, rows in sheet.rows_of.items():
        for numbers in _number_runs(sheet, column, rows):
            top = numbers[0]
            in_table = any(sheet.is_claimed(row, column) for row in rows[:40])
            reason = _labelled(sheet, top, column)
            if reason := reason or (None if in_table else _curve_like(sheet, numbers, column)):
                found.setdefault(top, Unread(place=sheet.place(top, column), reason=reason))
        sizes = [row for row in rows if _is_named_size_with_number(sheet, row, column)]
        if len(sizes) >= 4 and not found:
            reason = "sieve names stand here with numbers beside them, in no table that we can read"
            found[sizes[0]] = Unread(place=sheet.place(sizes[0], column), reason=reason)
        for row in rows:
            if _is_stray_pan(sheet, row, column) and not found:
                reason = "a pan was weighed here, under sizes that we cannot read"
                found[row] = Unread(place=sheet.place(row, column), reason=reason)
    return list(found.values())


def _is_stray_pan(sheet: Sheet, row: int, column: int) -> bool:
    if "pan" not in sheet.label(row, column).tags or sheet.is_claimed(row, column):
        return False
    entry = read_entry(sheet, row, column)
    weighed = all(
        any(sheet.quantity(r, c) and not sheet.is_claimed(r, c) for c in (column + 1, column + 2))
        for r in (row, row - 1, row - 2)
    )
    return bool(entry and entry.is_pan and entry.tags.isdisjoint({"mass", "g"}) and weighed)


def _number_runs(sheet: Sheet, column: int, rows: list[int]) -> Iterator[list[int]]:
    run: list[int] = []
    for row in (*rows, None):
        free = row is not None and sheet.cells[row, column].value is not None
        free = free and row is not None and not sheet.is_claimed(row, column)
        if run and (not free or row != run[-1] + 1):
            if len(run) >= 3:
                yield run
            run = []
        if free and row is not None:
            run.append(row)


def _labelled(sheet: Sheet, top: int, column: int) -> str | None:
    for row in (top - 1, top - 2):
        label = sheet.label(row, column)
        if label.unknown > 2 or sheet.is_claimed(row, column) or not label.known:
            continue
        text = sheet.cells[row, column].text
        beside = [
            sheet.label(row, other).tags for other in sheet.columns_of[row] if other != column
        ]
        sized = any(tags & {"size", "sieve", "phi", "um"} for tags in beside)
        if sized and (role := SIEVE_COLUMNS.match(label.tags)) in _RESULT_ROLES:
            hint = _HINT.format("its heading", text, role)
            return f"{text!r} has numbers under it, but no sizes beside it that we can read; {hint}"
        if "hydrometer" in label.tags and SEDIMENTATION_COLUMNS.match(label.tags) == "reading":
            return f"{text!r} has numbers under it, but no times beside it that we can read"
        is_timed = SEDIMENTATION_COLUMNS.match(label.tags) == "elapsed" and beside
        if is_timed and not label.unknown and _speaks_of_settling(sheet, row):
            return f"{text!r} has times under it, but no readings beside them that we can read"
    return None


def _speaks_of_settling(sheet: Sheet, heading_row: int) -> bool:
    """And has numbers beside the times: a blank form prints only those."""
    rows = range(heading_row + 2, heading_row + 4)
    counts = (sum(bool(sheet.quantity(r, c)) for c in sheet.columns_of.get(r, ())) for r in rows)
    labels = (sheet.label(*at) for at in sheet.cells if at[0] < heading_row)
    return min(counts) > 1 and any(label.tags & {"pipette", "fall"} for label in labels)


def _curve_like(sheet: Sheet, rows: list[int], column: int) -> str | None:
    """Sizes over a wide range, and beside them percentages that rise with them to the top."""
    pairs = [
        (sheet.cells[row, column].value or 0.0, quantity.value)
        for row in rows[:300]
        if (quantity := sheet.quantity(row, column + 1))
    ]
    if len(pairs) < 5 or pairs not in (sorted(pairs), sorted(pairs, reverse=True)):
        return None
    sizes, percents = (list(each) for each in zip(*sorted(pairs), strict=True))
    wide = 0 < 10 * sizes[0] < sizes[-1] and len(set(sizes)) == len(sizes)
    if not wide or percents != sorted(percents) or not 0 <= percents[0] < 90 < percents[-1] < 100.5:
        return None
    names = [
        cell.text if (cell := sheet.cells.get((rows[0] - 1, c))) else ""
        for c in (column, column + 1)
    ]
    hint = _HINT.format(*names, "percent_passing")
    return f"two columns look like a grading curve, but nothing says so; {hint}, with size_unit"


def _is_named_size_with_number(sheet: Sheet, row: int, column: int) -> bool:
    if sheet.cells[row, column].value is not None or sheet.is_claimed(row, column):
        return False
    entry = read_entry(sheet, row, column)
    named = (
        entry and entry.name and entry.name.unit in ("mesh", "in", "mm", "um") and not entry.tags
    )
    beside = sheet.cells.get((row, column + 1))
    return bool(
        named and beside and beside.value is not None and not sheet.is_claimed(row, column + 1)
    )
