"""`sievehouse export`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines import choosing
from pipelines.arguments import SettingsOption, WarehouseOption, settings_from
from pipelines.choosing import chosen_in, counted


def register(app: typer.Typer) -> None:
    app.command()(export)


def export(
    out: Annotated[
        Path,
        typer.Option(metavar="FILE", dir_okay=False, help="A .parquet, .csv, .xlsx or .ags file."),
    ],
    table: Annotated[
        Literal["curves", "results", "closure", "flags"] | None,
        typer.Option(help="Which rows. Default: curves; a workbook gets all four."),
    ] = None,
    everything: Annotated[
        bool,
        typer.Option(
            "--all", help="Also failed, held, rejected and repeated tests. `--status` implies it."
        ),
    ] = False,
    runs: choosing.Runs = None,
    files: choosing.Files = None,
    labs: choosing.Labs = None,
    projects: choosing.Projects = None,
    samples: choosing.Samples = None,
    tests: choosing.Tests = None,
    statuses: choosing.Statuses = None,
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Export accepted tests as Parquet, CSV, a workbook or AGS4."""
    from reports.export import export as write

    warehouse = settings_from(settings_file, warehouse).warehouse
    with chosen_in(warehouse, runs, files, labs, projects, samples, tests, statuses) as (
        db,
        chosen,
    ):
        exported = write(db, chosen, out, table, accepted_only=not (everything or statuses))
    typer.echo(f"Wrote {out}: {counted(exported.test_count, 'test')}.")
    if exported.not_accepted:
        left_out = counted(exported.not_accepted, "test")
        typer.echo(f"Left out as not accepted: {left_out}. `--all` includes them.", err=True)
    for note in exported.notes:
        typer.echo(note, err=True)
