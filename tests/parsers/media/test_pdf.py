"""Text layers, drawn as the programs that labs use draw them."""

import io

import pypdfium2 as pdfium
import pytest
from reportlab.pdfgen.canvas import Canvas

from fixtures.layouts import random_case
from fixtures.writers import to_pdf
from tests.parsers.answers import assert_answers, grids, read, rows_of
from tests.parsers.bench_sheet import ANSWERS, SHEETS

TABLE = ["Sieve size|Mass retained", "No. 4|12.5", "No. 10|140.0", "No. 40|73.1", "Pan|9.9"]


class Drawing(Canvas):
    def __init__(self):
        self.output = io.BytesIO()
        super().__init__(self.output)

    def table(self, rows, left=100, top=700):
        for index, row in enumerate(rows):
            for column, text in enumerate(row.split("|")):
                self.drawString(left + 110 * column, top - 20 * index, text)
        return self

    def pages(self):
        self.save()
        return grids(self.output.getvalue())

    def rows(self):
        return rows_of(self.pages()[0])


@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("doubled_bold", [True, False])
def test_with_or_without_rules_and_doubled_bold(ruled, doubled_bold):
    found = read(to_pdf(SHEETS, ruled=ruled, doubled_bold=doubled_bold))
    assert_answers(found, ANSWERS)
    place = found.tests[0].stages[0].sieves[1].retained.net.place
    assert place.page == 1 and place.box[0] < place.box[2]


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_rotated_page(degrees):
    output = io.BytesIO()
    with pdfium.PdfDocument(to_pdf(SHEETS)) as document:
        document[0].set_rotation(degrees)
        document.save(output)
    assert_answers(read(output.getvalue()), ANSWERS)


def test_a_table_drawn_sideways():
    page = Drawing()
    page.rotate(90)
    assert page.table(TABLE, top=-100).rows() == TABLE


def test_a_watermark_is_left_out():
    page = Drawing().table(TABLE)
    page.setFont("Helvetica", 60)
    page.drawString(90, 650, "COPY")
    page.rotate(30)
    page.drawString(400, 480, "2024")
    assert page.rows() == TABLE


def test_a_line_through_a_number_strikes_it():
    page = Drawing().table(TABLE)
    page.line(205, 664, 250, 664)
    assert [cell.text for cell in page.pages()[0].cells.values() if cell.struck] == ["140.0"]


def test_what_is_typed_into_a_form_is_read():
    page = Drawing().table([*TABLE[:-1], "Pan"])
    page.acroForm.textfield(value="9.9", x=208, y=616, width=50, height=16)
    assert page.rows() == TABLE


def test_cells_a_hair_apart_as_a_spreadsheet_prints_them():
    rows = [("19", "3/4 in."), ("9.5", "3/8 in."), ("4.75", "No. 4"), ("2", "No. 10")]
    page = Drawing()
    for index, (number, text) in enumerate(rows):
        page.drawRightString(150, 700 - 15 * index, number)
        page.drawString(152.5, 700 - 15 * index, text)
    assert page.rows() == ["|".join(row) for row in rows]


def test_a_label_cut_off_by_its_number_stays_apart_from_it():
    page = Drawing().table(TABLE)
    page.drawString(100, 720, "Mass of the whole dried sample")
    page.drawString(210, 720, "235.9")
    assert page.rows() == ["Mass of the whole dried sample|235.9", *TABLE]


def test_justified_words_stay_together():
    page = Drawing()
    page.drawString(100, 700, "Dry mass of sample", wordSpace=5)
    assert page.rows() == ["Dry mass of sample"]


def test_a_charts_axes_are_not_rows_of_the_table_beside_it():
    page = Drawing().table(TABLE, left=330)
    for step in range(6):
        page.drawRightString(80, 600 + 23 * step, str(20 * step))
        page.line(85, 603 + 23 * step, 300, 603 + 23 * step)
    page.table(["0.1|10"], left=90, top=588)
    assert page.rows() == TABLE


def test_a_column_that_falls_evenly_is_no_axis():
    rows = [f"{size}|{100 - 25 * n}" for n, size in enumerate(("16", "8", "4", "2", "1"))]
    page = Drawing().table(rows)
    for step in range(6):
        page.line(90, 714 - 20 * step, 400, 714 - 20 * step)
    assert page.rows() == rows


def test_rows_on_the_next_page_keep_their_columns():
    page = Drawing().table(["No. 4|4.75|12.5", "No. 10|2|140.0", "No. 40|0.425|73.1"])
    page.showPage()
    page.table(["Pan||9.9", "Total||235.5"])
    assert rows_of(page.pages()[1]) == ["Pan||9.9", "Total||235.5"]


def test_a_long_table_runs_over_pages():
    case = random_case(3, "long_table", "en", "phi", "mass_retained")
    data = to_pdf(case.sheets, font_size_pt=22)
    assert len(grids(data)) > 1
    assert_answers(read(data), case.answers)
