"""Marks on a number that both readers would look past: a blot, or a line drawn through it."""

import cv2
import numpy as np

from parsers.ocr.ink import GLYPH, Pixels, Rect, mask_of, morph


class Smudges:
    """Of one straightened page, before any cleaning. Works at half size, which is quicker."""

    def __init__(self, grey: Pixels) -> None:
        self._grey = grey
        small = np.ascontiguousarray(grey[::2, ::2])
        paper = float(np.percentile(small[::4, ::4], 70))
        self._dark = mask_of(small < 0.45 * paper)
        self._solid = morph(self._dark, cv2.MORPH_OPEN, 0.3 * GLYPH, 0.3 * GLYPH)

    def on(self, box: Rect) -> str | None:
        if box.height > 1.5 * GLYPH:
            return None  # large print has strokes as thick as a blot
        half = Rect(*(edge // 2 for edge in box))
        is_reversed = half.grown(0.5 * GLYPH, 0.15 * GLYPH).of(self._dark).mean() > 0.55
        if is_reversed:
            return None
        if half.grown(0.3 * GLYPH, -0.1 * GLYPH).of(self._solid).any():
            return "a blot may hide part of it"
        return "a line is drawn through it" if self._is_struck(box) else None

    def _is_struck(self, box: Rect) -> bool:
        """Some line through its middle is dark all along, even between the digits."""
        part = box.of(self._grey)
        if box.width < 2 * GLYPH or box.height < 0.7 * GLYPH or not part.size:
            return False
        darkest, lightest = int(part.min()), int(part.max())
        middle = morph(part, cv2.MORPH_ERODE, 1, 3)[box.height // 4 : -box.height // 3, 2:-2]
        return bool(middle.size and middle.max(1).min() < darkest + 0.4 * (lightest - darkest))
