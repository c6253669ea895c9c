"""Percent passing through a chain of split and washed stages."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from gradation.closure import StageClosure, check_total_and_loss, close_stage, loss_percent
from gradation.curve import same_size
from gradation.printed_percent import (
    Convention,
    check_against_masses,
    check_columns_alone,
    printed_passing,
)
from gradation.quantity import HUNDRED, NOISE, ONE, ZERO, Quantity, exceeds
from gradation.stage_masses import StageMasses
from gradation.workings import RemarkKind, Workings

# What a stage's masses are divided by: its initial mass, the sum with the pan, the sum of the
# sieves alone, or nothing because only the printed percentages can be used.
Basis = Literal["initial", "sum", "sieves", "printed", "unknown"]
_SPLIT_WEIGHED_AIR_DRY_MM = 1.9  # No. 10 and coarser


@dataclass(slots=True)
class SievedStage:
    masses: StageMasses
    start: Quantity | None  # percent of the whole sample that passed the stage before
    portion: Quantity | None = None
    basis: Basis = "unknown"
    whole: Quantity | None = None  # the mass that the catches are shares of
    closure: StageClosure | None = None
    end: Quantity | None = None
    printed_end: Quantity | None = None


def sieve_stage(
    masses: StageMasses,
    before: SievedStage | None,
    closure_limit_percent: float,
    workings: Workings,
    *,
    has_finer_part: bool,
) -> SievedStage:
    """Fills in the stage's nodes. `has_finer_part`: another stage or a sedimentation follows."""
    sieved = SievedStage(masses, before.end if before else HUNDRED)
    printed = printed_passing(masses, sieved.start or HUNDRED)
    _check_order(masses, before, workings)
    if masses.on_sieves is None:
        sieved.basis = "printed" if any(printed) else "unknown"
        check_columns_alone(masses, sieved.start or HUNDRED, workings)
        of_portion = _restarts_at_100(masses, before, printed)
        if not any(printed):
            message = f"No mass or percentage is given for {masses.name}."
            workings.remark("missing", message, place=masses.nodes[0].place)
    else:
        checks_before = len(workings.checks)
        sieved.portion = _portion_as_weighed(masses, closure_limit_percent, workings)
        sieved.closure = close_stage(masses, sieved.portion, closure_limit_percent, workings)
        check_total_and_loss(masses, sieved.portion, sieved.closure, workings)
        _choose_whole(sieved, printed, has_finer_part, workings)
        of_portion = _recompute(sieved, before, printed, workings)
        if sieved.basis == "printed":
            _drop_circular_check(sieved, workings)
        percents = [c for c in workings.checks[checks_before:] if c.kind == "percent"]
        _note_doubts(sieved, printed, bool(percents) and all(c.agrees for c in percents), workings)
    for node, value in zip(masses.nodes, printed, strict=True):
        if value and of_portion and sieved.start:
            value = value * sieved.start / HUNDRED
        node.reported_passing = value.value if value else None
        node.passing = node.passing or value
        sieved.end, sieved.printed_end = node.passing or sieved.end, value
    return sieved


def _check_order(masses: StageMasses, before: SievedStage | None, workings: Workings) -> None:
    for coarser, finer in pairwise(masses.nodes):
        if finer.size_mm > coarser.size_mm and finer.retained:
            message = f"{finer.name} is listed below the finer {coarser.name}."
            workings.remark("ambiguous", message, place=finer.place)
    if before is None:
        return
    split = before.masses.nodes[-1]
    for node in masses.nodes:
        is_coarser = node.size_mm > split.size_mm and not same_size(node.size_mm, split.size_mm)
        if is_coarser and node.retained and node.retained.value > 0:
            message = f"{node.name} holds soil in {masses.name}, which had passed {split.name}."
            workings.remark("ambiguous", message, node.retained.paths)
            return


def _restarts_at_100(
    masses: StageMasses, before: SievedStage | None, printed: list[Quantity | None]
) -> bool:
    """Percentages that begin again at 100 on the split sieve are of the portion."""
    if before is None or printed[0] is None or printed[0].value != 100:
        return False
    return same_size(masses.nodes[0].size_mm, before.masses.nodes[-1].size_mm)


def _portion_as_weighed(masses: StageMasses, limit: float, workings: Workings) -> Quantity | None:
    """The dry mass, unless the catches were weighed as moist as the portion."""
    dry, moist = masses.portion
    if not (dry and moist and masses.recovered and min(dry.value, moist.value) > NOISE):
        return dry or moist
    gains_on_dry = exceeds(-loss_percent(dry, masses.recovered), limit)
    closes_on_moist = not exceeds(abs(loss_percent(moist, masses.recovered)), limit)
    if gains_on_dry and closes_on_moist and _is_coarse_split(masses):
        message = f"The masses of {masses.name} add up to its air-dry mass: taken as air-dry."
        workings.remark("assumed", message, moist.paths)
        return moist
    return dry


def _is_coarse_split(masses: StageMasses) -> bool:
    """A dry split whose fractions the standards let a lab weigh without oven-drying them."""
    written_dry = masses.stage.portion.dry is not None
    is_coarse = masses.nodes[-1].size_mm > _SPLIT_WEIGHED_AIR_DRY_MM
    return is_coarse and not masses.washed and not written_dry


def _choose_whole(
    sieved: SievedStage, printed: list[Quantity | None], has_finer_part: bool, workings: Workings
) -> None:
    masses, stage, closure = sieved.masses, sieved.masses.stage, sieved.closure
    assert masses.on_sieves and closure and closure.recovered
    last = next(
        value for value, n in zip(printed[::-1], masses.nodes[::-1], strict=True) if n.retained
    )
    whole, lacking = None, "the initial dry mass"
    if sieved.portion and masses.sieved_part:
        lacking = "the mass after washing"
        if masses.after_wash and masses.after_wash.value > NOISE:
            whole, sieved.basis = sieved.portion * masses.sieved_part / masses.after_wash, "initial"
    elif sieved.portion:
        whole, sieved.basis = sieved.portion, "initial"
    elif masses.washed:
        lacking = "the dry mass before washing"
    elif masses.recovered or stage.sum_is_whole:
        whole, sieved.basis = closure.recovered, "sum"
    elif closure.recovered is masses.printed_total:
        whole, sieved.basis = closure.recovered, "sum"
        message = (
            f"The total of {masses.name} is more than its sieves hold: the rest is taken as pan."
        )
        workings.remark("assumed", message, whole.paths)
    elif not has_finer_part and _may_end_here(masses, last):
        whole, sieved.basis = masses.on_sieves, "sieves"
    if whole and whole.value > NOISE:
        sieved.whole = whole
    elif whole:
        sieved.basis = "unknown"
        message = f"No percentage can be taken of the {whole.value:.6g} g of {masses.name}."
        workings.remark("impossible", message, whole.paths)
    elif last:
        sieved.basis = "printed"
        sieved.whole = _whole_implied_by(last, masses.on_sieves, sieved.start)
        message = f"The percentages of {masses.name} are the lab's own: {lacking} is not given."
        workings.remark("reported_only", message, last.paths)
    else:
        message = f"Percent passing in {masses.name} needs {lacking}, which is not given."
        workings.remark("missing", message, place=masses.nodes[0].place)


def _may_end_here(masses: StageMasses, last_printed: Quantity | None) -> bool:
    """With no pan and no initial mass: may the sieves be taken to hold everything?"""
    if last_printed:
        return not exceeds(last_printed.value, last_printed.slack)
    if masses.number > 1:  # a sample is split because it has fines
        return False
    is_cumulative = not any(sieve.retained for sieve in masses.stage.sieves)
    return masses.printed_total is not None or not is_cumulative


def _whole_implied_by(
    passing: Quantity, on_sieves: Quantity, start: Quantity | None
) -> Quantity | None:
    if start is None or on_sieves.value <= NOISE:
        return None
    held = start - passing
    if held.value <= 10 * held.slack + NOISE or start.value <= NOISE:
        return None
    return on_sieves * start / held


def _drop_circular_check(sieved: SievedStage, workings: Workings) -> None:
    """The percentage that gave the implied mass cannot be confirmed by it."""
    used = set(sieved.whole.paths) if sieved.whole else set()
    workings.checks[:] = [
        check
        for check in workings.checks
        if not (
            check.kind == "percent"
            and check.reading_paths[0].startswith(f"{sieved.masses.path}.")
            and check.reading_paths[0] in used
        )
    ]


def _recompute(
    sieved: SievedStage,
    before: SievedStage | None,
    printed: list[Quantity | None],
    workings: Workings,
) -> bool:
    """Sets each node's passing. True when the lab's percentages are of the portion."""
    start, whole = sieved.start, sieved.whole
    if start is None or whole is None or not whole.value > NOISE:
        return False
    if sieved.basis != "printed":
        above_the_soil = True
        for node in sieved.masses.nodes:
            above_the_soil = above_the_soil and node.cumulative is None
            if cumulative := ZERO if above_the_soil else node.cumulative:
                node.passing, node.recomputed = start * (ONE - cumulative / whole), True
    conventions = _conventions(sieved, start, whole, before.printed_end if before else None)
    if sieved.basis == "sum":
        conventions += _of_unprinted_mass(sieved, start, printed)
    return check_against_masses(sieved.masses, conventions, workings).of_portion


def _conventions(
    sieved: SievedStage, start: Quantity, whole: Quantity, printed_start: Quantity | None
) -> list[Convention]:
    masses, closure = sieved.masses, sieved.closure
    wholes: list[tuple[str | None, Quantity]] = [(None, whole)]
    loss = None
    if closure and closure.loss_percent is not None and closure.basis and closure.recovered:
        loss = closure.basis - closure.recovered
        wholes.append(("of the recovered mass, ours of the initial mass", whole - loss))
    moist = masses.portion.moist
    if moist and moist is not whole and _is_coarse_split(masses):
        wholes.append(("of the air-dry mass, ours of the oven-dry mass", moist))
    wholes = [(description, mass) for description, mass in wholes if mass.value > NOISE]
    starts = [start, printed_start.giving(printed_start.value)] if printed_start else [start]
    conventions = [Convention(text, mass, top, top) for top in starts for text, mass in wholes]
    if loss:
        text = "added up from the pan, so that the loss falls on the coarse side"
        from_pan = start * (ONE - loss / whole)
        conventions.append(Convention(text, whole, start, from_pan))
        if masses.washed:  # AASHTO T 11 with T 27
            text = "of the initial mass, but for the fines: those are the wash loss and the pan"
            conventions.append(Convention(text, whole, start, start, finest_top=from_pan))
    if masses.sieved_part and masses.sieved_part.value > NOISE:
        wholes.append((None, masses.sieved_part))
    if start is not HUNDRED or masses.sieved_part:
        text = "of the portion sieved, ours of the whole sample"
        conventions += [Convention(text, mass, HUNDRED, HUNDRED, True) for _, mass in wholes]
    return conventions


def _of_unprinted_mass(
    sieved: SievedStage, start: Quantity, printed: list[Quantity | None]
) -> list[Convention]:
    """A report may leave out the initial mass that its percentages were worked out on."""
    masses, last = sieved.masses, printed[-1]
    assert masses.on_sieves and sieved.whole and sieved.closure
    implied = _whole_implied_by(last, masses.on_sieves, start) if last else None
    if implied is None or sum(map(bool, printed)) < 3:
        return []
    text = f"of about {implied.value:.4g} g, which the sheet does not show; ours are of the sum"
    is_far = exceeds(abs(loss_percent(implied, sieved.whole)), sieved.closure.limit_percent)
    remark: RemarkKind = "ambiguous" if is_far else "convention"
    return [Convention(text, implied, start, start, remark=remark, is_last_resort=True)]


def _note_doubts(
    sieved: SievedStage, printed: list[Quantity | None], printed_agree: bool, workings: Workings
) -> None:
    """What is lacking is harmless if closure or the lab's percentages bear the curve out."""
    masses = sieved.masses
    closes = bool(sieved.closure and sieved.closure.passed)
    if sieved.portion and masses.portion.dry is None and not closes:
        message = f"The initial mass of {masses.name} is moist or air-dry, with no water content"
        if printed_agree:
            workings.remark("assumed", f"{message}: used as it is.", sieved.portion.paths)
        else:
            workings.remark("missing", f"{message}.", sieved.portion.paths)
    weighed = [index for index, node in enumerate(masses.nodes) if node.retained]
    is_cumulative = any(sieve.cumulative for sieve in masses.stage.sieves)
    for index in range(weighed[0], len(masses.nodes)):
        node = masses.nodes[index]
        if node.retained or printed[index]:
            continue
        if closes or printed_agree or is_cumulative or index > weighed[-1]:
            message = f"No mass is given for {node.name}: taken as a sieve that was not used."
            workings.remark("assumed", message, place=node.place)
        else:
            workings.remark("missing", f"No mass is given for {node.name}.", place=node.place)
