"""What each column of a sample holds.

Labels speak first. Where they are vague or absent, arithmetic between the columns decides, then
the profile, the title and the shape of the numbers. What is still open is not guessed.
"""

from statistics import median

from parsers.layout.arithmetic import present, shape_of, sums_to_whole
from parsers.layout.grouping import relate
from parsers.layout.parts import MASS_ROLES
from parsers.layout.roles import SIEVE_COLUMNS
from parsers.layout.series import SETTLED, Group, Series, common_shape
from parsers.layout.tables import Table
from parsers.layout.tares import has_tails

_PASSING_SYMBOLS = ("p", "f", "n")
_CHOICES = '"mass_retained", "mass_cumulative", "percent_retained", "percent_cumulative"'
UNSETTLED = (
    "nothing says what the numbers beside the sizes are, and their meanings give different "
    f'curves; a profile settles it with values = {_CHOICES} or "percent_passing"'
)


def settle_roles(table: Table, groups: list[Group]) -> bool:
    """Settle the columns that labels left vague. False when their meaning stays open."""
    for group in groups:
        if len(group.series) > 1:
            relate(group.series)
    for said in ("mass", "retained", "cumulative", "percent", None):
        waiting = [
            (group, series)
            for group in groups
            for series in group.series
            if series.column.role == said and (said or not _gives_a_curve(group))
        ]
        if not waiting:
            continue
        role, why, guessed = _role_of(table, said, waiting)
        for group, series in waiting:
            if role and not (_gives_a_curve(group) and role in group.by_role()):
                group.guessed = guessed and not _gives_a_curve(group)
                series.column.role, series.column.why = role, why
    return any(_gives_a_curve(group) for group in groups)


def _gives_a_curve(group: Group) -> bool:
    return bool(group.by_role().keys() - {"tare"})


def _role_of(
    table: Table, said: str | None, waiting: list[tuple[Group, Series]]
) -> tuple[str | None, str, bool]:
    """One role for all these columns, its reason, and whether it is a guess."""
    columns = [series for _, series in waiting if present(series.numbers)]
    others = waiting[0][0].by_role().keys()
    profile = table.sheet.profile.values
    if profile and not others and (said is None or said in profile or said == "retained"):
        return profile, "the profile", False
    shape = common_shape(columns)
    numbers = [number for series in columns for number in present(series.numbers)]
    if not numbers:
        return None, "", False
    in_range = max(numbers) <= 100.5
    signed = any(series.signed for series in columns)
    context = None if others else SIEVE_COLUMNS.match(table.context - {"size", "sieve", "result"})
    unfit = "percent" in (context or "") and not in_range
    if unfit or ("cumulative" in (context or "") and shape == "humped"):
        context = None  # words near the table that are not its title
    if context == "percent_passing" and said in (None, "percent", "cumulative") and in_range:
        if shape in ("falling", "flat", "unclear"):
            return context, "the title", False
    elif said is None and context in SETTLED - {"gross", "tare"}:
        return context, "the title", False
    elif said is None and context in ("mass", "retained", "cumulative", "percent"):
        said = context
    percent = signed or said == "percent" or (said == "cumulative" and "percent" in table.context)
    whole = all(sums_to_whole(present(series.numbers), 0.06) for series in columns)
    why = "its heading and the shape of its numbers"
    if said == "mass":
        return "mass_retained", "its heading", False
    if said == "retained":
        percent |= whole or (in_range and not others.isdisjoint(MASS_ROLES[:2]))
        return ("percent_retained" if percent else "mass_retained"), why, False
    if said == "cumulative" and shape != "falling":
        ends = [present(series.numbers)[-1] for series in columns]
        percent |= all(sums_to_whole([end], 0.3) for end in ends)
        return ("percent_cumulative" if percent else "mass_cumulative"), why, False
    if percent or said == "cumulative":
        return _percent_role(columns, shape) if in_range else None, why, said is None
    return _unlabelled_role(columns, shape, whole), "the shape of its numbers", True


def _percent_role(columns: list[Series], shape: str) -> str | None:
    sums = [sum(present(series.numbers)) for series in columns]
    whole = 1.0 if max(max(present(series.numbers)) for series in columns) <= 1.001 else 100.0
    if all(abs(total / whole - 1) <= 0.03 for total in sums) or shape == "humped":
        return "percent_retained" if median(sums) <= 1.05 * whole else None
    if median(sums) <= 1.05 * whole:
        return None
    return {"falling": "percent_passing", "rising": "percent_cumulative"}.get(shape)


def _unlabelled_role(columns: list[Series], shape: str, whole: bool) -> str | None:
    values = [present(series.numbers) for series in columns]
    tops = [max(each) for each in values]
    if whole:
        return "percent_retained"
    if shape == "humped":
        if _may_be_percent_without_pan(columns):
            return None
        return "mass_retained" if sum(map(has_tails, values)) * 2 >= len(values) else None
    reaches_whole = any(abs(top - 100) < 1e-6 or top == 1 for top in tops) and max(tops) < 100.001
    # Masses might fall from sieve to sieve and start just under 100 g once, but not time and again.
    top = 1 if max(tops) <= 1 else 100
    near_whole = 0.8 * top <= median(tops) <= max(tops) <= top and all(
        shape_of(each) in ("falling", "flat") for each in values
    )
    symbol = columns[0].column.heading.casefold() in _PASSING_SYMBOLS
    often = near_whole and (len(values) >= 3 or symbol)
    if shape == "falling" and (reaches_whole or often) and len(values[0]) >= 4:
        return "percent_passing"
    if shape == "rising" and all(sums_to_whole([top], 0.05) for top in tops):
        return "percent_cumulative"
    return None


def _may_be_percent_without_pan(columns: list[Series]) -> bool:
    """Several samples that each come to a little under 100: the rest may be their fines."""
    has_pan = any(present(series.numbers[series.sieves :]) for series in columns)
    sums = [sum(present(series.numbers)) for series in columns]
    return not has_pan and len(sums) > 1 and 70 < min(sums) < 99.5 and max(sums) <= 100.1
