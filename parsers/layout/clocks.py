"""Minutes since a sedimentation test began, from the times of day at which it was read."""

import datetime as dt
from dataclasses import dataclass

from parsers.layout.dates import read_clock, read_dates
from parsers.layout.headings import Column
from parsers.layout.sheet import Sheet
from schemas.grid import Moment

DAY_MIN = 1440
_HALF_DAY_MIN = 720
_FIRST_SHIFT_MIN, _LAST_SHIFT_MIN = 6 * 60, 20 * 60
_ON_SCHEDULE_MIN = 30  # how late a reading meant for 24 hours may be
_EARLY_MIN = 30  # this early in a test, no one leaves it for the night


@dataclass
class Instant:
    minutes: float  # past midnight, as written
    half: str | None = None
    days: tuple[dt.date, ...] = ()  # what its date could be


def instant(text: str, moment: Moment | None) -> Instant | None:
    if isinstance(moment, dt.timedelta):
        return Instant(moment.total_seconds() / 60)
    if isinstance(moment, dt.time | dt.datetime):
        found = Instant(moment.hour * 60 + moment.minute + moment.second / 60)
        if isinstance(moment, dt.datetime) and moment.year > 1904:
            found.days = (moment.date(),)
        return found
    clock = read_clock(text)
    return Instant(*clock, days=tuple(read_dates(text))) if clock else None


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


def minutes_since(start: Instant, instants: list[Instant]) -> list[tuple[float, bool]]:
    """For each reading, the first moment after the last that its clock and date allow, and whether
    that is sure."""
    twelve_hour = all(60 <= each.minutes < 13 * 60 for each in (start, *instants))
    origins = _times_of_day(start, twelve_hour)
    origin = last = next((time for time in origins if time >= _FIRST_SHIFT_MIN), origins[0])
    dated, dated_day = start.days, 0
    result = []
    for each in instants:
        day, is_early = int(last // DAY_MIN), last - origin < _EARLY_MIN
        gaps = [gap for a in dated for b in each.days if (gap := (b - a).days) >= 0]
        days = [dated_day + min(gaps)] if gaps else [day, day + 1]
        halves = _times_of_day(each, twelve_hour)
        options = [d * DAY_MIN + time for d in days for time in halves]
        later = [time for time in options if time > last or (is_early and time == last)]
        time, *others = later or options[-1:]
        is_sure = bool(gaps) or not (is_early and time - last > _HALF_DAY_MIN - _EARLY_MIN)
        if len(halves) > 1 and others:
            if _is_whole_days(others[0] - origin):
                time = others[0]
            elif not _FIRST_SHIFT_MIN <= time % DAY_MIN <= _LAST_SHIFT_MIN:
                is_sure = is_sure and time - last < _HALF_DAY_MIN / 3
        if each.days:
            dated, dated_day = each.days, int(time // DAY_MIN)
        result.append((time - origin, is_sure))
        last = time
    return result


def _is_whole_days(minutes: float) -> bool:
    days = round(minutes / DAY_MIN)
    return days > 0 and abs(minutes - days * DAY_MIN) <= _ON_SCHEDULE_MIN


def _times_of_day(each: Instant, twelve_hour: bool) -> list[float]:
    morning = each.minutes % _HALF_DAY_MIN
    if each.half:
        return [morning + (_HALF_DAY_MIN if each.half == "p" else 0)]
    return [morning, morning + _HALF_DAY_MIN] if twelve_hour else [each.minutes]
