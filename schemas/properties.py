"""The numbers and classes taken from a curve: one column each, declared once."""

import math
from typing import Literal, NamedTuple


class Property(NamedTuple):
    name: str
    type: Literal["DOUBLE", "VARCHAR"]
    unit: str | None
    description: str


class Fraction(NamedTuple):
    """The share of the whole sample between two sizes."""

    system: str
    name: str
    coarsest_mm: float
    finest_mm: float

    @property
    def column(self) -> str:
        return f"{self.system}_{self.name.replace(' ', '_')}_percent"


D_PERCENTS = (10, 15, 16, 20, 25, 30, 50, 60, 75, 84, 85, 90, 95)
SYSTEMS = {"astm": "ASTM D422", "iso": "BS and ISO", "wentworth": "Wentworth"}
FRACTIONS = (
    Fraction("astm", "cobbles", math.inf, 75),
    Fraction("astm", "gravel", 75, 4.75),
    Fraction("astm", "sand", 4.75, 0.075),
    Fraction("astm", "coarse sand", 4.75, 2),
    Fraction("astm", "medium sand", 2, 0.425),
    Fraction("astm", "fine sand", 0.425, 0.075),
    Fraction("astm", "fines", 0.075, 0),
    Fraction("astm", "silt", 0.075, 0.005),
    Fraction("astm", "clay", 0.005, 0),
    Fraction("astm", "colloids", 0.001, 0),
    Fraction("iso", "cobbles", math.inf, 63),
    Fraction("iso", "gravel", 63, 2),
    Fraction("iso", "coarse gravel", 63, 20),
    Fraction("iso", "medium gravel", 20, 6.3),
    Fraction("iso", "fine gravel", 6.3, 2),
    Fraction("iso", "sand", 2, 0.063),
    Fraction("iso", "coarse sand", 2, 0.63),
    Fraction("iso", "medium sand", 0.63, 0.2),
    Fraction("iso", "fine sand", 0.2, 0.063),
    Fraction("iso", "fines", 0.063, 0),
    Fraction("iso", "silt", 0.063, 0.002),
    Fraction("iso", "coarse silt", 0.063, 0.02),
    Fraction("iso", "medium silt", 0.02, 0.0063),
    Fraction("iso", "fine silt", 0.0063, 0.002),
    Fraction("iso", "clay", 0.002, 0),
    Fraction("wentworth", "gravel", math.inf, 2),
    Fraction("wentworth", "sand", 2, 1 / 16),
    Fraction("wentworth", "very coarse sand", 2, 1),
    Fraction("wentworth", "coarse sand", 1, 1 / 2),
    Fraction("wentworth", "medium sand", 1 / 2, 1 / 4),
    Fraction("wentworth", "fine sand", 1 / 4, 1 / 8),
    Fraction("wentworth", "very fine sand", 1 / 8, 1 / 16),
    Fraction("wentworth", "mud", 1 / 16, 0),
    Fraction("wentworth", "silt", 1 / 16, 1 / 256),
    Fraction("wentworth", "clay", 1 / 256, 0),
)


def _of_fraction(fraction: Fraction) -> Property:
    system, name, coarsest, finest = fraction
    if coarsest == math.inf:
        span = f"over {finest:.3g}"
    else:
        span = f"{coarsest:.3g} to {finest:.3g}" if finest else f"under {coarsest:.3g}"
    description = f"{name.capitalize()} by {SYSTEMS[system]}: {span} mm, of the whole sample."
    return Property(fraction.column, "DOUBLE", "%", description)


def _number(name: str, unit: str | None, description: str) -> Property:
    return Property(name, "DOUBLE", unit, description)


def _text(name: str, description: str) -> Property:
    return Property(name, "VARCHAR", None, description)


PROPERTIES: tuple[Property, ...] = (
    *(_number(f"d{p}_mm", "mm", f"Size that {p} % of the sample passes.") for p in D_PERCENTS),
    _number("cu", None, "Coefficient of uniformity, D60 / D10."),
    _number("cc", None, "Coefficient of curvature, D30² / (D10 × D60)."),
    _number("largest_particle_mm", "mm", "Finest size tested that the whole sample passes."),
    *map(_of_fraction, FRACTIONS),
    _number("folk_ward_mean_phi", "phi", "Folk and Ward graphic mean."),
    _number("folk_ward_sorting_phi", "phi", "Folk and Ward inclusive standard deviation."),
    _number("folk_ward_skewness", None, "Folk and Ward skewness; positive for a fine tail."),
    _number("folk_ward_kurtosis", None, "Folk and Ward graphic kurtosis."),
    _text("uscs_symbol", "USCS group symbol of what passes 75 mm, when the data settle it."),
    _text("uscs_name", "USCS group name, when the data settle it."),
    _text("uscs_candidates", "The USCS symbols still possible, when the data do not settle one."),
    _text("aashto_group", "AASHTO M 145 group, when the data settle it."),
    _number("aashto_group_index", None, "AASHTO M 145 group index, a whole number."),
)
