"""Numbers as people type them: decimal commas, thousands separators, percent signs."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from schemas.grid import Cell, Grid

_SPACES = " \u00a0\u202f\u2009'\u2019"
_NUMBER = re.compile(
    rf"([-+\u2212\u2013]?) ?([.,]?[0-9][0-9.,{_SPACES}]{{0,40}}?)"
    r"(?:[eE]([-+]?[0-9]{1,2}))?\s?(%?)"
)
_SHAPES = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{other}{_SPACES}][0-9]{{3}})+)(?:[{mark}]([0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_MOST_DECIMALS = 12


class Number(NamedTuple):
    value: float
    decimals: int
    percent: bool


def read_number(text: str, decimal_mark: str = ".") -> Number | None:
    """The number that `text` is with this decimal mark, or None."""
    match = _NUMBER.fullmatch(text.strip())
    shape = _SHAPES[decimal_mark].fullmatch(match[2].rstrip()) if match else None
    if not match or not shape:
        return None
    whole, fraction = re.sub(r"\D", "", shape[1]), shape[2] or ""
    sign = "" if match[1] in ("", "+") else "-"
    exponent = int(match[3] or 0)
    value = float(f"{sign}{whole or 0}.{fraction}e{exponent}")
    return Number(value, max(0, len(fraction) - exponent), bool(match[4]))


def read_either(text: str, decimal_mark: str = ".") -> Number | None:
    """As `read_number`, but a text that only the other mark explains is read that way."""
    return read_number(text, decimal_mark) or read_number(text, _other(decimal_mark))


def decimals_of(value: float) -> int:
    """Decimal places that a value needs, ignoring binary noise: 0.1 + 0.2 needs one."""
    if value == int(value):
        return 0
    mantissa, _, exponent = f"{value:.12g}".partition("e")
    return max(0, min(_MOST_DECIMALS, len(mantissa.partition(".")[2]) - int(exponent or 0)))


def decimal_mark_of(texts: Iterable[str]) -> str | None:
    """The mark that these texts show, or None when they do not settle it."""
    votes: Counter[str] = Counter()
    for text in texts:
        if "," in text or "." in text:
            marks = [mark for mark in ".," if read_number(text, mark)]
            if len(marks) == 1:
                votes[marks[0]] += 1
    for mark in ".,":
        if votes[mark] > 4 * votes[_other(mark)]:
            return mark
    return None


def assign_values(grid: Grid, decimal_mark: str | None = None) -> None:
    """Give a value to each cell whose text is a number, by the decimal mark of its grid."""
    untyped = [
        cell
        for cell in grid.cells.values()
        if cell.value is None and cell.moment is None and cell.problem is None
    ]
    mark = decimal_mark or decimal_mark_of(cell.text for cell in untyped)
    for cell in untyped:
        assign_value(cell, mark)


def assign_value(cell: Cell, decimal_mark: str | None) -> None:
    """Set a cell's value from its text. With no mark, `1,234` keeps both its meanings."""
    number = read_either(cell.text, decimal_mark or ".")
    cell.other_value = None
    if number is None:
        cell.value, cell.decimals, cell.percent = None, None, False
        return
    cell.value, cell.decimals, cell.percent = number
    if decimal_mark is None and "," in cell.text:
        other = read_number(cell.text, ",")
        if other and other.value != number.value:
            cell.other_value = other.value


def _other(decimal_mark: str) -> str:
    return "," if decimal_mark == "." else "."
