"""`sievehouse plot`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines import choosing
from pipelines.arguments import SettingsOption, WarehouseOption, settings_from
from pipelines.choosing import chosen_in, counted


def register(app: typer.Typer) -> None:
    app.command()(plot)


def plot(
    sample_ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SAMPLE]...", help="Sample ids. Default: every chosen test."),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="FILE", dir_okay=False, help="A .png, .svg or .pdf file.")
    ] = Path("plot.png"),
    title: Annotated[str | None, typer.Option(help="A title above the chart.")] = None,
    fractions: Annotated[
        Literal["astm", "iso", "wentworth"] | None,
        typer.Option(help="The bands under the chart. Default: those that suit the sieves."),
    ] = None,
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
    """Overlay the curves of chosen samples, as PNG, SVG or PDF."""
    from reports.plot import write_plot

    warehouse = settings_from(settings_file, warehouse).warehouse
    samples = [*(sample_ids or []), *(samples or [])]
    with chosen_in(warehouse, runs, files, labs, projects, samples, tests, statuses) as (
        db,
        chosen,
    ):
        count = write_plot(db, chosen, out, title, fractions)
    typer.echo(f"Wrote {out}: {counted(count, 'curve')}.")
