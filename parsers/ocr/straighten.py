"""Brings a page to one size of print, with level lines and plumb columns."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from parsers.ocr.ink import GLYPH, Pixels, blobs, lift_ink, mask_of, morph, resized

Floats = NDArray[np.float64]

_SURVEY_PIXELS = 3_000_000  # enough to measure print; larger pages are surveyed smaller
_MOST_PIXELS = 30_000_000
_MOST_SKEW_DEGREES = 12
_FEWEST_GLYPHS = 8
_MESH = 8  # pixels between the points at which a bend is worked out
# Terms of a bend, as degrees of Legendre polynomials along the lines and across them.
_BOW = ((1, 0), (2, 0), (3, 0), (4, 0), (1, 1), (2, 1), (5, 0))
_LEAN = ((1, 0), (2, 0), (1, 1), (3, 0))


@dataclass(slots=True)
class Straightened:
    """The printed part of a page, which may still be upside down."""

    grey: Pixels
    scale: float  # its pixels to one of the scan's
    margins: tuple[float, float, float, float]  # cut off left, top, right and bottom
    origins: Floats  # x and y in the scan, as shares of its size, of every `_MESH`th pixel

    def origin(self, x: float, y: float) -> Floats:
        rows, columns = self.origins.shape[:2]
        row, column = np.clip((y // _MESH, x // _MESH), 0, (rows - 1, columns - 1)).astype(int)
        return np.asarray(self.origins[row, column])

    def turned_over(self) -> "Straightened":
        left, top, right, bottom = self.margins
        margins = (right, bottom, left, top)
        return Straightened(
            self.grey[::-1, ::-1].copy(), self.scale, margins, self.origins[::-1, ::-1]
        )


def straighten(scan: Pixels) -> Straightened | None:
    """None for a page with no print on it."""
    shrink = min(1.0, (_SURVEY_PIXELS / scan.size) ** 0.5)
    survey = resized(scan, shrink) if shrink < 0.85 else scan
    ink = mask_of(cv2.GaussianBlur(lift_ink(survey, 15), (3, 3), 0.7) > 90)
    labels, stats = blobs(ink)
    is_glyph = _glyphs(stats, max(ink.shape))
    if is_glyph.sum() < _FEWEST_GLYPHS:
        return None
    sideways = _runs_down(mask_of(is_glyph[labels]), float(np.median(stats[is_glyph, 2:4].max(1))))
    height = float(np.percentile(stats[is_glyph, 2 if sideways else 3], 72))
    spans = stats[:, 2:4].max(1)
    is_edge = (stats[:, :2].min(1) < 2) | (stats[:, :2] + stats[:, 2:4] >= ink.shape[::-1]).any(1)
    printed = ((spans >= 0.6 * height) & ~is_edge)[labels]
    if not printed.any():
        return None
    if sideways:
        scan, survey, printed = np.rot90(scan), np.rot90(survey), np.rot90(printed)
    rows, columns = np.nonzero(printed)
    chosen = np.random.default_rng(0).integers(0, len(rows), 9_000)
    # Whole pixel positions would favour no skew at all.
    x, y = np.stack([columns[chosen], rows[chosen]]) + np.random.default_rng(1).uniform(
        -0.5, 0.5, (2, len(chosen))
    )
    scale = min(GLYPH / height, (_MOST_PIXELS / survey.size) ** 0.5)
    zoom = scale * survey.shape[1] / scan.shape[1]
    page = resized(np.ascontiguousarray(scan), zoom)
    straightened = _unwarp(page, zoom, x * scale, y * scale)
    if sideways:
        straightened.origins = straightened.origins[..., ::-1] * (-1, 1) + (1, 0)
    return straightened


def _glyphs(stats: NDArray[np.int32], page_span: int) -> NDArray[np.bool_]:
    """Blobs about the size of the print that holds most of the ink."""
    long, short, area = stats[:, 2:4].max(1), stats[:, 2:4].min(1), stats[:, 4]
    limit = max(60, page_span / 25)
    possible = (long >= 5) & (short >= 3) & (long < limit) & (long < 6 * short)
    if not possible.any():
        return possible
    order = np.argsort(long[possible])
    weight = np.cumsum(np.sqrt(area[possible][order]))
    usual = long[possible][order][np.searchsorted(weight, weight[-1] / 2)]
    return possible & (long > 0.55 * usual) & (long < 3 * usual)


def _runs_down(glyphs: Pixels, size: float) -> bool:
    """Letters stand closer to each other than lines do."""
    across = cv2.connectedComponents(morph(glyphs, cv2.MORPH_DILATE, 0.5 * size, 1))[0]
    down = cv2.connectedComponents(morph(glyphs, cv2.MORPH_DILATE, 1, 0.5 * size))[0]
    return down < across


def _sharpness(positions: Floats, bin_size: float) -> float:
    """Highest when the ink falls into few, crisp lines."""
    scaled = (positions - positions.min()) / bin_size
    counts = np.bincount(scaled.astype(np.intp)).astype(np.float64)
    smooth = np.convolve(counts, (1, 2, 1))
    return float(smooth @ smooth)


def _skew(x: Floats, y: Floats) -> float:
    best = 0.0
    for reach, step in ((_MOST_SKEW_DEGREES, 0.4), (0.4, 0.05)):
        angles = best + np.radians(np.arange(-reach, reach + step / 2, step))
        best = max(angles, key=lambda a: _sharpness(y * np.cos(a) - x * np.sin(a), 2.0))
    return float(best)


def _terms(along: Floats, across: Floats, degrees: tuple[tuple[int, int], ...]) -> list[Floats]:
    first = np.moveaxis(np.polynomial.legendre.legvander(along.clip(-1, 1), 5), -1, 0)
    second = np.moveaxis(np.polynomial.legendre.legvander(across.clip(-1, 1), 1), -1, 0)
    return [first[i] * second[j] for i, j in degrees]


def _fit_bend(positions: Floats, along: Floats, terms: list[Floats]) -> Floats:
    """How much of each term, in pixels, sharpens the lines most. Slight gains are chance."""
    amounts = np.zeros(len(terms))
    strips = (along - along.min()) // (12 * GLYPH) * (np.ptp(positions) + 10 * GLYPH)

    def score(moved: Floats, bin_size: float) -> float:
        """Long steps must suit each strip too, or a column could slip by half a row."""
        own = _sharpness(moved + strips, bin_size) if bin_size > 1 else 1.0
        return _sharpness(moved, bin_size) * own**2

    for step, bin_size, gain in (
        (4, 3.0, 1.01),
        (2, 2.0, 1.005),
        (1, 1.0, 1.002),
        (0.5, 1.0, 1.001),
    ):
        for index, term in enumerate(terms):
            shifts = step * np.array([0, -1, 1, -2, 2, -3, 3])
            scores = [score(positions + shift * term, bin_size) for shift in shifts]
            if max(scores) > gain * scores[0]:
                shift = shifts[int(np.argmax(scores))]
                amounts[index] += shift
                positions = positions + shift * term
    return amounts


def _unwarp(page: Pixels, scale: float, x: Floats, y: Floats) -> Straightened:
    """Resample the page once, so that the ink at `x`, `y` lies in straight rows and columns."""
    height, width = page.shape
    angle = _skew(x, y)
    cos, sin = np.cos(angle), np.sin(angle)
    x, y = x - width / 2, y - height / 2
    u, v = x * cos + y * sin, y * cos - x * sin

    def unit(values: Floats, of: Floats) -> Floats:
        low, high = np.percentile(of, (0.2, 99.8))
        return np.asarray(2 * (values - low) / max(1.0, high - low) - 1)

    bow = _fit_bend(v, u, _terms(unit(u, u), unit(v, v), _BOW))
    lean = _fit_bend(u, v, _terms(unit(v, v), unit(u, u), _LEAN))

    pad = 3 * GLYPH
    left, top = u.min() - pad, v.min() - pad
    across, down = (int(np.ptp(values) + 2 * pad) // _MESH + 1 for values in (u, v))
    centre = (_MESH - 1) / 2
    to_u, to_v = np.meshgrid(
        left + centre + _MESH * np.arange(across), top + centre + _MESH * np.arange(down)
    )
    from_v = to_v - np.tensordot(bow, _terms(unit(to_u, u), unit(to_v, v), _BOW), 1)
    from_u = to_u - np.tensordot(lean, _terms(unit(to_v, v), unit(to_u, u), _LEAN), 1)
    size = (across * _MESH, down * _MESH)
    from_x, from_y = (
        from_u * cos - from_v * sin + width / 2,
        from_u * sin + from_v * cos + height / 2,
    )
    map_x, map_y = (cv2.resize(mesh.astype(np.float32), size) for mesh in (from_x, from_y))
    paper = (float(np.median(page[::8, ::8])),)
    grey = cv2.remap(page, map_x, map_y, cv2.INTER_LINEAR, borderValue=paper)
    left, top = left + width / 2, top + height / 2
    margins = (left, top, width - left - size[0], height - top - size[1])
    origins = np.dstack([from_x / width, from_y / height])
    return Straightened(np.asarray(grey, np.uint8), scale, margins, origins)
