"""Lengths of time, in the spellings that labs use."""

import re

from parsers.layout.dates import read_clock
from parsers.layout.sheet import Sheet
from parsers.layout.vocabulary import Tags
from parsers.numbers import read_either
from schemas.grid import Cell

_COLONS = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?(?:[.,]\d+)?")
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


def colon_fields(text: str) -> list[int]:
    """The two or three numbers of `1440:00` or `0:02:30`; none for other text."""
    match = _COLONS.fullmatch(text.strip())
    return [int(field) for field in match.groups() if field] if match else []
