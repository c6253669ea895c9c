"""Words with boxes to a grid, with or without ruled lines.

Rows with numbers give each table its columns. Headings and the text around a table are then
fitted to those columns, so that a heading shares the grid column of its values.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from parsers.media.cells import text_cell
from parsers.media.word_columns import (
    Column,
    Table,
    adopt_neighbours,
    find_tables,
    fit,
    join_justified_headings,
    part_run_on_headings,
)
from parsers.media.word_lines import Line, Phrase, Rules, Word, gather_lines
from schemas.grid import Grid, Medium
from schemas.place import Box

__all__ = ["Arrangement", "Word", "arrange", "words_to_grid"]
_HEADING_LINES = 5


@dataclass(slots=True)
class Arrangement:
    phrases: dict[tuple[int, int], Phrase] = field(default_factory=dict)  # by (row, column)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)


def words_to_grid(
    words: Iterable[Word],
    rules: Iterable[Box],
    medium: Medium,
    open_columns: list[Column] | None = None,
) -> Grid:
    """The cells have text and a box, and no value yet."""
    arrangement = arrange(words, rules, open_columns)
    grid = Grid(medium, merged=arrangement.merged)
    for at, phrase in arrangement.phrases.items():
        if cell := text_cell(phrase.text):
            cell.box = (phrase.left, phrase.top, phrase.right, phrase.bottom)
            cell.struck = all(word.struck for word in phrase.words)
            grid.cells[at] = cell
    return grid


def arrange(
    words: Iterable[Word], rules: Iterable[Box] = (), open_columns: list[Column] | None = None
) -> Arrangement:
    """Boxes are in any one unit, on an upright page. A rule is a thin box.

    Rows at the head of the page that fit `open_columns`, the last table's on the page before, keep
    those columns. The list is left holding the columns of this page's last table.
    """
    lines = gather_lines(words, Rules(rules))
    tables = find_tables(lines, open_columns or []) or [Table([], [])]
    starts = [0, *(_boundary(a, b, lines) for a, b in pairwise(tables)), len(lines)]
    gaps = _wide_gaps(lines)
    arrangement = Arrangement()
    row = 0
    for table, (start, stop) in zip(tables, pairwise(starts), strict=True):
        over = _fit_headings(table, lines, start)
        for index in range(start, stop):
            inside = index in table.rows and index - 1 in table.rows  # only a tall row
            row += index in gaps and not inside
            if index not in over:
                over[index] = fit(lines[index], table.columns)
                adopt_neighbours(lines[index], over[index], table.columns)
            _place(arrangement, row, lines[index], over[index], table.columns)
            row += 1
    if open_columns is not None:
        open_columns[:] = tables[-1].columns
    return arrangement


def _boundary(upper: Table, lower: Table, lines: list[Line]) -> int:
    """The first line that goes with the lower table: totals stay above, headings go below."""
    first = upper.rows[-1] + 1
    for index in range(first, lower.rows[0]):
        line = lines[index]
        if not any(phrase.is_value for phrase in line) or index > first + _HEADING_LINES:
            return index
        if _fitting(line, lower) > _fitting(line, upper):
            return index
    return lower.rows[0]


def _fitting(line: Line, table: Table) -> int:
    return sum(len(reach) == 1 for reach in fit(line, table.columns))


def _wide_gaps(lines: list[Line]) -> set[int]:
    """The lines that have an empty row's worth of space above them."""
    steps = [below[0].middle - above[0].middle for above, below in pairwise(lines)]
    usual = median(steps) if steps else 0
    return {index for index, step in enumerate(steps, 1) if step > 1.9 * usual}


def _fit_headings(table: Table, lines: list[Line], start: int) -> dict[int, list[list[Column]]]:
    """The fullest heading line goes first. It alone adds columns, for those left blank."""
    if not table.rows:
        return {}
    # A form's first rows may be facts, such as an initial mass, with the headings under them.
    top = range(max(start, table.rows[0] - _HEADING_LINES), table.rows[len(table.rows) // 2])
    headings = [index for index in top if index not in table.rows]
    for index in headings:
        parted = part_run_on_headings(lines[index], table.columns)
        lines[index] = join_justified_headings(parted, table.columns)
    headings.sort(key=lambda index: (_heading_rank(lines[index], table), index), reverse=True)
    over: dict[int, list[list[Column]]] = {}
    for index in headings:
        line = lines[index]
        over[index] = fit(line, table.columns)
        adopt_neighbours(line, over[index], table.columns)
        if index != headings[0] or sum(map(bool, over[index])) < min(2, len(table.columns)):
            continue
        for phrase, reach in zip(line, over[index], strict=True):
            if not reach:
                reach.append(Column(phrase.left, phrase.right, phrase.walls))
                table.columns.append(reach[0])
            if len(reach) == 1:
                reach[0].heading = (phrase.left, phrase.right)
        table.columns.sort(key=lambda column: column.left)
    return over


def _heading_rank(line: Line, table: Table) -> tuple[bool, int]:
    """A line of the title block may stand over more columns than headings set to one side do."""
    values = sum(phrase.is_value for phrase in line)
    has_facts = 0 < 2 * values <= len(line) or any(p.text.endswith(":") for p in line)
    over = fit(line, table.columns)
    adopt_neighbours(line, over, table.columns)
    return not has_facts, sum(len(reach) == 1 for reach in over)


def _place(
    arrangement: Arrangement, row: int, line: Line, over: list[list[Column]], columns: list[Column]
) -> None:
    free = 0
    for phrase, reach in zip(line, over, strict=True):
        if reach:
            first, last = (columns.index(column) for column in (reach[0], reach[-1]))
        else:
            first = last = sum(column.right <= phrase.left for column in columns) - 1
        first = max(first, free)
        arrangement.phrases[row, first] = phrase
        if last > first and len(line) > 1:
            arrangement.merged.append((row, first, row, last))
        free = first + 1
