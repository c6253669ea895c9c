"""Tables that only say again what another table of the file has said."""

from collections import defaultdict
from functools import cached_property

from gradation.analysis import analyse
from gradation.curve import Curve
from parsers.layout.parts import Part
from parsers.layout.vocabulary import tokens
from schemas.qc_settings import QcSettings
from schemas.raw import RawTest, Sieve

_SETTINGS = QcSettings()
_WITHIN_POINTS = 0.75  # whole percentages, and a lab that divides by the recovered mass
_BETWEEN_POINTS = 2.5  # read off the curve between two sizes
_MOST_COMPARED = 40


class Found:
    """A test, with the parts that it was made from."""

    def __init__(self, test: RawTest, parts: list[Part]) -> None:
        self.test, self.parts = test, parts
        self.sample_id = tokens(test.sample.sample_id or "")
        self.weighed = any(part.has_masses or part.kind != "sieve" for part in parts)
        self.table = (parts[0].place.sheet, parts[0].place.page, parts[0].extent)

    @cached_property
    def points(self) -> list[tuple[float, float]]:
        nodes = analyse(self.test, _SETTINGS).nodes
        return [(node.size_mm, node.passing.value) for node in nodes if node.passing]


def without_copies(found: list[Found], explanation: list[str]) -> list[Found]:
    """Readings outrank percentages; between percentages, the first keeps all their points."""
    if len({(each.table, each.weighed) for each in found}) < 2:
        return found
    ranked = sorted(enumerate(found), key=lambda each: not each[1].weighed)
    kept: dict[int, Found] = {}
    by_id: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, each in ranked:
        original = None
        if not each.weighed or each.parts[0].guessed:
            near = [i for i in range(index - _MOST_COMPARED, index + _MOST_COMPARED) if i in kept]
            nameless = not each.sample_id or (each.parts[0].title and not each.parts[0].facts)
            unnamed = near if nameless else [i for i in near if not kept[i].sample_id]
            rivals = (kept[i] for i in [*by_id[each.sample_id][-_MOST_COMPARED:], *unnamed])
            original = next((rival for rival in rivals if _repeats(each, rival)), None)
        if original is None:
            kept[index] = each
            by_id[each.sample_id].append(index)
            continue
        explanation.append(f"{each.test.place}: repeats the test at {original.test.place}")
        if not original.sample_id and each.sample_id:
            original.test.sample = each.test.sample
        if not original.weighed and not each.weighed:
            _add_points(original, each)
    return [kept[index] for index in sorted(kept)]


def _repeats(copy: Found, original: Found) -> bool:
    twin = copy.sample_id and copy.weighed != original.weighed
    if (
        (copy.table == original.table and not twin)
        or len(copy.points) < 2
        or len(original.points) < 2
    ):
        return False
    apart = not copy.weighed and not original.weighed and copy.table[:2] != original.table[:2]
    if apart and copy.points != original.points and not copy.sample_id:
        return False  # unnamed reports on separate pages are separate tests
    sparse, dense = sorted((copy.points, original.points), key=len)
    curve = Curve(dense)
    agreeing = compared = 0
    for size, passing in sparse:
        nearest = min(dense, key=lambda point: abs(point[0] - size))
        exact = abs(nearest[0] / size - 1) < 0.02
        theirs = nearest[1] if exact else curve.passing_at(size)
        if theirs is not None:
            compared += 1
            agreeing += abs(theirs - passing) <= (_WITHIN_POINTS if exact else _BETWEEN_POINTS)
    informative = len({round(passing) for _, passing in sparse}) >= 2
    return informative and agreeing == compared >= max(2, 0.7 * len(sparse))


def _add_points(original: Found, copy: Found) -> None:
    """Each point that keeps the curve falling, where both tables are cumulative."""
    if len(original.test.stages) != 1 or len(copy.test.stages) != 1:
        return
    sieves = original.test.stages[0].sieves
    if not all(map(_is_cumulative, sieves)):
        return
    points = dict(original.points)
    passing = dict(copy.points)
    for sieve in copy.test.stages[0].sieves:
        size, value = sieve.size_mm, passing.get(sieve.size_mm)
        if value is None or size in points or not _is_cumulative(sieve):
            continue
        if all((other - value) * (at - size) >= 0 for at, other in points.items()):
            sieves.append(sieve)
            points[size] = value
    sieves.sort(key=lambda each: -each.size_mm)
    original.points = sorted(points.items(), reverse=True)


def _is_cumulative(sieve: Sieve) -> bool:
    return bool(sieve.reported_passing_percent or sieve.reported_cumulative_percent)
