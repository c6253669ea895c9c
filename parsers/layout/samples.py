"""The facts of a sample: its id, where it came from, who tested it and when."""

import datetime as dt
import re
from typing import Literal

from parsers.layout.dates import read_dates
from parsers.layout.facts import Fact, first_fact, first_number
from parsers.layout.parts import Part
from parsers.layout.vocabulary import fold
from parsers.numbers import decimals_of, read_either
from schemas.profile import Profile
from schemas.raw import Note, Sample
from schemas.readings import Reading, Written

DepthUnit = Literal["m", "cm", "ft", "in"]
_PLAIN_FACTS = (
    "project", "lab", "boring", "sample_type", "description", "operator", "standard", "dispersant",
    "dispersion_device", "dispersion_period", "particle_shape", "particle_hardness", "remarks",
)  # fmt: skip
_DEPTH_UNITS: dict[str, DepthUnit] = {"cm": "cm", "foot": "ft", "metre": "m", "inch": "in"}
_DEPTH_WORDS: dict[str, DepthUnit] = {"cm": "cm", "ft|feet|'": "ft", "m": "m", 'in|"': "in"}
_DEFAULT_SHEET = re.compile(
    r"(sheet|hoja|planilha|folha|feuil|feuille|tabelle|blad|ark|data|table) ?\d*"
)


def labelled_id(part: Part) -> tuple[str, Written | None] | None:
    """The id that a label or a heading gives, and its cell."""
    facts = [fact for fact in part.facts if fact.name == "sample_id" and fact.text]
    fact = facts[0] if facts else None
    if fact is None and part.name:
        return part.name.text, part.name
    fact = fact or first_fact(part.facts, "lab_number")
    return (" ".join(fact.text.split()), fact.written) if fact else None


def sheet_name(part: Part) -> str | None:
    """Unless the spreadsheet made it up."""
    name = (part.place.sheet or "").strip()
    return name if name and not _DEFAULT_SHEET.fullmatch(fold(name)) else None


def build_sample(parts: list[Part], profile: Profile, notes: list[Note]) -> Sample:
    facts = [fact for part in parts for fact in part.facts]
    sample = Sample()
    for name in _PLAIN_FACTS:
        if fact := first_fact(facts, name):
            setattr(sample, name, fact.text)
    sample.lab = profile.lab or sample.lab
    sample.sample_id, sample.sample_id_source = _identify(parts, facts)
    replicate = first_fact(facts, "replicate")
    survey = sheet_name(parts[0]) if parts[0].one_of_many else None
    apart = [survey, parts[0].specimen, replicate.text if replicate else None]
    sample.specimen = " ".join(text for text in apart if text) or None
    if fact := first_fact(facts, "depth"):
        _read_depth(fact, sample)
    dates = [fact for fact in facts if fact.name == "date" and fact.text]
    if fact := max(dates, key=lambda each: "tested" in each.tags, default=None):
        _read_date(fact, sample, profile, notes)
    sample.liquid_limit = first_number(facts, "liquid_limit")
    sample.plastic_limit = first_number(facts, "plastic_limit")
    sample.plasticity_index = first_number(facts, "plasticity_index")
    sample.non_plastic = any("non_plastic" in fact.tags for fact in facts)
    return sample


def _identify(parts: list[Part], facts: list[Fact]) -> tuple[str | None, Written | None]:
    for part in parts:
        if found := labelled_id(part):
            return found
    for part in parts:
        if part.title:
            return part.title.text.strip(), part.title
    fact = first_fact(facts, "description")
    if fact and "sample" in fact.tags and len(fact.text) <= 20 and re.search(r"\d", fact.text):
        return fact.text, fact.written
    if fact := first_fact(facts, "boring"):
        return fact.text, fact.written
    name = sheet_name(parts[0])
    return (name if name and re.search(r"\d", name) else None), None


def _read_depth(fact: Fact, sample: Sample) -> None:
    numbers = [read_either(text) for text in re.findall(r"\d+(?:[.,]\d+)?", fact.text)]
    if fact.moment or not 1 <= len(numbers) <= 2:
        return
    place = fact.written.place if fact.written else fact.place
    text = fact.written.text if fact.written else fact.text
    readings = [
        Reading(text=text, place=place, value=n.value, step=10.0 ** -decimals_of(n.value))
        for n in numbers
        if n
    ]
    sample.depth_top = fact.number or next(iter(readings), None)
    sample.depth_base = readings[1] if len(readings) == 2 else None
    written = (
        u for words, u in _DEPTH_WORDS.items() if re.search(rf"\d ?(?:{words})(?!\w)", fact.text)
    )
    labelled = (unit for tag, unit in _DEPTH_UNITS.items() if tag in fact.tags)
    sample.depth_unit = next(written, None) or next(labelled, None)


def _read_date(fact: Fact, sample: Sample, profile: Profile, notes: list[Note]) -> None:
    sample.date_text = fact.text
    if isinstance(fact.moment, dt.date):
        sample.tested_on = dt.date(fact.moment.year, fact.moment.month, fact.moment.day)
        return
    days = read_dates(fact.text, profile.date_order)
    if len(days) == 1:
        sample.tested_on = days[0]
    elif days:
        message = (
            f"The date {fact.text!r} is {days[0]} or {days[1]}, so it is kept as text; a profile "
            'settles it with date_order = "day_first" or "month_first".'
        )
        notes.append(Note(kind="remark", message=message, place=fact.place))
