"""Choosing the mass that a stage began with, among those written around its table."""

from dataclasses import replace

from parsers.layout.parts import Part, caught_in
from parsers.layout.portions import Mass, weighed
from schemas.raw import Moisture, Note
from schemas.readings import Reading, Weighing


def unnamed_masses(part: Part) -> list[Mass]:
    """A label that says only `mass` names the portion when the sieves come near it."""
    caught_g = part.caught_g
    masses = weighed(part.facts, "some_mass", part.grams_per_unit)
    return [mass for mass in masses if 0.5 * caught_g <= mass.grams <= 50 * caught_g]


def choose_portion(part: Part, candidates: list[Mass], caught_g: float) -> Mass | None:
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


def moist_or_dry(part: Part, portion: Mass, moisture: Moisture | None, washed: bool) -> Mass:
    """A mass that is called neither, on a sheet that also gives a water content."""
    water = moisture.water_content_percent if moisture else None
    if portion.moist or "dry" in portion.fact.tags or not water or water.value < 0.5:
        return portion
    dry_g = portion.grams / (1 + water.value / 100)
    has_pan = any(row.size_mm is None and row.values for row in part.rows)
    for witness_g in (_implied_portion_g(part), part.caught_g if has_pan and not washed else None):
        if witness_g and min(abs(witness_g / grams - 1) for grams in (dry_g, portion.grams)) < 0.01:
            return replace(portion, moist=abs(witness_g - dry_g) < abs(witness_g - portion.grams))
    message = (
        f"{portion.fact.label!r} may be moist or dry, and the sheet gives {water.value:g} % of "
        'water; a profile settles it under [labels], with "initial_moist" or "initial_dry".'
    )
    part.notes.append(Note(kind="ambiguous", message=message, place=portion.fact.place))
    return portion


def hold_if_units_differ(part: Part, portion: Mass, caught_g: float) -> None:
    """No lab gains or loses a thousandfold; one of the two is in a unit that it does not state."""
    if caught_g > 0 and portion.grams > 0 and not 1 / 400 < caught_g / portion.grams < 400:
        message = (
            f"{portion.fact.label!r} is {portion.grams:g} g and the sieves hold {caught_g:g} g, so "
            'their units may differ; a profile gives an unstated one with mass_unit = "g" or "kg".'
        )
        has_pan = any(row.size_mm is None and row.values for row in part.rows)
        if has_pan or caught_g > portion.grams:  # a washed clay leaves next to nothing
            part.notes.append(Note(kind="ambiguous", message=message, place=portion.fact.place))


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
    on_sieves = caught_in(sieves)
    return 100 * on_sieves / held if held > 5 and on_sieves > 0 else None


def total_as_portion(part: Part, total: Reading, caught_g: float) -> Mass | None:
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
    washed = weighed(part.facts, "after_wash", part.grams_per_unit)
    before_washing = washed and total.value > 1.03 * washed[0].grams
    if not above and not before_washing and not (differs and divided_by):
        weighed_whole = "mass" in fact.tags and abs(total.value - caught_g) > total.step
        near = abs(total.value - caught_g) <= 0.01 * caught_g
        if not weighed_whole or implied_g or not (near or part.one_of_many):
            return None
        message = f"{fact.label!r} is not the sum of the sieves, and was taken as the initial mass."
        part.notes.append(Note(kind="assumed", message=message, place=fact.place))
    return Mass(Weighing(net=total), total.value, False, 0, fact)


def portion_by_arithmetic(part: Part, caught_g: float) -> Mass | None:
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
        message = f"{fitting[0].fact.label!r} fits as the initial dry mass, so it was used; {hint}."
        part.notes.append(Note(kind="assumed", message=message, place=fitting[0].fact.place))
        return fitting[0]
    if fitting or in_mass_units:
        fact = (in_mass_units or fitting)[0].fact
        message = f"No initial mass was found, but {fact.label!r} may be it; {hint}."
        part.notes.append(Note(kind="ambiguous", message=message, place=fact.place))
    return None
