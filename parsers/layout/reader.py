"""From the grids of one file to its tests."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from math import inf

from parsers.layout.calibrations import find_calibrations
from parsers.layout.chart_axes import claim_chart_axes
from parsers.layout.continuations import headless_rows
from parsers.layout.copies import Found, without_copies
from parsers.layout.facts import Fact, find_facts, first_fact
from parsers.layout.leftovers import find_leftovers
from parsers.layout.misfit import hold_if_interrupted, hold_if_misunderstood, hold_the_unnamed
from parsers.layout.ownership import share_out
from parsers.layout.page_breaks import (
    hold_if_rest_is_lost,
    link_continuations,
    open_parts,
    without_overflow,
)
from parsers.layout.parts import Part
from parsers.layout.registers import Record, add_records, find_records
from parsers.layout.roles import ID_FACTS, PORTION_FACTS, STAGE_FACTS
from parsers.layout.settling_parts import explain, read_settling_table, results_without_readings
from parsers.layout.settling_tables import find_settling_tables
from parsers.layout.sheet import Language, Sheet
from parsers.layout.sieve_parts import read_table
from parsers.layout.specimens import build_test, join_parts
from parsers.layout.tables import Table, find_tables
from parsers.layout.timed_rows import read_timed_rows
from parsers.layout.unfolding import unfold
from parsers.layout.vocabulary import load_vocabulary
from schemas.deliverable import Understanding, Unread
from schemas.grid import Grid
from schemas.options import ReadOptions
from schemas.profile import Profile
from schemas.raw import CalibrationPoint, Note


def read_layout(grids: Iterable[Grid], profile: Profile, options: ReadOptions) -> Understanding:
    """Grids are taken one at a time and left unchanged."""
    reader = _FileReader(Language(load_vocabulary(tuple(options.vocabularies)), profile))
    for grid in grids:
        reader.read(grid)
    return reader.finish()


class _FileReader:
    def __init__(self, language: Language) -> None:
        self.language = language
        self.result = Understanding()
        self.parts: list[Part] = []
        self.records: list[Record] = []
        self.carried: list[Fact] = []  # from a cover page, or the foot of the page before
        self.calibrations: dict[str, list[CalibrationPoint]] = {}  # from sheets of their own
        self.open_tables: list[Table] = []  # may run over onto the next page
        self.open_parts: list[Part] = []

    def read(self, grid: Grid) -> None:
        down = Sheet(grid, self.language)
        if grid.page:
            claim_chart_axes(down)
        timed = find_settling_tables(down)
        calibrations = find_calibrations(down)
        parts = read_timed_rows(down)
        for unfolded in unfold(down):
            parts += self._read_tables(find_tables(unfolded))
        tables = find_tables(down, self.open_tables if grid.page else [])
        parts += self._read_tables(tables)
        self.open_tables = tables
        if _has_rows_left(down):
            across = down.turned()
            timed += find_settling_tables(across)
            parts += self._read_tables(find_tables(across))
        self.records += find_records(down)
        facts = find_facts(down)
        for table in timed:
            self.result.explanation += explain(table)
            settled = read_settling_table(table, facts)
            self.result.unread += [] if settled else results_without_readings(table)
            parts += settled
        self.result.unread += find_leftovers(down)
        self.result.explanation += [
            f"{f.place}: {f.name} = {f.text}" for f in facts if f.text and f.name != "unknown"
        ]
        if grid.page:
            self.open_parts = [p for p in self.open_parts if p.place.page == grid.page - 1]
            hold_if_rest_is_lost(down, headless_rows(down), parts, self.open_parts)
        self._place_facts(facts, parts, grid.page)
        _read_titles(down, parts)
        for part in parts or self.parts if calibrations else ():
            part.calibrations = calibrations | part.calibrations
        if not parts:
            self.calibrations |= calibrations
        for part in parts if self.calibrations else ():
            part.calibrations = self.calibrations | part.calibrations
        self.parts += _in_reading_order(parts)

    def _read_tables(self, tables: list[Table]) -> list[Part]:
        parts = []
        finest: dict[int, float] = {}
        for table in tables:
            reading = read_table(table, finest.get(table.run.column, inf))
            finest[table.run.column] = reading.finest_mm
            parts += reading.parts
            self.result.explanation += reading.explanation
            self.result.unread += [reading.unread] if reading.unread else []
        return parts

    def _place_facts(self, facts: list[Fact], parts: list[Part], page: int | None) -> None:
        if page:
            link_continuations(facts, parts, self.open_parts)
            facts = without_overflow(facts, parts, self.open_parts)
            self.open_parts = open_parts(parts)
            self.carried = [fact for fact in self.carried if _still_holds(fact, page)]
        if not parts:
            ids = [fact for fact in facts if fact.name == "sample_id" and fact.text]
            if len(ids) <= 1:
                kept = [] if ids else self.carried
                self.carried = [
                    f for f in facts if f.text and (ids or f.name not in STAGE_FACTS)
                ] + kept
            return
        bottom = max(part.extent.bottom for part in parts)
        ids = [fact for fact in facts if fact.name in ID_FACTS]
        rows = [fact.place.row or 0 for fact in ids]
        next_starts = min((row for row in rows if row > bottom), default=inf)
        ahead = []
        if page and (min(rows, default=inf) < bottom or first_fact(self.carried, *ID_FACTS)):
            ahead = [fact for fact in facts if (fact.place.row or 0) >= next_starts]
            facts = facts[: len(facts) - len(ahead)]
        owned = share_out(facts, parts)
        first = min(part.extent for part in parts)
        for part in parts:
            own = owned[part.extent]
            if part.one_of_many:
                own = _for_each_of_many(own, part)
            names = {fact.name for fact in (*part.facts, *own) if fact.text}
            takes_all = part.extent == first and not part.one_of_many and not names & ID_FACTS
            part.facts = [*part.facts, *own] + [
                fact
                for fact in self.carried
                if fact.name not in names and (takes_all or fact.name in ("project", "lab"))
            ]
        self.carried = ahead + [fact for fact in self.carried if fact.name in ("project", "lab")]

    def finish(self) -> Understanding:
        add_records(self.parts, self.records)
        found = []
        for parts in join_parts(self.parts):
            if test := build_test(parts, self.language.profile):
                hold_if_misunderstood(test)
                hold_if_interrupted(test, parts, self.result.unread)
                found.append(Found(test, parts))
            elif any(part.has_masses and not part.guessed for part in parts):
                reason = "masses stand beside too few sizes to make a curve"
                self.result.unread.append(Unread(place=parts[0].place, reason=reason))
        seen: Counter[str] = Counter()
        for each in without_copies(found, self.result.explanation):
            test, sample = each.test, each.test.sample
            name = "/".join(filter(None, (test.place.sheet, sample.sample_id, sample.specimen)))
            seen[name] += 1
            test.key = f"{name}#{seen[name]}"
            self.result.tests.append(test)
        hold_the_unnamed(self.result.tests)
        return self.result


def _still_holds(fact: Fact, page: int) -> bool:
    """A cover speaks for the whole report; any other page, for the next two."""
    return fact.name in ("project", "lab") or fact.place.page in (1, page - 1, page - 2)


def _has_rows_left(sheet: Sheet) -> bool:
    """Whether enough numbers are unclaimed in one row for a table to run across."""
    return any(
        sum(sheet.cells[row, c].value is not None and not sheet.is_claimed(row, c) for c in columns)
        > 2
        for row, columns in sheet.columns_of.items()
        if len(columns) > 2
    )


def _for_each_of_many(facts: list[Fact], part: Part) -> list[Fact]:
    """What the sheet says once holds for each sample of a table, but for an id or a total."""
    shared = [fact for fact in facts if fact.name not in ID_FACTS | STAGE_FACTS]
    portions = [fact for fact in facts if fact.name in PORTION_FACTS and fact.number]
    if len(portions) == 1 and part.has_masses and not first_fact(part.facts, *PORTION_FACTS):
        message = f"{portions[0].label!r} is given once, and was taken to hold for every sample."
        part.notes.append(Note(kind="assumed", message=message, place=portions[0].place))
        shared += portions
    return shared


def _read_titles(sheet: Sheet, parts: list[Part]) -> None:
    """A form's title or a remark may be all that says `washed`, or `152H`."""
    texts = [(at, cell.text) for at, cell in sheet.cells.items() if cell.value is None]
    for at, text in texts if parts else ():
        if len(text) > 80:
            continue
        tags = sheet.label(*at).tags
        if (
            "wash" in tags
            and tags & {"title", "standard", "sieve"}
            and tags.isdisjoint({"mass", "dry", "g"})
        ):
            for part in parts:
                part.washed = True
        elif re.search(r"(?<!\d)15[12][ -]?H\b", text):
            fact = Fact("hydrometer", text, tags, sheet.place(*at), text)
            for part in parts:
                if part.kind == "hydrometer":
                    part.facts = [*part.facts, replace(fact)]


def _in_reading_order(parts: list[Part]) -> list[Part]:
    """Down each stack of tables, then on to the stack beside it."""
    lefts: dict[int, int] = {}
    lane = right = -1
    for extent in sorted({part.extent for part in parts}, key=lambda each: each.left):
        if extent.left > right:
            lane, right = extent.left, extent.right
        right = min(right, extent.right)
        lefts[extent.left] = lane
    return sorted(parts, key=lambda part: (lefts[part.extent.left], part.extent.top))
