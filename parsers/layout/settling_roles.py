"""What each column of a sedimentation table holds."""

import re
from functools import lru_cache

from parsers.layout.headings import Column
from parsers.layout.roles import SEDIMENTATION_COLUMNS
from parsers.layout.sheet import Sheet
from parsers.layout.size_cells import size_within
from parsers.layout.vocabulary import Tags

CALIBRATION_KINDS: dict[tuple[str | None, str | None], str] = {
    ("reading", "depth"): "depth",
    ("temperature", "composite_correction"): "composite",
    ("temperature", "blank_reading"): "composite",
}
_OF_THE_SAMPLE = frozenset(
    {"moisture", "hygroscopic", "liquid_limit", "plastic_limit", "plasticity_index"}
)
_OF_THE_ROOM = re.compile(r"\b(?:room|air|ambient\w*|raum\w*|luft\w*)\b", re.IGNORECASE)
# Headings that are only a textbook's symbol, perhaps with its unit. Letter case counts.
_SYMBOLS = {
    "reading": re.compile(r"(?:R[ahH]?|R[AH]|r[m]?)['′’]?(?: ?\(g/[lL]\))?"),
    "temperature": re.compile(r"(?:T|θ)?,? ?[(\[]?[°º] ?[CF][)\]]?|T,? ?\(?[CF]\)?"),
    "temperature_correction": re.compile(r"C[Tt]|F[Tt]|[Mm]t"),
    "corrected_reading": re.compile(r"Rcp?|R ?corr\.?"),
    "blank_reading": re.compile(r"R[o0]['′’]?"),
    "meniscus_correction": re.compile(r"[CF]m"),
    "dispersant_correction": re.compile(r"Cd"),
    "zero_correction": re.compile(r"[CF]z"),
    "depth": re.compile(r"(?:L|H[rRe]),? ?(?:\(?[cm]m\)?)?"),
}


def give_roles(sheet: Sheet, columns: list[Column], first: int, axis: int) -> None:
    """`first` is the first row of readings, and `axis` the column of times or sizes."""
    before = None
    for column in columns:
        is_of_sample = _describes_sample(sheet, column, first, axis)
        column.role = None if is_of_sample else role_of(column.heading, column.tags)
        if column.role is None and before and _shares_heading(before, column):
            column.role = "reading"
        before = column if column.role == "reading" and len(column.cells) > 1 else None


def _shares_heading(reading: Column, column: Column) -> bool:
    """`Reading` is written once, over a column for each sample or trial."""
    is_below = [row for row, _ in column.cells] == [row for row, _ in reading.cells[1:]]
    return is_below and column.index == reading.index + 1


@lru_cache(maxsize=10_000)
def role_of(heading: str, tags: Tags) -> str | None:
    for role, symbol in _SYMBOLS.items():
        if symbol.fullmatch(heading.strip()):
            return role
    if {"temperature", "correction"} <= tags and "corrected" not in tags:
        return "temperature_correction"  # which many forms call a factor
    if {"reading", "dispersant"} <= tags and tags.isdisjoint({"corrected", "correction", "soil"}):
        return "blank_reading"
    if {"reading", "zero"} <= tags and "corrected" not in tags:
        return "zero_correction"
    if "temperature" in tags and ("blank" in tags or _OF_THE_ROOM.search(heading)):
        return "other_temperature"
    if "retained" in tags:  # a `residue` lies in an aliquot's dish, and is no sieve's pan
        tags -= {"pan"}
    return SEDIMENTATION_COLUMNS.match(tags | {"mass"} if "mg" in tags else tags)


def _describes_sample(sheet: Sheet, column: Column, first: int, axis: int) -> bool:
    """A long table repeats its sample's facts on every row, under headings much like its own."""
    tags, cell = column.tags, sheet.cells.get((first, column.index))
    if "depth" in tags and tags.isdisjoint({"effective", "fall", "pipette", "hydrometer"}):
        return bool(tags & {"metre", "foot", "sample"}) or (
            column.index < axis and "cm" not in tags
        )
    if "hydrometer" in tags and cell and re.fullmatch(r"(?:ASTM )?15[12] ?-?H?", cell.text.strip()):
        return True
    is_split = "passing" in tags and size_within(column.heading) is not None
    return is_split or not tags.isdisjoint(_OF_THE_SAMPLE)
