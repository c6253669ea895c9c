"""What a workbook holds besides plain values, in each of its formats."""

import datetime as dt
import io

import openpyxl
import pytest
import xlsxwriter
import xlwt
from openpyxl.styles import Font
from pytest import approx

from fixtures.layouts.model import Figure, Sheet
from fixtures.saving import zipped
from fixtures.workbooks import to_ods, to_xls
from fixtures.writers import to_xlsx
from tests.parsers.answers import assert_answers, curve, grids, judged, messages, read, with_part
from tests.parsers.bench_sheet import ANSWERS, ROWS, SHEETS, XLSX

WRITERS = {"xlsx": to_xlsx, "xls": to_xls, "ods": to_ods}


def edited(**cells):
    """A cell is a value, or a dict of openpyxl's attributes."""
    book = openpyxl.load_workbook(io.BytesIO(XLSX))
    for address, change in cells.items():
        for name, value in (change if isinstance(change, dict) else {"value": change}).items():
            setattr(book.active[address], name, value)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def assert_held(data, cause):
    [test] = read(data).tests
    assert judged(test).qc_status == "review" and cause in messages(test)


@pytest.mark.parametrize("kind", WRITERS)
def test_the_format_is_told_by_content(kind):
    found = read(WRITERS[kind](SHEETS), "results.csv")
    assert found.format == kind
    assert_answers(found, ANSWERS)
    assert str(found.tests[0].stages[0].sieves[1].retained.net.place) == "sheet Sheet1, cell B6"


def test_a_workbook_with_macros():
    found = read(with_part(XLSX, "xl/vbaProject.bin", lambda _: b"never run"))
    assert found.format == "xlsm"
    assert_answers(found, ANSWERS)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_percent_format_counts_as_it_is_shown(kind):
    [grid] = grids(WRITERS[kind]([Sheet("S", [[Figure(0.3, 1, percent=True), Figure(0.3)]])]))
    assert [(c.value, c.percent) for c in grid.cells.values()] == [(0.3, True), (0.3, False)]


def test_numbers_stored_as_text():
    assert_answers(read(to_xlsx(SHEETS, numbers_as_text=True)), ANSWERS)


@pytest.mark.parametrize("days", [((3, 4), (3, 8)), ((4, 3), (8, 3))])
def test_fractions_that_excel_took_for_dates(days):
    first, second = ({"value": dt.date(2024, *day), "number_format": "d-mmm"} for day in days)
    assert_answers(read(edited(A5=first, A6=second)), ANSWERS)


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (8, "000", "008"),
        (0.75, '# ?/?\\"', '3/4"'),
        (4, '"No. "0', "No. 4"),
        (2, '0.0" mm"', "2 mm"),
    ],
)
def test_a_format_that_adds_meaning(value, code, shown):
    [grid] = grids(edited(A1={"value": value, "number_format": code}))
    assert grid.cells[0, 0].text == shown


def test_a_formula_with_no_saved_value_is_named():
    assert_held(edited(B6="=200+50.5"), "no saved value")


@pytest.mark.parametrize("saved", [0, 250.5])
def test_a_formulas_saved_value_counts_unless_nothing_was_calculated(saved):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(ROWS):
            sheet.write_row(index, 0, map(str, row))
        sheet.write_formula("B6", "=200+50.5", None, saved)
    if saved:
        assert_answers(read(output.getvalue()), ANSWERS)
    else:
        assert_held(output.getvalue(), "no saved value")


def test_an_error_cell_in_xlsx():
    assert_held(edited(B6="#DIV/0!"), "#DIV/0!")


def test_an_error_cell_and_struck_text_in_xls():
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    sheet.row(0).set_cell_error(0, "#REF!")
    sheet.write(0, 1, 5, xlwt.easyxf("font: struck_out on"))
    book.save(output)
    cells = grids(output.getvalue())[0].cells
    assert "#REF!" in cells[0, 0].problem and cells[0, 1].struck


def test_a_formula_with_no_saved_value_in_ods():
    value = b'office:value-type="float" office:value="250.5"><text:p>250.5</text:p>'
    formula = b'table:formula="of:=200+50.5">'
    assert_held(
        with_part(to_ods(SHEETS), "content.xml", lambda xml: xml.replace(value, formula)),
        "no saved value",
    )


def test_struck_text_is_marked():
    cells = grids(edited(B6={"font": Font(strike=True)}))[0].cells
    assert [at for at, cell in cells.items() if cell.struck] == [(5, 1)]


def test_a_merged_id_holds_for_all_its_rows():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Sample", "Size (mm)", "% passing"])
        sheet.write_column(1, 1, [2, 1, 0.5] * 2)
        sheet.write_column(1, 2, [90, 60, 20, 80, 50, 10])
        sheet.merge_range("A2:A4", "A-1")
        sheet.merge_range("A5:A7", "A-2")
    found = {test.sample.sample_id: curve(test) for test in read(output.getvalue()).tests}
    assert found == {"A-1": approx({2: 90, 1: 60, 0.5: 20}), "A-2": approx({2: 80, 1: 50, 0.5: 10})}


def test_excel_2003_xml():
    xml = """<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
        xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
        <Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>
        <Worksheet ss:Name="S"><Table><Row ss:Index="3"><Cell><Data ss:Type="String">No. 4</Data>
        </Cell><Cell ss:Index="3" ss:StyleID="p"><Data ss:Type="Number">0.9</Data></Cell></Row>
        </Table></Worksheet></Workbook>"""
    assert {at: c.text for at, c in grids(xml)[0].cells.items()} == {(2, 0): "No. 4", (2, 2): "90%"}


def test_a_binary_workbook_says_what_to_do():
    found = read(zipped({"xl/workbook.bin": b"\0"}))
    assert found.status == "rejected" and "save it as xlsx" in found.message
