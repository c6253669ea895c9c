"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from pipelines.settings import Settings

SettingsOption = Annotated[
    Path | None,
    typer.Option(
        "--settings",
        envvar="SIEVEHOUSE_SETTINGS",
        metavar="FILE",
        help="The settings file. Default: sievehouse.toml in this folder, if there is one.",
    ),
]
WarehouseOption = Annotated[
    Path | None,
    typer.Option(
        "--warehouse",
        envvar="SIEVEHOUSE_WAREHOUSE",
        metavar="FILE",
        dir_okay=False,
        help="The DuckDB file. Default: as in the settings, or warehouse.duckdb.",
    ),
]
ProfileOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--profile",
        metavar="PATH",
        help="A lab profile, or a folder of them, besides those in the settings. Repeatable.",
    ),
]
WorkersOption = Annotated[
    int | None,
    typer.Option("--workers", min=1, metavar="N", help="Processes that read. Default: one a core."),
]
DaskOption = Annotated[
    str | None,
    typer.Option("--dask", metavar="ADDRESS", help="Read on this Dask cluster: `tcp://HOST:8786`."),
]
InboxArgument = Annotated[
    list[Path] | None,
    typer.Argument(metavar="PATH...", help="Files and folders. Default: `inbox` in the settings."),
]


def settings_from(
    path: Path | None,
    warehouse: Path | None = None,
    profiles: list[Path] | None = None,
    workers: int | None = None,
) -> "Settings":
    """The settings file, with whatever was given on the command line in its place."""
    from pipelines.settings import settings_with

    return settings_with(path, warehouse, profiles, workers)
