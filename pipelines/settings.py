"""sievehouse.toml. Paths in it are relative to the file; a key that we do not know is an error."""

import os
import re
import tomllib
import zoneinfo
from pathlib import Path
from typing import Annotated, Any

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, Field, ValidationError, ValidationInfo, field_validator

from pipelines.errors import UsageError
from schemas.options import Limits, ReadOptions
from schemas.qc_settings import QcSettings
from schemas.readings import Model
from warehouse.format import utc_now

DEFAULT_FILE = Path("sievehouse.toml")


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    return (info.context or Path()) / path.expanduser()


RelativePath = Annotated[Path, AfterValidator(_beside_the_file)]


class Schedule(Model):
    cron: str = Field(default="0 2 * * *", description="When `serve` runs the flow.")
    timezone: str = Field(default="UTC", description="The IANA time zone of `cron`.")

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        try:
            if len(cron.split()) != 5:
                raise CronSimError("it needs five fields")
            CronSim(cron, utc_now())
        except CronSimError as error:
            raise ValueError(f"{cron!r} is not a cron line such as '0 2 * * *': {error}") from None
        return cron

    @field_validator("timezone")
    @classmethod
    def _is_zone(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f"{name!r} is not a time zone such as 'America/Denver'") from None
        return name


class Webhook(Model):
    url: str | None = Field(
        default=None,
        pattern=r"^https?://",
        description="Gets a JSON POST for new failures and for a failed run.",
    )
    timeout_seconds: float = Field(default=10, gt=0, description="For each attempt.")


class Dask(Model):
    address: str | None = Field(default=None, description="The scheduler: `tcp://HOST:8786`.")
    batch_files: int = Field(default=200, gt=0, description="Most files in one task.")
    batch_mb: float = Field(default=10, gt=0, description="A batch is closed at this size.")
    batches_in_flight: int = Field(
        default=16, gt=0, description="Tasks sent at once. Twice the cluster's threads is enough."
    )
    wait_seconds: float = Field(
        default=60, gt=0, description="How long to wait for the scheduler, or for any worker."
    )


class Settings(Model):
    inbox: list[RelativePath] = Field(
        default_factory=list, description="Files and folders to ingest when none is given."
    )
    warehouse: RelativePath = Field(
        default=Path("warehouse.duckdb"), validate_default=True, description="The DuckDB file."
    )
    profiles: list[RelativePath] = Field(
        default_factory=list, description="Lab profiles, or folders of them."
    )
    vocabularies: list[RelativePath] = Field(
        default_factory=list, description="Files of labels to add to the built-in vocabulary."
    )
    sample_id_pattern: str | None = Field(
        default=None, description="A regular expression whose named groups are parts of an id."
    )
    workers: int | None = Field(
        default=None, gt=0, description="Processes that read. One a core when not set."
    )
    lock_wait_seconds: float = Field(
        default=60, ge=0, description="How long to wait for a writer or another run."
    )
    settle_seconds: float = Field(
        default=1, ge=0, description="A file younger than this is watched until it is this old."
    )
    write_report: bool = Field(
        default=True, description="Write an HTML report of each run that loaded something."
    )
    limits: Limits = Field(default_factory=Limits)
    qc: QcSettings = Field(default_factory=QcSettings)
    schedule: Schedule = Field(default_factory=Schedule)
    webhook: Webhook = Field(default_factory=Webhook)
    dask: Dask = Field(default_factory=Dask)

    @field_validator("inbox", "profiles", "vocabularies", mode="before")
    @classmethod
    def _one_or_many(cls, paths: Any) -> Any:
        return [paths] if isinstance(paths, str) else paths

    @field_validator("sample_id_pattern")
    @classmethod
    def _names_parts(cls, pattern: str | None) -> str | None:
        try:
            if pattern is not None and not re.compile(pattern).groupindex:
                raise ValueError("it needs a named group, such as (?P<site>[A-Z]+)")
        except re.error as error:
            raise ValueError(f"not a regular expression: {error}") from None
        return pattern

    @property
    def worker_count(self) -> int:
        usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
        return self.workers or len(usable) or os.cpu_count() or 1

    def read_options(self) -> ReadOptions:
        """With profiles and vocabularies read and checked, so that a bad one stops the run."""
        from parsers.layout.vocabulary import load_vocabulary
        from parsers.profiles import load_profiles

        vocabularies = []
        for path in self.vocabularies:
            try:
                vocabularies.append(path.read_text(encoding="utf-8-sig"))
                load_vocabulary(tuple(vocabularies))
            except (OSError, ValueError) as error:
                raise UsageError(f"Vocabulary {path}: {error}") from None
        try:
            profiles = load_profiles(self.profiles)
        except (OSError, ValueError) as error:
            raise UsageError(str(error)) from None
        return ReadOptions(
            limits=self.limits,
            profiles=profiles,
            vocabularies=vocabularies,
            sample_id_pattern=self.sample_id_pattern,
        )


def load_settings(path: Path | None = None) -> Settings:
    if path is None and not DEFAULT_FILE.exists():
        return Settings()
    path = path or DEFAULT_FILE
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        return Settings.model_validate(table, context=path.absolute().parent)
    except ValidationError as error:
        raise UsageError(f"{path}: {explain(error)}") from None
    except (OSError, ValueError) as error:
        raise UsageError(f"Could not read the settings in {path}: {error}") from None


def settings_with(
    path: Path | None,
    warehouse: Path | None = None,
    profiles: list[Path] | None = None,
    workers: int | None = None,
    dask_address: str | None = None,
) -> Settings:
    """The settings file, with whatever was given for one run in its place."""
    settings = load_settings(path)
    settings.warehouse = warehouse or settings.warehouse
    settings.profiles = [*(profiles or []), *settings.profiles]
    settings.workers = workers or settings.workers
    settings.dask.address = dask_address or settings.dask.address
    return settings


def explain(error: ValidationError) -> str:
    """pydantic's findings in one line, each after its key."""
    findings = []
    for each in error.errors():
        unknown = each["type"] == "extra_forbidden"
        cause = "no such setting" if unknown else each["msg"].removeprefix("Value error, ")
        findings.append(f"{'.'.join(map(str, each['loc']))}: {cause}")
    return "; ".join(findings)
