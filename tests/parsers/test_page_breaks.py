"""Tables that run over onto a page with no headings, under a letterhead or not."""

import io
from random import Random

import pypdfium2 as pdfium
import pytest
from reportlab.pdfgen.canvas import Canvas

from fixtures.layouts import Sheet, random_case
from fixtures.writers import to_pdf
from tests.parsers.answers import assert_answers, judged, messages, read
from tests.parsers.ocr import bench


def with_letterhead(pdf):
    document, output = pdfium.PdfDocument(pdf), io.BytesIO()
    for page in document:
        head = io.BytesIO()
        canvas = Canvas(head, page.get_size())
        canvas.setFontSize(9)
        canvas.drawString(100, page.get_height() - 12, "GEOMATERIALS TESTING")
        for x, text in ((100, "Unit 4, Quarry Road"), (240, "Tel. 555 0142"), (340, "ISO 17025")):
            canvas.drawString(x, page.get_height() - 24, text)
        canvas.save()
        source = pdfium.PdfDocument(head.getvalue())
        page.insert_obj(source.page_as_xobject(0, document).as_pageobject())
        page.gen_content()
    document.save(output)
    return output.getvalue()


@pytest.mark.parametrize("layout", ["staged", "long_table", "stacked_blocks"])
@pytest.mark.parametrize("seed", range(12))
def test_a_page_may_break_on_any_row(layout, seed):
    case, random = random_case(seed, layout=layout), Random(seed)
    pdf = to_pdf(case.sheets, ruled=seed % 3 > 0, font_size_pt=random.uniform(11, 15))
    assert_answers(read(with_letterhead(pdf) if seed % 2 else pdf), case.answers)


def test_a_test_whose_last_rows_cannot_be_read_is_held():
    rows = bench.rows()
    rest = [["No. 2OO?", "42.5", "4.6", "7"], ["3", "22.0", "1", "8"]]
    (test,) = read(to_pdf([Sheet("1", rows[:-2]), Sheet("2", rest[::-1])])).tests
    assert judged(test).qc_status == "review" and "next page" in messages(test)


def test_a_label_wrapped_onto_two_lines_still_names_the_washed_mass():
    rows = [*bench.rows(pan_g="2.0"), ["Weight after", "", ""], ["wash", "480.0", ""]]
    (test,) = read(to_pdf([Sheet("1", rows)], ruled=False)).tests
    assert judged(test).closures[0].loss_percent == pytest.approx(100 * (480 - 479) / 480)
