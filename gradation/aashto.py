"""AASHTO M 145 groups and group index."""

from typing import NamedTuple

from gradation.curve import Curve
from gradation.uscs import Plasticity, tidy


class Aashto(NamedTuple):
    group: str | None = None
    group_index: float | None = None


def classify_aashto(whole: Curve, plasticity: Plasticity) -> Aashto:
    curve = whole.finer_than(75)
    no_10, no_40, fines = (_whole_number(curve.passing_at(size)) for size in (2, 0.425, 0.075))
    liquid, index = map(_whole_number, plasticity)
    if fines is None or index is None:
        return Aashto()
    if fines <= 25 and index <= 6:
        if no_40 is None or (no_10 is None and no_40 <= 30 and fines <= 15):
            return Aashto()
        if no_10 is not None and no_10 <= 50 and no_40 <= 30 and fines <= 15:
            return Aashto("A-1-a", 0)
        if no_40 <= 50:
            return Aashto("A-1-b", 0)
        if fines <= 10 and index == 0:
            return Aashto("A-3", 0)
    if liquid is None:  # a non-plastic soil has none, and counts as low
        return Aashto("A-2-4" if fines <= 35 else "A-4", 0) if index == 0 else Aashto()
    number = 4 + (liquid > 40) + 2 * (index > 10)
    from_index = 0.01 * (fines - 15) * (index - 10)
    if fines <= 35:
        return Aashto(f"A-2-{number}", _group_index(from_index) if index > 10 else 0)
    group = f"A-{number}" if number < 7 else "A-7-5" if index <= liquid - 30 else "A-7-6"
    return Aashto(group, _group_index((fines - 35) * (0.2 + 0.005 * (liquid - 40)) + from_index))


def _whole_number(value: float | None) -> float | None:
    """The standard's limits are for whole numbers: 35 at most, then 36 at least."""
    return None if value is None else (tidy(value) + 0.5) // 1


def _group_index(value: float) -> float | None:
    return _whole_number(max(value, 0.0))
