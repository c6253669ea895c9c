"""`sievehouse serve`"""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.arguments import (
    DaskOption,
    InboxArgument,
    ProfileOption,
    SettingsOption,
    WarehouseOption,
    WorkersOption,
)
from pipelines.errors import UsageError


def register(app: typer.Typer) -> None:
    app.command()(serve)


def serve(
    paths: InboxArgument = None,
    cron: Annotated[
        str | None,
        typer.Option(metavar="LINE", help="When to run. Default: as in the settings, or 02:00."),
    ] = None,
    timezone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="The IANA zone. Default: as in the settings, or UTC."),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="For the local Prefect server.")
    ] = 4200,
    warehouse: WarehouseOption = None,
    workers: WorkersOption = None,
    dask: DaskOption = None,
    profile: ProfileOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Run `ingest` on a schedule, starting a local Prefect server if none is configured."""
    from pydantic import ValidationError

    from pipelines.settings import DEFAULT_FILE, Schedule, explain, settings_with
    from pipelines.steps import paths_to_read

    settings = settings_with(settings_file, warehouse, profile, workers, dask)
    paths_to_read("ingest", paths or [], settings)
    settings.read_options()  # a bad profile is found now, not at night
    given = {name: text for name, text in {"cron": cron, "timezone": timezone}.items() if text}
    try:
        settings.schedule = Schedule(**settings.schedule.model_dump() | given)
    except ValidationError as error:
        raise UsageError(f"--{explain(error)}") from None
    if settings_file is None and DEFAULT_FILE.exists():
        settings_file = DEFAULT_FILE
    parameters = {
        "paths": _absolute(paths),
        "warehouse": str(settings.warehouse.absolute()),
        "settings_file": settings_file and str(settings_file.absolute()),
        "profiles": _absolute(profile),
        "workers": workers,
        "dask_address": dask,
    }

    from pipelines.flows.schedule import serve_ingest

    serve_ingest(settings, parameters, port)


def _absolute(paths: list[Path] | None) -> list[str] | None:
    return [str(path.absolute()) for path in paths] if paths else None
