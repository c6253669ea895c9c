"""Finds ruled lines and pen strokes on a straight page, and takes them out of the print."""

from dataclasses import dataclass

import cv2
import numpy as np

from parsers.ocr.ink import GLYPH, Pixels, Rect, blobs, mask_of, morph, rect_of

_FAINT = 40  # the lightest ink that can be part of a rule


@dataclass(slots=True)
class Rules:
    across: list[Rect]
    down: list[Rect]


def is_true_line(rule: Rect) -> bool:
    """The box of a tilted one, such as a stamp's frame, is wide enough to hold print."""
    return min(rule.width, rule.height) < 0.45 * GLYPH


def erase_rules(ink: Pixels) -> tuple[Pixels, Rules]:
    """The ink without its rules, and where they ran."""
    across = _level_rules(ink, solid=4.0, broken=9.0)
    turned = np.asarray(cv2.transpose(ink), np.uint8)
    down = _level_rules(turned, solid=1.9, broken=7.0) | _dotted_rules(turned)
    down = np.asarray(cv2.transpose(down), np.uint8)
    for rect in rects_of(down):
        if rect.height < 4 * GLYPH and not rect.grown(0, 0.3 * GLYPH).of(across).any():
            rect.of(down)[:] = 0  # the stem of a letter in a letterhead
    text = ink.copy()
    text[(across | down) > 0] = 0
    return text, Rules(rects_of(across), rects_of(down))


def rects_of(mask: Pixels) -> list[Rect]:
    contours, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return [rect_of(np.array(cv2.boundingRect(contour))) for contour in contours]


def _level_rules(ink: Pixels, solid: float, broken: float) -> Pixels:
    """A mask of rules that run unbroken for `solid` glyphs, or mostly so for `broken`."""
    smooth = np.asarray(cv2.blur(ink, (5, 1)), np.uint8)
    # A rule is nearly as dark all along; print blurred into a bar is not.
    floor = morph(morph(smooth, cv2.MORPH_DILATE, 1, 3), cv2.MORPH_OPEN, solid * GLYPH, 1)
    mean = cv2.blur(smooth, (int(solid * GLYPH), 1))
    unbroken = mask_of((floor > _FAINT) & (floor > mean // 2))
    unbroken = morph(unbroken, cv2.MORPH_OPEN, solid * GLYPH * 0.9, 1)
    # Thin ink, with paper close on both sides: print has too little of it in one line.
    inked = mask_of(smooth > _FAINT)
    thin = inked - morph(inked, cv2.MORPH_OPEN, 1, 0.4 * GLYPH)
    share = cv2.blur(morph(thin, cv2.MORPH_DILATE, 1, 3) * 255, (int(broken * GLYPH), 1))
    dashed = morph(mask_of(share > 0.76 * 255), cv2.MORPH_DILATE, broken * GLYPH * 0.6, 1) & thin
    # Leave out the blur at a rule's sides: print often stands in it.
    core = mask_of(mean > morph(np.asarray(mean, np.uint8), cv2.MORPH_DILATE, 1, 7) // 2)
    found = _without_print((unbroken | dashed) & core, inked)
    bridged = morph(found, cv2.MORPH_CLOSE, 3 * GLYPH, 1)
    # A gap is part of the rule unless print stands in it, as in a merged cell.
    off_the_rule = mask_of(inked > morph(bridged, cv2.MORPH_DILATE, 1, 5))
    beside = morph(off_the_rule, cv2.MORPH_DILATE, 3, 7)
    return morph(found | mask_of(bridged > beside), cv2.MORPH_DILATE, 3, 3)


def _dotted_rules(ink: Pixels) -> Pixels:
    """In black and white, a faint rule is a string of dots with bare paper on both sides."""
    dots = morph(mask_of(ink > 2 * _FAINT), cv2.MORPH_DILATE, 1, 3)
    share = np.asarray(cv2.blur(dots * 255, (5 * GLYPH, 1)), np.uint8)
    sides = np.maximum(np.roll(share, 5, 0), np.roll(share, -5, 0))
    string = morph(dots, cv2.MORPH_CLOSE, 0.45 * GLYPH, 1) & mask_of((share > 100) & (sides < 50))
    return morph(morph(string, cv2.MORPH_OPEN, 2.6 * GLYPH, 1), cv2.MORPH_DILATE, 3, 3)


def _without_print(found: Pixels, inked: Pixels) -> Pixels:
    """Drop runs of serifs and letter tops: unlike a rule, they have ink all along one side."""
    found = morph(found, cv2.MORPH_CLOSE, 0.8 * GLYPH, 1)
    for rect in rects_of(found):
        if rect.width > 25 * GLYPH or rect.width < 3 * GLYPH:
            continue
        own = rect.of(found)
        sides = (
            Rect(rect.left, rect.top - 4, rect.right, rect.top - 2),
            Rect(rect.left, rect.bottom + 2, rect.right, rect.bottom + 4),
        )
        if any(side.of(inked).size and side.of(inked).mean() > 0.33 for side in sides):
            own[:] = 0
    return found


def print_mask(text: Pixels) -> Pixels:
    """Print is what is nearly as dark as the darkest ink near it, so faded patches count."""
    smooth = np.asarray(cv2.GaussianBlur(text, (3, 3), 0.8), np.uint8)
    nearby = morph(smooth, cv2.MORPH_DILATE, 1.5 * GLYPH, GLYPH)
    return mask_of(smooth > np.maximum(nearby // 5 * 2, 55))


def erase_strokes(text: Pixels, mask: Pixels, ink: Pixels) -> None:
    """Take ticks, slashes, curves and stamp frames out of `text` and `mask`, in place.

    `ink` still has the rules, so a stroke can be followed across them.
    """
    crossings = morph(mask, cv2.MORPH_CLOSE, 0.5 * GLYPH, 0.5 * GLYPH) & mask_of(ink > text)
    labels, stats = blobs(mask | crossings)
    for number in np.flatnonzero(stats[:, 3] > 1.6 * GLYPH):
        rect = rect_of(stats[number])
        blob = mask_of(rect.of(labels) == number)
        if rect.height < 2.4 * GLYPH and blob.mean() > 0.25:
            continue  # large print
        stroke = np.zeros_like(blob)
        lines = cv2.HoughLinesP(blob, 1, np.pi / 90, GLYPH, minLineLength=1.3 * GLYPH, maxLineGap=2)
        for x0, y0, x1, y1 in [] if lines is None else lines.reshape(-1, 4).tolist():
            if min(abs(x1 - x0), abs(y1 - y0)) > 0.3 * GLYPH:
                cv2.line(stroke, (int(x0), int(y0)), (int(x1), int(y1)), (1,), 3)
        rect.of(mask)[(stroke & blob) > 0] = 0
        rect.of(text)[morph(stroke & blob, cv2.MORPH_DILATE, 3, 3) > 0] = 0


def is_slanted_stroke(blob: Pixels) -> bool:
    """One straight, thin line that leans: the end of a tick, or a cell struck out."""
    rows, columns = np.nonzero(blob)
    if len(rows) < 8 or min(blob.shape) < 0.25 * GLYPH:
        return False
    spread = np.cov(columns, rows)
    slant = abs(spread[0, 1]) / np.sqrt(spread[0, 0] * spread[1, 1])
    return bool(slant > 0.85 and spread[0, 0] > 0.06 * spread[1, 1])
