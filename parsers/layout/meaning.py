"""Which columns of a table belong to which sample, and what each holds.

Labels speak first. Where they are vague or absent, arithmetic between the columns decides, then
the profile, the title and the shape of the numbers. What is still open is not guessed.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from statistics import median

from parsers.layout import arithmetic
from parsers.layout.arithmetic import Numbers, present, shape_of, sums_to_whole
from parsers.layout.headings import Column, name_in
from parsers.layout.parts import MASS_ROLES, PERCENT_ROLES
from parsers.layout.roles import SIEVE_COLUMNS
from parsers.layout.tables import Table

_SETTLED = frozenset({*MASS_ROLES, *PERCENT_ROLES})
_MOST_RELATED_COLUMNS = 9
_CHOICES = '"mass_retained", "mass_cumulative", "percent_retained", "percent_cumulative"'
UNSETTLED = (
    "nothing says what the numbers beside the sizes are, and their meanings give different "
    f'curves; a profile settles it with values = {_CHOICES} or "percent_passing"'
)


@dataclass
class Series:
    """One column of one sample, coarse to fine."""

    column: Column
    numbers: Numbers
    sieves: int  # how many of the numbers come before the pan's
    signed: bool = False  # written with percent signs

    @property
    def on_sieves(self) -> list[float]:
        return present(self.numbers[: self.sieves])


@dataclass
class Group:
    """The columns of one sample."""

    series: list[Series] = field(default_factory=list)
    name: str = ""
    guessed: bool = False

    def by_role(self) -> dict[str, Series]:
        roles: dict[str, Series] = {}
        for series in self.series:
            role = series.column.role
            if role in _SETTLED and role and (role not in roles or "total" in series.column.tags):
                roles[role] = series
        return roles


def group_columns(table: Table, columns: list[Series]) -> list[Group]:
    """Split a table's columns among its samples."""
    columns = [replace(series, column=replace(series.column)) for series in columns]
    if len(columns) <= _MOST_RELATED_COLUMNS and _relate(columns):
        return [Group(columns)]
    counts = Counter(series.column.role for series in columns)
    repeated = {role for role, count in counts.items() if count > 1}
    labelled = counts.keys() - {None}
    names = [name_in(table.sheet, series.column.texts) for series in columns]
    shared_names = {
        name for name, s in zip(names, columns, strict=True) if name and s.column.role
    } & {name for name, s in zip(names, columns, strict=True) if not s.column.role}
    if not repeated - {None} and labelled and not shared_names:
        coded = sum(any(map(str.isdigit, name)) for name in names)
        if not (None in repeated and coded == len(columns)):
            return [Group(columns)]
    groups: dict[str, Group] = {}
    for name, series in zip(names, columns, strict=True):
        groups.setdefault(name, Group(name=name)).series.append(series)
    result = [each for group in groups.values() for each in _split_at_repeats(group)]
    tares = [series for series in columns if series.column.role == "tare"]
    for group in result:
        if len(tares) == 1 and "gross" in group.by_role() and "tare" not in group.by_role():
            group.series.append(tares[0])
    if not table.sheet.across and labelled and None in counts and not shared_names:
        result = [g for g in result if any(s.column.role for s in g.series) or _is_code(g.name)]
    return result


def _is_code(name: str) -> bool:
    return any(map(str.isdigit, name)) or len(name) == 1


def _split_at_repeats(group: Group) -> list[Group]:
    """`mass, %, mass, %` is two samples; `mass, %, %` is one with two ways to say it."""
    roles = [series.column.role for series in group.series]
    period = next((i for i in range(1, len(roles)) if roles[i] == roles[0]), len(roles))
    if period == len(roles) or roles != roles[:period] * (len(roles) // period):
        return [group]
    return [Group(group.series[i : i + period], group.name) for i in range(0, len(roles), period)]


def _relate(columns: list[Series]) -> bool:
    """Give open columns their roles by arithmetic. True when that ties all columns together."""
    if len(columns) < 2 or all(series.column.role in _SETTLED for series in columns):
        return False
    roles: dict[int, str] = {}
    weighed = [i for i, s in enumerate(columns) if s.column.role not in ("percent", *PERCENT_ROLES)]
    triples = arithmetic.weighings([columns[i].numbers for i in weighed])
    if triple := next(triples, None):
        roles = {weighed[i]: r for i, r in zip(triple, ("gross", "tare", "mass"), strict=True)}
    best: dict[int, str] = {}
    for index, source in enumerate(columns):
        if roles and roles.get(index) != "mass":
            continue
        for own_role, individual in _as_individual(source):
            found = {
                other: role
                for other, target in enumerate(columns)
                if other != index and other not in roles
                if (role := arithmetic.derived_role(target.numbers, individual))
                if _may_be(target, role)
            }
            if own_role == "percent_retained":
                found = {other: role.replace("mass_", "percent_") for other, role in found.items()}
            if len(found) >= len(best) and (found or roles):
                best = found | {index: own_role}
    roles |= best
    if not roles and len(columns) == 2 and arithmetic.complements(*(s.numbers for s in columns)):
        falls = shape_of(columns[0].on_sieves) == "falling"
        roles = {int(not falls): "percent_passing", int(falls): "percent_cumulative"}
    tied = len(roles) == len(columns)
    has_labels = any(series.column.role for series in columns)
    if not tied and not (roles and (has_labels or triple)):
        return False
    if len(set(roles.values())) < len(roles) or (not tied and _repeats_a_role(columns)):
        return False
    for index, role in roles.items():
        if columns[index].column.role not in _SETTLED:
            columns[index].column.role, columns[index].column.why = role, "arithmetic"
    return True


def _repeats_a_role(columns: list[Series]) -> bool:
    roles = [series.column.role for series in columns if series.column.role]
    return len(set(roles)) < len(roles)


def _as_individual(series: Series) -> list[tuple[str, Numbers]]:
    """Each role in which a column could be the source of others, with its individual values."""
    in_percent = series.signed or series.column.role in ("percent", *PERCENT_ROLES)
    unlabelled_whole = series.column.role in (None, "retained") and sums_to_whole(
        present(series.numbers), 0.05
    )
    kind = "percent" if in_percent or unlabelled_whole else "mass"
    forms: list[tuple[str, Numbers]] = [(f"{kind}_retained", series.numbers)]
    if shape_of(series.on_sieves) == "rising" and kind == "mass":
        pans = [None] * (len(series.numbers) - series.sieves)
        forms.append(
            ("mass_cumulative", [*arithmetic.differences(series.numbers[: series.sieves]), *pans])
        )
    return [form for form in forms if _may_be(series, form[0])]


def _may_be(series: Series, role: str) -> bool:
    said = series.column.role
    if said in _SETTLED:
        return said == role
    if series.signed and not role.startswith("percent"):
        return False
    return said is None or said in role or (said == "retained" and "cumulative" in role)


def settle_roles(table: Table, groups: list[Group]) -> bool:
    """Settle the columns that labels left vague. False when their meaning stays open."""
    for group in groups:
        if len(group.series) > 1:
            _relate(group.series)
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
    shape = _common_shape(columns)
    numbers = [number for series in columns for number in present(series.numbers)]
    if not numbers:
        return None, "", False
    in_range = max(numbers) <= 100.5
    signed = any(series.signed for series in columns)
    context = None if others else SIEVE_COLUMNS.match(table.context - {"size", "sieve", "result"})
    if context == "percent_passing" and said in (None, "percent", "cumulative") and in_range:
        if shape in ("falling", "flat", "unclear"):
            return context, "the title", False
    elif said is None and context in _SETTLED - {"gross", "tare"}:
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


def _common_shape(columns: list[Series]) -> str:
    """Columns of one table mean the same, so a hump in most of them speaks for all."""
    shapes = Counter(shape_of(series.on_sieves) for series in columns)
    with_pan = Counter(shape_of(present(series.numbers)) for series in columns)
    del shapes["flat"]
    if columns and columns[0].sieves < 3:
        return "humped" if with_pan["humped"] else "unclear"
    if shapes["humped"] * 3 > shapes.total() or (shapes["rising"] and shapes["falling"]):
        return "humped"
    return shapes.most_common(1)[0][0] if shapes else "flat"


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
        has_tails = (
            median(min(each) / (max(each) or 1) for each in values) <= 0.3
        )  # tares have none
        return "mass_retained" if has_tails else None
    reaches_whole = any(abs(top - 100) < 1e-6 or top == 1 for top in tops) and max(tops) < 100.001
    if shape == "falling" and reaches_whole and len(values[0]) >= 4:
        return "percent_passing"
    if shape == "rising" and all(sums_to_whole([top], 1e-4) for top in tops):
        return "percent_cumulative"
    return None
