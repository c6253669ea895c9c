"""Dates and times of day, in the spellings that labs use."""

import datetime as dt
import re

from parsers.layout.vocabulary import fold

# The first letters of each month's name in the vocabulary's languages.
_MONTHS = (
    "jan|ene", "feb|fev", "mar|maa|mrz|mrt|maer", "apr|abr|avr", "may|mai|mei|maj", "jun|juin",
    "jul|juil", "aug|ago|aou", "sep|set", "oct|okt|out", "nov", "dec|dez|des|dic",
)  # fmt: skip
_SPREADSHEET_DAY_ZERO = dt.date(1899, 12, 30)
_CLOCK = re.compile(r"(\d{1,2})[:h](\d\d)(?::(\d\d))?(?:\.\d+)? ?(?:([ap])\.? ?m\b\.?)?", re.I)


def read_dates(text: str, order: str | None = None, year: int | None = None) -> list[dt.date]:
    """Every date that the text could be. `year` stands in where the text has none."""
    text = _CLOCK.sub(" ", fold(text))
    digits = re.findall(r"\d+", text)
    if re.fullmatch(r"[2-6]\d{4}", text.strip()):  # a date cell that lost its format
        return [_SPREADSHEET_DAY_ZERO + dt.timedelta(days=int(text))]
    if len(digits) == 1 and len(digits[0]) == 8:
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    named = [n for n, names in enumerate(_MONTHS, 1) if re.search(rf"(?<![a-z])(?:{names})", text)]
    if year and len(digits) + bool(named) == 2:
        digits.append(str(year))
    if len(digits) + bool(named) != 3 or any(len(each) > 4 for each in digits):
        return []
    numbers = [int(each) for each in digits]
    year_first = len(digits[0]) == 4
    if named:
        candidates = [(numbers[not year_first], named[-1], numbers[year_first])]
    elif year_first:
        candidates = [(numbers[0], numbers[1], numbers[2])]
    else:
        day_first = (numbers[2], numbers[1], numbers[0])
        month_first = (numbers[2], numbers[0], numbers[1])
        if order is None and re.search(r"\d\.\d+\.\d", text):
            order = "day_first"  # nobody writes the month first with full stops
        candidates = {"day_first": [day_first], "month_first": [month_first]}.get(
            order or "", [day_first, month_first]
        )
    days = (_date(*candidate) for candidate in candidates)
    return list(dict.fromkeys(day for day in days if day))


def _date(year: int, month: int, day: int) -> dt.date | None:
    if year < 100:
        year += 2000 if year < 69 else 1900
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None


def read_clock(text: str) -> tuple[float, str | None] | None:
    """Minutes as written past midnight, and `a` or `p` where the half of the day is given."""
    match = _CLOCK.search(text)
    if not match or int(match[2]) > 59:
        return None
    minutes = int(match[1]) * 60 + int(match[2]) + int(match[3] or 0) / 60
    return minutes, match[4].lower() if match[4] else None
