"""The elapsed time of each row of a sedimentation table, and what had to be guessed of it."""

import datetime as dt
import re
from itertools import pairwise
from typing import Literal

from parsers.layout.clocks import DAY_MIN, Instant, instant, instant_in, minutes_since
from parsers.layout.facts import Fact, first_fact
from parsers.layout.headings import Column
from parsers.layout.parts import Part
from parsers.layout.sheet import Sheet
from parsers.layout.times import colon_fields, duration_min, minutes_per_unit
from schemas.grid import Cell
from schemas.raw import Note
from schemas.readings import Reading

_LATEST_FIRST_MIN = 10  # every procedure that reads a series starts within this
_EARLIEST_FIRST_MIN = 0.1
_LONGEST_TEST_MIN = 7 * DAY_MIN


def read_times(
    sheet: Sheet,
    rows: list[int],
    columns: list[Column],
    roles: dict[str, Column],
    facts: list[Fact],
    part: Part,
) -> dict[int, Reading]:
    """Minutes by row. `facts` may give the time at which the test began."""
    fact = first_fact(facts, "start_clock")
    start = instant(fact.text, fact.moment) if fact else None
    timed = [column for column in columns if column.role == "elapsed"]
    if len(timed) == 1 and start and _follows_start(sheet, rows, timed[0], start):
        roles, timed = roles | {"clock": timed[0]}, []
    read = [_elapsed_column(sheet, rows, column, part) for column in timed]
    minutes = {
        row: _combined(found)
        for row in rows
        if (found := [column[row] for column in read if row in column])
    }
    if not minutes and "clock" in roles:
        # A long table may also carry the date of its batch.
        dates = [column for column in columns if column.role == "date"]
        dates.sort(key=lambda column: abs(column.index - roles["clock"].index))
        minutes = _from_clock(
            sheet, rows, roles | {"date": dates[0]} if dates else roles, start, part
        )
    distinct = list({reading.value: reading for reading in minutes.values()}.values())
    steps = [(later.value > earlier.value, later) for earlier, later in pairwise(distinct)]
    if len({is_later for is_later, _ in steps}) > 1:
        back = next(reading for is_later, reading in steps if not is_later)
        message = f"The times go back at {back.text!r}: they may change their unit, or be mistyped."
        part.notes.append(Note(kind="ambiguous", message=message, place=back.place))
    return minutes


def _follows_start(sheet: Sheet, rows: list[int], column: Column, start: Instant) -> bool:
    """`0:02` under `Time` is the clock, when the test began at 23:58."""
    cell = sheet.cells.get((rows[0], column.index))
    first = instant(cell.text, cell.moment) if cell and "elapsed" not in column.tags else None
    return first is not None and 0 < (first.minutes - start.minutes) % DAY_MIN <= _LATEST_FIRST_MIN


def _combined(found: list[Reading]) -> Reading:
    """From one column, from `min | s` added up, or from `hours | minutes` saying the same."""
    main = min(found, key=lambda reading: abs(reading.scale - 1))
    rest = sum(reading.value for reading in found if reading is not main)
    if not rest or abs(rest - main.value) <= 0.03 * main.value:
        return main
    if not main.value and len(found) == 2:
        return max(found, key=lambda reading: reading.value)
    hours = next((reading for reading in found if reading.scale == 60), None)
    if hours and hours.value % 60 and abs(rest - main.value) <= hours.step / 2:
        return main  # 0.02 h beside 1 min
    step = min(reading.step for reading in found)
    return main.model_copy(update={"value": main.value + rest, "offset": rest, "step": step})


def _elapsed_column(
    sheet: Sheet, rows: list[int], column: Column, part: Part
) -> dict[int, Reading]:
    cells = {row: cell for row in rows if (cell := sheet.cells.get((row, column.index)))}
    units = {row: _unit_beside(sheet, row, column) for row in cells}
    bare = [c.value for row, c in cells.items() if c.value and units[row] is None]
    scale = minutes_per_unit(column.tags) or (_guess_unit(bare, column, part) if bare else 1.0)
    in_seconds = _are_minutes_and_seconds(list(cells.values()), column, part)
    found = {}
    for row, cell in cells.items():
        if cell.value is not None:
            found[row] = sheet.reading(row, column.index, cell.value, units[row] or scale)
        elif (minutes := _duration(sheet, cell, in_seconds)) is not None:
            found[row] = _computed(sheet, row, column, minutes)
    return found


def _unit_beside(sheet: Sheet, row: int, column: Column) -> float | None:
    label = sheet.label(row, column.index + 1)
    cell = sheet.cells.get((row, column.index + 1))
    is_word = cell is not None and cell.text.strip(" .").isalpha()
    return minutes_per_unit(label.tags) if is_word and not label.unknown else None


def _guess_unit(values: list[float], column: Column, part: Part) -> float:
    is_seconds = max(values) > _LONGEST_TEST_MIN
    is_usual = is_seconds or _EARLIEST_FIRST_MIN <= min(values) <= _LATEST_FIRST_MIN
    unit = "seconds" if is_seconds else "minutes"
    message = f"{column.heading!r} has no unit; it was read as {unit}."
    _note(part, "assumed" if is_usual else "ambiguous", message)
    return 1 / 60 if is_seconds else 1.0


def _stored_minutes(cell: Cell) -> float | None:
    moment = cell.moment
    if isinstance(moment, dt.datetime) and moment.year < 1905:
        return (moment - dt.datetime(1899, 12, 31)).total_seconds() / 60
    clock = instant(cell.text, moment) if moment is not None else None
    return clock.minutes if clock else None


def _are_minutes_and_seconds(cells: list[Cell], column: Column, part: Part) -> bool:
    """Whether `2:00` is two minutes. A spreadsheet stores it as two hours, whatever was meant."""
    stored = [minutes for cell in cells if (minutes := _stored_minutes(cell))]
    written = [colon_fields(cell.text) for cell in cells if cell.moment is None]
    as_hours = stored or [60 * f[0] + f[1] for f in written if len(f) == 2 and any(f)]
    if not as_hours or any(minutes % 1 for minutes in stored):
        return False
    is_late = min(as_hours) > _LATEST_FIRST_MIN
    heading = column.heading.lower()
    if re.search(r"\bh+[a-z]* ?: ?m", heading) or "hour" in column.tags:
        return False
    if re.search(r"\bm+[a-z]* ?: ?s", heading) or {"minute", "second"} <= column.tags:
        return is_late or not stored
    if any(len(fields) == 3 for fields in written):
        return is_late
    if is_late:
        message = f"The times under {column.heading!r} were read as minutes and seconds."
        _note(
            part,
            "assumed" if len(as_hours) > 3 and part.kind != "pipette" else "ambiguous",
            message,
        )
    return is_late


def _duration(sheet: Sheet, cell: Cell, in_seconds: bool) -> float | None:
    if (stored := _stored_minutes(cell)) is not None:
        return stored / 60 if in_seconds else stored
    match colon_fields(cell.text):
        case [hours, minutes, seconds]:
            return 60 * hours + minutes + seconds / 60
        case [first, second]:
            return first + second / 60 if in_seconds else 60 * first + second
    return duration_min(sheet, cell.text)


def _from_clock(
    sheet: Sheet, rows: list[int], roles: dict[str, Column], stated: Instant | None, part: Part
) -> dict[int, Reading]:
    start = instant_in(sheet, rows[0], roles, "start_")
    measured = [roles[r].index for r in ("reading", "settled", "aliquot", "gross") if r in roles]
    is_unread = not any(sheet.quantity(rows[0], index) for index in measured)
    if start is None and stated is None and is_unread:
        start = instant_in(sheet, rows[0], roles)
    start = start or stated
    if start is None:
        message = "The readings have clock times, but the time that settling began is not given."
        part.notes.append(Note(kind="missing", message=message, place=part.place))
        return {}
    instants = {row: each for row in rows if (each := instant_in(sheet, row, roles))}
    found = {}
    since = minutes_since(start, list(instants.values()))
    for row, (minutes, is_sure) in zip(instants, since, strict=True):
        found[row] = reading = _computed(sheet, row, roles["clock"], minutes)
        if not is_sure:
            message = (
                f"{reading.text!r} was taken as {minutes:.6g} min after the start, "
                "but the sheet does not show its day, or its half of the day."
            )
            part.notes.append(Note(kind="ambiguous", message=message, place=reading.place))
    return found


def _note(part: Part, kind: Literal["assumed", "ambiguous"], message: str) -> None:
    part.notes.append(Note(kind=kind, message=message, place=part.place, unless="diameter"))


def _computed(sheet: Sheet, row: int, column: Column, minutes: float) -> Reading:
    written = sheet.written(row, column.index)
    return Reading(text=written.text, place=written.place, value=minutes)
