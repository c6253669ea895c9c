"""From a sedimentation table to one part for each specimen in it."""

import re
from typing import Literal, cast

from parsers.layout.facts import Fact, fact_at
from parsers.layout.headings import Column
from parsers.layout.long_tables import split_rows
from parsers.layout.parts import Extent, Part
from parsers.layout.settling_columns import column_doubts, trial_columns
from parsers.layout.settling_tables import SettlingTable
from parsers.layout.settling_times import read_times
from parsers.layout.settling_words import facts_in_words
from parsers.layout.sheet import Sheet, is_placeholder, rescaled
from parsers.layout.sizes import to_mm
from parsers.layout.vocabulary import Tags
from schemas.deliverable import Unread
from schemas.place import column_letters
from schemas.raw import Note, Observation
from schemas.readings import Reading, Weighing

_AS_WRITTEN = {
    "composite_correction": "composite_correction",
    "blank_reading": "blank_reading",
    "temperature_correction": "temperature_correction",
    "corrected_reading": "reported_corrected_reading",
}
_FACT_OF_COLUMN = {
    "meniscus_correction": "meniscus_correction",
    "zero_correction": "zero_correction",
    "dispersant_correction": "dispersant_correction",
    "aliquot_blank": "aliquot_blank_g",
}
_DITTO = re.compile(r"[\"”“〃]|''|,,|-?do-?\.?|ditto|id(?:em)?\.?|same", re.IGNORECASE)
_NEEDED = ("reading", "temperature", "elapsed", "composite_correction", "blank_reading")


def extent_of(table: SettlingTable) -> Extent:
    top, left = table.sheet.in_grid(table.top, table.columns[0].index)
    bottom, right = table.sheet.in_grid(table.rows[-1], table.columns[-1].index)
    return Extent(top, bottom, left, right)


def explain(table: SettlingTable) -> list[str]:
    place = table.sheet.place(table.rows[0], table.columns[0].index)
    return [f"{place}: {table.kind.replace('_', '-')} table of {len(table.rows)} rows"] + [
        f"  column {column_letters(c.index)} {c.heading!r}: {c.role or 'not used'}"
        for c in table.columns
    ]


def read_settling_table(table: SettlingTable, facts: list[Fact]) -> list[Part]:
    """`facts` are those of the whole sheet, which may give the time that the test began."""
    sheet = table.sheet
    axes = [c.index for c in table.columns if c.role in ("elapsed", "clock", "date", "diameter")]

    def step_of(row: int) -> tuple[str | None, ...]:
        return tuple(cell.text if (cell := sheet.cells.get((row, i))) else None for i in axes)

    keys = [c for c in table.columns if c.role in (None, "ignore") and "replicate" not in c.tags]
    if table.kind == "hydrometer":
        keys += [c for c in table.columns if c.role in ("mass", "aliquot")]
    if any("sample" in column.tags for column in keys):
        keys += [column for column in table.columns if "replicate" in column.tags]
    keys = [column for column in keys if not _names_trials(sheet, table.rows, column)]
    blocks = split_rows(sheet, table.rows, keys, step_of)
    in_words = facts_in_words(table, facts)
    parts = []
    for block in blocks:
        kind = cast(Literal["hydrometer", "pipette", "time_weight"], table.kind)
        place = sheet.place(block.rows[0], table.columns[0].index)
        part = Part(kind, place, extent_of(table), facts=block.facts, specimen=block.specimen)
        part.one_of_many = len(blocks) > 1
        _read_rows(table, block.rows, facts, part)
        stated = {fact.name for fact in (*facts, *part.facts) if fact.number}
        part.facts += [fact for fact in in_words if fact.name not in stated]
        if part.observations:
            parts.append(part)
    return parts


def results_without_readings(table: SettlingTable) -> list[Unread]:
    """For a table that gave no test. A blank form's formulas give one figure throughout."""
    reason = "a sedimentation table has percentages here, but none of the readings behind them"
    return [
        Unread(place=table.sheet.place(table.rows[0], column.index), reason=reason)
        for column in table.columns
        if column.role == "passing"
        if len({q.value for row in table.rows if (q := table.sheet.quantity(row, column.index))})
        > 2
    ]


def _names_trials(sheet: Sheet, rows: list[int], column: Column) -> bool:
    return any("replicate" in sheet.label(row, column.index).tags for row in rows[:3])


def _read_rows(table: SettlingTable, rows: list[int], facts: list[Fact], part: Part) -> None:
    sheet = table.sheet
    roles: dict[str, Column] = {}
    for column in table.columns:
        filled = any(sheet.cells.get((row, column.index)) for row in rows)
        if column.role and filled and (column.role not in roles or "actual" in column.tags):
            roles[column.role] = column
    if "other_temperature" in roles:
        roles.setdefault("temperature", roles["other_temperature"])
    elapsed = read_times(sheet, rows, table.columns, roles, facts, part)
    trials = trial_columns(table, rows, roles)
    part.notes += column_doubts(table, rows, roles, facts)
    for row in rows:
        observation = _observe(table, row, roles, trials)
        observation.elapsed_min = elapsed.get(row)
        _note_unreadable(sheet, row, roles, observation, part)
        measured = observation.reading or observation.aliquot or observation.settled
        at_start = observation.elapsed_min is not None and observation.elapsed_min.value == 0
        if (measured or observation.reported_corrected_reading) and not at_start:
            part.observations.append(observation)
    _scale_percentages(sheet, roles, part.observations)
    for role, name in _FACT_OF_COLUMN.items():
        cells = [
            (r, roles[role].index)
            for r in rows
            if role in roles and sheet.quantity(r, roles[role].index)
        ]
        if cells:
            part.facts.append(fact_at(sheet, name, roles[role].heading, roles[role].tags, cells[0]))
        if len({sheet.cells[at].value for at in cells}) > 1:
            message = f"{roles[role].heading!r} changes from row to row; a test has only one."
            part.notes.append(Note(kind="ambiguous", message=message, place=sheet.place(*cells[0])))


def _source_row(sheet: Sheet, row: int, column: int) -> int:
    """A merged cell, or a ditto mark, repeats the value above."""
    while (cell := sheet.cells.get((row, column))) and _DITTO.fullmatch(cell.text.strip()):
        row -= 1
    top, left = sheet.corner(row, column)
    return top if left == column else row


def _observe(
    table: SettlingTable, row: int, roles: dict[str, Column], trials: list[Column]
) -> Observation:
    sheet = table.sheet

    def number(*names: str, grams: bool = False) -> Reading | None:
        column = next((roles[name] for name in names if name in roles), None)
        if column is None:
            return None
        source = _source_row(sheet, row, column.index)
        quantity = sheet.quantity(source, column.index)
        if quantity is None:
            return None
        scale = sheet.grams_per_unit(column.tags, quantity.units) if grams else 1.0
        return sheet.reading(source, column.index, quantity.value, scale)

    observation = Observation(place=sheet.place(row, roles.get("reading", table.columns[0]).index))
    for role, name in _AS_WRITTEN.items():
        setattr(observation, name, number(role))
    if temperature := number("temperature"):
        observation.temperature_c = in_celsius(temperature, roles["temperature"].tags)
    if depth := number("depth"):
        depth = in_cm(depth, roles["depth"].tags)
    if diameter := number("diameter"):
        diameter = _in_mm(diameter, roles["diameter"].tags)
    observation.reported_passing_percent = number("passing")
    observation.reported_total_passing_percent = number("total_passing")
    if table.kind == "hydrometer":
        observation.reading, observation.reported_depth_cm = number("reading"), depth
        observation.repeat_readings = [
            sheet.reading(row, column.index, quantity.value)
            for column in trials
            if (quantity := sheet.quantity(row, column.index))
        ]
    else:
        net = number(
            *(("aliquot", "mass") if table.kind == "pipette" else ("settled", "mass")), grams=True
        )
        gross = number("gross", grams=True)
        tare = number("tare", grams=True) if gross else None
        weighing = Weighing(net=net, gross=gross, tare=tare) if net or gross else None
        setattr(observation, "aliquot" if table.kind == "pipette" else "settled", weighing)
        observation.sampling_depth_cm = depth
    if roles.keys().isdisjoint({"elapsed", "clock"}):
        observation.nominal_size_mm = diameter
    else:
        observation.reported_diameter_mm = diameter
    return observation


def in_celsius(reading: Reading, tags: Tags) -> Reading:
    """No suspension is tested above 50 °C, so such a number is in °F whatever its label."""
    if "fahrenheit" in tags or 50 < reading.value < 110:
        return rescaled(reading, 5 / 9, -160 / 9)
    return reading


def in_cm(reading: Reading, tags: Tags) -> Reading:
    scales = {"cm": 1.0, "mm": 0.1, "inch": 2.54, "metre": 100.0}
    return rescaled(reading, next((scale for tag, scale in scales.items() if tag in tags), 1.0))


def _in_mm(reading: Reading, tags: Tags) -> Reading | None:
    if "phi" in tags:
        size = to_mm(reading.value, "phi")
        return reading.model_copy(update={"value": size, "step": size / 50}) if size else None
    return rescaled(reading, 0.001) if "um" in tags else reading


def _scale_percentages(sheet: Sheet, roles: dict[str, Column], rows: list[Observation]) -> None:
    for name in ("reported_passing_percent", "reported_total_passing_percent"):
        readings = [(row, reading) for row in rows if (reading := getattr(row, name))]
        if readings and all(r.value <= 1 and "%" not in r.text for _, r in readings):
            for row, reading in readings:
                setattr(row, name, rescaled(reading, 100))


def _note_unreadable(
    sheet: Sheet, row: int, roles: dict[str, Column], observation: Observation, part: Part
) -> None:
    for role in (*_NEEDED, "aliquot", "settled", "gross", "tare"):
        index = roles[role].index if role in roles else None
        at = None if index is None else (_source_row(sheet, row, index), index)
        cell = sheet.cells.get(at) if at else None
        if at is None or cell is None or is_placeholder(cell):
            continue
        if not (observation.elapsed_min if role == "elapsed" else sheet.quantity(*at)):
            cause = cell.problem or f"{cell.text!r} is not a number"
            message = f"The {role.replace('_', ' ')} cannot be read: {cause}."
            part.notes.append(Note(kind="missing", message=message, place=sheet.place(*at)))
