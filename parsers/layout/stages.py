"""From the sieve parts of one specimen to its chain of stages."""

from parsers.layout.common_tare import apply_common_tare
from parsers.layout.facts import Fact, first_fact
from parsers.layout.parts import PERCENT_ROLES, Part, Row, caught_in
from parsers.layout.portion_choice import (
    choose_portion,
    hold_if_units_differ,
    moist_or_dry,
    portion_by_arithmetic,
    total_as_portion,
    unnamed_masses,
)
from parsers.layout.portions import Masses, in_grams, portion_of, read_masses, weighed
from parsers.layout.roles import PORTION_FACTS, STAGE_FACTS
from parsers.layout.running_sums import recognise_cumulative, settle_pan
from parsers.layout.sheet import rescaled
from parsers.layout.sizes import same_size
from schemas.profile import Profile
from schemas.raw import Catch, Moisture, Note, Sieve, Stage
from schemas.readings import Reading, Weighing

_MM_PER_UNIT = {"cm": 10.0, "inch": 25.4, "in": 25.4, "mm": 1.0}


def merge_unsplit(parts: list[Part]) -> list[Part]:
    """One part a stage: tables with no pan and no new portion between them are one sieving."""
    merged = parts[:1]
    for part in parts[1:]:
        above = merged[-1]
        portions = [_portion_texts(each) for each in (above, part)]
        new_portion = all(portions) and portions[0] != portions[1]
        has_pan = any(row.size_mm is None and row.values for row in above.rows)
        if part.sizes_mm and (new_portion or has_pan or above.has_masses != part.has_masses):
            merged.append(part)
            continue
        if part.sizes_mm and same_size(part.sizes_mm[0], above.sizes_mm[-1]):
            merged.append(part)
            continue
        above.rows = [row for row in above.rows if row.size_mm or row.values] + part.rows
        above.facts += part.facts
        above.notes += part.notes
    return merged


def _portion_texts(part: Part) -> set[str]:
    return {fact.text for fact in part.facts if fact.name in PORTION_FACTS and fact.text}


def scale_fractions(parts: list[Part]) -> None:
    """Percentages written as 0 to 1 become 0 to 100. All stages of a test are written alike."""
    for role in PERCENT_ROLES:
        rows = [row for part in parts for row in part.rows if role in row.values]
        if not rows or any(role in part.percent_cells for part in parts):
            continue
        values = [row.values[role].value for row in rows]
        top = sum(values) / len(parts) if role == "percent_retained" else max(values)
        if not 0 < top <= 1.05 + 0.1 * any(part.has_masses for part in parts):
            continue
        if role != "percent_passing" and _little_is_retained(parts):
            continue
        for row in rows:
            row.values[role] = _as_percent(row.values[role])
        for fact in (fact for part in parts for fact in part.facts):
            if fact.name == "loss" and fact.number and fact.number.scale == 1:
                fact.tags |= {"proportion"}


def _as_percent(fraction: Reading) -> Reading:
    percent = rescaled(fraction, 100)
    percent.step = min(percent.step, 1.0)
    return percent


def _little_is_retained(parts: list[Part]) -> bool:
    """A clay may keep under 1 % on all its sieves; its passing column shows that."""
    passing = [
        row.values["percent_passing"].value
        for part in parts
        for row in part.rows
        if row.size_mm and "percent_passing" in row.values
    ]
    return bool(passing) and min(passing) > 98


def masses_around(part: Part) -> Masses:
    return read_masses(part.facts, part.grams_per_unit, part.caught_g)


def build_stage(part: Part, masses: Masses, moisture: Moisture | None, profile: Profile) -> Stage:
    """Adds to the part's notes what it had to assume."""
    if profile.pan == "last_row" and part.rows[-1].size_mm and len(part.rows) > 1:
        part.rows[-1].size_mm = None
    facts = part.facts
    apply_common_tare(part)
    after_wash = next(iter(weighed(facts, "after_wash", part.grams_per_unit)), None)
    total = _total(part)
    candidates = masses.candidates or unnamed_masses(part)
    known_g = [m.grams for m in [*candidates, after_wash] if m] + ([total.value] if total else [])
    recognise_cumulative(part, known_g)
    settle_pan(part, [after_wash.grams] if after_wash else known_g)
    stage = Stage(
        sieves=[_sieve(row) for row in part.rows if row.size_mm],
        pan=[
            _catch(row) for row in part.rows if not row.size_mm and row.values and part.has_masses
        ],
        sum_is_whole=profile.pan == "none",
        pan_by_difference=any(row.by_difference for row in part.rows),
    )
    if not part.has_masses:
        return stage
    caught_g = part.caught_g
    chosen = choose_portion(part, candidates, caught_g)
    if chosen is None and total and (chosen := total_as_portion(part, total, caught_g)):
        total = None
    chosen = chosen or portion_by_arithmetic(part, caught_g)
    if part.doubt and not (chosen and abs(caught_g - chosen.grams) <= 0.05 * chosen.grams):
        part.notes.append(Note(kind="ambiguous", message=part.doubt, place=part.place))
    if chosen:
        hold_if_units_differ(part, chosen, caught_g)
        chosen = moist_or_dry(part, chosen, masses.moisture or moisture, bool(after_wash))
    stage.portion = portion_of(chosen, candidates, masses.moisture or moisture)
    if chosen and after_wash and _pan_holds_the_washings(part, chosen.grams, after_wash.grams):
        message = "The pan includes what was washed out, so closure is on the mass before washing."
        part.notes.append(Note(kind="remark", message=message, place=after_wash.fact.place))
        stage.pan_by_difference |= abs(caught_g - chosen.grams) < 1e-6 * chosen.grams
        after_wash, part.washed = None, False
    stage.after_wash = after_wash.weighing if after_wash else None
    stage.washed = bool(after_wash) or part.washed
    sieved_part = next(iter(weighed(facts, "sieved_part", part.grams_per_unit)), None)
    stage.sieved_part = sieved_part.weighing if sieved_part else None
    stage.reported_total_g = total
    if chosen and not after_wash:
        _read_wash_loss(part, stage, chosen.grams, caught_g)
    basis = after_wash or chosen
    _read_loss(part, stage, basis.grams if basis else None, caught_g)
    if (fact := first_fact(facts, "sieve_diameter")) and fact.number:
        scale = next(scale for unit, scale in _MM_PER_UNIT.items() if unit in fact.tags | {"mm"})
        if fact.number.value * scale >= 75:
            stage.sieve_diameter_mm = rescaled(fact.number, scale)
    for fact in facts:
        if fact.unreadable and fact.name in STAGE_FACTS - {"total", "loss", "some_mass", "unknown"}:
            message = f"{fact.label!r} cannot be read: {fact.text!r} is not a number."
            part.notes.append(Note(kind="missing", message=message, place=fact.place))
    return stage


def _pan_holds_the_washings(part: Part, portion_g: float, after_wash_g: float) -> bool:
    """Many forms print all the fines on the pan's row, weighed or washed away."""
    washed_out_g = portion_g - after_wash_g
    pan_g = part.caught_g - caught_in([row for row in part.rows if row.size_mm])
    closes = abs(part.caught_g - portion_g) <= 0.01 * portion_g
    return closes and washed_out_g > 0.03 * portion_g and pan_g >= 0.98 * washed_out_g


def _sieve(row: Row) -> Sieve:
    assert row.size_mm
    return Sieve(
        size_mm=row.size_mm, label=row.label, nominal_mm=row.nominal_mm, **dict(_catch(row))
    )


def _catch(row: Row) -> Catch:
    get = row.values.get
    net, gross, cumulative = get("mass_retained"), get("gross"), get("mass_cumulative")
    tare = get("tare") if gross else None
    return Catch(
        retained=Weighing(net=net, gross=gross, tare=tare) if net or gross else None,
        cumulative=Weighing(net=cumulative) if cumulative else None,
        reported_retained_percent=get("percent_retained"),
        reported_cumulative_percent=get("percent_cumulative"),
        reported_passing_percent=get("percent_passing"),
    )


def _total(part: Part) -> Reading | None:
    """The printed total of the mass column, nearest to the sum where there are several."""
    totals = []
    for fact in part.facts:
        if fact.name == "total" and fact.number and "percent" not in fact.tags:
            if _is_subtotal(fact, part):
                continue
            own = fact.further.get(part.mass_column) if part.mass_column is not None else None
            if own or len(fact.further) <= 1 or fact.further.keys().isdisjoint(_columns(part)):
                totals.append(in_grams(fact, part.grams_per_unit, own))
    caught_g = part.caught_g
    return min((t for t in totals if t), key=lambda t: abs(t.value - caught_g), default=None)


def _is_subtotal(fact: Fact, part: Part) -> bool:
    """It stands between two sieves, in their own column."""
    at = fact.place
    rows = [
        name.row or 0
        for name in (row.label.place for row in part.rows if row.size_mm)
        if (name.sheet, name.page, name.column) == (at.sheet, at.page, at.column)
    ]
    return bool(rows) and min(rows) < (at.row or 0) < max(rows)


def _columns(part: Part) -> set[int | None]:
    return {reading.place.column for row in part.rows[:3] for reading in row.values.values()}


def _read_wash_loss(part: Part, stage: Stage, portion_g: float, caught_g: float) -> None:
    fact = first_fact(part.facts, "wash_loss")
    lost = in_grams(fact, part.grams_per_unit) if fact else None
    if lost is None:
        return
    if abs(portion_g - caught_g - lost.value) > 1e-6 * portion_g:
        stage.washed, stage.after_wash = True, Weighing(net=rescaled(lost, -1, portion_g))
    elif lost.value > 0.01 * portion_g:
        stage.washed = True
        message = (
            "The loss in washing is just what the sieves lack, so it proves nothing of closure."
        )
        part.notes.append(Note(kind="remark", message=message, place=lost.place))


def _read_loss(part: Part, stage: Stage, basis_g: float | None, caught_g: float) -> None:
    for fact in (fact for fact in part.facts if fact.name == "loss" and fact.number):
        assert fact.number
        if basis_g is None:
            if fact.number.value:
                message = f"{fact.label!r} is printed, but not the initial mass that it rests on."
                part.notes.append(Note(kind="missing", message=message, place=fact.place))
        elif _loss_in_grams(fact, basis_g, caught_g, part.grams_per_unit):
            stage.reported_loss_g = in_grams(fact, part.grams_per_unit)
        else:
            as_fraction = "proportion" in fact.tags and "%" not in fact.text
            stage.reported_loss_percent = _as_percent(fact.number) if as_fraction else fact.number


def _loss_in_grams(fact: Fact, basis_g: float, caught_g: float, grams_per_unit: float) -> bool:
    assert fact.number
    if "percent" in fact.tags or fact.tags & {"g", "kg", "lb"}:
        return "percent" not in fact.tags
    lost_g, printed = abs(basis_g - caught_g), abs(fact.number.value)
    return abs(printed * grams_per_unit - lost_g) < abs(printed - 100 * lost_g / (basis_g or 1))
