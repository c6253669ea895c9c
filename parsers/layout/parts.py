"""What one table says of one specimen, once its grid is no longer needed."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from parsers.layout.facts import Fact
from schemas.place import Place
from schemas.raw import CalibrationPoint, Note, Observation
from schemas.readings import Reading, Written

MASS_ROLES = ("mass_retained", "mass_cumulative", "gross", "tare")
PERCENT_ROLES = ("percent_passing", "percent_cumulative", "percent_retained")


class Extent(NamedTuple):
    """The rows and columns of a grid that a table covers, headings included."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Row:
    size_mm: float | None  # None for the pan
    label: Written
    values: dict[str, Reading]  # by role; grams, and percentages as written
    nominal_mm: float | None = None
    by_difference: bool = False

    @property
    def net_g(self) -> float | None:
        if net := self.values.get("mass_retained"):
            return net.value
        gross, tare = self.values.get("gross"), self.values.get("tare")
        return gross.value - tare.value if gross and tare else None


def caught_in(rows: list[Row]) -> float:
    """The grams that these rows account for, however they were written."""
    caught = 0.0
    for row in rows:
        if row.net_g is not None:
            caught += row.net_g
        elif cumulative := row.values.get("mass_cumulative"):
            alone = row.size_mm is None and cumulative.value < 0.98 * caught  # a pan, not summed
            caught = cumulative.value + (caught if alone else 0)
    return caught


@dataclass
class Part:
    kind: Literal["sieve", "hydrometer", "pipette", "time_weight"]
    place: Place
    extent: Extent
    rows: list[Row] = field(default_factory=list)
    observations: list[Observation] = field(default_factory=list)
    facts: list[Fact] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    name: Written | None = None  # from a heading: as good as a labelled id
    title: Written | None = None  # stands over the table: an id only for want of another
    specimen: str | None = None
    one_of_many: bool = False  # its table holds other samples too
    follows: "Part | None" = None  # of several on the page before, the one over it
    guessed: bool = False  # no label said what its numbers are
    doubt: str | None = None  # about its masses, which their closure would remove
    gross_is_cumulative: bool = False
    by_profile: bool = False  # a profile said what they are
    washed: bool = False
    laser: bool = False
    calibrations: dict[str, list[CalibrationPoint]] = field(default_factory=dict)
    mass_column: int | None = None  # in the grid
    grams_per_unit: float = 1.0
    percent_cells: set[str] = field(default_factory=set)  # roles written with a percent sign

    @property
    def sizes_mm(self) -> list[float]:
        return [row.size_mm for row in self.rows if row.size_mm]

    @property
    def caught_g(self) -> float:
        return caught_in(self.rows)

    @property
    def has_masses(self) -> bool:
        return any(role in row.values for row in self.rows for role in MASS_ROLES[:3])
