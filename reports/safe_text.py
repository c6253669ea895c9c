"""Text from a deliverable, made harmless for where it is going."""

import re

_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@＝＋－＠]")
_BREAKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]+")


def starts_like_formula(text: str) -> bool:
    return _FORMULA.match(text) is not None


def as_cell_text(text: str) -> str:
    """For delimited files, which have no types: a spreadsheet runs `=1+1` but not `'=1+1`."""
    return f"'{text}" if starts_like_formula(text) else text


def one_line(text: str) -> str:
    """Without line breaks, terminal escapes or changes of writing direction."""
    return _BREAKS.sub(" ", text).strip()
