"""Which table each fact on a sheet belongs to."""

from collections import Counter, defaultdict

from parsers.layout.facts import Fact
from parsers.layout.parts import Extent, Part
from parsers.layout.positions import most_in_line, shared_width, span_of
from parsers.layout.roles import CLOSING_FACTS, ID_FACTS, PORTION_FACTS, STAGE_FACTS

_OF_ONE_SAMPLE = STAGE_FACTS | ID_FACTS | {"replicate", "split_passing"}


def share_out(facts: list[Fact], parts: list[Part]) -> dict[Extent, list[Fact]]:
    """Each table's own facts, then those that the sheet states once for all."""
    extents = sorted({part.extent for part in parts})
    owned: dict[Extent, list[Fact]] = {extent: [] for extent in extents}
    if len(extents) <= 1:
        return dict.fromkeys(extents, facts)
    left_edge = min(extent.left for extent in extents)
    leading = any((fact.place.column or 0) < left_edge for fact in facts)
    caught_g = {part.extent: part.caught_g for part in parts if not part.one_of_many}
    lanes: dict[int, tuple[Extent, ...]] = {}
    by_lane: dict[tuple[Extent, ...], list[Fact]] = defaultdict(list)
    for fact in facts:
        column = _column_under(fact, parts)
        if column not in lanes:
            lanes[column] = _lane(column, extents, leading)
        by_lane[lanes[column]].append(fact)
    for lane, in_lane in by_lane.items():
        for fact, extent in zip(in_lane, _owners(in_lane, lane, caught_g), strict=True):
            owned[extent].append(fact)
    counts = Counter(fact.name for fact in facts)
    common = [f for f in facts if counts[f.name] == 1 and f.name not in _OF_ONE_SAMPLE]
    return {
        extent: sorted(own, key=lambda fact: (fact.place.row or 0, fact.place.column or 0))
        + [fact for fact in common if not any(fact is each for each in own)]
        for extent, own in owned.items()
    }


def _column_under(fact: Fact, parts: list[Part]) -> int:
    """On a page, a title block's columns need not be those of the tables under it."""
    column = fact.place.column or 0
    part = most_in_line(fact, parts) if fact.place.box else None
    if part and shared_width(span_of(fact), span_of(part)) > 0:
        return min(max(column, part.extent.left), part.extent.right)
    return column


def _lane(column: int, extents: list[Extent], leading: bool) -> tuple[Extent, ...]:
    """The tables above one another at this column. Facts stand on one side of their tables."""
    if not any(extent.left <= column <= extent.right for extent in extents):
        after = [extent.left for extent in extents if extent.left > column]
        before = [extent.right for extent in extents if extent.right < column]
        column = min(after) if after and (leading or not before) else max(before)
        beside = next(e for e in extents if column in (e.left, e.right))
    else:
        beside = next(e for e in extents if e.left <= column <= e.right)
    lane = [e for e in extents if e.left <= column <= e.right]
    for other in extents:  # a narrower table, above or below
        overlaps = other.left <= beside.right and beside.left <= other.right
        if overlaps and all(other.bottom < e.top or e.bottom < other.top for e in lane):
            lane.append(other)
    return tuple(sorted(lane))


def _owners(
    facts: list[Fact], lane: tuple[Extent, ...], caught_g: dict[Extent, float]
) -> list[Extent]:
    """A fact between two tables heads the next, unless its kind stands under the last one."""
    heads = {fact.name for fact in facts if (fact.place.row or 0) < lane[0].bottom}
    feet = {fact.name for fact in facts if (fact.place.row or 0) > lane[-1].bottom}
    if len(lane) > 1 and heads.isdisjoint(PORTION_FACTS):  # the last one may be on the next page
        under = [f for f in facts if lane[0].bottom < (f.place.row or 0) < lane[1].top]
        feet |= _closing_portions(under, caught_g.get(lane[0], 0))
    feet = (feet | CLOSING_FACTS) - heads
    owners = []
    begun = -1  # the table whose sample id has been passed
    for fact in facts:
        row = fact.place.row or 0
        index = next((i for i, extent in enumerate(lane) if row <= extent.bottom), len(lane) - 1)
        between = index > 0 and row < lane[index].top
        if between and fact.name in ID_FACTS and fact.name not in feet:
            begun = index
        if between and fact.name in feet and begun != index:
            index -= 1
        owners.append(lane[index])
    return owners


def _closing_portions(under: list[Fact], caught_g: float) -> set[str]:
    """The names of the initial masses under a table that its sieves, or its total, add up to."""
    sums = [caught_g, *(f.number.value for f in under if f.name == "total" and f.number)]
    return {
        fact.name
        for fact in under
        if fact.name in PORTION_FACTS and fact.number
        if any(abs(fact.number.value - each) < 0.05 * each for each in sums)
    }
