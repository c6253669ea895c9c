"""Rules on hydrometer, pipette and time-weight tests."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from gradation.analysis import Analysis
from gradation.quantity import Quantity, exceeds
from gradation.rules.curve import is_sieved, rises
from gradation.rules.registry import rule
from gradation.stokes import SCALE_ENDS
from gradation.suspension import PATH, Row
from gradation.workings import Finding


def _rows(analysis: Analysis) -> list[Row]:
    return analysis.settled.rows if analysis.settled else []


@rule(
    "Ask the lab to check the readings and their times.",
    "reading_rise",
    "sedimentation_percent_floor",
)
def sedimentation_rises(analysis: Analysis) -> Iterator[Finding]:
    """More soil is in suspension than at an earlier time."""
    limits = analysis.limits
    timed = [(time.value, row) for row in _rows(analysis) if (time := row.observation.elapsed_min)]
    ordered = [row for _, row in sorted(timed, key=lambda each: each[0])]
    if len(ordered) < len(_rows(analysis)):
        ordered = _rows(analysis)
    for earlier, later in pairwise(ordered):
        if earlier.when == later.when:
            continue
        if earlier.corrected and later.corrected:
            rise, limit, unit = (
                later.corrected - earlier.corrected,
                limits.reading_rise,
                "divisions",
            )
            paths = [path for row in (later, earlier) for t in row.trials for path in t.paths]
        elif earlier.finer and later.finer:
            rise, limit, unit = (
                later.finer - earlier.finer,
                limits.sedimentation_percent_floor,
                "points",
            )
            paths = []
        else:
            continue
        if exceeds(rise.value, limit):
            message = (
                f"The result {later.when} is {rise.value:.3g} {unit} above that {earlier.when}."
            )
            yield Finding(message, paths or rise.paths)
    reported = [n for n in analysis.nodes if not is_sieved(n) and n.method != "laser"]
    yield from rises(reported, limits.sedimentation_percent_floor)


@rule("Ask the lab to check the reading and the hydrometer's type.")
def hydrometer_off_scale(analysis: Analysis) -> Iterator[Finding]:
    """A reading is off the hydrometer's scale: 0.995 to 1.038 (151H), or -5 to 60 g/L (152H)."""
    if analysis.settled is None or analysis.settled.setup is None:
        return
    hydrometer = analysis.settled.setup.hydrometer
    first, last = SCALE_ENDS[hydrometer]
    trials = [trial for row in _rows(analysis) for trial in row.trials]
    if off := [t for t in trials if exceeds(t.value, last) or exceeds(first, t.value)]:
        yield Finding(
            f"A {hydrometer} reads from {first:g} to {last:g} divisions, not {_listed(off)}.",
            [path for trial in off for path in trial.paths],
        )


@rule(
    "Ask the lab to check the temperature and its unit.", "temperature_min_c", "temperature_max_c"
)
def temperature_out_of_range(analysis: Analysis) -> Iterator[Finding]:
    """The suspension was colder or warmer than the corrections are made for."""
    low, high = analysis.limits.temperature_min_c, analysis.limits.temperature_max_c
    given = [t for row in _rows(analysis) if (t := row.given("temperature_c"))]
    if off := [t for t in given if exceeds(t.value, high) or exceeds(low, t.value)]:
        yield Finding(
            f"The suspension was at {_listed(off)} °C, outside {low:g} to {high:g} °C.",
            [path for temperature in off for path in temperature.paths],
        )


@rule("Ask the lab to repeat the first readings until two trials agree.", "repeat_difference")
def repeat_trials_differ(analysis: Analysis) -> Iterator[Finding]:
    """Trials at one elapsed time differ by more than the limit."""
    by_time: defaultdict[str, list[Quantity]] = defaultdict(list)
    for row in _rows(analysis):
        by_time[row.when if row.observation.elapsed_min else row.path] += row.trials
    for when, trials in by_time.items():
        values = [trial.value for trial in trials]
        if values and exceeds(max(values) - min(values), analysis.limits.repeat_difference):
            where = f" {when}" if when.startswith("at ") else ""
            yield Finding(
                f"The trials{where} read {_listed(trials)} divisions.",
                [path for trial in trials for path in trial.paths],
            )


@rule("Confirm the specific gravity with the lab.", "specific_gravity_min", "specific_gravity_max")
def unusual_specific_gravity(analysis: Analysis) -> Iterator[Finding]:
    """The specific gravity is outside the range of common soil minerals."""
    sheet = analysis.test.sedimentation
    low, high = analysis.limits.specific_gravity_min, analysis.limits.specific_gravity_max
    if sheet and sheet.specific_gravity and not low <= sheet.specific_gravity.value <= high:
        yield Finding(
            f"The specific gravity is {sheet.specific_gravity.value:g}, "
            f"outside {low:g} to {high:g}.",
            [f"{PATH}.specific_gravity"],
        )


@rule("Do not rely on those points; sieve the coarse ones.", "stokes_min_mm", "stokes_max_mm")
def stokes_out_of_range(analysis: Analysis) -> Iterator[Finding]:
    """A diameter is too coarse or too fine for Stokes's law."""
    low, high = analysis.limits.stokes_min_mm, analysis.limits.stokes_max_mm
    sizes = [row.size for row in _rows(analysis) if row.size]
    if off := [size for size in sizes if not low <= size.value <= high]:
        yield Finding(
            f"Stokes's law gives {_listed(off)} mm, but holds from {low:g} to {high:g} mm.",
            [size.paths[0] for size in off],
        )


def _listed(quantities: list[Quantity]) -> str:
    return ", ".join(list(dict.fromkeys(f"{each.value:.4g}" for each in quantities))[:6])
