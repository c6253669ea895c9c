"""Percentages, error cells, unsaved formulas, merges and struck fonts in an OpenDocument sheet."""

from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from parsers.media.cells import UNSAVED_FORMULA, Style, error_cell_problem
from parsers.media.limits import Budget
from parsers.media.safe_xml import local_name, stream_xml
from parsers.media.sheet_marks import SheetMarks
from schemas.grid import Cell

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


def read_ods_marks(package: ZipFile, budget: Budget) -> dict[str, SheetMarks]:
    """By sheet. Refuses a sheet past the limit, as calamine loads them all on opening."""
    sheets: dict[str, SheetMarks] = {}
    struck_styles: set[str] = set()
    name, row, earlier_cells = "", 0, 0
    marks = SheetMarks()
    with package.open("content.xml") as content:
        for event, element in stream_xml(content):
            if event == "start":
                if element.tag == _TABLE + "table":
                    earlier_cells += marks.rows * marks.columns
                    name, row = element.get(_TABLE + "name", ""), 0
                    marks = sheets[name] = SheetMarks()
            elif element.tag == _STYLE + "style":
                lines = {part.get(_STYLE + "text-line-through-style") for part in element}
                if lines - {None, "none"}:
                    struck_styles.add(element.get(_STYLE + "name", ""))
            elif element.tag == _TABLE + "table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                column = 0
                for cell in element:
                    columns = range(column, column + _count(cell, "columns-repeated"))
                    if len(cell) or cell.get(_OFFICE + "value-type") or _has_formula(cell):
                        marks.reach(rows[-1], columns[-1])
                        area = earlier_cells + marks.rows * marks.columns
                        budget.check_cells(area, f"sheet {name}")
                        _mark(marks, cell, rows, columns, struck_styles)
                    column = columns.stop
                row = rows.stop
                element.clear()
    return sheets


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _has_formula(cell: Element) -> bool:
    return _TABLE + "formula" in cell.attrib


def _mark(marks: SheetMarks, cell: Element, rows: range, columns: range, struck: set[str]) -> None:
    kinds = {value for key, value in cell.items() if local_name(key) == "value-type"}
    style = Style("0%" if "percentage" in kinds else "", cell.get(_TABLE + "style-name") in struck)
    height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
    if height > 1 or width > 1:
        marks.merged.append((rows[0], columns[0], rows[0] + height - 1, columns[0] + width - 1))
    for at in product(rows, columns):
        if "error" in kinds:
            text = "".join(cell.itertext())
            marks.problems[at] = Cell(text, problem=error_cell_problem(text))
        elif _has_formula(cell) and not kinds and not len(cell):
            marks.problems[at] = Cell("=", problem=UNSAVED_FORMULA)
        elif any(style):
            marks.styles[at] = style
