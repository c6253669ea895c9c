"""From the sedimentation parts of one specimen, and the facts around them, to its model."""

import re
from typing import Literal

from parsers.layout.calibrations import composite_points
from parsers.layout.facts import Fact, first_fact, first_number
from parsers.layout.parts import Part
from parsers.layout.portions import Mass, in_grams
from parsers.layout.settling_parts import in_celsius, in_cm
from parsers.layout.settling_specimen import LARGEST_SPECIMEN_G, choose_specimen, read_specimen
from parsers.layout.sheet import rescaled
from parsers.layout.size_cells import size_within
from parsers.layout.sizes import same_size, to_mm
from schemas.profile import Profile
from schemas.raw import Moisture, Note, Observation, Sedimentation

__all__ = ["LARGEST_SPECIMEN_G", "build_sedimentation", "choose_specimen"]

_AS_WRITTEN = (
    "meniscus_correction", "zero_correction", "dispersant_correction", "composite_correction",
    "blank_reading", "bulb_volume_ml", "cylinder_area_cm2", "suspension_volume_ml",
    "aliquot_volume_ml", "specific_gravity",
)  # fmt: skip
_LENGTHS = ("lowest_mark_cm", "highest_mark_cm", "sampling_depth_cm", "fall_height_cm")
_MASSES = ("dispersant_g", "aliquot_blank_g", "final_settled_g")


def build_sedimentation(
    parts: list[Part],
    facts: list[Fact],
    masses: list[Mass],
    moisture: Moisture | None,
    profile: Profile,
) -> Sedimentation:
    """`facts` are the specimen's, those of its sedimentation parts first."""
    part = parts[0]
    assert part.kind != "sieve"
    sheet = Sedimentation(
        method=part.kind,
        observations=_with_trials_folded(parts),
        temperature_table=profile.temperature_table,
        hydrometer=_hydrometer(facts),
        reads_density=first_fact(facts, "reads_density") is not None,
    )
    for name in _AS_WRITTEN:
        setattr(sheet, name, first_number(facts, name))
    sheet.blank_reading = sheet.blank_reading or next(
        (f.number for f in facts if f.name == "dispersant" and "reading" in f.tags), None
    )
    sheet.depth_calibration = part.calibrations.get("depth", [])
    sheet.composite_calibration = part.calibrations.get("composite") or composite_points(facts)
    if rival := part.calibrations.get("rival"):
        message = "The file has several calibrations, and does not say which is this test's."
        place = rival[0].at.place
        part.notes.append(Note(kind="ambiguous", message=message, place=place, unless="diameter"))
    if sheet.composite_calibration:
        sheet.composite_correction = None
    for name in (*_LENGTHS, *_MASSES, "temperature_c"):
        if (fact := first_fact(facts, name)) and fact.number:
            if name in _MASSES:
                setattr(sheet, name, in_grams(fact, 1.0))
            else:
                setattr(
                    sheet, name, (in_cm if name in _LENGTHS else in_celsius)(fact.number, fact.tags)
                )
    if sheet.suspension_volume_ml and sheet.suspension_volume_ml.value <= 2:  # litres
        sheet.suspension_volume_ml = rescaled(sheet.suspension_volume_ml, 1000)
    if sheet.specific_gravity and sheet.specific_gravity.value > 1000:  # a density in kg/m³
        sheet.specific_gravity = rescaled(sheet.specific_gravity, 0.001)
    if correction := first_number(facts, "temperature_correction"):
        for observation in sheet.observations:
            observation.temperature_correction = observation.temperature_correction or correction
    read_specimen(sheet, parts, facts, masses, moisture)
    if stated := first_number(facts, "split_size_mm"):
        sheet.split_size_mm = sheet.split_size_mm or stated.value
    _read_split([fact for fact in facts if _may_give_split(fact, part)], sheet)
    sheet.split_size_mm = sheet.split_size_mm or profile.split_size_mm
    if sheet.zero_correction and sheet.dispersant_correction:
        message = "Both a zero and a dispersant correction are given; only the first was used."
        place = sheet.dispersant_correction.place
        part.notes.append(Note(kind="ambiguous", message=message, place=place, unless="percent"))
    for fact in facts:
        needed = fact.name in (*_AS_WRITTEN, *_LENGTHS, *_MASSES, "split_passing", "water_content")
        if fact.unreadable and (needed or fact.name.startswith(("initial", "hygroscopic"))):
            message = f"{fact.label!r} cannot be read: {fact.text!r} is not a number."
            part.notes.append(Note(kind="missing", message=message, place=fact.place))
    return sheet


def _with_trials_folded(parts: list[Part]) -> list[Observation]:
    """Readings at a time already read are repeat trials; the fullest table has the first word."""
    by_time: dict[object, Observation] = {}
    for part in sorted(parts, key=lambda each: -len({_time(row) for row in each.observations})):
        for row in part.observations:
            first = by_time.setdefault(_time(row), row)
            if first is not row and row.reading and first.reading:
                first.repeat_readings.append(row.reading)
            elif first is not row:
                by_time[id(row)] = row
    rows = list(by_time.values())
    return sorted(rows, key=_time) if len(parts) > 1 and all(r.elapsed_min for r in rows) else rows


def _time(row: Observation) -> float:
    return row.elapsed_min.value if row.elapsed_min else id(row)


def _hydrometer(facts: list[Fact]) -> Literal["151H", "152H"] | None:
    """A form may list both types to choose from, and a serial number may look like one."""
    texts = [fact.text for fact in facts if fact.name in ("hydrometer", "standard")]
    for pattern in (r"(?<!\d)15([12])[ -]?H", r"(?<!\d)15([12])(?!\d)"):
        named = [set(re.findall(pattern, text, re.IGNORECASE)) for text in texts]
        if kinds := {kind for each in named if len(each) == 1 for kind in each}:
            return None if len(kinds) > 1 else "151H" if kinds == {"1"} else "152H"
    return None


def _may_give_split(fact: Fact, part: Part) -> bool:
    """Under the readings, `Passing No. 200` is a result and not what the specimen was cut from."""
    name = size_within(fact.label)
    usual = name is not None and to_mm(name.number, name.unit or "mm") == 2.0
    heads_it = (
        any(fact is own for own in part.facts) and (fact.place.row or 0) <= part.extent.bottom
    )
    return usual or heads_it


def _read_split(facts: list[Fact], sheet: Sedimentation) -> None:
    splits = [fact for fact in facts if fact.name == "split_passing" and fact.number]
    sized = [(fact, size_within(fact.label)) for fact in splits]
    sizes = [
        (fact, to_mm(name.number, name.unit) if name and name.unit else None)
        for fact, name in sized
    ]
    if stated_mm := sheet.split_size_mm:
        sizes = [(fact, stated_mm) for fact, mm in sizes if mm is None or same_size(mm, stated_mm)]
    # A sheet that lists several is of the usual split, on No. 10.
    for fact, size_mm in sorted(sizes, key=lambda each: each[1] != 2.0)[:1]:
        assert fact.number
        as_fraction = "percent" not in fact.tags and fact.number.value <= 1
        sheet.split_size_mm = size_mm
        sheet.split_passing_percent = rescaled(fact.number, 100) if as_fraction else fact.number
