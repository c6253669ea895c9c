"""Where things stand across a page. Its columns are ours, and differ from one block to the next."""

from parsers.layout.facts import Fact
from parsers.layout.parts import Part

Span = tuple[float, float]  # left and right: in points, or in columns where cells have no box


def span_of(thing: Fact | Part) -> Span:
    if isinstance(thing, Fact):
        cells = [thing.written] if thing.written else []
    else:
        cells = [cell for row in thing.rows for cell in (row.label, *row.values.values())]
    places = [thing.place, *(cell.place for cell in cells)]
    edges = [edge for place in places if place.box for edge in place.box[::2]]
    edges = edges or [place.column or 0 for place in places]
    return min(edges), max(edges)


def shared_width(a: Span, b: Span) -> float:
    """Negative when they stand apart."""
    return min(a[1], b[1]) - max(a[0], b[0])


def most_in_line(thing: Fact | Part, parts: list[Part]) -> Part | None:
    own = span_of(thing)
    return max(parts, key=lambda part: shared_width(own, span_of(part)), default=None)
