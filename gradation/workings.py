"""What a calculation notes down on its way, for the rules to judge afterwards."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gradation.quantity import Quantity, exceeds
from schemas.place import Place
from schemas.qc_settings import QcLimits
from schemas.results import Method

CheckKind = Literal[
    "net", "cumulative", "total", "order", "loss", "percent", "diameter", "working", "closure"
]
RemarkKind = Literal[
    "assumed", "ambiguous", "missing", "impossible", "remark", "convention", "reported_only"
]


@dataclass(slots=True)
class Check:
    """One redundancy on a sheet: something printed, against what the other readings give.

    An `order` check asks only that the printed value be no less than the expected one.
    """

    kind: CheckKind
    subject: str
    unit: str
    worked: Quantity
    written: Quantity
    floor: float = 0.0
    # Within the rounding of every reading involved, or the floor: what QC asks.
    agrees: bool = field(init=False)
    # Within the rounding of the printed value alone: stronger evidence.
    is_exact: bool = field(init=False)

    def __post_init__(self) -> None:
        difference = self.difference
        self.agrees = not exceeds(difference, self.tolerance)
        self.is_exact = not exceeds(difference, self.written.slack)

    @property
    def expected(self) -> float:
        return self.worked.value

    @property
    def printed(self) -> float:
        return self.written.value

    @property
    def difference(self) -> float:
        shortfall = self.worked.value - self.written.value
        return max(shortfall, 0.0) if self.kind == "order" else abs(shortfall)

    @property
    def tolerance(self) -> float:
        return max(self.worked.slack + self.written.slack, self.floor)

    @property
    def reading_paths(self) -> list[str]:
        """The printed cell, then those that the expected value came from."""
        return list(dict.fromkeys(self.written.paths + self.worked.paths))


def misfit(checks: Sequence[Check]) -> tuple[int, int]:
    """Orders rival explanations of one printed column: the least is the best."""
    return sum(not c.agrees for c in checks), sum(not c.is_exact for c in checks)


def mostly_agree(checks: Sequence[Check]) -> bool:
    """Enough to show how a sheet is meant, though the lab may have slipped in a row."""
    return 2 * sum(check.agrees for check in checks) > len(checks)


def nearest(written: Quantity, candidates: Iterable[Quantity]) -> Quantity:
    return min(candidates, key=lambda candidate: abs(candidate.value - written.value))


class Finding(NamedTuple):
    message: str
    paths: Sequence[str] = ()
    place: Place | None = None  # that of the first path, unless given


@dataclass(slots=True)
class Node:
    """A point of the curve while it is being worked out."""

    size_mm: float
    passing: Quantity | None
    method: Method
    recomputed: bool
    place: Place
    label: str | None = None
    stage: int | None = None
    retained: Quantity | None = None
    cumulative: Quantity | None = None
    reported_passing: float | None = None
    reported_size_mm: float | None = None
    name: str = field(init=False)

    def __post_init__(self) -> None:
        size = f"{self.size_mm:.4g} mm"
        label = (self.label or "").strip()
        is_bare_size = not label.strip("0123456789.,m ")
        self.name = size if is_bare_size else f"{label} ({size})"


@dataclass(slots=True)
class Workings:
    limits: QcLimits
    checks: list[Check] = field(default_factory=list)
    masses: list[tuple[str, Quantity]] = field(default_factory=list)  # none may be negative
    remarks: list[tuple[RemarkKind, Finding]] = field(default_factory=list)

    def remark(
        self, kind: RemarkKind, message: str, paths: Sequence[str] = (), place: Place | None = None
    ) -> None:
        self.remarks.append((kind, Finding(message, paths, place)))
