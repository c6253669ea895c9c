"""Cells from text and from a workbook's typed values."""

import datetime as dt
import math
import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from parsers.numbers import decimals_of
from schemas.grid import Cell

UNSAVED_FORMULA = "a formula with no saved value: open the workbook, recalculate it and save it"
_ERROR = re.compile(
    r"#[¡¿]?(?:DIV/0!|N/[ADVB]|NV|I/T|SAKNAS!|NAME\?|NOM(?:BRE|E)?\?|NULL!|NUM!|REF!|BEZUG!"
    r"|VAL(?:UE|OR|EUR)!|WERT!|WAARDE!|DEEL/0!|DIVISION/0!|SPILL!|CALC!|##+)|Err:\d{3}"
)
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\u00ad\u200b-\u200f\u2060\ufeff\ud800-\udfff]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_FORMAT_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|.)', re.DOTALL)


class Style(NamedTuple):
    """How a workbook shows a cell."""

    number_format: str = ""
    struck: bool = False


class _Shown(NamedTuple):
    prefix: str
    digits: str
    suffix: str
    times_100: bool


PLAIN = Style()


def error_cell_problem(text: str) -> str:
    return f"the error {text}"


def text_cell(text: str) -> Cell | None:
    """None when there is nothing to see. Its value waits for the file's decimal mark."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_FULL_WIDTH)
    text = " ".join(text.split())
    if not text:
        return None
    if text[0] in "#E" and _ERROR.fullmatch(text):
        return Cell(text, problem=error_cell_problem(text))
    return Cell(text)


def typed_cell(value: object, style: Style = PLAIN) -> Cell | None:
    cell: Cell | None
    if isinstance(value, bool):
        cell = Cell(str(value).upper())
    elif isinstance(value, int | float):
        cell = _number_cell(float(value), style.number_format)
    elif isinstance(value, dt.date | dt.time | dt.timedelta):
        cell = Cell(str(value), moment=value)
    else:
        cell = text_cell(str(value))
    if cell and style.struck:
        cell.struck = True
    return cell


def changes_meaning(number_format: str) -> bool:
    """Whether a person sees more in the cell than its number, rounded."""
    shown = _parse_format(number_format)
    padded = re.fullmatch("00+", shown.digits)
    return bool(shown.prefix or shown.suffix or padded or "/" in shown.digits)


def _number_cell(value: float, number_format: str) -> Cell:
    if not math.isfinite(value * 100):
        return Cell(str(value), problem="not a finite number")
    if not number_format:
        return Cell(f"{value:.15g}", value, decimals_of(value))
    shown = _parse_format(number_format)
    if shown.times_100:
        value = float(f"{value * 100:.15g}")
    text = f"{value:.15g}"
    if re.fullmatch("00+", shown.digits) and value.is_integer():
        text = text.zfill(len(shown.digits))
    elif "/" in shown.digits and value > 0 and (value * 64).is_integer():
        whole, part = divmod(Fraction(value), 1)
        text = " ".join(str(piece) for piece in (whole, part) if piece)
    text = f"{shown.prefix}{text}{shown.suffix}".strip()
    return Cell(text, value, decimals_of(value), percent="%" in shown.suffix)


@lru_cache(maxsize=1024)
def _parse_format(number_format: str) -> _Shown:
    """The words around the digits in the first section of a format such as `0.0" mm"`."""
    prefix = digits = suffix = ""
    times_100 = False
    for quoted, escaped, bare in _FORMAT_TOKEN.findall(number_format):
        if bare == ";":
            break
        if bare and (bare in "0#?.,/@Ee+" or bare == "General"):
            digits, suffix = digits + bare, suffix if suffix.strip() else ""
        elif bare and bare in "dmyhsDMYHS":
            return _Shown("", "", "", False)  # dates and times arrive typed
        elif digits:
            suffix += quoted or escaped or bare
        else:
            prefix += quoted or escaped or bare
        times_100 |= bare == "%"
    return _Shown(prefix.lstrip(), digits, suffix.rstrip(), times_100)
