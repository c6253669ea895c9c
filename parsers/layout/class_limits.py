"""Tables of size classes, where a figure may belong to a class's upper limit, not its lower."""

from itertools import pairwise

from parsers.layout.parts import Part, Row
from parsers.layout.runs import Run, is_one_row_along
from schemas.raw import Note

_WITHIN_POINTS = 0.15


def settle_class_limits(run: Run, part: Part) -> None:
    """Leave every figure on the size that retained it, or that it passed."""
    by_class = any(e.name and e.name.other_end is not None for e in run.entries) or any(
        is_one_row_along(run, alias) for alias in run.aliases
    )
    if by_class:
        if _passing_counts_its_own_class(part.rows):
            _drop(part, "percent_passing", "percent_cumulative")
    elif _passing_counts_its_own_class(part.rows) and not part.has_masses:
        _drop(part, "percent_retained", "percent_cumulative")
    elif _names_upper_limits(run, part):
        for row, finer in pairwise(part.rows):
            row.size_mm, row.label, row.nominal_mm = finer.size_mm, finer.label, finer.nominal_mm
        part.rows[-1].size_mm = None
        message = "The sizes are the upper limits of classes; each amount lies on the next size."
        part.notes.append(Note(kind="assumed", message=message, place=part.place))


def _passing_counts_its_own_class(rows: list[Row]) -> bool:
    """Instruments print, beside each class, the share finer than its upper limit."""
    amounts = [
        row.values.get("percent_retained") or row.values.get("mass_retained") for row in rows
    ]
    passing = [row.values.get("percent_passing") for row in rows]
    whole = sum(amount.value for amount in amounts if amount)
    top = max((each.value for each in passing if each), default=0)
    if len(rows) < 4 or whole <= 0 or not top:
        return False
    to_percent = 100 / whole if any("mass_retained" in row.values for row in rows) else 1
    scale = 100 if top <= 1.001 else 1
    own, finer = [], []
    for (above, below), pair in zip(pairwise(passing), pairwise(amounts), strict=True):
        if above and below and pair[0] and pair[1]:
            step = (above.value - below.value) * scale
            factor = to_percent * (scale if to_percent == 1 and whole < 1.05 else 1)
            own.append(abs(step - pair[0].value * factor))
            finer.append(abs(step - pair[1].value * factor))
    return len(own) >= 3 and max(own) <= _WITHIN_POINTS and sum(finer) > 4 * sum(own) + 0.5


def _names_upper_limits(run: Run, part: Part) -> bool:
    names = [entry.name for entry in run.entries if entry.name and not entry.is_pan]
    metric = run.unit != "phi" and all(name.unit != "phi" for name in names)
    said = all(name.bound == "<" for name in names) or run.tags & {"upper", "lower"} == {"upper"}
    passes = any("percent_passing" in row.values for row in part.rows)
    pan = any(row.size_mm is None and row.values for row in part.rows)
    return metric and said and not passes and not pan and len(part.rows) > 2


def _drop(part: Part, *roles: str) -> None:
    for row in part.rows:
        for role in roles:
            row.values.pop(role, None)
