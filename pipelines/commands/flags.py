"""`sievehouse flags`"""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from pipelines import choosing
from pipelines.arguments import SettingsOption, WarehouseOption, settings_from
from pipelines.errors import UsageError

_OF_A_TABLE = ("severity", "file_name", "sample_id", "test_id", "rule", "place", "message")


class Severity(StrEnum):
    FAIL = "fail"
    REVIEW = "review"
    REJECTED = "rejected"
    WARN = "warn"
    INFO = "info"


def register(app: typer.Typer) -> None:
    app.command()(flags)


def flags(
    severities: Annotated[
        list[Severity] | None,
        typer.Option("--severity", help="Repeatable. Default: all but `info`."),
    ] = None,
    rules: Annotated[
        list[str] | None, typer.Option("--rule", metavar="NAME", help="A QC rule. Repeatable.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also `info` flags, and tests that have been decided.")
    ] = False,
    form: choosing.FormatOption = "table",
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
    """List what needs attention, gravest first: QC flags, and files and tables not read."""
    from reports.listing import print_rows
    from schemas.qc_settings import DEFAULT_SEVERITIES
    from warehouse.attention import LAPSE_RULE, attention

    if unknown := sorted({*(rules or ())} - {*DEFAULT_SEVERITIES, LAPSE_RULE}):
        raise UsageError(f"No rule is called {unknown[0]!r}. `sievehouse rules` lists them.")
    warehouse = settings_from(settings_file, warehouse).warehouse
    choices = (runs, files, labs, projects, samples, tests, statuses)
    with choosing.chosen_in(warehouse, *choices) as (db, chosen):
        condition, parameters = chosen.where()
        for column, wanted in (("severity", severities), ("rule", rules)):
            if wanted:
                condition += f" AND list_contains(?, {column})"
                parameters.append([*map(str, wanted)])
        if not everything:
            condition += " AND decision IS NULL"
            condition += "" if severities or rules else " AND severity <> 'info'"
        columns, rows = attention(db, condition, parameters)
    if form == "table":
        if not rows:
            typer.echo("Nothing needs attention.")
            return
        columns = list(_OF_A_TABLE)
    print_rows(columns, ([row[name] for name in columns] for row in rows), form, sys.stdout)
