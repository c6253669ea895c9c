"""Minutes since a sedimentation test began, from elapsed times or from the clock."""

import datetime as dt
import re
from dataclasses import dataclass

from parsers.layout.dates import read_clock, read_dates
from parsers.layout.headings import Column
from parsers.layout.sheet import Sheet
from parsers.layout.vocabulary import Tags
from parsers.numbers import read_either
from schemas.grid import Cell, Moment
from schemas.readings import Reading

_DAY_MIN = 1440
_DURATION = re.compile(r"(\d+(?:[.,]\d+)?|\d/\d) ?([^\W\d]+|['\"’”]+)\.?")
_MARKS = {"'": 1.0, "’": 1.0, '"': 1 / 60, "”": 1 / 60, "''": 1 / 60, "m": 1.0, "d": 1440.0}


def minutes_per_unit(tags: Tags) -> float | None:
    scales = {"minute": 1.0, "second": 1 / 60, "hour": 60.0}
    return next((scale for tag, scale in scales.items() if tag in tags), None)


def duration_min(sheet: Sheet, text: str) -> float | None:
    """`30 s`, `1 h 30 min`, `2'`, and the `(40 seconds)` of a heading."""
    total = None
    for number, word in _DURATION.findall(text):
        scale = _MARKS.get(word.lower()) or minutes_per_unit(sheet.read(word).tags)
        top, _, bottom = number.partition("/")
        amount = read_either(top)
        if scale and amount and bottom != "0":
            total = (total or 0) + amount.value / int(bottom or 1) * scale
    return total


def is_time(sheet: Sheet, cell: Cell) -> bool:
    if cell.value is not None or cell.moment is not None:
        return True
    short = len(cell.text) <= 20
    return short and (
        read_clock(cell.text) is not None or duration_min(sheet, cell.text) is not None
    )


def elapsed(sheet: Sheet, row: int, columns: list[Column]) -> Reading | None:
    """From one column, from `min | s` added up, or from `hours | minutes` saying the same."""
    found = [each for column in columns if (each := _elapsed_in(sheet, row, column))]
    if not found:
        return None
    main = min(found, key=lambda reading: abs(reading.scale - 1))
    rest = sum(reading.value for reading in found if reading is not main)
    if not rest or abs(rest - main.value) <= 0.03 * main.value:
        return main
    if not main.value and len(found) == 2:
        return max(found, key=lambda reading: reading.value)
    step = min(reading.step for reading in found)
    return main.model_copy(update={"value": main.value + rest, "offset": rest, "step": step})


def _elapsed_in(sheet: Sheet, row: int, column: Column) -> Reading | None:
    cell = sheet.cells.get((row, column.index))
    if cell is None:
        return None
    if cell.value is not None:
        scale = minutes_per_unit(column.tags) or 1.0
        return sheet.reading(row, column.index, cell.value, scale)
    if isinstance(cell.moment, dt.datetime) and cell.moment.year < 1905:
        minutes: float | None = (cell.moment - dt.datetime(1899, 12, 31)).total_seconds() / 60
    elif clock := _time_of_day(cell.text, cell.moment):
        minutes_and_seconds = cell.text.count(":") == 1 and {"minute", "second"} <= column.tags
        minutes = clock[0] / 60 if minutes_and_seconds and "hour" not in column.tags else clock[0]
    else:
        minutes = duration_min(sheet, cell.text)
    return None if minutes is None else _computed(sheet, row, column, minutes)


def _computed(sheet: Sheet, row: int, column: Column, minutes: float) -> Reading:
    written = sheet.written(row, column.index)
    return Reading(text=written.text, place=written.place, value=minutes)


def _time_of_day(text: str, moment: Moment | None) -> tuple[float, str | None] | None:
    if isinstance(moment, dt.timedelta):
        return moment.total_seconds() / 60, None
    if isinstance(moment, dt.time | dt.datetime):
        return moment.hour * 60 + moment.minute + moment.second / 60, None
    return read_clock(text)


@dataclass
class Instant:
    minutes: float  # past midnight, as written
    half: str | None = None
    days: tuple[dt.date, ...] = ()  # what its date could be


def instant(text: str, moment: Moment | None) -> Instant | None:
    clock = _time_of_day(text, moment)
    dated = isinstance(moment, dt.datetime) and moment.year > 1904
    return clock and Instant(*clock, days=(moment.date(),) if dated else ())  # type: ignore[union-attr]


def instant_in(
    sheet: Sheet, row: int, columns: dict[str, Column], prefix: str = ""
) -> Instant | None:
    """A row's time of day, with its date and a.m. or p.m. from their own columns."""
    clock, date, half = (
        sheet.cells.get((row, columns[prefix + role].index)) if prefix + role in columns else None
        for role in ("clock", "date", "half")
    )
    found = instant(clock.text, clock.moment) if clock else None
    if found and half and half.text.strip()[:1].lower() in ("a", "p"):
        found.half = half.text.strip()[0].lower()
    if found and date and isinstance(date.moment, dt.date):
        found.days = (dt.date(date.moment.year, date.moment.month, date.moment.day),)
    elif found and date:
        found.days = tuple(read_dates(date.text, sheet.profile.date_order, year=2000))
    return found


def minutes_since(start: Instant, instants: list[Instant]) -> list[float]:
    """Each reading is the first moment after the one before that its clock and date allow."""
    twelve_hour = all(each.minutes < 13 * 60 for each in (start, *instants))
    origin = last = _times_of_day(start, False)[0]
    dated, dated_day = start.days, 0
    result = []
    for each in instants:
        day = int(last // _DAY_MIN)
        gaps = [gap for a in dated for b in each.days if (gap := (b - a).days) >= 0]
        days = [dated_day + min(gaps)] if gaps else [day, day + 1]
        options = [d * _DAY_MIN + t for d in days for t in _times_of_day(each, twelve_hour)]
        last = min((time for time in options if time > last), default=max(options))
        if each.days:
            dated, dated_day = each.days, int(last // _DAY_MIN)
        result.append(last - origin)
    return result


def _times_of_day(each: Instant, twelve_hour: bool) -> list[float]:
    if each.half:
        return [each.minutes % 720 + (720 if each.half == "p" else 0)]
    return [each.minutes % 720, each.minutes % 720 + 720] if twelve_hour else [each.minutes]


def from_clock(
    sheet: Sheet, rows: list[int], columns: dict[str, Column], start: Instant
) -> dict[int, Reading]:
    instants = {row: each for row in rows if (each := instant_in(sheet, row, columns))}
    minutes = minutes_since(start, list(instants.values()))
    return {
        row: _computed(sheet, row, columns["clock"], value)
        for row, value in zip(instants, minutes, strict=True)
    }
