"""Which of the masses around a sedimentation table is the soil in the cylinder."""

import re

from parsers.layout.facts import Fact
from parsers.layout.parts import Part
from parsers.layout.portions import Mass, portion_of, read_masses, weighed
from parsers.layout.settling_words import split_named_in
from parsers.layout.vocabulary import fold
from schemas.raw import Moisture, Note, Sedimentation
from schemas.readings import Reading

LARGEST_SPECIMEN_G = 200  # more cannot be dispersed in a litre
_SMALLEST_SPECIMEN_G = 5
_WETTEST_AIR_DRY_PERCENT = 10
_THE_TEST = frozenset({"tested", "hydrometer", "reading", "title"})
_AIR_DRY = re.compile(r"\b(?:aire?|ar)\b|airdr|luft|lucht")
_OF_THE_WHOLE = re.compile(r"represent|equivalent", re.IGNORECASE)
_HINT = 'a profile settles it under [labels], with "initial_dry", "final_dry" or "ignore"'


def choose_specimen(masses: list[Mass]) -> Mass | None:
    small = [mass for mass in masses if mass.grams <= LARGEST_SPECIMEN_G]
    return max(small, key=_rank, default=None)


def _rank(mass: Mass) -> tuple[bool, ...]:
    """Weighed before the test, said to be for the cylinder, not a total, dry, and written net."""
    is_net = mass.weighing.net is not None
    is_part = "total" not in mass.fact.tags
    return not _is_after(mass), mass.for_sedimentation, is_part, not mass.moist, is_net


def _is_after(mass: Mass) -> bool:
    tags = mass.fact.tags
    return "final" in tags or ("after" in tags and not tags.isdisjoint(_THE_TEST))


def read_specimen(
    sheet: Sedimentation,
    parts: list[Part],
    facts: list[Fact],
    masses: list[Mass],
    moisture: Moisture | None,
) -> None:
    """Sets the sheet's masses. `moisture` is the first that any part of the test gives."""
    notes, own = parts[0].notes, [fact for part in parts for fact in part.facts]
    sheet.dispersant_g = sheet.dispersant_g or _dissolved_g(facts)
    if dried := weighed(facts, "final_dry", 1.0):
        sheet.dried_with_dispersant = dried[0].weighing
    mass = choose_specimen(masses)
    if mass is None and not dried:
        mass = _under_another_name(own, notes)
    if mass is None:
        return
    if _is_after(mass):
        sheet.dried_with_dispersant = sheet.dried_with_dispersant or mass.weighing
        return
    sheet.portion = portion_of(mass, masses, _own_moisture(own) or moisture)
    if "passing" in mass.fact.tags:
        sheet.split_size_mm = split_named_in(mass.fact.label)
    if doubt := _doubt(mass, masses, sheet):
        notes.append(Note(kind="ambiguous", message=doubt, place=mass.fact.place, unless="percent"))


def _doubt(mass: Mass, masses: list[Mass], sheet: Sedimentation) -> str | None:
    label, moisture = mass.fact.label, sheet.portion.moisture
    for rival in masses:
        is_other = abs(rival.grams - mass.grams) > 0.002 * mass.grams
        if is_other and rival.grams <= LARGEST_SPECIMEN_G and _rank(rival) == _rank(mass):
            return f"Both {label!r} and {rival.fact.label!r} could be the specimen; {_HINT}."
    if _OF_THE_WHOLE.search(label):
        return f"{label!r} may already stand for the whole sample; {_HINT}."
    is_in_dish = mass.weighing.net is None and not mass.moist
    if is_in_dish and sheet.dispersant_g and mass.fact.tags.isdisjoint({"initial", "before"}):
        return f"{label!r} may have been weighed after the test, with the dispersant; {_HINT}."
    water = moisture.water_content_percent if moisture else None
    if water and water.value > _WETTEST_AIR_DRY_PERCENT and _AIR_DRY.search(fold(label)):
        return f"A water content of {water.value:g} % is too much for {label!r}."
    return None


def _own_moisture(facts: list[Fact]) -> Moisture | None:
    """A sheet may give the water content in the field too; the specimen's is the hygroscopic."""
    if any("hygroscopic" in fact.tags and fact.number for fact in facts):
        facts = [f for f in facts if f.name != "water_content" or "hygroscopic" in f.tags]
    return read_masses(facts, 1.0, 0.0).moisture


def _under_another_name(facts: list[Fact], notes: list[Note]) -> Mass | None:
    found = weighed(facts, "some_mass", 1.0) + weighed(facts, "unknown", 1.0)
    for mass in found:
        is_mass = mass.fact.tags & {"mass", "g"}
        if is_mass and _SMALLEST_SPECIMEN_G <= mass.grams <= LARGEST_SPECIMEN_G:
            message = f"No specimen's mass was found, but {mass.fact.label!r} may be it; {_HINT}."
            place = mass.fact.place
            notes.append(Note(kind="ambiguous", message=message, place=place, unless="percent"))
            return mass
    return None


def _dissolved_g(facts: list[Fact]) -> Reading | None:
    """From `125 mL of sodium hexametaphosphate, 40 g/L`."""
    for fact in facts:
        if fact.name == "dispersant" and fact.written:
            volume = re.search(r"(?<![\d.,])(\d+) ?ml\b", fact.text, re.IGNORECASE)
            strength = re.search(r"(?<![\d.,])(\d+) ?g ?/ ?l", fact.text, re.IGNORECASE)
            if volume and strength:
                grams = int(volume[1]) * int(strength[1]) / 1000
                return Reading(text=fact.written.text, place=fact.written.place, value=grams)
    return None
