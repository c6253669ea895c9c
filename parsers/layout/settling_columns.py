"""Sedimentation tables whose columns can be meant in more than one way."""

import re

from parsers.layout.facts import Fact, first_number
from parsers.layout.headings import Column
from parsers.layout.settling_tables import SettlingTable
from schemas.raw import Note

_TRIALS_APART = 0.1  # of the range of the readings
_SAME_CORRECTION = 1e-6
_BY_INTERVAL = re.compile(r"interval|increment", re.IGNORECASE)
_ONE_A_SAMPLE = ("specific_gravity", "initial_dry", "initial_moist")


def trial_columns(table: SettlingTable, rows: list[int], roles: dict[str, Column]) -> list[Column]:
    """The further trials: called so, or numbered like the first and close to it."""
    first = roles.get("reading")
    return [
        column
        for column in _others(table, rows, roles, "reading")
        if first and "sample" not in column.tags
        if "replicate" in column.tags or _is_numbered_trial(table, rows, first, column)
    ]


def column_doubts(
    table: SettlingTable, rows: list[int], roles: dict[str, Column], facts: list[Fact]
) -> list[Note]:
    """Columns that may change the result, and whose meaning their headings do not settle."""
    trials, place = trial_columns(table, rows, roles), table.sheet.place
    notes = []
    for column in _others(table, rows, roles, "reading"):
        if column in trials or "statistic" in column.tags:
            continue
        if not _is_offset_from(table, rows, roles["reading"], column):
            message = (
                f"{column.heading!r} also holds hydrometer readings, and is not marked as a trial; "
                'a profile settles it under [columns], with "blank_reading" or "ignore".'
            )
            is_sample = "sample" in column.tags or _pattern(column) == _pattern(roles["reading"])
            notes.append(
                Note(
                    kind="ambiguous",
                    message=message,
                    place=place(rows[0], column.index),
                    unless=None if is_sample else "percent",
                )
            )
    for fact in facts:
        over_table = fact.further.keys() & {column.index for column in table.columns}
        if fact.name in _ONE_A_SAMPLE and len(over_table) > 1:
            message = f"{fact.label!r} has several values: the table may hold several samples."
            notes.append(Note(kind="ambiguous", message=message, place=fact.place))
    settled = roles.get("settled") or roles.get("mass")
    if table.kind == "time_weight" and settled and _BY_INTERVAL.search(settled.heading):
        message = f"{settled.heading!r} may not be all that had settled by each time."
        at = place(rows[0], settled.index)
        notes.append(Note(kind="ambiguous", message=message, place=at, unless="percent"))
    correction = roles.get("composite_correction")
    has_other = _others(table, rows, roles, "composite_correction") or any(
        name in roles or first_number(facts, name)
        for name in ("zero_correction", "dispersant_correction", "blank_reading")
    )
    if correction and has_other and "composite" not in correction.tags:
        message = (
            f"{correction.heading!r} is one of several corrections, and does not say which; a "
            'profile settles it under [columns], with "temperature_correction" or "ignore".'
        )
        at = place(rows[0], correction.index)
        notes.append(Note(kind="ambiguous", message=message, place=at, unless="percent"))
    return notes


def _others(
    table: SettlingTable, rows: list[int], roles: dict[str, Column], role: str
) -> list[Column]:
    return [
        column
        for column in table.columns
        if column.role == role and column is not roles.get(role)
        if any(table.sheet.quantity(row, column.index) for row in rows)
    ]


def _pairs(
    table: SettlingTable, rows: list[int], first: Column, second: Column
) -> list[tuple[float, float]]:
    both = ([table.sheet.quantity(row, column.index) for column in (first, second)] for row in rows)
    return [(a.value, b.value) for a, b in both if a and b]


def _pattern(column: Column) -> str:
    return re.sub(r"\d+|\b(?:I{1,3}|[A-D])\b", "", column.heading)


def _is_numbered_trial(table: SettlingTable, rows: list[int], first: Column, other: Column) -> bool:
    if first.heading == other.heading:
        return False
    # `B-1` and `B-2` over the columns are samples, however alike they settle.
    if _pattern(first) != _pattern(other) or re.search(r"[A-Z]-?\d", other.heading[1:]):
        return False
    pairs = _pairs(table, rows, first, other)
    readings = [each.value for row in rows if (each := table.sheet.quantity(row, first.index))]
    allowed = _TRIALS_APART * (max(readings, default=0) - min(readings, default=0))
    return all(abs(a - b) <= allowed for a, b in pairs)


def _is_offset_from(table: SettlingTable, rows: list[int], first: Column, other: Column) -> bool:
    """The same readings with the meniscus added: BS 1377's `true reading`."""
    added = [b - a for a, b in _pairs(table, rows, first, other)]
    is_constant = len(added) > 1 and max(added) - min(added) < _SAME_CORRECTION
    return is_constant and 0 <= added[0] <= 1 and _pattern(first) != _pattern(other)
