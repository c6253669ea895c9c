"""A grading curve: straight lines between its points in log size, and nothing beyond them."""

import math
from bisect import bisect_left
from collections.abc import Iterable

from gradation.quantity import NOISE

_SAME_SIEVE = 0.021  # editions differ: 0.074 and 0.075, 76.2 and 75, 0.063 and 0.0625 mm


def same_size(a_mm: float, b_mm: float) -> bool:
    return abs(a_mm - b_mm) <= _SAME_SIEVE * min(a_mm, b_mm)


def interpolate(table: Iterable[tuple[float, float]], at: float) -> float | None:
    """Linear within a table of (x, y), and None outside it."""
    below = None
    for x, y in sorted(table):
        if abs(x - at) <= NOISE:
            return y
        if x > at:
            return below[1] + (y - below[1]) * (at - below[0]) / (x - below[0]) if below else None
        below = x, y
    return None


class Curve:
    def __init__(self, points: Iterable[tuple[float, float]]) -> None:
        """From (size in mm, percent passing), in any order."""
        self.points = sorted(points)  # fine to coarse
        self._sizes = [size for size, _ in self.points]

    def measured_at(self, size_mm: float) -> float | None:
        """Percent passing, if this size is one of the curve's own."""
        index = bisect_left(self._sizes, size_mm)
        around = self.points[max(index - 1, 0) : index + 1]
        if not around:
            return None
        finer, coarser = around[0], around[-1]
        size, passing = finer if size_mm - finer[0] <= coarser[0] - size_mm else coarser
        return passing if same_size(size, size_mm) else None

    def passing_at(self, size_mm: float) -> float | None:
        """None outside the curve, unless the curve has already reached 100 or 0 on that side."""
        measured = self.measured_at(size_mm)
        if measured is not None or not self.points:
            return measured
        index = bisect_left(self._sizes, size_mm)
        if index == 0:
            return 0.0 if abs(self.points[0][1]) <= NOISE else None
        if index == len(self.points):
            return 100.0 if abs(self.points[-1][1] - 100) <= NOISE else None
        (fine, low), (coarse, high) = self.points[index - 1 : index + 1]
        share = (math.log(size_mm) - math.log(fine)) / (math.log(coarse) - math.log(fine))
        return low + share * (high - low)

    def size_at(self, percent: float) -> float | None:
        """The finest size at which the curve reaches this percentage."""
        below = None
        for size, passing in self.points:
            if abs(passing - percent) <= NOISE:
                return size
            if passing > percent:
                if below is None:
                    return None
                share = (percent - below[1]) / (passing - below[1])
                return below[0] ** (1 - share) * size**share
            below = size, passing
        return None

    def largest_particle_mm(self) -> float | None:
        """The finest size from which everything passes."""
        largest = None
        for size, passing in reversed(self.points):
            if passing < 100 - NOISE:
                break
            largest = size
        return largest

    def finer_than(self, size_mm: float) -> "Curve":
        """The curve of what passes this size; itself if no sieve so coarse held anything."""
        top = self.passing_at(size_mm)
        if top is None or top >= 100 - NOISE:
            return self
        if top <= NOISE:
            return Curve([])
        finer = [
            (s, 100 * p / top) for s, p in self.points if s < size_mm and not same_size(s, size_mm)
        ]
        return Curve([*finer, (size_mm, 100.0)])

    def uniformity_and_curvature(self) -> tuple[float, float] | None:
        d10, d30, d60 = self.size_at(10), self.size_at(30), self.size_at(60)
        return (d60 / d10, d30 / d10 * (d30 / d60)) if d10 and d30 and d60 else None
