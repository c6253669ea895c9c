"""The `[qc]` table of sievehouse.toml: every limit and severity of the QC rules."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from schemas.readings import Model
from schemas.results import Severity

QcMethod = Literal["dry_sieve", "washed_sieve", "hydrometer", "pipette", "time_weight", "reported"]
MassTable = Literal["d422", "sop33", "usace", "none"]
Limit = Annotated[float, Field(ge=0)]

DEFAULT_SEVERITIES: dict[str, Severity] = {
    "closure_exceeded": "fail",
    "wash_gain": "fail",
    "negative_mass": "fail",
    "cumulative_mass_falls": "fail",
    "curve_rises": "fail",
    "passing_out_of_range": "fail",
    "reported_mass_differs": "fail",
    "reported_percent_differs": "fail",
    "reported_diameter_differs": "fail",
    "outside_specification": "fail",
    "reported_loss_differs": "warn",
    "reported_working_differs": "warn",
    "specification_not_checked": "warn",
    "sample_too_small": "warn",
    "sieve_overloaded": "warn",
    "implausible_step": "warn",
    "sieve_name_differs": "warn",
    "fines_assumed_none": "warn",
    "sedimentation_rises": "warn",
    "hydrometer_off_scale": "warn",
    "temperature_out_of_range": "warn",
    "repeat_trials_differ": "warn",
    "curve_jump": "warn",
    "unusual_specific_gravity": "warn",
    "stokes_out_of_range": "warn",
    "assumption_made": "warn",
    "reading_repaired": "warn",
    "conflicting_results": "warn",
    "closure_not_checked": "info",
    "other_convention": "info",
    "reported_only": "info",
    "fines_not_analysed": "info",
    "duplicate_test": "info",
    "reader_remark": "info",
    "doubtful_reading": "review",
    "ambiguous_meaning": "review",
    "missing_input": "review",
    "impossible_input": "review",
}
ALWAYS_REVIEWED = "doubtful_reading"


class QcLimits(Model):
    """The limits that apply to one test."""

    closure_limit_percent: Limit = Field(default=1.0, description="Loss or gain allowed a stage.")
    balance_error_g: Limit = Field(default=0.05, description="Error of a difference of weighings.")
    percent_floor: Limit = Field(
        default=0.15, description="Points by which a printed sieve percentage may always differ."
    )
    loss_floor: Limit = Field(
        default=0.05, description="Points by which a printed loss may always differ."
    )
    sedimentation_percent_floor: Limit = Field(
        default=0.5, description="Points by which a printed percent finer may always differ."
    )
    diameter_tolerance_percent: Limit = Field(
        default=3.0, description="Allowance for table look-ups in a printed diameter or depth."
    )
    minimum_mass_table: MassTable = Field(
        default="d422", description="Least sample masses: `d422`, `sop33`, `usace` or `none`."
    )
    overload_factor: Limit = Field(default=1.0, description="Multiplies the load a sieve may hold.")
    step_percent: Limit = Field(
        default=25.0, description="Least share of a stage, on one sieve, that can be a step."
    )
    step_ratio: Limit = Field(
        default=8.0, description="How many times steeper than both neighbours a step is."
    )
    opening_tolerance_percent: Limit = Field(
        default=6.0, description="By how much a sieve's name and printed opening may differ."
    )
    reading_rise: Limit = Field(
        default=0.5, description="Divisions by which a corrected hydrometer reading may rise."
    )
    repeat_difference: Limit = Field(
        default=1.0, description="Divisions by which repeat trials may differ."
    )
    temperature_min_c: float = Field(default=15.0, description="Coldest suspension.")
    temperature_max_c: float = Field(default=30.0, description="Warmest suspension.")
    jump_percent: Limit = Field(
        default=5.0, description="Points by which sedimentation may be out of line with sieving."
    )
    specific_gravity_min: Limit = Field(default=2.4, description="Lowest usual Gs.")
    specific_gravity_max: Limit = Field(default=3.0, description="Highest usual Gs.")
    stokes_min_mm: Limit = Field(default=0.0002, description="Finest size for Stokes's law.")
    stokes_max_mm: Limit = Field(default=0.12, description="Coarsest size for Stokes's law.")
    fines_limit_percent: Limit = Field(
        default=10.0, description="Fines above which a sedimentation test is expected."
    )
    same_result_percent: Limit = Field(
        default=0.5, description="Points by which two deliveries of one sample may differ."
    )
    severities: dict[str, Severity] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _name_real_rules(self) -> Self:
        if unknown := sorted(self.severities.keys() - DEFAULT_SEVERITIES.keys()):
            raise ValueError(f"no rule is called {unknown[0]!r}; `sievehouse rules` lists them")
        if self.severities.get(ALWAYS_REVIEWED, "review") != "review":
            raise ValueError(f"{ALWAYS_REVIEWED} always holds a test for review")
        return self

    def severity_of(self, rule: str) -> Severity:
        return self.severities.get(rule, DEFAULT_SEVERITIES[rule])


class Band(Model):
    size_mm: float = Field(gt=0)
    min_percent: float = Field(default=0, ge=0, le=100)
    max_percent: float = Field(default=100, ge=0, le=100)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min_percent > self.max_percent:
            raise ValueError(f"min_percent is above max_percent at {self.size_mm:g} mm")
        return self


class Envelope(Model):
    """A project's grading specification, in percent passing."""

    name: str
    project: str
    bands: list[Band] = Field(min_length=1)


class QcSettings(QcLimits):
    """Limits for all, then changes to them by method, by lab, and by a lab's method."""

    # Plain tables, so that a round trip through JSON keeps which keys were set.
    methods: dict[QcMethod, dict[str, Any]] = Field(default_factory=dict)
    labs: dict[str, dict[str, Any]] = Field(default_factory=dict)
    envelopes: list[Envelope] = Field(default_factory=list)

    @model_validator(mode="after")
    def _changes_are_limits(self) -> Self:
        for method, changes in self.methods.items():
            _validate(QcLimits, changes, f"methods.{method}")
        for lab, changes in self.labs.items():
            if changes.keys() & {"labs", "envelopes"}:
                raise ValueError(f"labs.{lab} may hold only limits, severities and methods")
            _validate(QcSettings, changes, f"labs.{lab}")
        return self

    def limits_for(self, lab: str | None, methods: Sequence[QcMethod]) -> QcLimits:
        """The limits of a test by this lab and these methods. A later method wins."""
        of_lab = next((c for name, c in self.labs.items() if _same_name(name, lab)), {})
        layers = [self.methods.get(method) for method in methods]
        layers += [of_lab, *(of_lab.get("methods", {}).get(method) for method in methods)]
        if not any(layers):
            return self
        merged = {name: getattr(self, name) for name in QcLimits.model_fields}
        for layer in filter(None, layers):
            merged |= layer | {"severities": merged["severities"] | layer.get("severities", {})}
        merged.pop("methods", None)
        return QcLimits.model_validate(merged)

    def envelopes_for(self, project: str | None) -> list[Envelope]:
        return [each for each in self.envelopes if _same_name(each.project, project)]


def _same_name(name: str, other: str | None) -> bool:
    return other is not None and name.casefold().split() == other.casefold().split()


def _validate(model: type[QcLimits], table: dict[str, Any], where: str) -> None:
    try:
        model.model_validate(table)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join([where, *map(str, first["loc"])])
        raise ValueError(f"{key}: {first['msg'].removeprefix('Value error, ')}") from None
