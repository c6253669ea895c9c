"""Gross and tare columns whose headings do not say so: `Before | After`, `Boat | Total`."""

from collections.abc import Sequence

from parsers.layout.arithmetic import Numbers, present
from parsers.layout.headings import Column

_OPEN = (None, "mass", "tare", "gross")
_LATER = frozenset({"total", "after", "final"})


def has_tails(numbers: Sequence[float]) -> bool:
    """Some sieves catch far less than others. Containers all weigh about the same."""
    return min(numbers) <= 0.3 * max(numbers)


def tare_and_gross(columns: list[tuple[Column, Numbers]]) -> tuple[int, int, bool] | None:
    """The places of the tare and the gross among a table's only two weighings, and whether the
    second could also be the soil alone."""
    weighed = [i for i, (column, numbers) in enumerate(columns) if present(numbers)]
    if len(weighed) != 2 or any(columns[i][0].role not in _OPEN for i in weighed):
        return None
    for first, second in (weighed, weighed[::-1]):
        (light, tares), (heavy, grosses) = columns[first], columns[second]
        if light.role == "gross" or (heavy.role == "tare" and light.role != "tare"):
            continue
        pairs = [(t, g) for t, g in zip(tares, grosses, strict=True) if t and g]
        fewest = 4 if light.role or heavy.role else 6
        if len(pairs) < fewest or any(g < 0.995 * t for t, g in pairs):
            continue
        if light.role != "tare" and has_tails([t for t, _ in pairs]):
            continue
        # Soil alone would not come so close to its container's mass on the emptiest sieve.
        hugs = any(g < 1.25 * t for t, g in pairs) and has_tails([g - t for t, g in pairs])
        sure = hugs or heavy.role == "gross" or bool(heavy.tags & _LATER)
        if sure or light.role == "tare" != heavy.role:
            return first, second, not sure
    return None
