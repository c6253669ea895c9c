"""Tables that programs save as HTML or as Excel 2003 XML, often under the name .xls."""

import datetime as dt
from collections.abc import Iterator
from html.parser import HTMLParser
from xml.etree.ElementTree import Element

from parsers.media.cells import (
    UNSAVED_FORMULA,
    Style,
    changes_meaning,
    text_cell,
    typed_cell,
)
from parsers.media.limits import Budget
from schemas.grid import Cell, Grid

_BLOCKS = {"p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "table"}
_UNSEEN = {"script", "style", "title"}
_LONGEST_SPAN = 1_000
_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read_html(text: str, budget: Budget) -> Grid:
    """All of a page's tables, one under another, with the text between them as rows."""
    parser = _TableParser(budget)
    parser.feed(text)
    parser.close()
    parser.end_text()
    return parser.grid


class _TableParser(HTMLParser):
    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.grid = Grid("delimited")
        self._budget = budget
        self._row, self._column = -1, 0
        self._covered_to: dict[int, int] = {}  # by column, the last row that a span covers
        self._cell: tuple[int, int] | None = None
        self._text: list[str] = []
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen = tag in _UNSEEN
        if tag == "tr":
            self.end_text()
            self._row, self._column = self._row + 1, 0
        elif tag in ("td", "th"):
            self.end_text()
            self._start_cell(dict(attrs))
        elif tag in _BLOCKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        self._unseen = False
        if tag in ("td", "th", "tr", "table"):
            self.end_text()
            self._row += tag == "table"
        elif tag in _BLOCKS:
            self._break()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def _break(self) -> None:
        if self._cell:
            self._text.append(" ")
        else:
            self.end_text()

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        height, width = (_span(attributes.get(name)) for name in ("rowspan", "colspan"))
        self._budget.spend_cells(width, "the table")
        row = self._row = max(self._row, 0)
        while self._covered_to.get(self._column, -1) >= row:
            self._column += 1
        self._cell = (row, self._column)
        for column in range(self._column, self._column + width):
            self._covered_to[column] = row + height - 1
        if height > 1 or width > 1:
            self.grid.merged.append((*self._cell, row + height - 1, self._column + width - 1))

    def end_text(self) -> None:
        if cell := text_cell("".join(self._text)):
            if self._cell is None:
                self._row += 1
            self.grid.cells[self._cell or (self._row, 0)] = cell
        self._cell, self._text = None, []


def _span(text: str | None) -> int:
    return min(max(1, int(text[:9])), _LONGEST_SPAN) if text and text.isdecimal() else 1


def read_spreadsheet_xml(root: Element, budget: Budget) -> Iterator[Grid]:
    styles = {style.get(_SS + "ID"): _style(style) for style in root.iter(_SS + "Style")}
    for sheet in root.iter(_SS + "Worksheet"):
        grid = Grid("workbook", sheet=sheet.get(_SS + "Name"))
        row = -1
        for line in sheet.iter(_SS + "Row"):
            row, column = int(line.get(_SS + "Index", row + 2)) - 1, -1
            for element in line.iter(_SS + "Cell"):
                column = int(element.get(_SS + "Index", column + 2)) - 1
                if cell := _xml_cell(element, styles.get(element.get(_SS + "StyleID"), Style())):
                    grid.cells[row, column] = cell
                down, across = (int(element.get(f"{_SS}Merge{w}", 0)) for w in ("Down", "Across"))
                if down or across:
                    grid.merged.append((row, column, row + down, column + across))
                column += across
        budget.spend_cells(len(grid.cells), f"sheet {grid.sheet}")
        yield grid


def _style(style: Element) -> Style:
    given = {key: value for part in style for key, value in part.items()}
    code = given.get(_SS + "Format", "")
    if code == "Percent":
        code = "0%"
    elif "0" not in code and "#" not in code:  # a named format, such as Fixed
        code = ""
    return Style(code if changes_meaning(code) else "", given.get(_SS + "StrikeThrough") == "1")


def _xml_cell(element: Element, style: Style) -> Cell | None:
    data = element.find(_SS + "Data")
    if data is None:
        return Cell("=", problem=UNSAVED_FORMULA) if element.get(_SS + "Formula") else None
    text, kind = "".join(data.itertext()), data.get(_SS + "Type")
    if kind == "Number" and text.strip():
        return typed_cell(float(text), style)
    if kind == "DateTime":
        moment = dt.datetime.fromisoformat(text)
        return typed_cell(moment.time() if moment.year < 1900 else moment, style)
    return typed_cell(text, style)
