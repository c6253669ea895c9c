"""CSV, TSV and their kin."""

import csv
import io
import re
from collections.abc import Iterable

from parsers.errors import RejectedFile
from parsers.media.cells import text_cell
from parsers.media.limits import Budget
from schemas.grid import Grid

ALIGNED = "aligned"  # columns set apart by runs of spaces, or by tabs and spaces mixed
SPACED = "spaced"  # nothing but single spaces: prose, or text from OCR
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_NUMERIC = re.compile(r"[-+<>]?(?:\d[\d.,]{0,30})?\.?\d(?:[eE][-+]?\d+)? ?%?")
_WIDE_GAP = re.compile(r"\s*\t\s*| {2,}")
_UNSPLIT = re.compile(r"\d ?[;\t]|[;\t] ?\d|\d {2,}\S|\S {2,}\d|^\d+ (?:\S+ )?\d+$")
_SAMPLE_LINES = 2_000
_SAMPLE_LINE_CHARACTERS = 2_000


def find_separator(text: str) -> str:
    """A delimiter, ALIGNED or SPACED: whichever sets the most numbers apart."""
    if declared := _DECLARED.match(text):
        return declared[1]
    lines = [
        line[:_SAMPLE_LINE_CHARACTERS] for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    ]
    # In order of preference on a tie: a comma may be a decimal mark.
    scores = {mark: _score(_split(lines, mark)) for mark in "\t;|"}
    scores[ALIGNED] = _score(_WIDE_GAP.split(line.strip()) for line in lines)
    scores[","] = _score(_split(lines, ","))
    best = max(scores, key=lambda separator: scores[separator])
    spaced = _score(line.split() for line in lines)
    return SPACED if scores[best] < 0.4 * spaced else best


def _split(lines: list[str], mark: str) -> Iterable[list[str]]:
    for line in lines:
        if mark in line:
            yield next(csv.reader([line], delimiter=mark)) if '"' in line else line.split(mark)


def _score(rows: Iterable[list[str]]) -> float:
    score = 0.0
    for row in rows:
        if len(row) > 1:
            score += 0.001  # decides between separators when there are no numbers
            for field in map(str.strip, row):
                if _NUMERIC.fullmatch(field):
                    score += 1
                elif _UNSPLIT.search(field):
                    score -= 0.5
    return score


def read_delimited(text: str, delimiter: str, budget: Budget) -> Grid:
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    budget.check_cells(text.count(delimiter) + text.count("\n"), "the text")
    grid = Grid("delimited")
    for row, fields in enumerate(_rows(text, delimiter)):
        for column, field in enumerate(fields):
            if field.startswith('="') and field.endswith('"'):  # how exports keep leading zeros
                field = field[2:-1]
            if field and (cell := text_cell(field)):
                grid.cells[row, column] = cell
    budget.spend_cells(len(grid.cells), "the text")
    return grid


def _rows(text: str, delimiter: str) -> list[list[str]]:
    def parse(lines: Iterable[str], strict: bool) -> list[list[str]]:
        spaces = delimiter != " "
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=spaces, strict=strict))

    try:
        return parse(io.StringIO(text), strict=True)
    except (csv.Error, ValueError):
        pass
    # A stray quote, such as an inch mark, must not swallow the lines after it.
    rows = []
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            rows += parse([line], strict=False) if line.count('"') > 1 else [line.split(delimiter)]
        except (csv.Error, ValueError) as error:
            raise RejectedFile(f"line {number}: {error}") from None
    return rows
