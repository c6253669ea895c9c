"""`sievehouse ingest` and `sievehouse reprocess`"""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.arguments import (
    ProfileOption,
    SettingsOption,
    WarehouseOption,
    WorkersOption,
    settings_from,
)
from pipelines.errors import ExitCode

if TYPE_CHECKING:
    from pipelines.settings import Settings
    from pipelines.steps import Command


class Finding(StrEnum):
    WARN = "warn"
    FAIL = "fail"
    REVIEW = "review"
    REJECTED = "rejected"


DirectOption = Annotated[
    bool, typer.Option("--direct", help="Run the same steps without Prefect, which is quicker.")
]
FailOnOption = Annotated[
    list[Finding] | None,
    typer.Option("--fail-on", help="Exit 1 if this run brought any with this status. Repeatable."),
]


def register(app: typer.Typer) -> None:
    app.command()(ingest)
    app.command()(reprocess)


def ingest(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH...", help="Files and folders. Default: the settings' inbox."),
    ] = None,
    warehouse: WarehouseOption = None,
    direct: DirectOption = False,
    workers: WorkersOption = None,
    fail_on: FailOnOption = None,
    profile: ProfileOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Read new and changed deliverables, check them and load them into the warehouse."""
    settings = settings_from(settings_file, warehouse, profile, workers=workers)
    _run("ingest", paths or settings.inbox, settings, direct, fail_on)


def reprocess(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH...", help="Only what came from these paths. Default: all."),
    ] = None,
    warehouse: WarehouseOption = None,
    direct: DirectOption = False,
    workers: WorkersOption = None,
    fail_on: FailOnOption = None,
    profile: ProfileOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Read the archived originals again, as after an upgrade. Decisions are kept."""
    settings = settings_from(settings_file, warehouse, profile, workers=workers)
    _run("reprocess", paths or [], settings, direct, fail_on)


def _run(
    command: "Command",
    paths: list[Path],
    settings: "Settings",
    direct: bool,
    fail_on: list[Finding] | None,
) -> None:
    from pipelines.steps import run_directly
    from pipelines.terminal import show_summary

    run = run_directly(command, paths, settings)
    show_summary(run.summary)
    run.raise_if_incomplete()
    if run.summary.has_any(fail_on or ()):
        raise typer.Exit(ExitCode.FINDINGS)
