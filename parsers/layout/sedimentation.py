"""From the sedimentation parts of one specimen, and the facts around them, to its model."""

import re
from typing import Literal

from parsers.layout.calibrations import composite_points
from parsers.layout.facts import Fact, first_fact, first_number
from parsers.layout.parts import Part
from parsers.layout.portions import Mass, in_grams, portion_of, weighed
from parsers.layout.settling_parts import in_celsius, in_cm
from parsers.layout.sheet import rescaled
from parsers.layout.size_cells import size_within
from parsers.layout.sizes import to_mm
from schemas.profile import Profile
from schemas.raw import Moisture, Note, Observation, Sedimentation

LARGEST_SPECIMEN_G = 200  # more cannot be dispersed in a litre
_AS_WRITTEN = (
    "meniscus_correction", "zero_correction", "dispersant_correction", "composite_correction",
    "blank_reading", "bulb_volume_ml", "cylinder_area_cm2", "suspension_volume_ml",
    "aliquot_volume_ml", "specific_gravity",
)  # fmt: skip
_LENGTHS = ("lowest_mark_cm", "highest_mark_cm", "sampling_depth_cm", "fall_height_cm")
_MASSES = ("dispersant_g", "aliquot_blank_g", "final_settled_g")


def choose_specimen(masses: list[Mass]) -> Mass | None:
    """One that is said to be for the cylinder, then a dry one."""
    small = [mass for mass in masses if mass.grams <= LARGEST_SPECIMEN_G]
    return max(small, key=lambda mass: (mass.for_sedimentation, not mass.moist), default=None)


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
        portion=portion_of(choose_specimen(masses), masses, moisture),
        temperature_table=profile.temperature_table,
        hydrometer=_hydrometer(facts),
    )
    for name in _AS_WRITTEN:
        setattr(sheet, name, first_number(facts, name))
    sheet.depth_calibration = part.calibrations.get("depth", [])
    sheet.composite_calibration = part.calibrations.get("composite") or composite_points(facts)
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
    if sheet.specific_gravity and sheet.specific_gravity.value > 1000:  # a density in kg/m³
        sheet.specific_gravity = rescaled(sheet.specific_gravity, 0.001)
    if correction := first_number(facts, "temperature_correction"):
        for observation in sheet.observations:
            observation.temperature_correction = observation.temperature_correction or correction
    if dried := weighed(facts, "final_dry", 1.0):
        sheet.dried_with_dispersant = dried[0].weighing
    _read_split([fact for fact in facts if _may_give_split(fact, part)], sheet)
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
    for fact in facts:
        if fact.name in ("hydrometer", "standard") and (
            match := re.search(r"15([12])(?!\d)", fact.text)
        ):
            return "151H" if match[1] == "1" else "152H"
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
    # A sheet that lists several is of the usual split, on No. 10.
    for fact, size_mm in sorted(sizes, key=lambda each: each[1] != 2.0)[:1]:
        assert fact.number
        as_fraction = "percent" not in fact.tags and fact.number.value <= 1
        sheet.split_size_mm = size_mm
        sheet.split_passing_percent = rescaled(fact.number, 100) if as_fraction else fact.number
