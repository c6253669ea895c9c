"""Bouyoucos tables: one row a sample, with a column for each timed hydrometer reading."""

from parsers.layout.facts import fact_at
from parsers.layout.headings import Column, fact_in_heading, read_column
from parsers.layout.parts import Extent, Part
from parsers.layout.roles import ID_FACTS
from parsers.layout.settling_parts import in_celsius
from parsers.layout.sheet import Sheet, rescaled
from parsers.layout.times import duration_min
from schemas.raw import Note, Observation
from schemas.readings import Reading

_OF_A_ROW = frozenset(
    {"sample_id", "boring", "depth", "project", "replicate", "hydrometer", "specific_gravity"}
    | {"composite_correction", "zero_correction", "dispersant_correction", "meniscus_correction"}
    | {"water_content", "hygroscopic_factor"}
)
_CONVENTION = (
    "The sheet gives no diameters: by the Bouyoucos convention, the reading within the first "
    "minute stands for 0.05 mm and the one after hours for 0.002 mm."
)


def read_timed_rows(sheet: Sheet) -> list[Part]:
    for row, indexes in list(sheet.columns_of.items())[:30]:
        units = {"second", "minute", "hour"}
        if sum(not units.isdisjoint(sheet.label(row, index).tags) for index in indexes) < 2:
            continue
        columns = [read_column(sheet, index, [row]) for index in indexes]
        timed = [(c, minutes) for c in columns if (minutes := _reading_time(sheet, c))]
        if len(timed) >= 2 and not any(sheet.is_claimed(row, c.index) for c, _ in timed):
            return _read_rows(sheet, row, columns, timed)
    return []


def _reading_time(sheet: Sheet, column: Column) -> float | None:
    is_reading = column.tags & {"reading", "hydrometer"} or column.heading[:2] in ("R ", "R_", "R(")
    if not is_reading or column.tags & {"blank", "temperature", "corrected", "correction"}:
        return None
    return duration_min(sheet, column.heading.replace("_", " "))


def _read_rows(
    sheet: Sheet, heading_row: int, columns: list[Column], timed: list[tuple[Column, float]]
) -> list[Part]:
    rows = [r for r in sheet.columns_of if r > heading_row and sheet.quantity(r, timed[0][0].index)]
    if not rows:
        return []
    extent = Extent(heading_row, rows[-1], columns[0].index, columns[-1].index)
    named = next((c for c in columns if fact_in_heading(c) in ID_FACTS), columns[0])
    # Masses with a container belong to the moisture specimen.
    soil = [c for c in columns if c.tags & {"dry", "moist", "mass"} and c.tags & {"soil", "sample"}]
    specimen = max(
        (c for c in soil if "container" not in c.tags), key=lambda c: "dry" in c.tags, default=None
    )
    sizes = _bouyoucos_sizes([minutes for _, minutes in timed])
    parts = []
    for row in rows:
        part = Part("hydrometer", sheet.place(row, columns[0].index), extent, one_of_many=True)
        for column in columns:
            name = "sample_id" if column is named else fact_in_heading(column)
            if column is specimen:
                name = "initial_moist" if "moist" in column.tags else "initial_dry"
            elif name not in _OF_A_ROW:
                continue
            if name and (row, column.index) in sheet.cells:
                part.facts.append(
                    fact_at(sheet, name, column.heading, column.tags, (row, column.index))
                )
        part.observations = [_observe(sheet, row, columns, *each, sizes) for each in timed]
        if sizes:
            part.notes.append(Note(kind="assumed", message=_CONVENTION, place=part.place))
        parts.append(part)
    sheet.claim((row, column.index) for row in (heading_row, *rows) for column in columns)
    return parts


def _bouyoucos_sizes(times_min: list[float]) -> dict[float, float]:
    """Millimetres by time. A longer series is an ordinary test, sized by Stokes's law."""
    first, *later = sorted(set(times_min))
    return (
        {first: 0.05, later[0]: 0.002} if first <= 1 and len(later) == 1 and later[0] >= 120 else {}
    )


def _observe(
    sheet: Sheet,
    row: int,
    columns: list[Column],
    timed: Column,
    minutes: float,
    sizes: dict[float, float],
) -> Observation:
    def nearest(wanted: set[str], barred: set[str], behind: bool) -> Reading | None:
        fitting = [c for c in columns if wanted <= c.tags and c.tags.isdisjoint(barred)]
        own = [c for c in fitting if duration_min(sheet, c.heading.replace("_", " ")) == minutes]
        column = min(
            own or fitting,
            key=lambda c: ((c.index < timed.index) != behind, abs(c.index - timed.index)),
            default=None,
        )
        return number(column) if column else None

    def number(column: Column) -> Reading | None:
        quantity = sheet.quantity(row, column.index)
        return sheet.reading(row, column.index, quantity.value) if quantity else None

    heading = sheet.written(*timed.cells[0])
    observation = Observation(
        place=sheet.place(row, timed.index),
        elapsed_min=Reading(text=heading.text, place=heading.place, value=minutes),
        reading=number(timed),
        blank_reading=nearest({"blank"}, {"temperature"}, behind=True),
    )
    if temperature := nearest({"temperature"}, {"blank"}, behind=False):
        observation.temperature_c = in_celsius(temperature, frozenset())
    if size_mm := sizes.get(minutes):
        observation.nominal_size_mm = Reading(text=heading.text, place=heading.place, value=size_mm)
        printed = nearest({"percent", "sand" if minutes <= 1 else "clay"}, {"silt"}, behind=False)
        if printed and minutes <= 1:
            printed = rescaled(printed, -1, 100)
        observation.reported_passing_percent = printed
    return observation
