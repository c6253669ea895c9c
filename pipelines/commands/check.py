"""`sievehouse check`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from pipelines.arguments import ProfileOption, SettingsOption, WorkersOption, settings_from
from pipelines.errors import ExitCode


def register(app: typer.Typer) -> None:
    app.command()(check)


def check(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files and folders.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print every file, test, curve and flag as JSON.")
    ] = False,
    workers: WorkersOption = None,
    profile: ProfileOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Check deliverables and write nothing. Exits 1 if any fails, needs review or is rejected."""
    from pipelines.checking import check_files, summarise
    from pipelines.terminal import show_summary

    records = check_files(paths, settings_from(settings_file, None, profile, workers=workers))
    summary = summarise(records)
    if as_json:
        typer.echo(json.dumps({"files": records}, indent=2))
    else:
        summary.notes = [
            f"{record['file_name']}: {record['status']}: {record['message']}"
            for record in records
            if record["status"] in ("no_data", "skipped")
        ]
        show_summary(summary)
    if summary.problems:
        raise typer.Exit(ExitCode.FINDINGS)
