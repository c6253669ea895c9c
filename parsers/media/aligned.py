"""Text whose columns are lined up with spaces, or with tabs and spaces mixed."""

import re
from bisect import bisect_right
from collections import Counter

from parsers.media.cells import text_cell
from parsers.media.delimited import WIDE_GAP
from parsers.media.limits import Budget
from parsers.media.word_grid import Word, arrange
from schemas.grid import Grid

_WORD = re.compile(r"[^\s|│┃║]+")
_RULE = re.compile(r"[\s\-=_+|:*\u2500-\u257f]*")
_LINE_HEIGHT = 2  # in character widths


def read_aligned(text: str, budget: Budget) -> Grid:
    budget.spend_cells(sum(1 for _ in _WORD.finditer(text)), "the text")
    lines = {
        number: line
        for number, line in enumerate(text.split("\n"), start=1)
        if not _RULE.fullmatch(line)
    }
    return _by_count(lines) or _by_position(lines)


def _by_count(lines: dict[int, str]) -> Grid | None:
    """When every row has as many fields as the others, they need not line up."""
    rows = {number: WIDE_GAP.split(line.strip()) for number, line in lines.items()}
    widths = Counter(len(fields) for fields in rows.values() if len(fields) > 1)
    ragged = any(len(f) == 1 and re.search(r"\d \d", f[0]) for f in rows.values())
    if len(widths) != 1 or ragged or any("|" in line or "│" in line for line in lines.values()):
        return None
    grid = Grid("text")
    starts: list[int] = []
    for number, fields in reversed(rows.items()):
        line = lines[number].expandtabs()
        indent, first = len(line) - len(line.lstrip()), 0
        if len(fields) > 1:
            starts = [gap.end() for gap in WIDE_GAP.finditer(line, indent)][: len(fields) - 1]
        else:  # a heading over some of the columns below it
            first = bisect_right(starts, indent)
        for column, field in enumerate(fields, first):
            if cell := text_cell(field):
                cell.line = number
                grid.cells[number - 1, column] = cell
    grid.cells = dict(sorted(grid.cells.items()))
    return grid


def _by_position(lines: dict[int, str]) -> Grid:
    words, walls = [], []
    for number, line in lines.items():
        # A tab always parts cells, even where it moves on by only one place.
        line = line.replace("\t", " \t").expandtabs()
        top, bottom = _LINE_HEIGHT * number, _LINE_HEIGHT * (number + 1)
        words += [Word(m[0], (m.start(), top, m.end(), bottom), 1) for m in _WORD.finditer(line)]
        walls += [(m.start(), top, m.start(), bottom) for m in re.finditer("[|│┃║]", line)]
    arrangement = arrange(words, walls)
    grid = Grid("text", merged=arrangement.merged)
    for at, phrase in arrangement.phrases.items():
        if cell := text_cell(phrase.text):
            cell.line = int(phrase.top) // _LINE_HEIGHT
            grid.cells[at] = cell
    return grid
