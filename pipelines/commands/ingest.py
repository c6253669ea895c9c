"""`sievehouse ingest` and `sievehouse reprocess`"""

import os
from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.arguments import (
    DaskOption,
    InboxArgument,
    ProfileOption,
    SettingsOption,
    WarehouseOption,
    WorkersOption,
)
from pipelines.errors import ExitCode

if TYPE_CHECKING:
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
    paths: InboxArgument = None,
    warehouse: WarehouseOption = None,
    direct: DirectOption = False,
    workers: WorkersOption = None,
    dask: DaskOption = None,
    fail_on: FailOnOption = None,
    profile: ProfileOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Read new and changed deliverables, check them and load them into the warehouse."""
    _run("ingest", paths, direct, fail_on, settings_file, warehouse, profile, workers, dask)


def reprocess(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="PATH...", help="Only what came from these paths. Default: all."),
    ] = None,
    warehouse: WarehouseOption = None,
    direct: DirectOption = False,
    workers: WorkersOption = None,
    dask: DaskOption = None,
    fail_on: FailOnOption = None,
    profile: ProfileOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Read the archived originals again, as after an upgrade. Decisions are kept."""
    _run("reprocess", paths, direct, fail_on, settings_file, warehouse, profile, workers, dask)


def _run(
    command: "Command",
    paths: list[Path] | None,
    direct: bool,
    fail_on: list[Finding] | None,
    settings_file: Path | None,
    warehouse: Path | None,
    profiles: list[Path] | None,
    workers: int | None,
    dask_address: str | None,
) -> None:
    from pipelines.settings import settings_with
    from pipelines.steps import paths_to_read, run_directly
    from pipelines.terminal import show_summary
    from pipelines.webhook import telling_of_failure

    settings = settings_with(settings_file, warehouse, profiles, workers, dask_address)
    if direct:
        with telling_of_failure(settings, command):
            run = run_directly(command, paths or [], settings)
            show_summary(summary := run.summary)
            run.raise_if_incomplete()
    else:
        # Prefect's log goes to its server. Here it would bury the result in tracebacks.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        with ExitStack() as stack:
            with telling_of_failure(settings, command):  # once it runs, the flow does the telling
                paths_to_read(command, paths or [], settings)
                typer.echo("Starting the Prefect flow.", err=True)
                from pipelines.flows import nightly, server

                stack.enter_context(server.prefect_server())
            flow = getattr(nightly, command)
            summary = flow(paths, warehouse, settings_file, profiles, workers, dask_address)
    if summary.has_any(fail_on or ()):
        raise typer.Exit(ExitCode.FINDINGS)
