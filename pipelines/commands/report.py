"""`sievehouse report`"""

from pathlib import Path
from typing import Annotated

import typer

from pipelines import choosing
from pipelines.arguments import SettingsOption, WarehouseOption, settings_from
from pipelines.choosing import chosen_in, counted


def register(app: typer.Typer) -> None:
    app.command()(report)


def report(
    out: Annotated[
        Path, typer.Option(metavar="FILE", dir_okay=False, help="The HTML file to write.")
    ] = Path("report.html"),
    limit: Annotated[
        int, typer.Option(min=1, metavar="N", help="Most tests on the page. Failures come first.")
    ] = 20_000,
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
    """Write the QC report: one HTML file, failures first."""
    from reports.html import write_report

    warehouse = settings_from(settings_file, warehouse).warehouse
    with chosen_in(warehouse, runs, files, labs, projects, samples, tests, statuses) as (
        db,
        chosen,
    ):
        shown, total = write_report(db, chosen, out, warehouse, limit)
    typer.echo(f"Wrote {out}: {counted(shown, 'test')}.")
    if shown < total:
        typer.echo(f"Left out: {total - shown:,}. `--limit {total}` shows all.", err=True)
