"""Rows that run over onto a page with no headings of their own.

Each page numbers its own columns, and its letterhead stands where headings would. So such rows are
given the columns of the page before, by where they stand on the paper, and the letterhead goes.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from parsers.layout.facts import is_fact_cell
from parsers.layout.roles import ID_FACTS, SIEVE_COLUMNS, fact_named
from parsers.layout.sheet import Language, Sheet
from parsers.layout.sizes import parse_size
from schemas.grid import Cell, Grid

Lanes = dict[int, tuple[float, float]]  # each column's left and right edge, in points

_MODEL_ROWS = 6
_LABEL_SLACK_PT = 100
_FEED_SLACK_PT = 14  # a scanner does not take two sheets in at the same place


def with_continuations_aligned(grids: Iterable[Grid], language: Language) -> Iterator[Grid]:
    lanes: Lanes = {}
    page_before = None
    for grid in grids:
        if grid.page and all(cell.box for cell in grid.cells.values()):
            sheet = Sheet(grid, language)
            if lanes and page_before == grid.page - 1 and (rows := headless_rows(sheet)):
                if _align(sheet, rows, lanes):
                    _drop_letterhead(sheet, rows[0])
                sheet = Sheet(grid, language)
            lanes, page_before = _last_lanes(sheet), grid.page
        yield grid


def headless_rows(sheet: Sheet) -> list[int]:
    """The page's first rows of readings and their totals, if no headings stand above them."""
    rows: list[int] = []
    above: list[Cell] = []
    for row, columns in sheet.columns_of.items():
        cells = [sheet.cells[row, column] for column in columns]
        if _is_heading(sheet, row) or (rows and row > rows[-1] + 1):
            break
        if rows or _holds_readings(sheet, row):
            # Headings that we do not know are still a word for each column.
            worded = not any(re.search(r"\d", cell.text) for cell in above)
            if not rows and worded and len(above) >= len(cells):
                break
            rows.append(row)
        above = cells
    return rows


def _is_heading(sheet: Sheet, row: int) -> bool:
    columns = sheet.columns_of[row]
    labels = [sheet.label(row, column) for column in columns]
    labels = [each for each in labels if each.unknown < 2 and "title" not in each.tags]
    if any(sheet.cells[row, column].value is not None for column in columns):
        return fact_named(sheet.label(row, columns[0])) in ID_FACTS
    roles = {SIEVE_COLUMNS.match(label.tags) for label in labels} - {None}
    named = sum(bool((n := parse_size(sheet.cells[row, c].text)) and n.unit) for c in columns)
    return len(columns) > 1 and ("size" in roles or len(roles) > 1 or named > 2)


def _holds_readings(sheet: Sheet, row: int) -> bool:
    """A size, a time or the pan, with a number to its right."""
    columns = sheet.columns_of[row]
    numbered = [column for column in columns if sheet.cells[row, column].value is not None]
    if not numbered:
        return False
    if any("pan" in sheet.label(row, column).tags for column in columns if column < numbered[-1]):
        return True
    sized = any(parse_size(sheet.cells[row, c].text) for c in columns if c < numbered[-1])
    return sized and not is_fact_cell(sheet, row, columns[0])


def _last_lanes(sheet: Sheet) -> Lanes:
    rows = [row for row in sheet.columns_of if _holds_readings(sheet, row)][-_MODEL_ROWS:]
    counts = Counter(column for row in rows for column in sheet.columns_of[row])
    lanes = {}
    for column in sorted(column for column, count in counts.items() if 2 * count >= len(rows)):
        cells = (sheet.cells.get((row, column)) for row in rows)
        boxes = [cell.box for cell in cells if cell and cell.box]
        lanes[column] = (min(box[0] for box in boxes), max(box[2] for box in boxes))
    return lanes


def _align(sheet: Sheet, rows: list[int], lanes: Lanes) -> bool:
    """Moves the rows that fit the lanes, down to the first that does not. Says whether any did."""
    grid, moved = sheet.grid, []
    for row in rows:
        cells = [sheet.cells[row, column] for column in sheet.columns_of[row]]
        columns = _lanes_of(cells, lanes)
        if columns is None:
            break
        for column in sheet.columns_of[row]:
            del grid.cells[row, column]
        grid.cells.update({(row, c): cell for c, cell in zip(columns, cells, strict=True)})
        moved.append(row)
    grid.cells = dict(sorted(grid.cells.items()))
    grid.merged = [span for span in grid.merged if span[0] not in moved]
    return bool(moved)


def _lanes_of(cells: list[Cell], lanes: Lanes) -> list[int] | None:
    columns: list[int] = []
    labels_a_number = False
    for cell in reversed(cells):
        assert cell.box
        left, _, right, _ = cell.box
        free = [column for column in lanes if not columns or column < columns[-1]]
        if not free:
            return None
        apart = {c: max(left - lanes[c][1], lanes[c][0] - right) for c in free}
        column = min(apart, key=lambda each: apart[each])
        if cell.value is None:  # a label may be set left of its column's numbers
            column = free[-1] if labels_a_number and apart[free[-1]] < _LABEL_SLACK_PT else column
        elif apart[column] > _FEED_SLACK_PT:
            return None
        columns.append(column)
        labels_a_number = cell.value is not None
    return columns[::-1]


def _drop_letterhead(sheet: Sheet, first_row: int) -> None:
    """Lines that state a fact stay, and so does a lone code, which may be a sample's."""
    for row, columns in sheet.columns_of.items():
        if row >= first_row or any(is_fact_cell(sheet, row, column) for column in columns):
            continue
        if len(columns) > 1 or not re.fullmatch(r"\S*\d\S*", sheet.cells[row, columns[0]].text):
            for column in columns:
                del sheet.grid.cells[row, column]
