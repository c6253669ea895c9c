"""What share of the whole sample does a sedimentation specimen stand for?"""

from collections.abc import Callable, Sequence

from gradation.curve import Curve, same_size
from gradation.quantity import HUNDRED, Quantity, exceeds, rounded
from gradation.sieving import SievedStage
from gradation.suspension import PATH
from gradation.workings import Check, Node, Workings
from schemas.raw import Sedimentation

_USUAL_SPLITS_MM = (2.0, 0.075, 0.063, 0.425, 4.75)  # the likeliest first
_SAME_SHARE_POINTS = 0.5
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
    if stages[-1].masses.sieved_part:  # the USACE's combined analysis settles what was washed out
        return stages[-1].end
    return _unstated_split(sheet, stages, nodes, highest_finer or 0, explains_print, workings)


def _unstated_split(
    sheet: Sedimentation,
    stages: Sequence[SievedStage],
    nodes: list[Node],
    highest_finer: float,
    explains_print: Callable[[Quantity], bool],
    workings: Workings,
) -> Quantity:
    """ASTM takes the specimen from what passed No. 10, and many labs from the finest sieve."""
    finest = min(nodes, key=lambda node: node.size_mm)
    assert finest.passing
    usual = [node for size in _USUAL_SPLITS_MM for node in nodes if same_size(node.size_mm, size)]
    guesses = [(node.name, node.passing) for node in (*usual, finest) if node.passing]
    if no_10 := _passing_at(nodes, _USUAL_SPLITS_MM[0]):
        guesses.insert(0, ("No. 10 (2 mm)", no_10))
    # Percentages of the specimen fit a split of 100 whatever the true one.
    confirmed = [g for g in guesses if g[1].value < 100 and explains_print(g[1])]
    # No more can be in suspension than passed the finest sieve.
    ceiling = finest.passing.value + workings.limits.jump_percent
    first = guesses[0]
    if exceeds(first[1].value * highest_finer / 100, ceiling):
        first = finest.name, finest.passing
    name, passing = confirmed[0] if confirmed else first
    was_split_there = len(stages) > 1 and stages[-1].start is passing
    message = (
        f"The sheet does not say what the {sheet.method.replace('_', '-')} specimen is of: "
        f"taken as what passed {name}, {passing.value:.1f} % of the sample"
    )
    place = sheet.observations[0].place
    if confirmed:
        workings.remark("remark", f"{message}, as the printed results show.", place=place)
    elif was_split_there or passing.value - finest.passing.value <= _SAME_SHARE_POINTS:
        is_forced = passing is no_10 and not was_split_there
        workings.remark("remark" if is_forced else "assumed", f"{message}.", place=place)
    else:
        message += (
            f". It may be of the {finest.passing.value:.1f} % that passed {finest.name}; "
            "a profile settles it with split_size_mm."
        )
        workings.remark("ambiguous", message, place=place)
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
