"""Page images, one at a time, from a PDF or an image file."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageOps

from parsers.errors import RejectedFile
from parsers.media.limits import Budget, PastLimit
from parsers.ocr.ink import Pixels
from schemas.options import Limits

_LOWEST_DPI, _USUAL_DPI, _HIGHEST_DPI = 100, 200, 330
_SCREEN_DPI = 96
_MOST_PIXELS = 36_000_000  # A2 at 300 dpi; larger pages are read smaller


@dataclass(slots=True)
class Scan:
    page: int
    grey: Pixels
    dpi: float
    # A hidden text layer: each character, and its middle as shares of the page's size.
    hidden_text: list[tuple[str, float, float]] = field(default_factory=list)


def _check_pixels(width: float, height: float, page: int, limits: Limits) -> None:
    megapixels = width * height / 1e6
    if megapixels > limits.page_megapixels:
        fact = f"page {page} has {megapixels:,.1f} megapixels"
        raise PastLimit(fact, "page_megapixels", limits.page_megapixels)


def pdf_scans(data: bytes, page_numbers: Sequence[int], limits: Limits) -> Iterator[Scan]:
    Budget(limits).spend_pages(len(page_numbers))
    for number in page_numbers:
        try:
            # Opened anew for each page, since PDFium keeps every image that it has decoded.
            with pdfium.PdfDocument(data) as document:
                scan = _render(document[number - 1], number, limits)
        except pdfium.PdfiumError as error:
            raise RejectedFile(f"page {number} of the PDF cannot be drawn: {error}") from error
        yield scan


def _render(page: pdfium.PdfPage, number: int, limits: Limits) -> Scan:
    """Drawn at the resolution of its largest image, so that pixels are not resampled twice."""
    width, height = page.get_size()
    dpi, largest = float(_USUAL_DPI), 0.1 * width * height
    for image in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        across, down = image.get_px_size()
        _check_pixels(across, down, number, limits)
        left, bottom, right, top = image.get_bounds()
        if (area := (right - left) * (top - bottom)) > largest:
            dpi, largest = 72 * (across * down / area) ** 0.5, area
    # A photograph is often put on a page of one point a pixel, and needs no enlarging.
    lowest = _LOWEST_DPI if max(width, height) < 1300 else 72
    dpi = min(max(dpi, lowest), _HIGHEST_DPI if max(width, height) > 500 else 1200)
    dpi = min(dpi, 72 * (_MOST_PIXELS / max(1.0, width * height)) ** 0.5)
    # Sizes are rounded up, and one pixel too many would blur the whole page.
    pixels = page.render(scale=dpi / 72 * (1 - 1e-6), grayscale=True).to_numpy()
    return Scan(number, pixels.reshape(pixels.shape[:2]).copy(), dpi, _hidden_text(page))


def _hidden_text(page: pdfium.PdfPage) -> list[tuple[str, float, float]]:
    text = page.get_textpage()
    left, bottom, right, top = page.get_bbox()
    turns = page.get_rotation() // 90
    characters = []
    for index in range(min(text.count_chars(), 50_000)):
        x0, y0, x1, y1 = text.get_charbox(index)
        x, y = ((x0 + x1) / 2 - left) / (right - left), (top - (y0 + y1) / 2) / (top - bottom)
        for _ in range(turns):
            x, y = 1 - y, x
        characters.append((text.get_text_range(index, 1), x, y))
    return characters


def image_scans(data: bytes, limits: Limits) -> Iterator[Scan]:
    """The pages of a TIFF, or the one page of any other image."""
    page = 1
    try:
        with Image.open(io.BytesIO(data)) as image:
            count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
            Budget(limits).spend_pages(count)
            for page in range(1, count + 1):
                image.seek(page - 1)
                _check_pixels(*image.size, page, limits)
                yield _frame(image, page)
    except Image.DecompressionBombError as error:
        raise RejectedFile(f"page {page} has too many pixels: {error}") from error
    except (OSError, ValueError, SyntaxError, EOFError, TypeError) as error:
        raise RejectedFile(f"page {page} of the image is damaged: {error}") from error


def _frame(image: Image.Image, page: int) -> Scan:
    dpi, dpi_down = (float(each) for each in image.info.get("dpi", (0, 0)))
    if not (dpi > 30 and dpi_down > 30):
        dpi = dpi_down = _SCREEN_DPI
    grey = _grey(ImageOps.exif_transpose(image))
    shrink = min(1.0, (_MOST_PIXELS / (grey.width * grey.height * dpi / dpi_down)) ** 0.5)
    size = (round(grey.width * shrink), round(grey.height * shrink * dpi / dpi_down))
    if size != grey.size:  # a fax has half as many lines an inch as it has dots across
        grey = grey.resize((max(1, size[0]), max(1, size[1])), Image.Resampling.BILINEAR)
    pixels = np.asarray(grey)
    if np.percentile(pixels[::4, ::4], 80) < 70:  # a screenshot in dark mode, or a negative
        pixels = 255 - pixels
    return Scan(page, pixels, dpi * shrink)


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image, np.float32)
        return Image.fromarray((deep * (255 / max(1.0, deep.max()))).astype(np.uint8))
    if not image.has_transparency_data:
        return image.convert("L")
    grey, alpha = image.convert("RGBA").convert("LA").split()
    return Image.composite(grey, Image.new("L", image.size, 255), alpha)
