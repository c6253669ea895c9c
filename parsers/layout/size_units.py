"""What bare numbers show of their own unit, by the sizes that sieves come in."""

from collections.abc import Mapping
from itertools import groupby, pairwise
from statistics import median

from parsers.layout.sizes import BRITISH_MESH_MM, MESH_MM, TYLER_MESH_MM, is_standard, to_mm
from parsers.layout.vocabulary import Tags


def infer_unit(numbers: list[float], tags: Tags) -> str | None:
    """The one unit in which these numbers are sieve sizes."""
    if len(numbers) > 2 and numbers[-1] < 0 < min(numbers[:-1]) and not -14 < numbers[-1] <= -0.25:
        numbers = numbers[:-1]  # `63, -63`: the pan
    if min(numbers) < 0:
        return "phi" if all(abs(n) <= 14 and (n * 4).is_integer() for n in numbers) else None
    sizes = [n for n in numbers if n]
    if not sizes:
        return None
    distinct = sorted(set(sizes))
    rising = sum(1 if b > a else -1 for a, b in pairwise(sizes)) > 0
    meshes = [n for n in distinct if n in MESH_MM]
    inches = [n for n in distinct if n not in MESH_MM]
    if meshes and all(n <= 3 and (n * 16).is_integer() for n in inches):
        if "number" in tags and len(meshes) >= len(inches) and max(meshes) >= 30:
            return "mesh"
        if not inches and max(meshes) >= 40:
            return "mesh" if rising else None
        if "number" in tags and not inches and rising:
            return "mesh"
        turns = sizes.index(min(sizes)) not in (0, len(sizes) - 1)
        if turns and len(distinct) == len(sizes) and sizes[-1] == max(meshes) >= 40:
            return "mesh"
    steps = {round(b - a, 6) for a, b in pairwise(distinct)}
    if len(distinct) > 2 and steps <= {0.25, 0.5, 1} and len(steps) < min(3, len(distinct) - 1):
        return None
    as_mm, as_um = standard_share(sizes, "mm"), standard_share(sizes, "um")
    if distinct[-1] > 300 or (distinct[0] >= 20 and as_um > as_mm):
        mixed = distinct[0] < 20 and as_um < 0.5 <= as_mm  # 4.75, 2.36, 1.18, 600, 300
        return "mm" if mixed else "um"
    if as_mm >= 0.5 and (distinct[0] < 1 or ("sieve" in tags and distinct[0] < 20)):
        return "mm"
    return None


def older_mesh_series(numbers: list[float], tags: Tags) -> Mapping[float, float] | None:
    """Tyler's or BS 410's, if it is named or only it has these numbers: 35 is not ASTM's No. 35."""
    for name, series in (("tyler", TYLER_MESH_MM), ("british", BRITISH_MESH_MM)):
        if name in tags and all(number in series for number in numbers):
            return series
    stack = first_stack(numbers)
    fitting = [
        series
        for series in (MESH_MM, TYLER_MESH_MM, BRITISH_MESH_MM)
        if all(number in series for number in numbers)
    ]
    odd = any(number not in MESH_MM and not is_standard(number / 1000) for number in stack)
    plain = odd and len(stack) >= 4 and stack == sorted(stack) and stack[-1] >= 100
    return fitting[0] if plain and len(fitting) == 1 and "sieve" in tags else None


def standard_share(numbers: list[float], unit: str) -> float:
    if unit == "wentworth":
        return 1.0
    sizes = [to_mm(n, unit) for n in numbers if n or unit == "phi"]
    return sum(map(is_standard, sizes)) / len(sizes) if sizes else 0.0


def first_stack(numbers: list[float]) -> list[float]:
    """A long table repeats each size, or starts again at its first, for each sample."""
    changing = [number for number, _ in groupby(numbers)]
    again = next((i for i in range(1, len(changing)) if changing[i] == changing[0]), None)
    return changing[:again]


def is_instrument_series(numbers: list[float]) -> bool:
    """A laser's size classes: dozens, each the same small factor above the last."""
    if len(numbers) < 25 or min(numbers) <= 0 or max(numbers) < 100 * min(numbers):
        return False
    ratios = [b / a for a, b in pairwise(numbers)]
    usual = median(ratios)
    steady = sum(abs(ratio / usual - 1) < 0.03 for ratio in ratios) >= 0.8 * len(ratios)
    return steady and not speaks_for_itself(numbers)


def is_phi_scale(numbers: list[float]) -> bool:
    """Even steps from gravel, below zero, to the end of the sands or beyond."""
    distinct = sorted(set(numbers))
    steps = {round(b - a, 6) for a, b in pairwise(distinct)}
    even = len(distinct) >= 6 and steps <= {0.25, 0.5, 1}
    return even and -distinct[-1] < distinct[0] < 0 and 4 <= distinct[-1] <= 14


def speaks_for_itself(numbers: list[float]) -> bool:
    """Whether numbers with no heading are plainly a stack of sieves."""
    sizes = [n for n in numbers if n]
    if len(sizes) < 4 or min(sizes) < 0 or max(sizes) < 8 * min(sizes):
        return False
    if sizes not in (sorted(set(sizes)), sorted(set(sizes), reverse=True)):
        return False
    unit = infer_unit(sizes, frozenset())
    return bool(unit and standard_share(sizes, unit) >= (0.55 if len(sizes) > 20 else 0.85))
