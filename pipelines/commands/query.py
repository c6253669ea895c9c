"""`sievehouse query`"""

import sys
from typing import Annotated

import typer

from pipelines.arguments import SettingsOption, WarehouseOption, settings_from
from pipelines.choosing import FormatOption, opened


def register(app: typer.Typer) -> None:
    app.command()(query)


def query(
    sql: Annotated[
        str, typer.Argument(metavar="SQL", help="DuckDB SQL, or - to read it from standard input.")
    ],
    form: FormatOption = "table",
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Run SQL on the warehouse, read-only, and print the rows."""
    from reports.query import print_query

    if sql == "-":
        sql = sys.stdin.read()
    with opened(settings_from(settings_file, warehouse).warehouse) as db:
        print_query(db, sql, form, sys.stdout)
