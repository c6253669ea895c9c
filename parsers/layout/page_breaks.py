"""What the head of a page owes to the tables that the page before left unfinished."""

from dataclasses import replace
from math import inf

from parsers.layout.facts import Fact, first_fact
from parsers.layout.parts import Part
from parsers.layout.positions import most_in_line
from parsers.layout.roles import CLOSING_FACTS, ID_FACTS, PORTION_FACTS, STAGE_FACTS
from parsers.layout.sheet import Sheet
from schemas.raw import Note


def open_parts(parts: list[Part]) -> list[Part]:
    """Those of one page with no table under them."""
    return [
        part
        for part in parts
        if not any(
            other.extent.top > part.extent.bottom and _overlap(part, other) for other in parts
        )
    ]


def _overlap(a: Part, b: Part) -> bool:
    return a.extent.left <= b.extent.right and b.extent.left <= a.extent.right


def without_overflow(facts: list[Fact], parts: list[Part], unfinished: list[Part]) -> list[Fact]:
    """Totals at the head of a page close the table above them on the page before."""
    starts = [part.extent.top for part in parts]
    starts += [fact.place.row or 0 for fact in facts if fact.name in ID_FACTS]
    top = min(starts, default=inf)
    early = [fact for fact in facts if (fact.place.row or 0) < top]
    if parts and not any(fact.name in CLOSING_FACTS for fact in early):
        return facts
    given = []
    for fact in early:
        if fact.name not in STAGE_FACTS or (parts and _heads_the_page(fact, early)):
            continue
        for part, share in _shares(fact, unfinished):
            if not first_fact(part.facts, fact.name):
                part.facts = [*part.facts, share]
                given.append(fact)
    return [fact for fact in facts if not any(fact is each for each in given)]


def _heads_the_page(fact: Fact, early: list[Fact]) -> bool:
    """An initial mass belongs to the table that follows, unless a total comes after it."""
    row = fact.place.row or 0
    closed = any(f.name in CLOSING_FACTS and (f.place.row or 0) > row for f in early)
    return fact.name in PORTION_FACTS and not closed


def _shares(fact: Fact, unfinished: list[Part]) -> list[tuple[Part, Fact]]:
    shared = [part for part in unfinished if part.one_of_many]
    if shared:  # a row with a figure under each sample
        return [
            (part, replace(fact, number=number, text=number.text, written=number))
            for part in shared
            if part.mass_column is not None and (number := fact.further.get(part.mass_column))
            if len(fact.further) > 1
        ]
    over = most_in_line(fact, unfinished)
    return [(over, fact)] if over else []


def link_continuations(facts: list[Fact], parts: list[Part], unfinished: list[Part]) -> None:
    """Tables side by side go on side by side; only where they stand shows whose they are."""
    first_id = min((f.place.row or 0 for f in facts if f.name in ID_FACTS), default=inf)
    unfinished = [part for part in unfinished if not part.one_of_many]
    for part in parts if len(unfinished) > 1 else ():
        if part.extent.bottom < first_id and not part.one_of_many:
            part.follows = most_in_line(part, unfinished)


def hold_if_rest_is_lost(
    sheet: Sheet, rows: list[int], parts: list[Part], unfinished: list[Part]
) -> None:
    """`rows` run over from the page before. Without them, a curve only looks short."""
    if not rows or any(part.extent.top <= rows[0] <= part.extent.bottom for part in parts):
        return
    place = sheet.place(rows[0], sheet.columns_of[rows[0]][0])
    for part in unfinished:
        if part.rows and all(row.size_mm for row in part.rows):
            message = "The table seems to run over onto the next page, where it could not be read."
            part.notes.append(Note(kind="ambiguous", message=message, place=place))
