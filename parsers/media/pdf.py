"""PDFs, page by page: a text layer goes to pdfplumber, and a scan to OCR."""

import io
from collections.abc import Iterator
from contextlib import closing
from itertools import groupby

import pypdfium2 as pdfium
import pypdfium2.raw as pdfium_c

from parsers.errors import RejectedFile
from parsers.media.formats import ENCRYPTED
from parsers.media.limits import Budget
from parsers.media.word_columns import Column
from schemas.grid import Grid
from schemas.options import ReadOptions

_FULL_PAGE = 0.6  # the share of a page that a scan's images cover
_PASTED = 0.15  # a picture this large on a page with next to no text may be a table
_FEW_CHARACTERS = 200  # a stamp, a page number or a caption
_MANY_OUTLINES = 150  # paths on a page whose letters are drawn as shapes
_LONGEST_FORM_CHAIN = 6


def read_pdf(data: bytes, options: ReadOptions, budget: Budget) -> tuple[bool, Iterator[Grid]]:
    """Whether any page needs OCR, and every page's grid in order."""
    try:
        document = pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower() or "security" in str(error).lower():
            raise RejectedFile(ENCRYPTED) from None
        raise RejectedFile("it is a PDF that is cut short or damaged") from None
    with closing(document):
        budget.spend_pages(len(document))
        scanned = [_needs_ocr(document, index, budget) for index in range(len(document))]
    return any(scanned), _grids(data, scanned, options, budget)


def _grids(
    data: bytes, scanned: list[bool], options: ReadOptions, budget: Budget
) -> Iterator[Grid]:
    for is_scan, run in groupby(range(1, len(scanned) + 1), lambda number: scanned[number - 1]):
        if is_scan:
            from parsers.ocr.pages import read_scanned_pdf

            grids = read_scanned_pdf(data, list(run), options)
        else:
            grids = _digital_pages(data, list(run))
        for grid in grids:
            budget.spend_cells(len(grid.cells), f"page {grid.page}")
            yield grid


def _digital_pages(data: bytes, page_numbers: list[int]) -> Iterator[Grid]:
    import pdfplumber

    from parsers.media.pdf_page import read_page

    with pdfplumber.open(io.BytesIO(data), pages=page_numbers) as pdf:
        pdf.doc.caching = False  # or every page's content stays in memory
        if len(pdf.pages) != len(page_numbers):
            raise RejectedFile("it is a PDF whose list of pages is damaged")
        open_columns: list[Column] = []
        for page in pdf.pages:
            grid = read_page(page, open_columns)
            page.close()
            yield grid


def _needs_ocr(document: pdfium.PdfDocument, index: int, budget: Budget) -> bool:
    """A scan's own text layer, hidden or under the image, is not to be trusted."""
    with closing(document[index]) as page, closing(page.get_textpage()) as text_page:
        budget.check_cells(text_page.count_chars(), f"page {index + 1}")
        text = "".join(text_page.get_text_range().split())
        width, height = page.get_size()
        covered, paths, shown, hidden = 0.0, 0, 0, 0
        for item in page.get_objects(max_depth=_LONGEST_FORM_CHAIN):
            if item.type == pdfium_c.FPDF_PAGEOBJ_IMAGE:
                share = _area(item) / max(1.0, width * height)
                covered += share
                if share > _FULL_PAGE and not _is_see_through(item):
                    shown, hidden = 0, hidden + shown
            elif item.type == pdfium_c.FPDF_PAGEOBJ_PATH:
                paths += 1
            elif item.type == pdfium_c.FPDF_PAGEOBJ_TEXT:
                mode = pdfium_c.FPDFTextObj_GetTextRenderMode(item)
                invisible = mode == pdfium_c.FPDF_TEXTRENDERMODE_INVISIBLE
                shown, hidden = shown + (not invisible), hidden + invisible
    unmapped = sum(not character.isprintable() or character == "\ufffd" for character in text)
    if unmapped > 0.3 * len(text) or (hidden > shown and covered > _PASTED):
        return True
    if sum(map(str.isdigit, text)) >= 20 and covered <= _FULL_PAGE:
        return False
    if len(text) < _FEW_CHARACTERS and covered > _PASTED:
        return True
    return not text and paths > _MANY_OUTLINES


def _area(item: pdfium.PdfObject) -> float:
    """On the page: an image inside a form is scaled by the form."""
    area = 1.0
    holder: pdfium.PdfObject | None = item
    while holder is not None:
        matrix = holder.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        holder = holder.container
    return area


def _is_see_through(image: pdfium.PdfObject) -> bool:
    return bool(pdfium_c.FPDFPageObj_HasTransparency(image))
