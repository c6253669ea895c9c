"""Sieve names and sizes, as labs write them."""

import datetime as dt
import re
from bisect import bisect_left
from functools import lru_cache
from typing import Literal, NamedTuple

from parsers.layout.vocabulary import fold
from parsers.numbers import read_either

MESH_MM = {
    3: 6.7, 3.5: 5.6, 4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 10: 2.0, 12: 1.7, 14: 1.4,
    16: 1.18, 18: 1.0, 20: 0.85, 25: 0.71, 30: 0.6, 35: 0.5, 40: 0.425, 45: 0.355, 50: 0.3,
    60: 0.25, 70: 0.212, 80: 0.18, 100: 0.15, 120: 0.125, 140: 0.106, 170: 0.09, 200: 0.075,
    230: 0.063, 270: 0.053, 325: 0.045, 400: 0.038, 450: 0.032, 500: 0.025, 635: 0.02,
}  # fmt: skip
TYLER_MESH_MM: dict[float, float] = {
    3: 6.7, 4: 4.75, 5: 4.0, 6: 3.35, 7: 2.8, 8: 2.36, 9: 2.0, 10: 1.7, 12: 1.4, 14: 1.18, 16: 1.0,
    20: 0.85, 24: 0.71, 28: 0.6, 32: 0.5, 35: 0.425, 42: 0.355, 48: 0.3, 60: 0.25, 65: 0.212,
    80: 0.18, 100: 0.15, 115: 0.125, 150: 0.106, 170: 0.09, 200: 0.075, 250: 0.063, 270: 0.053,
    325: 0.045, 400: 0.038,
}  # fmt: skip
BRITISH_MESH_MM: dict[float, float] = {
    4: 4.0, 5: 3.35, 6: 2.8, 7: 2.36, 8: 2.0, 10: 1.7, 12: 1.4, 14: 1.18, 16: 1.0, 18: 0.85,
    22: 0.71, 25: 0.6, 30: 0.5, 36: 0.425, 44: 0.355, 52: 0.3, 60: 0.25, 72: 0.212, 85: 0.18,
    100: 0.15, 120: 0.125, 150: 0.106, 170: 0.09, 200: 0.075, 240: 0.063, 300: 0.053, 350: 0.045,
}  # fmt: skip
# ASTM E11's openings for the inch names, which are not exact conversions.
INCH_MM = {
    12: 300.0, 8: 200.0, 6: 150.0, 5: 125.0, 4: 100.0, 3.5: 90.0, 3: 75.0, 2.5: 63.0, 2: 50.0,
    1.75: 45.0, 1.5: 37.5, 1.25: 31.5, 1: 25.0, 0.875: 22.4, 0.75: 19.0, 0.625: 16.0, 0.5: 12.5,
    0.4375: 11.2, 0.375: 9.5, 0.3125: 8.0, 0.25: 6.3,
}  # fmt: skip
COMMON_US_SIEVES = {
    75.0: '3"', 50.0: '2"', 37.5: '1 1/2"', 25.0: '1"', 19.0: '3/4"', 12.5: '1/2"', 9.5: '3/8"',
    4.75: "#4", 2.36: "#8", 2.0: "#10", 1.18: "#16", 0.85: "#20", 0.6: "#30", 0.425: "#40",
    0.3: "#50", 0.25: "#60", 0.15: "#100", 0.106: "#140", 0.075: "#200",
}  # fmt: skip
_OTHER_SERIES_MM = (
    112, 80, 76.2, 76.1, 63.5, 56, 53, 50.8, 40, 38.1, 38, 28, 26.5, 25.4, 20, 19.1, 19.05, 14,
    13.2, 12.7, 10, 9.53, 9.52, 6.35, 5, 4.8, 4.76, 3.36, 3.15, 2.5, 2.4, 2.38, 1.68, 1.6, 1.25,
    1.2, 1.19, 0.84, 0.8, 0.63, 0.595, 0.59, 0.42, 0.4, 0.35, 0.315, 0.297, 0.21, 0.2, 0.16, 0.149,
    0.105, 0.1, 0.088, 0.08, 0.074, 0.062, 0.06, 0.05, 0.044, 0.04, 0.037, 0.006, 0.005, 0.002,
    0.001,
)  # fmt: skip
_STANDARD_MM = sorted(
    {*MESH_MM.values(), *INCH_MM.values(), *_OTHER_SERIES_MM}
    | {2 ** (half_phi / 2) for half_phi in range(-20, 17)}
)
SMALLEST_MM, LARGEST_MM = 1e-5, 2100.0
FINEST_SIEVE_MM = 0.04  # smaller sizes come from sedimentation

_UNITS = {
    "mm": r"mm|m\.m|millimet(?:er|re)s?",
    "um": r"um|u|mu|mic|micr(?:ons?|as?|ones|omet(?:er|re)s?)|\ufffdm",
    "cm": r"cm",
    "in": r"\"+|'{2}|in|inch|inches|pulg|plg|pol|po|zoll",
    "phi": r"phi",
    "mesh": r"mesh|malla",
}
_UNIT = "|".join(f"(?P<{unit}>{pattern})" for unit, pattern in _UNITS.items())
_DECIMAL = r"\d{1,3}(?: \d{3})+|\d{1,6}(?:[.,]\d{1,20})?|[.,]\d{1,6}"
_SINGLE = re.compile(rf"(?P<number>-?(?:{_DECIMAL}))[ -]?(?:{_UNIT})?\.?")
_FRACTION = re.compile(rf"(?:(\d)[ .-]{{0,3}})?(\d)/(2|4|8|16)[ -]?(?:{_UNITS['in']}|')?\.?")
_MESH = re.compile(r"(?:#|(?:no|nr|n|nro|num|number|mesh|malla)\b|no|n)[ .#:]{0,3}(\d{1,3})\.?")
_MESH_LAST = re.compile(r"(\d{1,3}) ?#")
_RANGE = re.compile(r"(.{1,16}?) ?(?:-|/|\.{2,3}| to | a | bis | tot | til | till ) ?(.{1,16})")
_BETWEEN = re.compile(r"-([^+]{1,12}?)[ /]*\+(.{1,12})|(.{1,12})[<>]=? ?[a-z] ?[<>]=?(.{1,12})")
_PAIR = re.compile(r"(.{1,22}?) ?[(\[](.{1,22})[)\]]|(.{1,22}?)(?: [-/=] | ?= ?|; )(.{1,22})")
_GLYPHS = str.maketrans(
    {"”": '"', "“": '"', "″": '"', "’": "'", "′": "'", "´": "'", "–": "-", "—": "-", "−": "-"}
    | {"≤": "<", "≥": ">", "⁄": "/", "_": " ", "№": "no"}
    | {
        glyph: f" {text}"
        for glyph, text in zip("¼½¾⅜⅝⅞", ["1/4", "1/2", "3/4", "3/8", "5/8", "7/8"], strict=True)
    }
)
_MONTHS = {"jan": 1, "ene": 1, "feb": 2, "fev": 2, "mar": 3, "mrz": 3, "mrt": 3, "apr": 4}
_MONTHS |= {"abr": 4, "avr": 4, "may": 5, "mai": 5, "jul": 7, "aug": 8, "ago": 8, "aou": 8}
_DATE_TEXT = re.compile(r"0?(\d{1,2})[-. ]+([a-z]{3})[a-z]?\.?|([a-z]{3})[-. ]+0?(\d{1,2})")


class SizeName(NamedTuple):
    """A size as written. `unit` is None for a bare number, whose column must tell it."""

    number: float
    unit: str | None = None
    bound: Literal["", "<", ">"] = ""
    other_end: float | None = None  # of a range, in the same unit
    nominal_mm: float | None = None  # what the name in `No. 4 (4.75 mm)` means


def to_mm(number: float, unit: str) -> float | None:
    """None when the number is no size in that unit."""
    size: float | None
    if unit == "mesh":
        size = MESH_MM.get(number)
    elif unit == "in":
        size = INCH_MM.get(0.375 if number == 0.38 else number, round(number * 25.4, 6))
    elif unit == "phi":
        size = 2.0**-number if -11 <= number <= 16 else None
    else:
        size = float(f"{number * {'mm': 1, 'um': 0.001, 'cm': 10, 'm': 1000}[unit]:.12g}")
    return size if size is not None and SMALLEST_MM <= size <= LARGEST_MM else None


def is_standard(size_mm: float | None) -> bool:
    """Whether sieves, or class limits, of this size are in use."""
    if size_mm is None:
        return False
    at = bisect_left(_STANDARD_MM, size_mm)
    return any(abs(size_mm / near - 1) < 0.005 for near in _STANDARD_MM[max(0, at - 1) : at + 1])


def same_size(a_mm: float, b_mm: float) -> bool:
    """Editions differ a little: 0.074 and 0.075, 19 and 19.1."""
    return abs(a_mm / b_mm - 1) <= 0.03


@lru_cache(maxsize=50_000)
def parse_size(text: str) -> SizeName | None:
    if len(text) > 48:
        return None
    text = " ".join(fold(text.translate(_GLYPHS)).split())
    text = re.sub(r"(?<=[.,]\d)(\d*) ?[*†]+$", r"\1", text)  # a footnote's mark
    if between := _BETWEEN.fullmatch(text):
        text = "-".join(part.strip() for part in between.groups() if part)
    text = re.sub(r"^[a-z] ?(?=[<>])", "", text)  # `d < 0.063`
    bound = re.match(r"([<>+])=? ?|(-) ?(?=[#n]|\d/|[\d.,]+ ?[mu]m)", text)
    name = _parse(text[bound.end() :] if bound else text)
    if name and bound:
        return name._replace(bound="<" if bound[0][0] in "<-" else ">")
    return name


def _parse(text: str) -> SizeName | None:
    return _single(text) or _pair(text) or _range(text) or _date_text(text)


def _single(text: str) -> SizeName | None:
    if match := _MESH.fullmatch(text) or _MESH_LAST.fullmatch(text):
        return SizeName(int(match[1]), "mesh") if int(match[1]) in MESH_MM else None
    if match := _FRACTION.fullmatch(text):
        inches = int(match[1] or 0) + int(match[2]) / int(match[3])
        return SizeName(inches, "in") if 0 < int(match[2]) < int(match[3]) else None
    if match := _SINGLE.fullmatch(text):
        unit = next((unit for unit in _UNITS if match[unit]), None)
        # 4,750 is a size in mm with a decimal comma, but 4,750 µm has a thousands separator.
        number = read_either(match["number"], "." if unit == "um" else ",")
        if number and "." in match["number"]:
            number = read_either(match["number"], ".")
        return SizeName(number.value, unit) if number else None
    return None


def _pair(text: str) -> SizeName | None:
    """One sieve named twice: `No. 4 (4.75 mm)`, `3/4" 19.0`."""
    match = _PAIR.fullmatch(text)
    splits = [tuple(part for part in match.groups() if part)] if match else []
    splits += [(text[: m.start()], text[m.end() :]) for m in re.finditer(" ", text)]
    for parts in splits:
        names = [_single(part.strip()) for part in parts]
        if match and match[1] and names[0] and names[1] and not names[0].unit:
            numbered = MESH_MM.get(names[0].number)  # `4 (4.75)`
            if numbered and same_size(numbered, names[1].number or 1e-9):
                names[0] = names[0]._replace(unit="mesh")
        for name, opening in (names, names[::-1]):
            if name and opening and name.unit in ("mesh", "in"):
                if opening.unit in ("mesh", "in"):
                    continue
                nominal = to_mm(name.number, name.unit)
                size = to_mm(opening.number, opening.unit or "mm")
                bracketed = opening.unit and match and match[1]
                if nominal and size and (bracketed or abs(size / nominal - 1) < 0.08):
                    return SizeName(size, "mm", nominal_mm=nominal)
    return None


def _range(text: str) -> SizeName | None:
    match = _RANGE.fullmatch(text)
    if not match or re.match(r"0\d", match[2]):
        return None
    first, second = (_single(part.strip(" <>")) for part in match.groups())
    if not first or not second or first[:2] == second[:2]:
        return None
    if first.unit and second.unit and first.unit != second.unit:
        ends = to_mm(first.number, first.unit), to_mm(second.number, second.unit)
        return SizeName(ends[0], "mm", other_end=ends[1]) if ends[0] and ends[1] else None
    return SizeName(first.number, first.unit or second.unit, other_end=second.number)


def _date_text(text: str) -> SizeName | None:
    """`4-Mar`: what a spreadsheet saves after taking 3/4 for a date."""
    if match := _DATE_TEXT.fullmatch(text):
        month = _MONTHS.get(match[2] or match[3])
        return _inch_fraction(month, int(match[1] or match[4])) if month else None
    if match := re.fullmatch(r"\d{4}-(\d\d)-(\d\d)(?: 00:00:00)?|(\d\d?)/(\d\d?)/\d{4}", text):
        return _inch_fraction(*(int(part) for part in match.groups() if part))
    return None


def size_from_date(day: dt.date) -> SizeName | None:
    """The inch sieve that a spreadsheet turned into this date."""
    if (day.month, day.day) == (1, 1) and day.year in (2002, 2004):  # 1-1/2 and 1-1/4
        return SizeName(1 + 1 / (day.year - 2000), "in")
    return _inch_fraction(day.month, day.day)


def _inch_fraction(a: int, b: int) -> SizeName | None:
    top, bottom = sorted((a, b))
    fits = bottom in (2, 4, 8, 16) and top % 2 == 1 and top / bottom in INCH_MM
    return SizeName(top / bottom, "in") if fits else None
