"""What we compute from a raw test."""

from typing import Literal

from pydantic import Field

from schemas.place import Place
from schemas.readings import Model

Severity = Literal["info", "warn", "fail", "review"]
QcStatus = Literal["pass", "warn", "fail", "review"]
Method = Literal["sieve", "hydrometer", "pipette", "time_weight", "laser", "reported"]


class Flag(Model):
    rule: str
    severity: Severity
    message: str  # the numbers and the arithmetic
    action: str  # what to do about it
    place: Place | None = None
    reading_paths: list[str] = Field(default_factory=list)  # as `iter_written` gives them


class Point(Model):
    """One point of the curve, on the whole-sample basis."""

    size_mm: float = Field(gt=0)
    percent_passing: float | None  # None when an input is missing
    reported_percent_passing: float | None = None
    method: Method
    recomputed: bool
    stage: int | None = None  # from 1
    label: str | None = None
    retained_g: float | None = None
    cumulative_retained_g: float | None = None
    reported_size_mm: float | None = None
    place: Place | None = None


class Closure(Model):
    stage: int  # from 1
    portion_dry_g: float | None = None
    washed: bool = False
    basis_g: float | None = None
    recovered_g: float | None = None
    loss_percent: float | None = None  # None when closure could not be checked
    reported_loss_percent: float | None = None
    limit_percent: float
    passed: bool | None = None


class Result(Model):
    qc_status: QcStatus
    points: list[Point]  # coarse to fine, one a size
    closures: list[Closure]
    flags: list[Flag]
    # D-values, fractions and classes, by the column names of `schemas.properties.PROPERTIES`.
    properties: dict[str, float | str | None]


class Fingerprint(Model):
    """As much of a test as the rules across tests need."""

    test_id: str
    file_name: str  # or its path: tests that share one came in the same deliverable
    lab: str | None
    sample_key: str | None  # None when the test does not say enough to tell its sample
    content_key: str  # equal for the same sample with the same readings
    curve: list[tuple[float, float]]  # size in mm and percent passing
