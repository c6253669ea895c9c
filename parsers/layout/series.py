"""The numbers of one sample, column by column."""

from collections import Counter
from dataclasses import dataclass, field

from parsers.layout.arithmetic import Numbers, present, shape_of
from parsers.layout.headings import Column
from parsers.layout.parts import MASS_ROLES, PERCENT_ROLES

SETTLED = frozenset({*MASS_ROLES, *PERCENT_ROLES})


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
    doubt: str | None = None

    def by_role(self) -> dict[str, Series]:
        roles: dict[str, Series] = {}
        for series in self.series:
            role = series.column.role
            if role in SETTLED and role and (role not in roles or "total" in series.column.tags):
                roles[role] = series
        return roles


def common_shape(columns: list[Series]) -> str:
    """Columns of one table mean the same, so a hump in most of them speaks for all."""
    shapes = Counter(shape_of(series.on_sieves) for series in columns)
    with_pan = Counter(shape_of(present(series.numbers)) for series in columns)
    del shapes["flat"]
    if columns and columns[0].sieves < 3:
        return "humped" if with_pan["humped"] else "unclear"
    if shapes["humped"] * 3 > shapes.total() or (shapes["rising"] and shapes["falling"]):
        return "humped"
    return shapes.most_common(1)[0][0] if shapes else "flat"
