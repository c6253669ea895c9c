"""Gradings from AGS4 (GRAG, GRAT) and AGS3 (GRAD), with their samples and Atterberg limits."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from parsers.exchange.ags_groups import Group, Row, read_ags3_groups, read_ags4_groups
from parsers.exchange.fields import DEPTH_UNITS, PERCENT, Field, coarse_to_fine, hold, sieve_of
from parsers.media.document import Document
from parsers.numbers import decimal_mark_of, read_either
from schemas.deliverable import Understanding, Unread
from schemas.place import Place
from schemas.raw import RawTest, Sample, Stage

Key = tuple[str | float, ...]
_UNKNOWN = "UNKNOWN"  # what our own export writes where AGS demands a name
_DEPTHS = ("SAMP_TOP", "SPEC_DPTH")


class _Edition(NamedTuple):
    points: str
    limits: str
    sample_key: tuple[str, ...]

    @property
    def specimen_key(self) -> tuple[str, ...]:
        return (*self.sample_key, "SPEC_REF", "SPEC_DPTH")


_AGS4 = _Edition("GRAT", "LLPL", ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID"))
_AGS3 = _Edition("GRAD", "CLSS", ("HOLE_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE"))


class _Record(NamedTuple):
    group: Group
    row: Row


_NO_RECORD = _Record(Group(""), Row(0, {}))


def read_ags(document: Document) -> Understanding:
    return _AgsFile(document).read()


class _AgsFile:
    def __init__(self, document: Document) -> None:
        is_ags4 = document.format == "ags4"
        self.edition = edition = _AGS4 if is_ags4 else _AGS3
        self.member = document.member
        wanted = ("PROJ", "ABBR", "SAMP", "GRAG", edition.points, edition.limits)
        read_groups = read_ags4_groups if is_ags4 else read_ags3_groups
        self.groups = read_groups(document.text, wanted, document.budget)
        self.size, self.passing = f"{edition.points}_SIZE", f"{edition.points}_PERP"
        numbers = (
            row[h] for _, row in self._all(edition.points) for h in (self.size, self.passing)
        )
        self.decimal_mark = document.profile.decimal_mark or decimal_mark_of(numbers)
        self.samples = self._by_key("SAMP", edition.sample_key)
        self.summaries = self._by_key("GRAG", edition.specimen_key)
        self.limits = self._by_key(edition.limits, edition.sample_key)
        project = next(self._all("PROJ"), _NO_RECORD).row
        self.project = _known(project["PROJ_NAME"] or project["PROJ_ID"])
        self.methods = {
            row["ABBR_CODE"].upper(): row["ABBR_DESC"]
            for _, row in self._all("ABBR")
            if row["ABBR_HDNG"] == f"{edition.points}_TYPE"
        }

    def read(self) -> Understanding:
        found = Understanding()
        specimens: dict[Key, list[_Record]] = defaultdict(list)
        for record in self._all(self.edition.points):
            specimens[_key(record.row, self.edition.specimen_key)].append(record)
        for key, records in specimens.items():
            test = self._test(key, records)
            if test.stages:
                found.tests.append(test)
            else:
                reasons = [note.message.rstrip(".") for note in test.notes]
                reason = next(iter(reasons), f"{test.key} has no {self.passing}")
                found.unread.append(Unread(place=test.place, reason=reason))
        for key, (summary, *_) in self.summaries.items():
            if key not in specimens:
                reason = f"{self._name(summary.row)} is in GRAG, and has no curve in GRAT"
                found.unread.append(Unread(place=self._place(summary.row), reason=reason))
        return found

    def _all(self, name: str) -> Iterator[_Record]:
        return (_Record(g, row) for g in self.groups if g.name == name for row in g.rows)

    def _by_key(self, name: str, headings: tuple[str, ...]) -> dict[Key, list[_Record]]:
        records = defaultdict(list)
        for record in self._all(name):
            if not record.row.fault:
                records[_key(record.row, headings)].append(record)
        return dict(records)

    def _place(self, row: Row) -> Place:
        return Place(member=self.member, line=row.line)

    def _name(self, row: Row) -> str:
        return "/".join(filter(None, (row[heading] for heading in self.edition.specimen_key)))

    def _field(self, record: _Record, heading: str) -> Field:
        group, row = record
        figures = re.fullmatch(r"([1-9])SF", group.types.get(heading, "").upper())
        unit = group.units.get(heading, "")
        place, declared = self._place(row), int(figures[1]) if figures else None
        return Field(heading, row[heading], place, unit, self.decimal_mark, declared)

    def _test(self, key: Key, records: list[_Record]) -> RawTest:
        first = records[0].row
        test = RawTest(key=self._name(first), place=self._place(first))
        test.sample = self._sample(
            key, next((r for r in records if r.row[self.passing]), records[0])
        )
        sieves, codes = [], set()
        for record in records:
            row, passing = record.row, self._field(record, self.passing)
            if row.fault:
                hold(test.notes, f"Line {row.line} was left out: {row.fault}.", passing.place)
                continue
            percent = passing.measure(PERCENT, test.notes)
            if percent and (sieve := sieve_of(self._field(record, self.size), test.notes)):
                sieve.reported_passing_percent = percent
                sieves.append(sieve)
                code = row[f"{self.edition.points}_TYPE"].upper()
                words = f"{code} {self.methods.get(code, '')}".strip() or row["GRAT_REM"]
                codes.add(code)
                test.reported_point_methods |= {sieve.size_mm: words} if words else {}
        if sieves:
            test.stages = [Stage(sieves=coarse_to_fine(sieves, test.notes))]
        test.reported_method = "+".join(sorted(filter(None, codes))) or None
        return test

    def _sample(self, key: Key, point: _Record) -> Sample:
        sample_key, row = key[:-2], point.row
        taken = self.samples.get(sample_key, [_NO_RECORD])[0]
        summary = self.summaries.get(key, [_NO_RECORD])[0].row
        location = self.edition.sample_key[0]
        id_heading = next((h for h in ("SAMP_ID", "SAMP_REF") if row[h]), location)
        top, base = self._field(point, "SAMP_TOP"), self._field(taken, "SAMP_BASE").number()
        has_own_depth = key[-1] not in ("", key[1])
        specimen = (row["SPEC_REF"], f"at {row['SPEC_DPTH']}" * has_own_depth)
        sample = Sample(
            sample_id=_known(row[id_heading]),
            sample_id_source=self._field(point, id_heading).written,
            specimen=" ".join(filter(None, specimen)) or None,
            project=self.project,
            lab=summary["GRAG_LAB"] or row["GRAD_LAB"] or None,
            boring=_known(row[location]),
            sample_type=row["SAMP_TYPE"] or None,
            depth_top=top.number(),
            description=summary["SPEC_DESC"] or taken.row["SAMP_DESC"] or None,
            standard=summary["GRAG_METH"] or row["GRAD_METH"] or None,
            remarks=" ".join(filter(None, (summary["GRAG_REM"], summary["GRAG_DEV"]))) or None,
        )
        if sample.depth_top:
            sample.depth_unit = DEPTH_UNITS.get(top.unit.lower() or "m")
            # Producers write 0.00 for a base that was not recorded.
            sample.depth_base = base if base and base.value >= sample.depth_top.value else None
        self._add_limits(sample, key)
        return sample

    def _add_limits(self, sample: Sample, key: Key) -> None:
        """The specimen's own limits, or else the only ones of its sample."""
        headings = [f"{self.edition.limits}_{part}" for part in ("LL", "PL", "PI")]
        tested = [r for r in self.limits.get(key[:-2], ()) if any(r.row[h] for h in headings)]
        own = [r for r in tested if _key(r.row, self.edition.specimen_key) == key]
        if len(chosen := own or tested) == 1:
            fields = [self._field(chosen[0], heading) for heading in headings]
            sample.non_plastic = any(each.text.upper().replace("/", "") == "NP" for each in fields)
            numbers = (each.number() for each in fields)
            sample.liquid_limit, sample.plastic_limit, sample.plasticity_index = numbers


def _key(row: Row, headings: tuple[str, ...]) -> Key:
    """Depths count as numbers: one group may write 1.5 where another writes 1.50."""
    return tuple(
        number.value
        if heading in _DEPTHS and (number := read_either(row[heading]))
        else row[heading]
        for heading in headings
    )


def _known(text: str) -> str | None:
    return text if text and text != _UNKNOWN else None
