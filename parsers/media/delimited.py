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
_RANGE = re.compile(r"\d[\d.,]{0,9} ?[-–] ?\d[\d.,]{0,9}")
_TWO_NUMBERS = re.compile(r"\d(?: {2,}| ?[;\t] ?)[-<>]?\d")
WIDE_GAP = re.compile(r"(?<!\s)\s*\t\s*| {2,}")
_UNSPLIT = re.compile(r"\d ?[;\t]|[;\t] ?\d|\d {2,}\S|\S {2,}\d|^\d+ (?:\S+ )?\d+$|[,;]$")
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
    scores[ALIGNED] = _score(WIDE_GAP.split(line.strip()) for line in lines)
    scores[","] = _score(_split(lines, ","))
    best = max(scores, key=lambda separator: scores[separator])
    spaced = _score(line.split() for line in lines)
    if scores[best] >= 0.4 * spaced:
        return best
    return " " if _is_table_of_numbers(list(_split(map(str.strip, lines), " "))) else SPACED


def _is_table_of_numbers(rows: list[list[str]]) -> bool:
    """As programs write it: every row under the headings is as long, and ends in a number."""
    body = rows[1:]
    if len(body) < 2 or len({len(row) for row in body}) > 1:
        return False
    return len(body[0]) - len(rows[0]) in (0, 1) and all(_NUMERIC.fullmatch(r[-1]) for r in body)


def _split(lines: Iterable[str], mark: str) -> Iterable[list[str]]:
    for line in lines:
        if mark in line:
            yield next(csv.reader([line], delimiter=mark)) if '"' in line else line.split(mark)


def _score(rows: Iterable[list[str]]) -> float:
    score = 0.0
    for row in rows:
        if len(row) > 1:
            score += 0.001  # decides between separators when there are no numbers
            for field in map(str.strip, row):
                if _NUMERIC.fullmatch(field) or _RANGE.fullmatch(field):
                    score += 1
                elif _TWO_NUMBERS.search(field):
                    score -= 2  # takes back their other halves, if a decimal comma was split
                elif _UNSPLIT.search(field):
                    score -= 0.5
    return score


def read_delimited(text: str, delimiter: str, budget: Budget) -> Grid:
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    budget.check_cells(text.count(delimiter) + text.count("\n"), "the text")
    grid = Grid("delimited")
    rows = _rows(text, delimiter)
    if _has_row_names(rows):
        rows[0].insert(0, "")
        grid.assumptions.append(
            "The headings are one short, and were taken to start at the second column, "
            "as R writes a table with row names."
        )
    for row, fields in enumerate(rows):
        for column, field in enumerate(fields):
            if field.startswith('="') and field.endswith('"'):  # how exports keep leading zeros
                field = field[2:-1]
            if field and (cell := text_cell(field)):
                grid.cells[row, column] = cell
    budget.spend_cells(len(grid.cells), "the text")
    return grid


def _has_row_names(rows: list[list[str]]) -> bool:
    body = [row for row in rows[1:] if row]
    return (
        len(body) > 1
        and len(rows[0]) > 1
        and all(len(row) == len(rows[0]) + 1 and row[0] and row[-1].strip() for row in body)
        and len({row[0] for row in body}) == len(body)
        and any(_NUMERIC.fullmatch(field.strip()) for field in body[0][2:])
    )


def _rows(text: str, delimiter: str) -> list[list[str]]:
    def parse(lines: Iterable[str], strict: bool) -> list[list[str]]:
        spaces = delimiter != " "
        lines = lines if spaces else map(str.strip, lines)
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
