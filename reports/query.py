"""A user's own SQL, run on a read-only connection."""

import json
from collections.abc import Iterator
from typing import Any, TextIO

import duckdb
from duckdb import DuckDBPyConnection

from reports.errors import ReportError
from reports.listing import Format, print_rows

_ROWS_AT_ONCE = 10_000


def print_query(db: DuckDBPyConnection, sql: str, form: Format, out: TextIO) -> None:
    """Of several statements, the last one's rows are printed."""
    try:
        if not db.extract_statements(sql):
            raise ReportError('Give a query, such as "FROM tests".')
        db.execute(sql)
        columns = [column[0] for column in db.description]
        is_json = [form == "json" and str(column[1]) == "JSON" for column in db.description]
        print_rows(_distinct(columns), _rows(db, is_json), form, out)
    except duckdb.Error as error:
        raise ReportError(f"{error}{_hint(error)}") from None


def _rows(db: DuckDBPyConnection, is_json: list[bool]) -> Iterator[list[Any]]:
    while rows := db.fetchmany(_ROWS_AT_ONCE):
        for row in rows:
            yield [
                json.loads(value) if parse and value else value
                for value, parse in zip(row, is_json, strict=True)
            ]


def _distinct(columns: list[str]) -> list[str]:
    """A join may name a column twice, and a JSON object would keep only one."""
    names: list[str] = []
    for column in columns:
        name, number = column, 0
        while name in names:
            number += 1
            name = f"{column}_{number}"
        names.append(name)
    return names


def _hint(error: duckdb.Error) -> str:
    if "read-only" in str(error):
        return "\n`query` only reads. Use a DuckDB client to keep your own tables in the warehouse."
    if isinstance(error, duckdb.CatalogException):
        return '\n`sievehouse query "SHOW TABLES"` lists the views.'
    return ""
