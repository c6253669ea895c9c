"""Which columns of a table belong to which sample, by their headings and by arithmetic."""

from collections import Counter
from dataclasses import replace

from parsers.layout import arithmetic
from parsers.layout.arithmetic import Numbers, present, shape_of, sums_to_whole
from parsers.layout.headings import name_in
from parsers.layout.parts import PERCENT_ROLES
from parsers.layout.second_thoughts import rethink_roles, rethink_weighings
from parsers.layout.series import SETTLED, Group, Series
from parsers.layout.tables import Table
from parsers.layout.tares import tare_and_gross

_MOST_RELATED_COLUMNS = 9


def group_columns(table: Table, columns: list[Series]) -> list[Group]:
    """Split a table's columns among its samples."""
    columns = rethink_roles([replace(each, column=replace(each.column)) for each in columns])
    if not columns:
        return []
    if len(columns) <= _MOST_RELATED_COLUMNS and relate(columns):
        return [Group(columns)]
    if weighed := _as_tare_and_gross(columns):
        return [weighed]
    _share_one_tare(columns)
    columns = _without_second_weighings(table, columns)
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


def _as_tare_and_gross(columns: list[Series]) -> Group | None:
    found = tare_and_gross([(series.column, series.numbers) for series in columns])
    if not found:
        return None
    tare, gross = (columns[index].column for index in found[:2])
    group = Group(columns, guessed=tare.role != "tare" and gross.role != "gross")
    for column, role in ((tare, "tare"), (gross, "gross")):
        if column.role != role:
            column.role, column.why = role, "the shape of its numbers"
    if found[2]:
        group.doubt = (
            f"{gross.heading!r} may be the soil with its container or without; a profile settles "
            'it under [columns], with "gross" or "mass_retained".'
        )
    return group


def name_tare_and_gross(columns: list[Series]) -> None:
    """Only where a heading names one of the two, and the numbers leave no doubt of the other."""
    rethink_weighings(columns)
    columns = [series for series in columns if series.column.role != "ignore"]
    found = tare_and_gross([(series.column, series.numbers) for series in columns])
    if found and not found[2] and columns[found[0]].column.role == "tare":
        _as_tare_and_gross(columns)


def _share_one_tare(columns: list[Series]) -> None:
    """The empty sieves are weighed once, and then with each sample on them."""
    tares = [series for series in columns if series.column.role == "tare"]
    rest = [series for series in columns if series.column.role in (None, "mass")]
    if len(tares) == 1 and len(rest) > 1:
        found = [tare_and_gross([(s.column, s.numbers) for s in (*tares, each)]) for each in rest]
        for each in rest if set(found) == {(0, 1, False)} else ():
            each.column.role, each.column.why = "gross", "the shape of its numbers"


def _without_second_weighings(table: Table, columns: list[Series]) -> list[Series]:
    """A mass weighed again or corrected for loss is no other sample, nor is `Shell weight`."""
    masses = [series for series in columns if series.column.role in ("mass", "mass_retained")]
    if not 2 <= len(masses) <= 3:
        return columns
    first, *later = masses
    plain = not name_in(table.sheet, first.column.texts)
    largest = max(present(first.numbers), default=0)

    def repeats(series: Series) -> bool:
        name = name_in(table.sheet, series.column.texts)
        factor = arithmetic.factor_between(series.numbers, first.numbers, 0.001 * largest + 0.011)
        again = factor is not None and abs(factor - 1) < 0.03 and series.numbers != first.numbers
        return again or (plain and bool(name) and not _is_code(name))

    dropped = {id(series) for series in later if repeats(series)}
    return [series for series in columns if id(series) not in dropped]


def _is_code(name: str) -> bool:
    return any(map(str.isdigit, name)) or len(name) == 1


def _split_at_repeats(group: Group) -> list[Group]:
    """`mass, %, mass, %` is two samples; `mass, %, %` is one with two ways to say it."""
    roles = [series.column.role for series in group.series]
    period = next((i for i in range(1, len(roles)) if roles[i] == roles[0]), len(roles))
    if period == len(roles) or roles != roles[:period] * (len(roles) // period):
        return [group]
    return [Group(group.series[i : i + period], group.name) for i in range(0, len(roles), period)]


def relate(columns: list[Series]) -> bool:
    """Give open columns their roles by arithmetic. True when that ties all columns together."""
    if len(columns) < 2 or all(series.column.role in SETTLED for series in columns):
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
        if columns[index].column.role not in SETTLED:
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
    if said in SETTLED:
        return said == role
    if series.signed and not role.startswith("percent"):
        return False
    return said is None or said in role or (said == "retained" and "cumulative" in role)
