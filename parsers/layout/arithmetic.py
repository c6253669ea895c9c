"""What columns of numbers say about themselves, and about each other."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, permutations
from statistics import median
from typing import Literal

Numbers = Sequence[float | None]
Shape = Literal["falling", "rising", "humped", "flat", "unclear"]


def present(numbers: Numbers) -> list[float]:
    return [number for number in numbers if number is not None]


def shape_of(numbers: Sequence[float]) -> Shape:
    """From coarse to fine. One slip does not turn a curve into a hump: that is `unclear`."""
    steps = [b - a for a, b in pairwise(numbers) if abs(b - a) > 1e-9]
    if not steps:
        return "flat"
    if all(step < 0 for step in steps):
        return "falling"
    if all(step > 0 for step in steps):
        return "rising"
    for index in range(len(numbers) if 5 <= len(numbers) <= 200 else 0):
        rest = [*numbers[:index], *numbers[index + 1 :]]
        falls = rest == sorted(rest, reverse=True) and 80 <= rest[0] <= 100 and sum(rest) > 200
        rises = rest == sorted(rest) and rest[-2] > 0.85 * rest[-1] and rest[-3] > 0.7 * rest[-1]
        if falls or rises:
            return "unclear"
    return "humped"


def sums_to_whole(numbers: Sequence[float], within: float) -> bool:
    """To 100, or to 1 as fractions do. `within` is in percentage points."""
    total = sum(numbers)
    return abs(total - 100) <= within or abs(total * 100 - 100) <= within


def _mostly(agreements: list[bool]) -> bool:
    """A lab's slip in one row does not undo a relation."""
    return len(agreements) >= 3 and sum(agreements) >= max(3, 0.75 * len(agreements))


def _together(*columns: Numbers) -> list[tuple[float, ...]]:
    rows = (present(row) for row in zip(*columns, strict=True))
    return [tuple(row) for row in rows if len(row) == len(columns)]


def is_difference(gross: Numbers, tare: Numbers, net: Numbers) -> bool:
    rows = [row for row in _together(gross, tare, net) if row[1] and row[2]]
    return _mostly([abs(g - t - n) <= 0.011 + 2e-4 * abs(g) for g, t, n in rows])


def running_sum(numbers: Numbers) -> list[float]:
    return list(accumulate(number or 0.0 for number in numbers))


def factor_between(target: Numbers, source: Numbers, slack: float) -> float | None:
    """The k that makes target = k * source to within `slack`, if one does."""
    rows = [row for row in _together(target, source) if row[1] > 0]
    large = sorted(rows, key=lambda row: -row[1])[:3]
    if len({row[1] for row in rows}) < 3:
        return None
    factor = median(t / s for t, s in large)
    slack = min(slack, 0.03 * max(abs(t) for t, _ in rows))
    fits = factor > 0 and _mostly([abs(t - factor * s) <= slack for t, s in rows])
    return factor if fits else None


def derived_role(target: Numbers, individual: Numbers) -> str | None:
    """What a column is, if it was worked out from these individual masses or percentages."""
    values = present(target)
    if len(values) < 3:
        return None
    whole = 1.0 if max(values) <= 1.001 else 100.0
    is_percent, slack = max(values) <= whole * 1.05, 0.006 * whole
    summed = running_sum(individual)
    if (factor := factor_between(target, summed, slack)) is not None:
        if abs(factor - 1) < 0.002 and not sums_to_whole(present(individual), 0.01):
            return "mass_cumulative"
        return "percent_cumulative" if is_percent else None
    if not is_percent:
        return None
    factor = factor_between(target, individual, slack)
    if factor is not None and abs(factor - 1) > 1e-6 and sum(values) <= whole * 1.05:
        return "percent_retained"
    rest = [None if value is None else whole - value for value in target]
    return "percent_passing" if factor_between(rest, summed, slack) is not None else None


def complements(a: Numbers, b: Numbers) -> bool:
    rows = _together(a, b)
    whole = 1.0 if all(max(row) <= 1.001 for row in rows) else 100.0
    return len(set(rows)) >= 3 and _mostly([abs(x + y - whole) <= 0.011 * whole for x, y in rows])


def differences(cumulative: Numbers) -> list[float | None]:
    result: list[float | None] = []
    last = 0.0
    for number in cumulative:
        result.append(None if number is None else number - last)
        last = last if number is None else number
    return result


def weighings(columns: Sequence[Numbers]) -> Iterator[tuple[int, int, int]]:
    """(gross, tare, net) by index. Of the two that add up, the tare varies less."""

    def spread(index: int) -> float:
        values = present(columns[index])
        return (max(values) - min(values)) / (max(values) or 1)

    for gross, tare, net in permutations(range(len(columns)), 3):
        adds_up = is_difference(columns[gross], columns[tare], columns[net])
        if adds_up and spread(tare) < spread(net):
            yield gross, tare, net
