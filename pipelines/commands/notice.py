"""`sievehouse notice`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines import choosing
from pipelines.arguments import SettingsOption, WarehouseOption, settings_from
from pipelines.choosing import chosen_in
from pipelines.errors import UsageError

_EXTENSIONS = {"xlsx": ".xlsx", "text": ".txt"}


def register(app: typer.Typer) -> None:
    app.command()(notice)


def notice(
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="A folder, or a .xlsx or .txt file for a single notice. Default: print as text.",
        ),
    ] = None,
    form: Annotated[
        Literal["xlsx", "text"] | None,
        typer.Option("--format", help="What to write into a folder. Default: xlsx."),
    ] = None,
    warnings: Annotated[
        bool, typer.Option("--warnings", help="List warnings too, besides failures.")
    ] = False,
    runs: choosing.Runs = None,
    files: choosing.Files = None,
    labs: choosing.Labs = None,
    projects: choosing.Projects = None,
    samples: choosing.Samples = None,
    tests: choosing.Tests = None,
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Write a notice to the lab for each file with a failed or rejected test."""
    from reports.notice import as_text, notices_for, write_text, write_workbook

    is_one_file = out is not None and out.suffix.lower() in _EXTENSIONS.values()
    extension = out.suffix.lower() if out and is_one_file else _EXTENSIONS[form or "xlsx"]
    if form and extension != _EXTENSIONS[form]:
        raise UsageError(f"--format {form} does not fit {out}.")
    if out is None and form == "xlsx":
        raise UsageError("Workbooks cannot be printed: give --out a folder for them.")
    warehouse = settings_from(settings_file, warehouse).warehouse
    with chosen_in(warehouse, runs, files, labs, projects, samples, tests) as (db, chosen):
        notices = notices_for(db, chosen, warnings)
    if not notices:
        typer.echo("There is nothing to send back.", err=True)
    elif out is None:
        typer.echo("\n\n".join(map(as_text, notices)), nl=False)
    elif is_one_file and len(notices) > 1:
        raise UsageError(
            f"{len(notices)} files need a notice: give --out a folder, or choose one with --file."
        )
    else:
        for each in notices:
            path = out if is_one_file else out / f"{each.name}{extension}"
            (write_workbook if extension == ".xlsx" else write_text)(each, path)
            typer.echo(f"Wrote {path}")
