"""Finding hydrometer, pipette and time-weight tables: a run of times, and readings beside it."""

import re
from dataclasses import dataclass

from parsers.layout.dates import read_clock
from parsers.layout.facts import is_fact_cell
from parsers.layout.headings import Column, heading_rows, read_column
from parsers.layout.settling_roles import CALIBRATION_KINDS, give_roles
from parsers.layout.sheet import Sheet, is_placeholder
from parsers.layout.times import is_time, minutes_per_unit
from parsers.layout.vocabulary import Tags

_HEADING_REACH_ROWS = 5
_WEIGHED = frozenset({"gross", "aliquot", "settled", "mass"})
_TIME_WORDS = frozenset({"time", "minute", "second", "hour"})


@dataclass
class SettlingTable:
    sheet: Sheet
    kind: str
    rows: list[int]
    columns: list[Column]
    top: int


def find_settling_tables(sheet: Sheet) -> list[SettlingTable]:
    labels = {at: sheet.label(*at) for at, cell in sheet.cells.items() if cell.value is None}
    words: Tags = frozenset().union(*(label.tags for label in labels.values() if label.unknown < 4))
    if words.isdisjoint(_TIME_WORDS | {"pipette"}):
        return []
    tables = []
    for (row, column), label in sorted(labels.items()):
        anchors = _TIME_WORDS | ({"size", "um"} if "pipette" in words else set())
        if label.tags.isdisjoint(anchors) or label.unknown > 3 or sheet.is_claimed(row, column):
            continue
        if table := _table_under(sheet, row, column, words):
            tables.append(table)
            indexes = [each.index for each in table.columns]
            sheet.claim((r, index) for r in table.rows for index in indexes)
            sheet.claim(at for each in table.columns for at in each.cells)
    return tables


def _table_under(sheet: Sheet, heading_row: int, axis: int, words: Tags) -> SettlingTable | None:
    if is_time(sheet, sheet.cells[heading_row, axis]):
        return None
    below = range(heading_row + 1, heading_row + 1 + _HEADING_REACH_ROWS)
    timed = (r for r in below if (cell := sheet.cells.get((r, axis))) and is_time(sheet, cell))
    first = next(timed, None)
    if first is None or sheet.is_claimed(first, axis):
        return None
    while first - 1 > heading_row and _numbers_in(sheet, first - 1) >= 2:
        first -= 1  # hours are filled in only from the first hour on
    near = {c for r in range(heading_row, first + 3) for c in sheet.columns_of.get(r, ())}
    indexes = _unbroken(sheet, sorted(near), axis, range(heading_row - 1, first))
    headed = heading_rows(sheet, first, axis, [index for index in indexes if index != axis])
    if heading_row not in headed:
        return None
    columns = [read_column(sheet, index, headed) for index in indexes]
    give_roles(sheet, columns, first, axis)
    columns = _without_calibrations(_without_sieves(columns, axis), axis)
    axes = [c for c in columns if c.role in ("elapsed", "clock")] or [
        c for c in columns if c.index == axis
    ]
    rows = _body(sheet, first, [c.index for c in axes], columns)
    _tell_clocks_from_durations(sheet, rows, columns)
    kind = _kind({column.role for column in columns}, words)
    return SettlingTable(sheet, kind, rows, columns, headed[0]) if kind and rows else None


def _numbers_in(sheet: Sheet, row: int) -> int:
    return sum(sheet.cells[row, c].value is not None for c in sheet.columns_of.get(row, ()))


def _unbroken(sheet: Sheet, indexes: list[int], axis: int, rows: range) -> list[int]:
    """The headed columns around the axis, up to a gap. Pages have gaps within tables too."""
    widest = 8 if sheet.grid.page or sheet.grid.merged else 1
    headed = [i for i in indexes if any((row, i) in sheet.cells for row in rows)]
    kept = [axis]
    for index in (i for i in headed if i > axis):
        if index - kept[-1] <= widest:
            kept.append(index)
    for index in (i for i in reversed(headed) if i < axis):
        if kept[0] - index <= widest:
            kept.insert(0, index)
    return kept


def _without_sieves(columns: list[Column], axis: int) -> list[Column]:
    """A sieve table may stand shoulder to shoulder with this one."""
    sieves = [c.index for c in columns if "sieve" in c.tags and "passing" not in c.tags]
    times = [c.index for c in columns if c.role in ("elapsed", "clock", "date")] or [axis]
    left = min(times) if any(index < axis for index in sieves) else columns[0].index
    right = min((index for index in sieves if index > axis), default=columns[-1].index + 1)
    return [column for column in columns if left <= column.index < right]


def _without_calibrations(columns: list[Column], axis: int) -> list[Column]:
    """Past an empty column, a second reading or temperature begins a table of its own."""
    for position, (before, column, after) in enumerate(
        zip(columns, columns[1:], columns[2:], strict=False), start=1
    ):
        is_apart = column.index > max(before.index + 1, axis)
        is_repeat = any(column.role == earlier.role for earlier in columns[:position])
        if is_apart and is_repeat and (column.role, after.role) in CALIBRATION_KINDS:
            return columns[:position]
    return columns


def _body(sheet: Sheet, first: int, axes: list[int], columns: list[Column]) -> list[int]:
    measured = [c.index for c in columns if c.role in ("reading", "temperature", *_WEIGHED)]
    rows: list[int] = []
    row = first
    while row - (rows[-1] if rows else first) <= 2:
        cells = [cell for axis in axes if (cell := sheet.cells.get((row, axis)))]
        if any(sheet.is_claimed(row, axis) for axis in axes):
            break
        if rows and _holds_facts(sheet, row, rows[0], columns):
            break
        numbers = sum(bool(sheet.quantity(row, index)) for index in measured)
        texts = [cell.text for cell in cells if not (cell.problem or is_placeholder(cell))]
        worded = any(len(text) > 8 or sheet.read(text).known for text in texts)
        if any(is_time(sheet, cell) for cell in cells) or (
            numbers == len(measured) > 0 and not worded
        ):
            rows.append(row)
        elif any(not is_placeholder(cell) for cell in cells):
            break
        row += 1
    return rows


def _holds_facts(sheet: Sheet, row: int, first: int, columns: list[Column]) -> bool:
    """`Specific gravity: | 2.72` under the table has its value in the column of times."""
    leading = columns[0]
    names_rows = leading.role in (None, "ignore") and (first, leading.index) in sheet.cells
    cell = sheet.cells.get((row, leading.index))
    if cell is None or is_time(sheet, cell) or not is_fact_cell(sheet, row, leading.index):
        return False
    tags = sheet.label(row, leading.index).tags
    return "replicate" not in tags and (not names_rows or ":" in cell.text or "hydrometer" in tags)


def _tell_clocks_from_durations(sheet: Sheet, rows: list[int], columns: list[Column]) -> None:
    """A column headed only `Time` is a clock if it reads like one and does not start near zero."""
    for column in columns:
        cells = [cell for row in rows if (cell := sheet.cells.get((row, column.index)))]
        if not cells or column.role not in ("elapsed", "clock"):
            continue
        clock = read_clock(cells[0].text)
        if clock is None and cells[0].moment is None:
            column.role = (
                "elapsed" if "clock" not in column.tags or cells[0].value is None else "ignore"
            )
        elif "elapsed" not in column.tags and (clock is None or clock[0] >= 60 or clock[1]):
            minutes = minutes_per_unit(column.tags) == 1 and "hour" not in column.tags
            minutes = minutes or bool(re.search(r"(?<![a-z:])m+:s", column.heading.lower()))
            column.role = "elapsed" if minutes else "clock"


def _kind(roles: set[str | None], words: Tags) -> str | None:
    timed = not roles.isdisjoint({"elapsed", "clock"})
    if timed and not roles.isdisjoint({"reading", "corrected_reading"}):
        return "hydrometer"
    if roles.isdisjoint(_WEIGHED):
        return None
    if "pipette" in words:
        return "pipette" if timed or "diameter" in roles else None
    settles = "settled" in roles and not words.isdisjoint({"fall", "gs", "settled"})
    return "time_weight" if timed and (settles or "fall" in words) else None
