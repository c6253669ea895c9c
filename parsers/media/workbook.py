"""Workbooks: xlsx, xlsm, xls and ods, one grid a sheet."""

import io
from collections.abc import Callable, Iterator
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from parsers.media.archive import check_package
from parsers.media.cells import PLAIN, typed_cell
from parsers.media.limits import Budget
from parsers.media.sheet_marks import SheetMarks
from parsers.media.xlsx_marks import XlsxMarks
from schemas.grid import Grid
from schemas.place import column_letters


def read_workbook(data: bytes, package: ZipFile | None, budget: Budget) -> Iterator[Grid]:
    """`package` is the opened zip of an xlsx or ods file, and None for xls."""
    marks_of = _marks_reader(data, package, budget)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for sheet in book.sheets_metadata:
            if sheet.typ != SheetTypeEnum.WorkSheet:
                continue
            marks = marks_of(sheet.name) or SheetMarks()
            what = f"sheet {sheet.name}"
            if marks.rows:
                corner = f"{column_letters(marks.columns - 1)}{marks.rows}"
                budget.check_cells(marks.rows * marks.columns, f"{what}, filled out to {corner},")
            grid = _grid(book.get_sheet_by_name(sheet.name), marks)
            budget.spend_cells(len(grid.cells), what)
            yield grid


def _marks_reader(
    data: bytes, package: ZipFile | None, budget: Budget
) -> Callable[[str], SheetMarks | None]:
    if package is None:
        from parsers.media.xls_marks import read_xls_marks

        return read_xls_marks(data, budget).get
    check_package(package, budget)
    if "content.xml" in package.namelist():
        from parsers.media.ods_marks import read_ods_marks

        return read_ods_marks(package, budget).get
    return XlsxMarks(package, budget)


def _grid(sheet: CalamineSheet, marks: SheetMarks) -> Grid:
    grid = Grid("workbook", sheet=sheet.name)
    cells, styles = grid.cells, marks.styles
    top, left = sheet.start or (0, 0)
    for row, values in enumerate(sheet.to_python(), top):
        for column, value in enumerate(values, left):
            if value != "" and (cell := typed_cell(value, styles.get((row, column), PLAIN))):
                cells[row, column] = cell
    if marks.problems:
        grid.cells = dict(sorted((cells | marks.problems).items()))
    grid.merged = marks.merged or [(*a, *b) for a, b in sheet.merged_cell_ranges or ()]
    return grid
