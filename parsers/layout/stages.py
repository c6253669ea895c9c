"""From the sieve parts of one specimen to its chain of stages."""

from itertools import pairwise

from parsers.layout.arithmetic import shape_of
from parsers.layout.facts import Fact, first_fact
from parsers.layout.parts import PERCENT_ROLES, Part, Row
from parsers.layout.portions import Mass, Masses, in_grams, portion_of, read_masses, weighed
from parsers.layout.roles import PORTION_FACTS, STAGE_FACTS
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
    return read_masses(part.facts, part.grams_per_unit, _caught_g(part))


def build_stage(part: Part, masses: Masses, moisture: Moisture | None, profile: Profile) -> Stage:
    """Adds to the part's notes what it had to assume."""
    if profile.pan == "last_row" and part.rows[-1].size_mm and len(part.rows) > 1:
        part.rows[-1].size_mm = None
    facts = part.facts
    after_wash = next(iter(weighed(facts, "after_wash", part.grams_per_unit)), None)
    total = _total(part)
    candidates = masses.candidates or _unnamed_masses(part)
    known_g = [m.grams for m in [*candidates, after_wash] if m] + ([total.value] if total else [])
    _recognise_cumulative(part, known_g)
    _settle_pan(part, [after_wash.grams] if after_wash else known_g)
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
    caught_g = _caught_g(part)
    chosen = _choose_portion(part, candidates, caught_g)
    if chosen is None and total and (chosen := _total_as_portion(part, total, caught_g)):
        total = None
    chosen = chosen or _portion_by_arithmetic(part, caught_g)
    stage.portion = portion_of(chosen, candidates, masses.moisture or moisture)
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


def _net_g(row: Row) -> float | None:
    if net := row.values.get("mass_retained"):
        return net.value
    gross, tare = row.values.get("gross"), row.values.get("tare")
    return gross.value - tare.value if gross and tare else None


def _caught_g(part: Part) -> float:
    caught = 0.0
    for row in part.rows:
        if (net := _net_g(row)) is not None:
            caught += net
        elif cumulative := row.values.get("mass_cumulative"):
            caught = cumulative.value
    return caught


def _recognise_cumulative(part: Part, known_g: list[float]) -> None:
    """Columns headed only `retained` that never fall may be running sums."""
    sieves = [row for row in part.rows if row.size_mm]
    for single, running in (
        ("mass_retained", "mass_cumulative"),
        ("percent_retained", "percent_cumulative"),
    ):
        values = [row.values[single].value for row in sieves if single in row.values]
        if any(role in row.values for row in sieves for role in (running, "gross")):
            continue
        if len(set(values)) < 3 or shape_of(values) != "rising":
            continue
        wholes = known_g if single == "mass_retained" else [100.0]
        whole = max(wholes, default=_whole_by_print(sieves) if single == "mass_retained" else None)
        pan = sum(_net_g(row) or 0 for row in part.rows if not row.size_mm)
        if whole is not None and values[-1] <= 1.02 * whole and sum(values) > 1.25 * whole:
            for row in part.rows:
                if single in row.values:
                    row.values[running] = row.values.pop(single)
            message = f"The {single.replace('_', ' ')} fits the sheet only as a running sum."
            part.notes.append(Note(kind="remark", message=message, place=part.place))
        elif whole is None and len(set(values)) >= 6 and not part.guessed and pan != 0:
            if pan >= values[-1] and values[-1] - values[-2] < 0.15 * values[-1]:
                message = (
                    "The masses rise from sieve to sieve and may be cumulative; a profile settles "
                    'it under [columns], with "mass_retained" or "mass_cumulative".'
                )
                part.notes.append(Note(kind="ambiguous", message=message, place=part.place))


def _whole_by_print(sieves: list[Row]) -> float | None:
    """The whole, if the printed percentages are proportional to the masses as they stand."""
    wholes = [
        100 * row.values["mass_retained"].value / (100 - row.values["percent_passing"].value)
        for row in sieves
        if {"mass_retained", "percent_passing"} <= row.values.keys()
        and row.values["percent_passing"].value < 90
    ]
    steady = len(wholes) >= 3 and all(abs(a - b) <= 0.06 * b for a, b in pairwise(wholes))
    return wholes[-1] if steady else None


def _settle_pan(part: Part, known_g: list[float]) -> None:
    """In a cumulative column the pan may stand alone: the sheet's totals tell which."""
    running = [
        r.values["mass_cumulative"].value
        for r in part.rows
        if r.size_mm and "mass_cumulative" in r.values
    ]
    for row in part.rows:
        pan = row.values.get("mass_cumulative")
        if row.size_mm or not pan or not running or _net_g(row) is not None:
            continue
        alone = pan.value < 0.98 * running[-1]
        if known_g and not alone:
            both = (running[-1] + pan.value, pan.value)
            misses = [min(abs(mass - known) for known in known_g) for mass in both]
            alone = misses[0] < misses[1]
        if alone:
            row.values["mass_retained"] = row.values.pop("mass_cumulative")


def _total(part: Part) -> Reading | None:
    """The printed total of the mass column, nearest to the sum where there are several."""
    totals = []
    for fact in part.facts:
        if fact.name == "total" and fact.number and "percent" not in fact.tags:
            own = fact.further.get(part.mass_column) if part.mass_column is not None else None
            if own or len(fact.further) <= 1 or fact.further.keys().isdisjoint(_columns(part)):
                totals.append(in_grams(fact, part.grams_per_unit, own))
    caught_g = _caught_g(part)
    return min((t for t in totals if t), key=lambda t: abs(t.value - caught_g), default=None)


def _columns(part: Part) -> set[int | None]:
    return {reading.place.column for row in part.rows[:3] for reading in row.values.values()}


def _unnamed_masses(part: Part) -> list[Mass]:
    """A label that says only `mass` names the portion when the sieves come near it."""
    caught_g = _caught_g(part)
    masses = weighed(part.facts, "some_mass", part.grams_per_unit)
    return [mass for mass in masses if 0.5 * caught_g <= mass.grams <= 50 * caught_g]


def _choose_portion(part: Part, candidates: list[Mass], caught_g: float) -> Mass | None:
    """Dry before moist; then the least that could have held what was caught."""
    if not candidates:
        return None
    enough = [mass for mass in candidates if mass.grams >= 0.9 * caught_g] or candidates
    pool = [mass for mass in enough if not mass.moist] or enough
    chosen = min(pool, key=lambda mass: abs(mass.grams - caught_g))
    rivals = [m for m in pool if abs(m.grams - chosen.grams) > 0.002 * chosen.grams]
    rivals = [mass for mass in rivals if mass.for_sedimentation == chosen.for_sedimentation]
    if rivals and (implied_g := _implied_portion_g(part)):
        by_print = min(pool, key=lambda mass: abs(mass.grams - implied_g))
        if abs(by_print.grams / implied_g - 1) < 0.02:
            return by_print
    if rivals:
        message = (
            f"Both {chosen.fact.label!r} ({chosen.grams:g} g) and {rivals[0].fact.label!r} "
            f"({rivals[0].grams:g} g) could be the mass that was sieved; a profile settles it "
            'under [labels], with "initial_dry", "after_wash" or "ignore".'
        )
        part.notes.append(Note(kind="ambiguous", message=message, place=chosen.fact.place))
    return chosen


def _implied_portion_g(part: Part) -> float | None:
    """What the lab must have divided by, to print its last percentage."""
    sieves = [row for row in part.rows if row.size_mm]
    last = sieves[-1].values
    if "percent_cumulative" in last:
        held = last["percent_cumulative"].value
    elif "percent_passing" in last:
        held = 100 - last["percent_passing"].value
    else:
        held = sum(
            r.values["percent_retained"].value for r in sieves if "percent_retained" in r.values
        )
    on_sieves = _caught_g(Part("sieve", part.place, part.extent, sieves))
    return 100 * on_sieves / held if held > 5 and on_sieves > 0 else None


def _total_as_portion(part: Part, total: Reading, caught_g: float) -> Mass | None:
    """A `Total mass` that is not the sum, but stands above the table or is divided by."""
    fact = next(fact for fact in part.facts if fact.name == "total" and fact.number)
    if fact.tags & {"retained", "after", "sieving"}:
        return None
    row, implied_g = total.place.row or 0, _implied_portion_g(part)
    above = total.place.page == part.place.page and row < part.extent.top
    if part.one_of_many or part.mass_column is None:
        above = (row, total.place.column or 0) < (part.place.row or 0, part.place.column or 0)
    differs = abs(total.value - caught_g) > 0.002 * caught_g
    divided_by = implied_g and abs(implied_g - total.value) < abs(implied_g - caught_g)
    if above or (differs and divided_by):
        return Mass(Weighing(net=total), total.value, False, 0, fact)
    return None


def _portion_by_arithmetic(part: Part, caught_g: float) -> Mass | None:
    """Under a label that we do not know: the mass that the lab divided by, or that closes."""
    masses = [
        m for m in weighed(part.facts, "unknown", part.grams_per_unit) if m.grams > 0.95 * caught_g
    ]
    implied_g = _implied_portion_g(part)
    has_pan = any(row.size_mm is None and row.values for row in part.rows)
    fitting = [m for m in masses if implied_g and abs(m.grams / implied_g - 1) < 0.006]
    fitting = fitting or [m for m in masses if has_pan and m.grams < 1.05 * caught_g]
    fitting = [m for m in fitting if abs(m.grams - caught_g) > 1e-6 * caught_g] or fitting
    in_mass_units = [m for m in masses if m.fact.tags & {"mass", "g", "kg", "lb"}]
    hint = 'a profile can name it under [labels], as "initial_dry" or "ignore"'
    if len(fitting) == 1 and in_mass_units in ([], fitting):
        message = f"{fitting[0].fact.label!r} fits as the initial dry mass, and was taken as that; {hint}."
        part.notes.append(Note(kind="assumed", message=message, place=fitting[0].fact.place))
        return fitting[0]
    if fitting or in_mass_units:
        fact = (in_mass_units or fitting)[0].fact
        message = f"No initial mass was found, but {fact.label!r} may be it; {hint}."
        part.notes.append(Note(kind="ambiguous", message=message, place=fact.place))
    return None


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
        part.notes.append(Note(kind="assumed", message=message, place=lost.place))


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
