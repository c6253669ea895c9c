"""A lab profile: what a lab's files do not say about themselves."""

from typing import Literal

from pydantic import Field

from schemas.readings import Model

SizeUnit = Literal["mm", "um", "cm", "in", "phi", "mesh", "wentworth"]
ValueMeaning = Literal[
    "mass_retained",
    "mass_cumulative",
    "percent_retained",
    "percent_cumulative",
    "percent_passing",
]


class Profile(Model):
    name: str = "default"
    match_path: str | None = None  # a glob, against the file's name or the end of its path
    match_text: list[str] = Field(default_factory=list)  # all must be in the file
    lab: str | None = None
    encoding: str | None = None
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    size_unit: SizeUnit | None = None
    mass_unit: Literal["g", "kg", "lb"] | None = None
    values: ValueMeaning | None = None  # of columns that no label explains
    pan: Literal["none", "last_row"] | None = None  # for tables with no row called pan
    temperature_table: Literal["teaching", "usace"] | None = None
    split_size_mm: float | None = Field(default=None, gt=0)  # sedimentation specimens passed it
    columns: dict[str, str] = Field(default_factory=dict)  # a heading, and its role
    labels: dict[str, str] = Field(default_factory=dict)  # a label, and the fact that it names
    facts: dict[str, float | str] = Field(default_factory=dict)  # for sheets that lack them
