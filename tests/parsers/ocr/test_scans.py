"""Simulated scans through the real readers."""

import io
from dataclasses import replace

import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageOps
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from fixtures.layouts import Case, Sheet
from fixtures.samples.cooper_creek import cooper_creek
from fixtures.scanner import QUALITIES, Quality, scan_images, scan_pdf
from fixtures.scanner_cases import scan_case
from fixtures.scanner_paper import Paper
from fixtures.write import FOLDER
from fixtures.writers import to_pdf
from parsers.ocr import cache, tesseract
from parsers.ocr.first_reading import PageReading, Phrase
from parsers.ocr.ink import GLYPH, Rect
from parsers.ocr.page_grid import grid_of
from schemas.grid import Rival
from schemas.readings import iter_written
from tests.parsers.answers import read
from tests.parsers.ocr import bench
from tests.parsers.ocr.bench import answer, outcomes, repairs

CLEAN = Quality(200, skew_degrees=0.5)


def picture(sheet=None, quality=CLEAN):
    return scan_images(to_pdf([sheet or bench.sheet()]), quality)[0]


def saved(image, kind, **options):
    output = io.BytesIO()
    image.save(output, kind, **options)
    return output.getvalue()


def test_the_cooper_creek_scan_gives_its_four_curves():
    tests = read((FOLDER / "cooper-creek-scan.pdf").read_bytes()).tests
    assert outcomes(tests, *cooper_creek()[1]) == 4 * ["right"]


@pytest.mark.parametrize("quality", QUALITIES)
def test_each_quality_of_scan(quality):
    assert outcomes(read(scan_pdf(to_pdf([bench.sheet()]), quality, seed=1)).tests) == ["right"]


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_page_fed_in_any_way_round(degrees):
    page = picture(quality=replace(CLEAN, skew_degrees=3)).rotate(degrees, expand=True)
    assert outcomes(read(saved(page, "JPEG")).tests) == ["right"]


@pytest.mark.parametrize(
    "paper",
    [
        Paper(ruling="none"),
        Paper(ruling="broken"),
        Paper(ruling="columns", centred=True),
        Paper(ruling="faint", letterhead=True, watermark=True),
    ],
    ids=lambda paper: paper.ruling,
)
def test_rules_letterheads_and_watermarks(paper):
    case = Case(1, "bench", "en", "name", "mass_retained", ".", [bench.sheet()], [answer()])
    assert outcomes(read(scan_case(case, "scan300", paper).pdf).tests) == ["right"]


def test_a_screenshot_in_dark_mode():
    shot = picture(quality=Quality(130, 0, 0.3, 0, 0)).crop((40, 40, 640, 520))
    assert outcomes(read(saved(ImageOps.invert(shot), "PNG")).tests) == ["right"]


def test_each_page_of_a_tiff_is_read_and_placed():
    first, second = picture(), picture(bench.sheet(sample_id="B-18"))
    data = saved(first, "TIFF", save_all=True, append_images=[second], dpi=(200, 200))
    tests = read(data, page_workers=2).tests
    assert outcomes(tests, answer(), answer("B-18")) == 2 * ["right"]
    assert [test.place.page for test in tests] == [1, 2]


def test_a_pdf_of_digital_and_scanned_pages():
    mixed, output = pdfium.PdfDocument(to_pdf([bench.sheet(sample_id="B-18")])), io.BytesIO()
    mixed.import_pages(pdfium.PdfDocument(scan_pdf(to_pdf([bench.sheet()]), CLEAN)))
    mixed.save(output)
    assert outcomes(read(output.getvalue()).tests, answer("B-18"), answer()) == 2 * ["right"]


def test_a_hidden_text_layer_does_not_overrule_the_picture():
    output = io.BytesIO()
    canvas = Canvas(output)
    canvas.drawImage(ImageReader(picture()), 0, 0, *A4)
    layer = pdfium.PdfDocument(to_pdf([bench.sheet(pan_g="12.0")]))[0].get_textpage()
    for index in range(layer.count_rects()):
        left, bottom, right, top = layer.get_rect(index)
        words = layer.get_text_bounded(left, bottom, right, top)
        canvas.drawString(left, bottom, words, mode=3)  # invisible
    canvas.save()
    assert outcomes(read(output.getvalue()).tests) == ["right"]


def test_a_labs_bad_closure_fails_with_crops_to_show_it():
    (test,) = read(saved(picture(bench.sheet(pan_g="12.0")), "PNG")).tests
    assert outcomes([test], answer(loss_percent=2.2)) == ["right"] and not repairs(test)
    crops = [written.crop_png for _, written in iter_written(test) if written.crop_png]
    assert crops and all(Image.open(io.BytesIO(crop)).height > 20 for crop in crops)


def test_a_last_row_alone_on_its_page_is_not_lost_silently():
    rows = bench.rows()
    pdf = to_pdf([Sheet("1", rows[:-1]), Sheet("2", rows[-1:])])
    assert outcomes(read(scan_pdf(pdf, "scan300")).tests) in (["right"], ["held"])


def test_a_number_read_in_two_pieces_is_in_doubt():
    def phrase(text, column, row):
        left, top = round(column * GLYPH), 2 * row * GLYPH
        rect = Rect(left, top, left + len(text) * GLYPH // 2, top + GLYPH)
        return Phrase(rect=rect, rivals=[Rival(text, "tesseract", 0.95)])

    phrases = [phrase(size, 0, row) for row, size in enumerate(["2", "0.63", "0.2", "0.063"])]
    phrases += [phrase(text, 10, row) for row, text in enumerate(["59.4", "88.3", "97", "99.8"])]
    phrases.append(phrase(".87", 11.95, 2))
    cells = grid_of(PageReading(phrases=phrases), 1).cells.values()
    assert "97" in [cell.text for cell in cells if cell.smudge]


def test_a_page_of_prose_costs_no_ocr(monkeypatch):
    monkeypatch.delattr(tesseract, "read_lines")
    letter = Sheet("Letter", 12 * [["We enclose the results of the tests that you asked us for."]])
    assert read(saved(picture(letter), "PNG")).status == "no_data"


def test_a_finished_page_is_not_read_again(tmp_path, monkeypatch):
    data = saved(picture(), "PNG")
    first = read(data, ocr_cache=tmp_path)
    monkeypatch.delattr(cache, "read_page")
    assert read(data, ocr_cache=tmp_path).tests == first.tests != []
