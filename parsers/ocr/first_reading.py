"""One page image, cleaned and read once."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
from pydantic import Field

from parsers.ocr import rapid, tesseract
from parsers.ocr.ink import GLYPH, Pixels, Rect, clear_halftone, darken_reversed_print, lift_ink
from parsers.ocr.litter import find_strays, is_litter
from parsers.ocr.phrases import find_phrases, holds_table
from parsers.ocr.remnants import erase_remnants
from parsers.ocr.rules import Rules, erase_rules, erase_strokes, is_slanted_stroke, print_mask
from parsers.ocr.smudges import Smudges
from parsers.ocr.sources import Scan
from parsers.ocr.straighten import Straightened, straighten
from schemas.grid import Rival
from schemas.readings import Model

_CLEAR_VOTE = 0.2  # how far from even the vote on which way is up must be
_LEGIBLE_SHARE = 0.55  # of phrases; with fewer, the clean-up has failed
_SURE = 0.6


class Phrase(Model):
    rect: Rect
    rivals: list[Rival]
    smudge: str | None = None


class PageReading(Model):
    """All that is kept of a page. Its images are compressed: a file may have thousands."""

    phrases: list[Phrase] = Field(default_factory=list)
    rules: Rules = Rules([], [])
    points_per_pixel: float = 1.0
    corner: tuple[float, float] = (0.0, 0.0)  # of the images on the upright page, in pixels
    picture_jpeg: bytes = b""  # as a person should see it
    print_png: bytes = b""  # the ink without its rules


@dataclass
class _Cleaned:
    page: Straightened
    unruled: Pixels
    text: Pixels  # without pen strokes too
    mask: Pixels
    rules: Rules

    @cached_property
    def boxes(self) -> list[Rect]:
        boxes = find_phrases(self.mask, self.rules.down)
        return [box for box in boxes if not is_slanted_stroke(box.of(self.mask))]

    def lines(self, boxes: list[Rect]) -> list[Pixels]:
        return [line_image(self.text, box, 0.15) for box in boxes]

    def turned_over(self) -> "_Cleaned":
        height, width = self.text.shape
        across, down = (
            [Rect(width - x1, height - y1, width - x0, height - y0) for x0, y0, x1, y1 in rects]
            for rects in (self.rules.across, self.rules.down)
        )
        unruled, text, mask = (i[::-1, ::-1].copy() for i in (self.unruled, self.text, self.mask))
        return _Cleaned(self.page.turned_over(), unruled, text, mask, Rules(across, down))


def line_image(ink: Pixels, box: Rect, margin: float) -> Pixels:
    """A phrase at full darkness, with `margin` glyphs of the page beside it and paper around."""
    part = box.grown(margin * GLYPH, 2).of(ink)
    own = box.of(ink).ravel()
    darkest = max(90, int(np.partition(own, rank := own.size * 97 // 100)[rank]))
    levels = np.clip((np.arange(256) / darkest - 0.12) * 255 / 0.88, 0, 255).astype(np.uint8)
    pad = max(3, round(0.16 * box.height))
    padded = cv2.copyMakeBorder(cv2.LUT(part, levels), pad, pad, pad, pad, cv2.BORDER_CONSTANT)
    return np.asarray(padded, np.uint8)


def reread(ink: Pixels, box: Rect) -> Rival:
    """RapidOCR is shown more margin than Tesseract was, in case the box lost a faint digit."""
    return rapid.read_line(line_image(ink, box, 0.35))


def read_page(scan: Scan) -> PageReading:
    """A page with no table on it gives no phrases, and costs no OCR."""
    page = straighten(scan.grey)
    if page is None:
        return PageReading()
    cleaned = _clean(page)
    if not holds_table(cleaned.boxes):
        return PageReading()
    if _is_upside_down(cleaned):
        cleaned = cleaned.turned_over()
    rivals = tesseract.read_lines(cleaned.lines(cleaned.boxes))
    phrases = [
        Phrase(rect=box, rivals=[rival]) for box, rival in zip(cleaned.boxes, rivals, strict=True)
    ]
    if _legible(phrases) < _LEGIBLE_SHARE * sum(box.width for box in cleaned.boxes):
        phrases = max(phrases, _read_without_clean_up(cleaned), key=_legible)
    phrases = _without_litter(phrases, cleaned)
    smudges = Smudges(cleaned.page.grey)
    for phrase in phrases:
        phrase.smudge = smudges.on(phrase.rect)
    _add_hidden_text(phrases, scan, cleaned.page)
    picture = cv2.imencode(".jpg", cleaned.page.grey, (cv2.IMWRITE_JPEG_QUALITY, 55))[1]
    unruled = np.where(cleaned.unruled > 20, cleaned.unruled & 0xF8, 0)
    return PageReading(
        phrases=phrases,
        rules=cleaned.rules,
        points_per_pixel=72 / scan.dpi / page.scale,
        corner=cleaned.page.margins[:2],
        picture_jpeg=picture.tobytes(),
        print_png=cv2.imencode(".png", unruled)[1].tobytes(),
    )


def _without_litter(phrases: list[Phrase], cleaned: _Cleaned) -> list[Phrase]:
    """Print that Tesseract passed over, or stumbled on, must not look like an empty cell."""
    strays = find_strays([p.rect for p in phrases], [p.rivals[0] for p in phrases])
    kept = []
    for index, phrase in enumerate(phrases):
        rivals = phrase.rivals
        if len(rivals) == 1 and (rivals[0].confidence < 0.5 or index in strays):
            rivals.append(reread(cleaned.unruled, phrase.rect))
        is_dropped = index in strays and is_litter(phrase.rect, rivals, strays[index])
        if any(rival.text for rival in rivals) and not is_dropped:
            kept.append(phrase)
    return kept


def _clean(page: Straightened) -> _Cleaned:
    grey = page.grey.copy()
    darken_reversed_print(grey)
    ink = lift_ink(grey, 0.6 * GLYPH)
    clear_halftone(ink)
    unruled, rules = erase_rules(ink)
    mask = print_mask(unruled)
    rules = erase_remnants(unruled, mask, rules)
    text = unruled.copy()
    erase_strokes(text, mask, ink)
    return _Cleaned(page, unruled, text, mask, rules)


def _is_upside_down(cleaned: _Cleaned) -> bool:
    """Ask the small classifier; when it wavers, see which way up the recogniser reads better."""
    wordiest = sorted(cleaned.boxes, key=lambda box: abs(box.width - 8 * GLYPH))
    share = rapid.upside_down_share(cleaned.lines(wordiest[:10]))
    if abs(share - 0.5) > _CLEAR_VOTE:
        return share > 0.5
    lines = cleaned.lines(wordiest[:6])
    upright = sum(rapid.read_line(line).confidence for line in lines)
    return sum(rapid.read_line(line[::-1, ::-1].copy()).confidence for line in lines) > upright


def _legible(phrases: list[Phrase]) -> int:
    """The length of print that was read with confidence."""
    return sum(phrase.rect.width for phrase in phrases if phrase.rivals[0].confidence > _SURE)


def _read_without_clean_up(cleaned: _Cleaned) -> list[Phrase]:
    """RapidOCR finds and reads the print; Tesseract gives the second opinion."""
    height, width = cleaned.text.shape
    found = [
        (box.grown(0, -0.12 * box.height), rival)
        for box, rival in rapid.read_page(cleaned.page.grey)
        if box.left < width and box.top < height and min(box.width, box.height) > 4
    ]
    seconds = tesseract.read_lines(cleaned.lines([box for box, _ in found]))
    return [
        Phrase(rect=box, rivals=[first, second])
        for (box, first), second in zip(found, seconds, strict=True)
    ]


def _add_hidden_text(phrases: list[Phrase], scan: Scan, page: Straightened) -> None:
    if not scan.hidden_text:
        return
    middles = np.array([(x, y) for _, x, y in scan.hidden_text])
    for phrase in phrases:
        left, top, right, bottom = phrase.rect.grown(0.4 * GLYPH, 0.3 * GLYPH)
        corner = page.origin(left, top)
        sides = np.stack([page.origin(right, top) - corner, page.origin(left, bottom) - corner])
        shares = (middles - corner) @ np.linalg.pinv(sides)
        inside = np.flatnonzero(((shares >= 0) & (shares <= 1)).all(1))
        if text := " ".join("".join(scan.hidden_text[index][0] for index in inside).split()):
            phrase.rivals.append(Rival(text, "text_layer", 0.5))
