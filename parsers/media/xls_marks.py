"""Percent formats, error cells and struck fonts in an Excel 97-2003 workbook."""

import io

import xlrd

from parsers.errors import RejectedFile
from parsers.media.cells import Style, changes_meaning, error_cell_problem
from parsers.media.limits import Budget
from parsers.media.sheet_marks import SheetMarks
from schemas.grid import Cell


def read_xls_marks(data: bytes, budget: Budget) -> dict[str, SheetMarks]:
    """By sheet. Refuses a sheet past the limit, as calamine loads them all on opening."""
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
            ignore_workbook_corruption=True,  # it takes some instruments' files for corrupt
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise RejectedFile("it is encrypted: ask for a copy with no password") from None
        raise
    styles = [_style(book, entry) for entry in book.xf_list]
    sheets: dict[str, SheetMarks] = {}
    area = 0
    for name in book.sheet_names():
        sheet, marks = book.sheet_by_name(name), SheetMarks()
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                marks.reach(row, column)
                if kind == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                    marks.problems[row, column] = Cell(text, problem=error_cell_problem(text))
                elif any(style := styles[sheet.cell_xf_index(row, column)]):
                    marks.styles[row, column] = style
        area += marks.rows * marks.columns
        budget.check_cells(area, f"sheet {name}")
        sheets[name] = marks
        book.unload_sheet(name)
    return sheets


def _style(book: xlrd.Book, entry: xlrd.formatting.XF) -> Style:
    number_format = book.format_map.get(entry.format_key)
    code = (number_format and number_format.format_str) or ""
    fonts = book.font_list[entry.font_index : entry.font_index + 1]
    return Style(code if changes_meaning(code) else "", any(font.struck_out for font in fonts))
