"""One table that holds two stages: below some sieve, its masses are of a smaller portion."""

from dataclasses import replace
from itertools import permutations

from parsers.layout.facts import Fact
from parsers.layout.parts import Part, Row, caught_in
from parsers.layout.portions import in_grams
from parsers.layout.roles import STAGE_FACTS
from parsers.layout.size_cells import size_within
from parsers.layout.sizes import same_size, to_mm

_WITHIN_POINTS = 0.6
_MOST_MASSES = 8


def split_within(part: Part) -> list[Part]:
    """The two stages, if only two of the sheet's masses together give its printed percentages."""
    sieves = [row for row in part.rows if row.size_mm]
    if named := _split_by_label(part, sieves):
        return named
    masses = [
        (fact, reading.value)
        for fact in part.facts
        if fact.name in ("initial_dry", "some_mass", "unknown", "total")
        and (reading := in_grams(fact, part.grams_per_unit))
        and reading.value > 0
    ][:_MOST_MASSES]
    if len(masses) < 2 or sum(_printed(row) is not None for row in sieves) < 5:
        return [part]
    if not part.has_masses or any(_end(sieves, 100, grams) is not None for _, grams in masses):
        return [part]
    fits = [
        (at, whole, portion)
        for (whole, whole_g), (portion, portion_g) in permutations(masses, 2)
        for at in range(1, len(sieves) - 1)
        if portion_g < whole_g
        and (start := _end(sieves[:at], 100, whole_g)) is not None
        and _end(sieves[at:], start, portion_g) is not None
    ]
    if not fits:
        return [part]
    # Sieves that hold nothing fit on either side; samples are split on No. 4 or No. 10.
    at, whole, portion = min(
        fits, key=lambda fit: not 1.9 < (sieves[fit[0] - 1].size_mm or 0) < 5.1
    )
    return _stages(part, at, whole, portion)


def _split_by_label(part: Part, sieves: list[Row]) -> list[Part]:
    """`Mass of the minus No. 4 portion`, when the rows below that sieve account for it."""
    weighed = [
        (fact, reading.value)
        for fact in part.facts
        if fact.name in ("initial_dry", "total")
        and (reading := in_grams(fact, part.grams_per_unit))
    ]
    for portion, portion_g in weighed if len(weighed) > 1 else ():
        name = size_within(portion.label) if "passing" in portion.tags else None
        size = to_mm(name.number, name.unit or "mm") if name else None
        at = next(
            (i + 1 for i, r in enumerate(sieves[:-1]) if size and same_size(r.size_mm or 1, size)),
            0,
        )
        whole, whole_g = max(weighed, key=lambda each: each[1])
        coarse_g, fine_g = caught_in(part.rows[:at]), caught_in(part.rows[at:])
        subsampled = coarse_g + portion_g < 0.97 * whole_g and fine_g <= 1.05 * portion_g
        if at and whole is not portion and subsampled:
            return _stages(part, at, whole, portion)
    return []


def _stages(part: Part, at: int, whole: Fact, portion: Fact) -> list[Part]:
    shared = [fact for fact in part.facts if fact.name not in STAGE_FACTS]
    later = [fact for fact in part.facts if fact.name.startswith("after_wash")]
    return [
        replace(part, rows=part.rows[:at], facts=[*shared, _as_portion(whole)], washed=False),
        replace(part, rows=part.rows[at:], facts=[_as_portion(portion), *later], notes=[]),
    ]


def _as_portion(fact: Fact) -> Fact:
    return replace(fact, name="initial_dry")


def _printed(row: Row) -> float | None:
    if passing := row.values.get("percent_passing"):
        return passing.value
    held = row.values.get("percent_cumulative")
    return 100 - held.value if held else None


def _end(rows: list[Row], start: float, portion_g: float) -> float | None:
    """Percent passing the last sieve, or None if this portion does not give what is printed."""
    passing = start
    for count, row in enumerate(rows, start=1):
        passing = start * (1 - caught_in(rows[:count]) / portion_g)
        if (printed := _printed(row)) is not None and abs(printed - passing) > _WITHIN_POINTS:
            return None
    return passing
