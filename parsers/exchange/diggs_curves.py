"""A DIGGS ParticleSizeTest's sieve and hydrometer rows.

The schema calls `weightRetained` and `percentRetained` cumulative, and its own examples give them
sieve by sieve. So the numbers decide which they are.
"""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from parsers.exchange.diggs_tree import Tree, text_of
from parsers.exchange.fields import (
    GRAMS,
    MINUTES,
    PERCENT,
    coarse_to_fine,
    hold,
    sieve_of,
)
from parsers.layout.sizes import parse_size, to_mm
from schemas.profile import Profile
from schemas.raw import Catch, Note, Observation, Portion, RawTest, Sedimentation, Sieve, Stage
from schemas.readings import Reading, Weighing

_SLACK_POINTS = 0.15


class _Grading(NamedTuple):
    sieve: Sieve
    percent: Reading | None  # retained
    mass: Reading | None


def add_curve(test: RawTest, tree: Tree, procedure: Element, profile: Profile) -> None:
    analyses = procedure.findall("sieveAnalysis/SieveAnalysis")
    for analysis in analyses:
        if stage := _stage(test, tree, procedure, analysis, profile, len(analyses) == 1):
            test.stages.append(stage)
            test.reported_point_methods |= {sieve.size_mm: "sieve" for sieve in stage.sieves}
    test.stages.sort(key=lambda stage: -stage.sieves[0].size_mm)
    for hydrometer in procedure.iterfind("hydrometer/Hydrometer"):
        _add_hydrometer(test, tree, procedure, hydrometer)


def _stage(
    test: RawTest, tree: Tree, procedure: Element, analysis: Element, profile: Profile, alone: bool
) -> Stage | None:
    notes = test.notes
    rows = [row for each in analysis.iter("Grading") if (row := _grading(tree, each, notes))]
    if not rows:
        return None
    rows.sort(key=lambda row: -row.sieve.size_mm)
    stage = Stage(sieves=coarse_to_fine([row.sieve for row in rows], notes))
    stage.washed = text_of(analysis, "coarseFractionWetSieved") in ("true", "1")
    _add_percent_retained(rows, profile, notes)
    weighed = [row for row in rows if row.mass]
    if not weighed:
        return stage
    masses = [row.mass.value for row in weighed if row.mass]
    portions = _dry_weights(tree, procedure, analysis, notes)
    if any(row.sieve.reported_passing_percent for row in weighed):
        fits = {each: _whole_that_fits(weighed, masses, each) for each in (False, True)}
        cumulative = not fits[False]
        if not alone or not (whole := fits[cumulative]):
            message = "The weights retained do not give the percentages as one sieving, as when "
            message += (
                "a sample is split: the lab's percentages are taken, and the weights are not."
            )
            notes.append(Note(kind="assumed", message=message, place=tree.place(analysis)))
            return stage
        portions = [each for each in portions if abs(each.value / whole - 1) < 0.01][:1]
    else:
        cumulative = _is_cumulative(weighed, masses, "mass", profile, notes)
    for row in weighed:
        setattr(row.sieve, "cumulative" if cumulative else "retained", Weighing(net=row.mass))
    if len(portions) == 1:
        stage.portion = Portion(dry=Weighing(net=portions[0]))
    elif portions:
        hold(notes, "Several specimens have a dry weight, and none is named as sieved.", test.place)
    if pan := tree.field(analysis, "panData/*/weightRetained").measure(GRAMS, notes):
        runs_on = cumulative and pan.value >= masses[-1]
        stage.pan = [Catch.model_validate({"cumulative" if runs_on else "retained": {"net": pan}})]
    loss = tree.field(analysis, "panData/*/percentLoss")
    stage.reported_loss_percent = loss.measure(PERCENT, notes)
    return stage


def _grading(tree: Tree, grading: Element, notes: list[Note]) -> _Grading | None:
    passing = tree.field(grading, "percentPassing").measure(PERCENT, notes)
    percent = tree.field(grading, "percentRetained").measure(PERCENT, notes)
    mass = tree.field(grading, "weightRetained").measure(GRAMS, notes)
    if not (passing or percent or mass):
        return None
    size, number = tree.field(grading, "particleSize"), tree.field(grading, "sieveNumber")
    name = parse_size(number.text)
    named_mm = to_mm(name.number, name.unit or "mesh") if name else None
    if size.is_blank and named_mm:
        sieve: Sieve | None = Sieve(size_mm=named_mm, label=number.written)
    else:
        sieve = sieve_of(size, notes)
    if sieve is None:
        return None
    sieve.reported_passing_percent = passing
    sieve.nominal_mm = named_mm if name and name.unit and not size.is_blank else None
    return _Grading(sieve, percent, mass)


def _add_percent_retained(rows: list[_Grading], profile: Profile, notes: list[Note]) -> None:
    given = [row for row in rows if row.percent]
    values = [row.percent.value for row in given if row.percent]
    passing = [row.sieve.reported_passing_percent for row in given]

    def misfit(running: Sequence[float]) -> float:
        return sum(abs(100 - r - p.value) for r, p in zip(running, passing, strict=True) if p)

    if any(passing):
        cumulative = misfit(values) < misfit(list(accumulate(values)))
    else:
        cumulative = _is_cumulative(given, values, "percent", profile, notes)
    for row in given:
        field = "reported_cumulative_percent" if cumulative else "reported_retained_percent"
        setattr(row.sieve, field, row.percent)


def _is_cumulative(
    rows: list[_Grading], values: list[float], kind: str, profile: Profile, notes: list[Note]
) -> bool:
    """For a column with no percent passing to explain it."""
    if profile.values and profile.values.startswith(kind):
        return profile.values.endswith("cumulative")
    if not any(values[:-1]) or any(finer < coarser for coarser, finer in pairwise(values)):
        return False
    if kind != "percent" or sum(values) <= 101:
        message = "The retained values never fall, so they may be cumulative or not; a profile "
        message += f'settles it with values = "{kind}_cumulative" or values = "{kind}_retained".'
        hold(notes, message, rows[0].sieve.label.place)
    return True


def _whole_that_fits(rows: list[_Grading], masses: list[float], cumulative: bool) -> float | None:
    """The one mass of which these weights leave the percentages passing, if there is one."""
    running = masses if cumulative else accumulate(masses)
    pairs = [
        (mass, passing)
        for mass, row in zip(running, rows, strict=True)
        if (passing := row.sieve.reported_passing_percent)
    ]
    held, last = pairs[-1]
    if held <= 0 or last.value >= 100:
        return None
    whole = 100 * held / (100 - last.value)
    gaps = (abs(100 - 100 * mass / whole - p.value) - (p.step + last.step) / 2 for mass, p in pairs)
    return whole if max(gaps) <= _SLACK_POINTS else None


def _specimens(tree: Tree, procedure: Element, part: Element) -> list[Element]:
    """The one that this part of the test names, or else all of the test's."""
    named = tree.follow(part, "specimenRef")
    return procedure.findall("specimen/*") if named is None else [named]


def _dry_weights(tree: Tree, procedure: Element, part: Element, notes: list[Note]) -> list[Reading]:
    specimens = _specimens(tree, procedure, part)
    fields = (tree.field(each, "conditionPreTest/*/dryWeight") for each in specimens)
    return [weight for field in fields if (weight := field.measure(GRAMS, notes))]


def _add_hydrometer(test: RawTest, tree: Tree, procedure: Element, hydrometer: Element) -> None:
    """The lab's points where it gives them: DIGGS has no fields for most of the corrections."""
    notes, points, observations = test.notes, [], []
    for row in hydrometer.iter("Sedimentation"):
        passing = tree.field(row, "percentPassing").measure(PERCENT, notes)
        if passing and (point := sieve_of(tree.field(row, "particleDiameter"), notes)):
            point.reported_passing_percent = passing
            points.append(point)
        elif not tree.field(row, "hydrometerReading").is_blank:
            observations.append(row)
    if points:
        test.stages.append(Stage(sieves=sorted(points, key=lambda point: -point.size_mm)))
        for point in points:
            test.reported_point_methods.setdefault(point.size_mm, "hydrometer")
    elif observations and test.sedimentation:
        hold(
            notes, "A second Hydrometer has readings, which were not read.", tree.place(hydrometer)
        )
    elif observations:
        sheet = test.sedimentation = Sedimentation(
            method="hydrometer", observations=[_observation(tree, o, notes) for o in observations]
        )
        if model := re.search(r"15([12])", text_of(hydrometer, "hydrometerType") or ""):
            sheet.hydrometer = "151H" if model[1] == "1" else "152H"
        if len(weights := _dry_weights(tree, procedure, hydrometer, notes)) == 1:
            sheet.portion = Portion(dry=Weighing(net=weights[0]))
        specimens = (*_specimens(tree, procedure, hydrometer), procedure)
        gravities = (tree.field(each, ".//specificGravityOfSolids").number() for each in specimens)
        sheet.specific_gravity = next(filter(None, gravities), None)


def _observation(tree: Tree, row: Element, notes: list[Note]) -> Observation:
    temperature = tree.field(row, "temperature")
    celsius = temperature.measure({"degc": 1, "degf": 5 / 9}, notes)
    if celsius and celsius.scale != 1:
        celsius.offset = -32 * celsius.scale
        celsius.value += celsius.offset
    reading = tree.field(row, "hydrometerReading")
    return Observation(
        place=tree.place(row),
        elapsed_min=tree.field(row, "elapsedTime").measure(MINUTES, notes),
        temperature_c=celsius,
        reading=reading.measure({reading.unit.strip().lower(): 1}, notes),  # on its own scale
        composite_correction=tree.field(row, "compositeCorrection").number(),
        reported_corrected_reading=tree.field(row, "correctedReading").number(),
    )
