"""A table's rules as they were printed, from the pieces that the scan kept."""

from collections.abc import Sequence
from functools import reduce

from parsers.ocr.ink import GLYPH, Rect
from parsers.ocr.rules import Rules

_TALLEST_ROW = 5 * GLYPH
_MOST_RULES = 400  # a page with more is a chart or a photograph


def whole_rules(rules: Rules, print_boxes: Sequence[Rect]) -> list[Rect]:
    """Where a rule fades out, rows would run together and a heading would lose its column."""
    if len(rules.across) + len(rules.down) > _MOST_RULES:
        return [*rules.across, *rules.down]
    across = sorted((_widened(rule, rules.across) for rule in rules.across), key=lambda r: r.top)
    down = [*rules.down, *_outer_walls(across, rules.down)]
    return [*across, *(_lengthened(rule, across, print_boxes) for rule in down)]


def _widened(rule: Rect, across: list[Rect]) -> Rect:
    reach = rule.grown(0, _TALLEST_ROW)
    whole = reduce(Rect.joined, (other for other in across if other.touches(reach)))
    return Rect(whole.left, rule.top, whole.right, rule.bottom)


def _outer_walls(across: list[Rect], down: list[Rect]) -> list[Rect]:
    """At the ends of level rules, in a table that has upright ones."""
    walls: list[Rect] = []
    for wall in down:
        crossed = [rule for rule in across if rule.touches(wall.grown(0, -0.5 * GLYPH))]
        if len(crossed) < 3:
            continue
        ends = sorted(rule.left for rule in crossed), sorted(rule.right for rule in crossed)
        for x in (each[len(crossed) // 2] for each in ends):
            outer = Rect(x - 1, wall.top, x + 1, wall.bottom)
            if not any(outer.grown(2 * GLYPH, 0).touches(other) for other in (*down, *walls)):
                walls.append(outer)
    return walls


def _lengthened(wall: Rect, across: list[Rect], print_boxes: Sequence[Rect]) -> Rect:
    """On to each next level rule, until print stands in the way."""
    x = (wall.left + wall.right) // 2
    levels = [rule.top for rule in across if rule.left - GLYPH < x < rule.right + GLYPH]
    in_way = [box for box in print_boxes if box.left < x < box.right]

    def is_clear(top: int, bottom: int) -> bool:
        gap = Rect(x, top, x + 1, bottom)
        return gap.height < _TALLEST_ROW and not any(box.touches(gap) for box in in_way)

    top, bottom = wall.top, wall.bottom
    for level in levels:
        if level > bottom and is_clear(bottom, level):
            bottom = level
    for level in reversed(levels):
        if level < top and is_clear(level, top):
            top = level
    return Rect(wall.left, top, wall.right, bottom)
