"""Does the mass that came off the sieves match the mass that went on?"""

from dataclasses import dataclass

from gradation.quantity import HUNDRED, NOISE, Quantity, exceeds, rounded
from gradation.stage_masses import StageMasses
from gradation.workings import Check, Workings, nearest

_CLEAR_WASH_LOSS = 0.05  # of the portion: too much to mistake for an error of closure


@dataclass(slots=True)
class StageClosure:
    limit_percent: float
    basis: Quantity | None = None
    recovered: Quantity | None = None
    loss_percent: float | None = None
    why_unchecked: str | None = None

    @property
    def passed(self) -> bool | None:
        if self.loss_percent is None:
            return None
        return not exceeds(abs(self.loss_percent), self.limit_percent)


def loss_percent(basis: Quantity, recovered: Quantity) -> float:
    return 100 * (basis.value - recovered.value) / basis.value


def close_stage(
    masses: StageMasses, portion: Quantity | None, limit_percent: float, workings: Workings
) -> StageClosure:
    """`portion` is the mass before any washing, on the same footing as the catches."""
    basis = masses.sieved_part or masses.after_wash or portion
    recovered = masses.recovered or _total_with_unlisted_pan(masses, basis)
    closure = StageClosure(limit_percent, basis, recovered or masses.on_sieves)
    if basis is None or basis.value <= NOISE or closure.recovered is None:
        closure.why_unchecked = "no initial mass is given"
        return closure
    if portion and masses.pan and masses.after_wash is basis:
        closure.recovered = _less_washed_fines(masses, closure, portion - basis, workings)
    loss = loss_percent(basis, closure.recovered)
    lost_too_much, gained_too_much = exceeds(loss, limit_percent), exceeds(-loss, limit_percent)
    has_second_weighing = bool(masses.after_wash or masses.sieved_part or masses.printed_total)
    if gained_too_much:
        pass  # no unweighed pan or wash water can explain a gain
    elif masses.stage.pan_by_difference:
        closure.why_unchecked = "the pan was worked out by difference"
    elif recovered is None and (lost_too_much or not has_second_weighing):
        closure.why_unchecked = "the pan was not weighed"
    elif lost_too_much and masses.washed and basis is portion:
        closure.why_unchecked = "the mass after washing is not given"
    if closure.why_unchecked is None:
        closure.loss_percent = loss
    return closure


def _total_with_unlisted_pan(masses: StageMasses, basis: Quantity | None) -> Quantity | None:
    """A printed total above the sieves' sum, unless it only repeats an initial mass."""
    total, on_sieves = masses.printed_total, masses.on_sieves
    if not total or not on_sieves:
        return None
    initial = (basis, *masses.portion)
    if any(mass and abs(total.value - mass.value) <= total.slack + NOISE for mass in initial):
        return None
    return total if exceeds(total.value - on_sieves.value, total.slack + on_sieves.slack) else None


def _less_washed_fines(
    masses: StageMasses, closure: StageClosure, washed_out: Quantity, workings: Workings
) -> Quantity:
    """Some forms, the USACE's among them, add what washed out to the pan."""
    assert masses.pan and closure.recovered and closure.basis
    portion_g = closure.basis.value + washed_out.value
    without = closure.recovered - washed_out
    if (
        washed_out.value > _CLEAR_WASH_LOSS * portion_g
        and not exceeds(washed_out.value, masses.pan.value + washed_out.slack)
        and abs(without.value - closure.basis.value) < washed_out.value / 2
    ):
        message = (
            f"The pan of {masses.name} is taken to include the {washed_out.value:.6g} g washed out."
        )
        workings.remark("assumed", message, masses.pan.paths)
        return without
    return closure.recovered


def check_total_and_loss(
    masses: StageMasses, portion: Quantity | None, closure: StageClosure, workings: Workings
) -> None:
    """Labs total and state a loss in several ways: each is held to the nearest."""
    recovered, basis, stage = closure.recovered, closure.basis, masses.stage
    if recovered is None or masses.on_sieves is None:
        return
    total = masses.printed_total
    if total and total is not recovered:
        totals = [recovered, masses.recovered or recovered, masses.on_sieves]
        if portion and masses.after_wash:
            totals.append(recovered + portion - masses.after_wash)
        worked = nearest(total, totals)
        check = Check("total", f"the total of {masses.name}", "g", worked, total)
        is_initial_mass = any(m and abs(m.value - total.value) <= NOISE for m in (portion, basis))
        if check.agrees or not is_initial_mass:
            workings.checks.append(check)
    if basis is None or closure.loss_percent is None:
        return
    subject = f"the loss of {masses.name}"
    wholes = [basis, portion] if portion and portion.value > NOISE else [basis]
    losses = [whole - recovered for whole in wholes]
    if printed := rounded(stage.reported_loss_g, f"{masses.path}.reported_loss_g"):
        worked = _with_sign_of(printed, losses)
        workings.checks.append(Check("loss", subject, "g", worked, printed))
    if printed := rounded(stage.reported_loss_percent, f"{masses.path}.reported_loss_percent"):
        shares = [loss / whole * HUNDRED for loss in losses for whole in wholes]
        worked = _with_sign_of(printed, shares)
        if not Check("loss", subject, "%", worked, printed).is_exact:
            worked = _with_sign_of(printed, shares[:1])
        floor = workings.limits.loss_floor
        workings.checks.append(Check("loss", subject, "%", worked, printed, floor))


def _with_sign_of(printed: Quantity, losses: list[Quantity]) -> Quantity:
    """Labs print a loss or a gain with either sign."""
    return nearest(printed, (x.giving(sign * x.value) for x in losses for sign in (1, -1)))
