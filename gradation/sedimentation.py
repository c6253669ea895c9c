"""A sedimentation sheet to points on the whole-sample basis."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from gradation import stokes
from gradation.hydrometer import read_hydrometer
from gradation.hydrometer_setup import Setup, open_question, other_conventions, possible_setups
from gradation.quantity import HUNDRED, NOISE, Quantity
from gradation.sieving import SievedStage
from gradation.split import split_passing
from gradation.suspension import PATH, Row, Specimen, above
from gradation.weighed_settling import read_pipette, read_time_weight
from gradation.workings import Check, Node, Workings, misfit, mostly_agree
from schemas.raw import Observation, Sedimentation

_FACTOR_LOOK_UP = 0.012  # tables give a to two places, for Gs to the nearest 0.05
_SAME_TEMPERATURE_MIN = 15  # procedures take none during the first readings
_OWN, _TOTAL = "reported_passing_percent", "reported_total_passing_percent"


@dataclass(slots=True)
class Settled:
    """A sedimentation sheet, worked under one setup."""

    workings: Workings
    rows: list[Row]
    setup: Setup | None = None
    split: Quantity | None = None
    percent_checks: list[Check] = field(default_factory=list)
    printed_of_specimen: bool = False
    nodes: list[Node] = field(default_factory=list)

    @property
    def evidence(self) -> list[Check]:
        """What the lab printed that shows how it meant its readings."""
        return self.percent_checks or [r.corrected_check for r in self.rows if r.corrected_check]


def settle(
    sheet: Sedimentation, specimen: Specimen, stages: Sequence[SievedStage], workings: Workings
) -> Settled:
    def attempt(setup: Setup | None) -> Settled:
        return _work(sheet, specimen, stages, setup, Workings(workings.limits))

    if not any(map(_is_filled_in, sheet.observations)):
        message = "The sedimentation table has no readings."
        workings.remark("remark", message, place=sheet.observations[0].place)
        return Settled(workings, [])
    settled = (
        _best_setup(sheet, attempt, workings) if sheet.method == "hydrometer" else attempt(None)
    )
    workings.checks += settled.workings.checks + settled.percent_checks
    workings.masses += settled.workings.masses
    workings.remarks += settled.workings.remarks
    settled.nodes = [node for row in settled.rows if (node := _node(row, settled))]
    _note_what_is_lacking(settled, workings)
    return settled


def _best_setup(
    sheet: Sedimentation, attempt: Callable[[Setup], Settled], workings: Workings
) -> Settled:
    setups, place = possible_setups(sheet), sheet.observations[0].place
    attempts = [attempt(setup) for setup in setups]
    settled = min(attempts, key=lambda each: misfit(each.evidence))
    setup = settled.setup
    assert setup
    if not any(row.finer for row in settled.rows):
        return settled
    if misfit(settled.evidence)[0]:
        for convention, what in other_conventions(sheet, setup):
            other = attempt(convention)
            if len(other.evidence) == len(settled.evidence) and not misfit(other.evidence)[0]:
                workings.remark("convention", f"The printed results {what}.", place=place)
                settled = other
                break
    if len(setups) == 1 and not mostly_agree(settled.evidence) and settled.evidence:
        added = attempt(replace(setup, adds_correction=True))
        if not misfit(added.evidence)[0]:
            message = (
                "The lab adds a correction that ASTM subtracts: that is its form's way, or a slip."
            )
            workings.remark("ambiguous", message, place=place)
    if question := open_question(setups, setup):
        # A corrected reading shows the correction's sign, but not the hydrometer's scale.
        one_scale = len({each.hydrometer for each in setups}) == 1
        if mostly_agree(settled.evidence if one_scale else settled.percent_checks):
            workings.remark("remark", f"The printed results show that {question}.", place=place)
        else:
            message = f"Nothing on the sheet shows whether {question}."
            workings.remark("ambiguous", message, place=place)
    has_depths = sheet.hydrometer or sheet.depth_calibration or sheet.lowest_mark_cm
    prints_depths = any(r.reported_depth_cm or r.reported_diameter_mm for r in sheet.observations)
    if setup.hydrometer == "151H" and not (has_depths or prints_depths):
        message = (
            "The hydrometer is neither named nor calibrated: its depths are taken as a 151H's."
        )
        workings.remark("assumed", message, place=place)
    return settled


def _lend_temperatures(rows: list[Row], workings: Workings) -> None:
    timed = [
        (row.observation.elapsed_min.value, row) for row in rows if row.observation.elapsed_min
    ]
    taken = [
        (minutes, celsius) for minutes, row in timed if (celsius := row.given("temperature_c"))
    ]
    for minutes, row in timed:
        if taken and row.given("temperature_c") is None:
            at, celsius = min(taken, key=lambda each: abs(each[0] - minutes))
            if abs(at - minutes) <= _SAME_TEMPERATURE_MIN:
                row.nearby_temperature = celsius
                message = f"Readings with no temperature take that at {at:.4g} min."
                workings.remark("remark", message, celsius.paths)


def _is_filled_in(row: Observation) -> bool:
    """Forms list every time, and the start, whether or not anything was read then."""
    if row.elapsed_min and row.elapsed_min.value == 0:
        return False
    weighings = (w for w in (row.aliquot, row.settled) if w)
    return any(w.net or w.gross for w in weighings) or any(
        (
            row.reading,
            row.repeat_readings,
            row.reported_corrected_reading,
            row.reported_passing_percent,
            row.reported_total_passing_percent,
        )
    )


def _work(
    sheet: Sedimentation,
    specimen: Specimen,
    stages: Sequence[SievedStage],
    setup: Setup | None,
    workings: Workings,
) -> Settled:
    rows = [
        Row(observation, f"{PATH}.observations.{index}", sheet)
        for index, observation in enumerate(sheet.observations)
        if _is_filled_in(observation)
    ]
    _lend_temperatures(rows, workings)
    if setup:
        read_hydrometer(rows, specimen, setup, workings)
    elif sheet.method == "pipette":
        read_pipette(rows, specimen, workings)
    else:
        read_time_weight(rows, workings)
    for row in rows:
        _find_size(row, specimen, workings)

    def explains_print(split: Quantity) -> bool:
        checks = _checks(rows, _TOTAL, split, workings) or _checks(rows, _OWN, split, workings)
        return bool(checks) and all(check.agrees for check in checks)

    highest = max((row.finer.value for row in rows if row.finer), default=None)
    specimen_g = specimen.dry.value if specimen.dry else None
    split = split_passing(sheet, specimen_g, stages, highest, explains_print, workings)
    settled = Settled(workings, rows, setup, split)
    own = _checks(rows, _OWN, HUNDRED, workings)
    of_whole = _checks(rows, _OWN, split, workings) if split else []
    settled.printed_of_specimen = bool(own) and (not split or misfit(own) < misfit(of_whole))
    settled.percent_checks = own if settled.printed_of_specimen else of_whole
    if split:
        settled.percent_checks += _checks(rows, _TOTAL, split, workings)
    return settled


def _find_size(row: Row, specimen: Specimen, workings: Workings) -> None:
    elapsed = above(row.given("elapsed_min"), 0, "The elapsed time", workings)
    depth = above(row.depth_cm, 0, f"The depth of fall {row.when}", workings)
    temperature, gravity = row.given("temperature_c"), specimen.specific_gravity
    if temperature and not 0 <= temperature.value <= 100:
        message = f"A suspension cannot be at {temperature.value:.4g} °C."
        workings.remark("impossible", message, temperature.paths)
    elif elapsed and depth and temperature and gravity:
        size = stokes.diameter_mm(temperature.value, gravity.value, depth.value, elapsed.value)
        row.size = elapsed.giving(size, gravity, temperature, depth)
        if printed := row.printed("reported_diameter_mm"):
            floor = printed.slack + size * workings.limits.diameter_tolerance_percent / 100
            subject = f"the diameter {row.when}"
            workings.checks.append(Check("diameter", subject, "mm", row.size, printed, floor))
    elif row.observation.nominal_size_mm is None:
        row.need(elapsed, "the elapsed time")
        row.need(temperature, "the temperature")
        row.need(gravity, "the specific gravity")
        if not row.lacking:
            row.need(depth, "the depth of fall")


def _checks(rows: list[Row], column: str, split: Quantity, workings: Workings) -> list[Check]:
    checks = []
    for row in rows:
        if row.finer and (printed := row.printed(column)):
            worked = row.finer * split * Quantity(row.printed_over_ours / 100)
            floor = workings.limits.sedimentation_percent_floor
            if row.trials:
                for_factor = _FACTOR_LOOK_UP * abs(worked.value)
                for_correction = row.look_up_divisions * row.points_a_division * split.value / 100
                floor = max(floor, printed.slack + max(for_factor, for_correction))
            checks.append(
                Check("percent", f"percent finer {row.when}", "%", worked, printed, floor)
            )
    return checks


def _node(row: Row, settled: Settled) -> Node | None:
    printed_size = row.printed("reported_diameter_mm")
    size = row.size or printed_size or row.given("nominal_size_mm")
    if size is None or not 0 < size.value < math.inf:
        return None
    printed = row.printed(_TOTAL)
    if printed is None and (printed := row.printed(_OWN)) and settled.printed_of_specimen:
        printed = printed * settled.split / HUNDRED if settled.split else None
    ours = None
    if row.finer and settled.split:
        # A hydrometer is read to half a division, which counts when judging the curve.
        finer = Quantity(row.finer.value, abs(row.points_a_division) / 2, (row.finer,))
        ours = settled.split * finer / HUNDRED
    return Node(
        size.value,
        ours or printed,
        row.sheet.method,
        recomputed=ours is not None and size is not printed_size,
        place=row.observation.place,
        reported_passing=printed.value if printed else None,
        reported_size_mm=printed_size.value if printed_size else None,
    )


def _note_what_is_lacking(settled: Settled, workings: Workings) -> None:
    rows = settled.rows
    for row in rows:
        row.need(settled.split, "the percent passing the split sieve")
        if _node(row, settled) is None and not row.lacking:
            row.need(None, "a diameter above zero")
    short = [row for row in rows if row.lacking]
    if not short:
        return
    lacking = " and ".join(dict.fromkeys(name for row in short for name in row.lacking))
    method = rows[0].sheet.method.replace("_", "-")
    which = "" if len(short) == len(rows) else f" {', '.join(row.when for row in short[:5])}"
    place = short[0].observation.place
    # One printed column may be of the specimen or of the sample: only recomputing can tell.
    is_whole = bool(settled.split and settled.split.value >= 99.5 - NOISE)
    basis_is_known = (
        is_whole or bool(settled.percent_checks) or all(r.printed(_TOTAL) for r in short)
    )
    if basis_is_known and all((node := _node(row, settled)) and node.passing for row in short):
        message = f"The {method} results{which} are the lab's own. Recomputing needs {lacking}."
        workings.remark("reported_only", message, place=place)
    else:
        message = f"The {method} results{which} cannot be worked out without {lacking}."
        workings.remark("missing", message, place=place)
