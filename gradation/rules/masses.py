"""Rules on what was weighed."""

import math
from collections.abc import Iterator

from gradation.analysis import Analysis
from gradation.curve import same_size
from gradation.quantity import exceeds
from gradation.rules.registry import rule
from gradation.workings import Finding
from schemas.qc_settings import MassTable

_REWEIGH = "Ask the lab to check the weighings, and to repeat the test if they stand."
# Least grams of sample, by the coarsest sieve in mm that holds any of it.
_MINIMUM_MASSES: dict[MassTable, dict[float, float]] = {
    "d422": {75: 5000, 50: 4000, 37.5: 3000, 25: 2000, 19: 1000, 9.5: 500},
    "sop33": {75: 6000, 50: 4000, 25: 2000, 4.75: 1000, 2: 200, 0: 100},
    "usace": {75: 64000, 50: 19000, 37.5: 8000, 25: 2400, 19: 1000, 12.5: 300, 9.5: 150, 4.75: 50},
    "none": {},
}


@rule("Ask the lab to repeat the sieving.", "closure_limit_percent")
def closure_exceeded(analysis: Analysis) -> Iterator[Finding]:
    """A stage lost or gained more than the limit. A loss of exactly the limit passes."""
    for stage in analysis.stages:
        closure = stage.closure
        if closure and closure.passed is False:
            assert closure.basis and closure.recovered and closure.loss_percent is not None
            loss = closure.loss_percent
            digits = 2 if abs(loss) - closure.limit_percent >= 0.005 else 4
            yield Finding(
                f"Stage {stage.masses.number} {'lost' if loss > 0 else 'gained'} "
                f"{abs(loss):.{digits}f} %: {closure.basis.value:.7g} g went on the sieves and "
                f"{closure.recovered.value:.7g} g came off. "
                f"The limit is {closure.limit_percent:g} %.",
                closure.basis.paths + closure.recovered.paths,
            )


@rule("Ask the lab for the initial mass and the weighed pan, if closure matters.")
def closure_not_checked(analysis: Analysis) -> Iterator[Finding]:
    """A stage lacks the initial mass or the weighed pan that closure needs."""
    for stage in analysis.stages:
        if stage.closure and stage.closure.why_unchecked:
            yield Finding(
                f"Closure of {stage.masses.name} was not checked: {stage.closure.why_unchecked}.",
                place=stage.masses.nodes[-1].place,
            )


@rule(_REWEIGH, "balance_error_g")
def wash_gain(analysis: Analysis) -> Iterator[Finding]:
    """The mass after washing is above the mass before, or the part sieved is above the whole."""
    for stage in analysis.stages:
        masses = stage.masses
        for later, earlier, what, than in (
            (masses.after_wash, stage.portion, "after washing", "before"),
            (masses.sieved_part, masses.after_wash, "were sieved", "after washing"),
        ):
            if later and earlier:
                gain = earlier - later
                if exceeds(-gain.value, max(gain.slack, analysis.limits.balance_error_g)):
                    yield Finding(
                        f"In {masses.name}, {later.value:.7g} g {what}, "
                        f"but only {earlier.value:.7g} g {than}.",
                        gain.paths,
                    )


@rule(_REWEIGH, "balance_error_g")
def negative_mass(analysis: Analysis) -> Iterator[Finding]:
    """A net mass is below zero by more than balance error."""
    for subject, mass in analysis.workings.masses:
        if exceeds(-mass.value, max(mass.slack, analysis.limits.balance_error_g)):
            yield Finding(f"The sheet gives {mass.value:.6g} g for {subject}.", mass.paths)


@rule(_REWEIGH, "balance_error_g")
def cumulative_mass_falls(analysis: Analysis) -> Iterator[Finding]:
    """A cumulative mass is less than the one above it by more than balance error."""
    for check in analysis.workings.checks:
        if check.kind == "order" and not check.agrees:
            yield Finding(
                f"From {check.expected:.7g} g above it, {check.subject} falls to "
                f"{check.printed:.7g} g.",
                check.reading_paths,
            )


@rule("Ask the lab for the pan or the initial mass, or set `pan` in its profile.")
def fines_assumed_none(analysis: Analysis) -> Iterator[Finding]:
    """With no pan and no initial mass, the sieves are taken to hold the whole sample."""
    for stage in analysis.stages:
        if stage.basis == "sieves" and stage.whole:
            finest = stage.masses.nodes[-1]
            yield Finding(
                f"With no pan and no initial mass, the {stage.whole.value:.7g} g on the sieves is "
                f"taken as everything, and nothing as finer than {finest.name}.",
                place=finest.place,
            )


@rule("Treat the coarse end as rough, or have a larger sample tested.", "minimum_mass_table")
def sample_too_small(analysis: Analysis) -> Iterator[Finding]:
    """The sample is lighter than the chosen table asks for its largest particles."""
    first = analysis.stages[0] if analysis.stages else None
    if first is None or first.basis not in ("initial", "sum"):
        return
    mass, error_g = first.portion or first.whole, analysis.limits.balance_error_g
    top = next((n for n in first.masses.nodes if n.retained and n.retained.value > error_g), None)
    if mass is None or top is None:
        return
    table = analysis.limits.minimum_mass_table
    for size_mm, least_g in _MINIMUM_MASSES[table].items():
        if top.size_mm >= size_mm or same_size(top.size_mm, size_mm):
            if exceeds(least_g, mass.value):
                yield Finding(
                    f"{mass.value:.6g} g is too little for particles that stay on {top.name}: "
                    f"the `{table}` table asks for {least_g:g} g.",
                    mass.paths,
                )
            return


@rule("Ask the lab whether it sieved in increments; if not, to sieve again.", "overload_factor")
def sieve_overloaded(analysis: Analysis) -> Iterator[Finding]:
    """A sieve of known diameter holds more than ASTM C136 allows: 7 kg/m² below 4.75 mm, and
    2.5 kg/m² for each mm of opening from there up."""
    for stage in analysis.stages:
        diameter = stage.masses.stage.sieve_diameter_mm
        if diameter is None or diameter.value <= 0:
            continue
        area_m2 = math.pi * diameter.value * diameter.value / 4e6
        for node in stage.masses.nodes:
            kg_per_m2 = 7 if node.size_mm < 4.75 else 2.5 * node.size_mm
            most_g = 1000 * kg_per_m2 * area_m2 * analysis.limits.overload_factor
            if node.retained and exceeds(node.retained.value, most_g):
                yield Finding(
                    f"{node.name} holds {node.retained.value:.6g} g; a sieve "
                    f"{diameter.value:.4g} mm across may hold {most_g:.0f} g.",
                    node.retained.paths,
                )
