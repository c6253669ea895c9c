"""What is left of broken rules once the long stretches have been erased."""

import cv2
import numpy as np
from numpy.typing import NDArray

from parsers.ocr.ink import GLYPH, Pixels, Rect, blobs, mask_of, morph, rect_of
from parsers.ocr.rules import Rules, is_true_line, rects_of

_THICKEST_RULE = 0.28 * GLYPH
_LONGEST_BREAK = 7 * GLYPH
_OVERRUN = 3 * GLYPH  # how far past its last long piece a rule may go on


def erase_remnants(text: Pixels, mask: Pixels, rules: Rules) -> Rules:
    """Take them out of `text` and `mask`, in place. Gives the rules with their breaks mended."""
    labels, stats = blobs(mask)
    width, height, area = stats[:, 2], stats[:, 3], stats[:, 4]
    is_long = (height > 2.2 * GLYPH) | (width > np.where(height < 0.7 * GLYPH, 1.6, 2.4) * GLYPH)
    # An upright piece that is no longer than a large letter is a rule if it meets another.
    for number in np.flatnonzero((height > 1.4 * GLYPH) & (width < 0.45 * GLYPH) & ~is_long):
        reach = rect_of(stats[number]).grown(GLYPH, 4)
        is_long[number] = any(reach.touches(rule) for rule in rules.across)
    erased = np.zeros(len(stats), bool)
    across, down = list(rules.across), list(rules.down)
    for number in np.flatnonzero(is_long & (area < _THICKEST_RULE * (width + height))):
        rect = rect_of(stats[number])
        if pieces := _straight_pieces(mask_of(rect.of(labels) == number)):
            erased[number] = True
            across += [piece.moved(rect.left, rect.top) for piece in pieces.across]
            down += [piece.moved(rect.left, rect.top) for piece in pieces.down]

    for sliver in _slivers_in_line(stats, down):
        erased[sliver] = True
        down.append(rect_of(stats[sliver]))

    in_line = np.zeros_like(mask)
    for rule in filter(is_true_line, across):
        rule.grown(_OVERRUN, 2).of(in_line)[:] = 1
    is_level_scrap = np.bincount(labels[in_line > 0], minlength=len(stats)) >= 0.9 * area
    for rule in filter(is_true_line, down):
        rule.grown(2, _OVERRUN).of(in_line)[:] = 1
    is_scrap = np.bincount(labels[in_line > 0], minlength=len(stats)) >= 0.9 * area
    # A 1 or a decimal point may stand in line with an upright rule.
    may_be_print = (height < 1.2 * GLYPH) & (width < 0.45 * GLYPH) & ~is_level_scrap
    may_be_print |= (height > 0.6 * GLYPH) & (area > _THICKEST_RULE * (width + height))
    erased |= is_scrap & ~may_be_print
    for number in np.flatnonzero(erased[1:]) + 1:
        around = rect_of(stats[number]).grown(2, 2)
        own = mask_of(around.of(labels) == number)
        around.of(mask)[own > 0] = 0
        around.of(text)[morph(own, cv2.MORPH_DILATE, 5, 5) > around.of(mask)] = 0
    upright = _mended([_transposed(rule) for rule in down], mask.T)
    return Rules(_mended(across, mask), [_transposed(rule) for rule in upright])


def _slivers_in_line(stats: NDArray[np.int32], down: list[Rect]) -> list[int]:
    """Short upright strokes above one another that, unlike a 1, stand on no line of print."""
    left, top, width, height, _ = stats.T
    middle, bottom = left + width / 2, top + height
    is_sliver = (width < 0.3 * GLYPH) & (height > 0.45 * GLYPH) & (height > 2.5 * width)
    letters = np.flatnonzero((width >= 0.3 * GLYPH) & (np.abs(height - GLYPH) < 0.45 * GLYPH))
    adrift = []
    for number in np.flatnonzero(is_sliver)[:500]:
        near = letters[np.abs(middle[letters] - middle[number]) < 15 * GLYPH]
        ends = np.abs(top[near] - top[number]), np.abs(bottom[near] - bottom[number])
        if not (np.maximum(*ends) <= 0.16 * GLYPH).any() and not _is_in_a_word(number, stats):
            adrift.append(int(number))
    pieces = [*filter(is_true_line, down), *(rect_of(stats[number]) for number in adrift)]
    return [
        number
        for number in adrift
        if sum(rect_of(stats[number]).grown(0, 9 * GLYPH).touches(each) for each in pieces) > 1
    ]


def _is_in_a_word(number: np.intp, stats: NDArray[np.int32]) -> bool:
    """A bracket, or the stem of a faded letter."""
    left, top, right, bottom = rect_of(stats[number]).grown(0.3 * GLYPH, -0.2 * GLYPH)
    x, y, width, height, _ = stats.T
    touching = (x < right) & (x + width > left) & (y < bottom) & (y + height > top)
    return bool(touching.sum() > 1)


def _straight_pieces(blob: Pixels) -> Rules | None:
    """The level and upright lines that a blob is made of, if it is nothing else."""
    padded = np.pad(blob, 1)
    level = morph(padded, cv2.MORPH_OPEN, 0.5 * GLYPH, 1)[1:-1, 1:-1]
    upright = morph(padded, cv2.MORPH_OPEN, 1, 0.5 * GLYPH)[1:-1, 1:-1]
    explained = blob & morph(level | upright, cv2.MORPH_DILATE, 3, 3)
    pieces = Rules(rects_of(level), rects_of(upright))
    thickness = [rect.height for rect in pieces.across] + [rect.width for rect in pieces.down]
    is_thin = max(thickness, default=GLYPH) < 0.5 * GLYPH
    return pieces if is_thin and explained.sum() > 0.9 * blob.sum() else None


def _transposed(rect: Rect) -> Rect:
    return Rect(rect.top, rect.left, rect.bottom, rect.right)


def _mended(pieces: list[Rect], mask: Pixels) -> list[Rect]:
    """Level pieces in one line are one rule, unless print stands between them."""
    rules: list[Rect] = []
    for piece in sorted(pieces):
        middle = (piece.top + piece.bottom) // 2
        for index, rule in enumerate(rules):
            if (
                rule.top - 2 <= middle <= rule.bottom + 2
                and piece.left - rule.right < _LONGEST_BREAK
            ):
                gap = Rect(rule.right, middle - 6, piece.left, middle + 7).of(mask)
                if gap[:3].sum() < 4 or gap[-3:].sum() < 4:
                    rules[index] = rule.joined(piece)
                    break
        else:
            rules.append(piece)
    return [rule for rule in rules if rule.width > 1.5 * GLYPH]
