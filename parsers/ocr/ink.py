"""Tells ink from paper. An ink image is 0 on bare paper and 255 on the darkest print."""

from typing import NamedTuple, TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]
_Depth = TypeVar("_Depth", bound=np.generic)

GLYPH = 22
"""Pages are scaled until a digit is this many pixels high. Lengths are multiples of it."""

_FAINTEST_INK = 40  # of 255; anything lighter is grain or the back of the sheet


class Rect(NamedTuple):
    """Pixels; `right` and `bottom` lie just outside."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    def grown(self, across: float, down: float) -> "Rect":
        x, y = round(across), round(down)
        return Rect(self.left - x, self.top - y, self.right + x, self.bottom + y)

    def moved(self, x: int, y: int) -> "Rect":
        return Rect(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def touches(self, other: "Rect") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def joined(self, other: "Rect") -> "Rect":
        left, top = min(self.left, other.left), min(self.top, other.top)
        return Rect(left, top, max(self.right, other.right), max(self.bottom, other.bottom))

    def of(self, image: NDArray[_Depth]) -> NDArray[_Depth]:
        """A view of this part of an image, cut off at its edges."""
        return image[max(0, self.top) : max(0, self.bottom), max(0, self.left) : max(0, self.right)]


def morph(image: Pixels, operation: int, width: float, height: float) -> Pixels:
    """A morphological operation with a rectangle, made odd so that nothing shifts."""
    kernel = np.ones((int(height) | 1, int(width) | 1), np.uint8)
    return np.asarray(cv2.morphologyEx(image, operation, kernel), np.uint8)


def mask_of(condition: NDArray[np.bool_]) -> Pixels:
    return condition.view(np.uint8)


def blobs(mask: Pixels) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Each pixel's blob number, and each blob's left, top, width, height and area. 0 is paper."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask, connectivity=8)
    stats[0] = 0
    return np.asarray(labels, np.int32), np.asarray(stats, np.int32)


def rect_of(stat: NDArray[np.int32]) -> Rect:
    left, top, width, height = stat[:4].tolist()
    return Rect(left, top, left + width, top + height)


def resized(image: Pixels, scale: float) -> Pixels:
    size = (max(1, round(image.shape[1] * scale)), max(1, round(image.shape[0] * scale)))
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    return np.asarray(cv2.resize(image, size, interpolation=method), np.uint8)


def lift_ink(grey: Pixels, widest_stroke: float) -> Pixels:
    """Whatever is dark and wider than a stroke is paper: shadows, margins, shading, watermarks."""
    smooth = np.asarray(cv2.blur(grey, (3, 3)), np.uint8)
    paper = cv2.blur(morph(smooth, cv2.MORPH_CLOSE, widest_stroke, widest_stroke), (3, 3))
    ink = np.asarray(cv2.divide(cv2.subtract(paper, grey), paper, scale=255))
    # Nothing is printed on a black margin; its grain only looks so.
    ink[paper < 0.3 * np.percentile(paper[::8, ::8], 90)] = 0
    sample = ink[::3, ::3]
    grain = float(np.percentile(sample, 55))
    inked = sample[sample > max(_FAINTEST_INK, 3 * grain)]
    if inked.size < 20:
        return np.zeros_like(grey)
    darkest = float(np.percentile(inked, 90))
    levels = np.clip((np.arange(256) - grain) * 255 / (darkest - grain), 0, 255)
    return np.asarray(cv2.LUT(ink, levels.astype(np.uint8)), np.uint8)


def clear_halftone(ink: Pixels) -> None:
    """In black and white, a watermark or shading is a field of dots. Wipe it, in place."""
    _, _, stats, middles = cv2.connectedComponentsWithStats(mask_of(ink > 128), connectivity=4)
    dots = (middles[stats[:, 2:4].max(1) < 0.25 * GLYPH] // GLYPH).astype(np.intp)
    counts = np.zeros((ink.shape[0] // GLYPH + 1, ink.shape[1] // GLYPH + 1), np.float32)
    np.add.at(counts, (dots[:, 1], dots[:, 0]), 1)
    # A dotted rule fills only one line of squares, and thin print would suffer from the wiping.
    field = mask_of(cv2.medianBlur(counts, 3) >= 3)
    if not field.any():
        return
    field = morph(field, cv2.MORPH_DILATE, 3, 3).repeat(GLYPH, 0).repeat(GLYPH, 1)
    inside = field[: ink.shape[0], : ink.shape[1]] > 0
    cores = mask_of(cv2.GaussianBlur(ink, (0, 0), 1.4) > 135)
    ink[inside & (morph(cores, cv2.MORPH_DILATE, 3, 3) == 0)] = 0


def darken_reversed_print(grey: Pixels) -> None:
    """Turn white headings on dark bands into dark print on white, in place."""
    paper = float(np.percentile(grey[::8, ::8], 70))
    dark = mask_of(grey[::2, ::2] < 0.6 * paper)
    solid = morph(dark, cv2.MORPH_OPEN, GLYPH * 0.2, GLYPH * 0.1)
    bands = morph(solid, cv2.MORPH_CLOSE, GLYPH * 0.4, GLYPH * 0.4)
    bands = morph(bands, cv2.MORPH_OPEN, GLYPH * 1.5, GLYPH * 0.7)
    if not bands.any():
        return
    labels, stats = blobs(bands)
    for number, stat in enumerate(stats[1:], 1):
        inside = rect_of(stat).of(labels) == number
        if rect_of(stat).of(dark)[inside].mean() < 0.7:
            continue
        part = Rect(*(2 * edge for edge in rect_of(stat))).of(grey)
        inside = inside.repeat(2, 0).repeat(2, 1)[: part.shape[0], : part.shape[1]]
        band = float(np.median(part[inside]))
        flipped = paper - (part.astype(np.float32) - band) * paper / max(1.0, paper - band)
        core = morph(np.pad(mask_of(inside), 4), cv2.MORPH_ERODE, 7, 7)[4:-4, 4:-4] > 0
        part[core] = np.clip(flipped, 0, paper)[core]
