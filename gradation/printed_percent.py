"""A stage's printed percentages against its masses, under the conventions that labs use."""

from collections.abc import Iterator
from typing import NamedTuple

from gradation.quantity import HUNDRED, NOISE, ZERO, Quantity, rounded, total_of
from gradation.stage_masses import StageMasses
from gradation.workings import Check, RemarkKind, Workings, misfit
from schemas.raw import Catch

_COLUMNS = {
    "retained": "percent retained on",
    "cumulative": "cumulative percent on",
    "passing": "percent passing",
}
_CLOSURE_POINTS = 1.0  # percentages of an initial mass add up to 100 less the loss


class Convention(NamedTuple):
    """passing = top - span * cumulative retained / whole"""

    description: str | None  # None for ours, and for what differs from it only by rounding
    whole: Quantity
    span: Quantity
    top: Quantity
    of_portion: bool = False
    finest_top: Quantity | None = None  # in place of `top`, for the finest sieve alone
    remark: RemarkKind = "convention"
    is_last_resort: bool = False  # only if it explains a whole column that nothing else does


class _Row(NamedTuple):
    name: str
    printed: Quantity
    retained: Quantity
    cumulative: Quantity


def printed_percent(catch: Catch, path: str, column: str) -> Quantity | None:
    field = f"reported_{column}_percent"
    reading = getattr(catch, field)
    return rounded(reading, f"{path}.{field}") if reading else None


def printed_passing(masses: StageMasses, start: Quantity) -> list[Quantity | None]:
    """The lab's percent passing at each sieve, from whichever column it printed."""
    passing: list[Quantity | None] = []
    above: Quantity | None = start
    for index, sieve in enumerate(masses.stage.sieves):
        path = f"{masses.path}.sieves.{index}"
        value = printed_percent(sieve, path, "passing")
        if value is None and (cumulative := printed_percent(sieve, path, "cumulative")):
            value = HUNDRED - cumulative
        if value is None and above and (retained := printed_percent(sieve, path, "retained")):
            value = above - retained
        passing.append(value)
        if value or masses.nodes[index].retained:
            above = value
    return passing


def check_columns_alone(masses: StageMasses, start: Quantity, workings: Workings) -> None:
    """With no masses, the columns of percentages can still contradict each other."""
    checks, floor = workings.checks, workings.limits.percent_floor
    above: Quantity | None = start
    for index, passing in enumerate(printed_passing(masses, start)):
        sieve, name = masses.stage.sieves[index], masses.nodes[index].name
        path = f"{masses.path}.sieves.{index}"
        retained = printed_percent(sieve, path, "retained")
        cumulative = printed_percent(sieve, path, "cumulative")
        if passing and cumulative and sieve.reported_passing_percent:
            subject = f"{_COLUMNS['cumulative']} {name}"
            checks.append(Check("percent", subject, "%", HUNDRED - passing, cumulative, floor))
        if passing and retained and above and (cumulative or sieve.reported_passing_percent):
            subject = f"{_COLUMNS['retained']} {name}"
            checks.append(Check("percent", subject, "%", above - passing, retained, floor))
        above = passing
    pans = [
        printed_percent(dish, f"{masses.path}.pan.{index}", "retained")
        for index, dish in enumerate(masses.stage.pan)
    ]
    if above and pans and all(pans):
        pan = total_of(filter(None, pans))
        checks.append(Check("percent", "percent in the pan", "%", above, pan, _CLOSURE_POINTS))


def check_against_masses(
    masses: StageMasses, conventions: list[Convention], workings: Workings
) -> Convention:
    """Holds each column to the one convention that fits it best. Gives that of `passing`."""
    followed = conventions[0]
    described = set()
    for column in _COLUMNS:
        rows = list(_rows(masses, column))
        if not rows:
            continue
        best: tuple[tuple[int, int], Convention, list[Check]] | None = None
        # A lab mostly works all its columns one way.
        likeliest_first = [followed, *(each for each in conventions if each is not followed)]
        for convention, checks in _explanations(rows, column, likeliest_first, workings):
            fit = misfit(checks)
            if convention.is_last_resort and (fit[0] or (best and not best[0][0])):
                continue
            if best is None or fit < best[0]:
                best = fit, convention, checks
            if fit == (0, 0):
                break
        assert best
        _, followed, checks = best
        workings.checks += checks
        if followed.description and followed.description not in described:
            described.add(followed.description)
            message = f"The lab's percentages in {masses.name} are {followed.description}."
            workings.remark(followed.remark, message, rows[0].printed.paths)
    return followed


def _rows(masses: StageMasses, column: str) -> Iterator[_Row]:
    path, field = f"{masses.path}.sieves", f"reported_{column}_percent"
    for index, (sieve, node) in enumerate(zip(masses.stage.sieves, masses.nodes, strict=True)):
        if (reading := getattr(sieve, field)) and node.retained and node.cumulative:
            written = Quantity(reading.value, reading.step / 2, f"{path}.{index}.{field}")
            yield _Row(node.name, written, node.retained, node.cumulative)
    # The pan's other columns are 100 and 0 by custom, and a washed pan may include the wash.
    pans = masses.stage.pan
    if column == "retained" and len(pans) == 1 and masses.pan and not masses.washed:
        printed = printed_percent(pans[0], f"{masses.path}.pan.0", column)
        if printed and not masses.stage.pan_by_difference:
            yield _Row("the pan", printed, masses.pan, masses.pan)


def _explanations(
    rows: list[_Row], column: str, conventions: list[Convention], workings: Workings
) -> Iterator[tuple[Convention, list[Check]]]:
    # Whole percentages added up can drift by several points: too loose a reading to offer.
    step = min(2 * row.printed.slack for row in rows)
    sums_of_rounded = [False, True] if NOISE < step < 0.5 and column != "retained" else [False]
    floor = workings.limits.percent_floor
    for rounds_each in sums_of_rounded:
        for convention in conventions:
            per_gram = convention.span / convention.whole
            checks, running = [], ZERO
            for row in rows:
                if column == "retained":
                    worked = row.retained * per_gram
                else:
                    if rounds_each:
                        share = row.retained * per_gram
                        running += share.giving(round(share.value / step, 0) * step)
                    top = (convention.finest_top if row is rows[-1] else None) or convention.top
                    worked = top - (running if rounds_each else row.cumulative * per_gram)
                    if column == "cumulative":
                        worked = HUNDRED - worked
                subject = f"{_COLUMNS[column]} {row.name}"
                checks.append(Check("percent", subject, "%", worked, row.printed, floor))
            yield convention, checks
