"""What share of the whole sample does a sedimentation specimen stand for?"""

from collections.abc import Callable, Sequence

from gradation.curve import Curve, same_size
from gradation.quantity import HUNDRED, Quantity, exceeds, rounded
from gradation.sieving import SievedStage
from gradation.suspension import PATH
from gradation.workings import Check, Node, Workings
from schemas.raw import Sedimentation

_USUAL_SPLIT_MM = 2.0
_SAME_PORTION = 0.002  # one mass, rounded in two ways


def split_passing(
    sheet: Sedimentation,
    specimen_g: float | None,
    stages: Sequence[SievedStage],
    highest_finer: float | None,
    explains_print: Callable[[Quantity], bool],
    workings: Workings,
) -> Quantity | None:
    """Percent passing the split sieve. `highest_finer` is in percent of the specimen."""
    place = sheet.observations[0].place
    printed = rounded(sheet.split_passing_percent, f"{PATH}.split_passing_percent")
    nodes = [node for stage in stages for node in stage.masses.nodes if node.passing]
    if sheet.split_size_mm and sheet.split_size_mm > 0:
        ours = _passing_at(nodes, sheet.split_size_mm)
        subject = f"percent passing the {sheet.split_size_mm:g} mm split"
        if ours and printed:
            floor = workings.limits.sedimentation_percent_floor
            workings.checks.append(Check("working", subject, "%", ours, printed, floor))
        if ours or stages or printed:
            return ours or _as_written(printed)
        message = f"No {subject} is given: the percentages are of the specimen."
        workings.remark("assumed", message, place=place)
    if printed or not stages:
        return _as_written(printed) or HUNDRED
    for stage in reversed(stages):
        if is_same_portion(stage.portion, specimen_g):
            return stage.start
    if not nodes:
        return None
    finest = min(nodes, key=lambda node: node.size_mm)
    assert finest.passing
    guesses = [
        (f"passed {name}", passing)
        for name, passing in (
            ("No. 10 (2 mm)", _passing_at(nodes, _USUAL_SPLIT_MM)),
            *((node.name, node.passing) for node in reversed(nodes)),
        )
        if passing
    ]
    ceiling = finest.passing.value + workings.limits.jump_percent
    confirmed = [g for g in guesses if g[1].value < 100 and explains_print(g[1])]
    possible = [g for g in guesses if not exceeds(g[1].value * (highest_finer or 0) / 100, ceiling)]
    what, passing = (confirmed or possible or guesses)[0]
    message = (
        f"The sheet does not say what the {sheet.method.replace('_', '-')} specimen is of: "
        f"taken as what {what}, {passing.value:.1f} % of the sample."
    )
    workings.remark("assumed", message, place=place)
    return passing


def is_same_portion(portion: Quantity | None, specimen_g: float | None) -> bool:
    return bool(portion and specimen_g and abs(portion.value / specimen_g - 1) < _SAME_PORTION)


def _as_written(printed: Quantity | None) -> Quantity | None:
    return printed.giving(printed.value) if printed else None


def _passing_at(nodes: Sequence[Node], size_mm: float) -> Quantity | None:
    for node in nodes:
        if same_size(node.size_mm, size_mm):
            return node.passing
    value = Curve((n.size_mm, n.passing.value) for n in nodes if n.passing).passing_at(size_mm)
    return None if value is None else Quantity(value)
