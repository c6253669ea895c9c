"""Rows as polars frames, typed as the migrations declare the tables."""

from functools import cache

import duckdb
import polars as pl

from warehouse.format import migrations
from warehouse.rows import Rows

Frames = dict[str, pl.DataFrame]

_FILLED_ON_INSERT = {"run_id", "verdict_run_id", "settings_id"}


@cache
def _schemas() -> dict[str, dict[str, pl.DataType]]:
    with duckdb.connect() as db:
        for script in migrations():
            db.execute(script)
        tables = [name for (name,) in db.sql("SELECT table_name FROM duckdb_tables()").fetchall()]
        schemas = {name: db.sql(f"FROM _sievehouse.{name}").pl().schema for name in tables}
    return {
        name: {column: kind for column, kind in schema.items() if column not in _FILLED_ON_INSERT}
        for name, schema in schemas.items()
    }


def frames_of(rows: Rows) -> Frames:
    return {
        table: pl.from_dicts(records, schema=_schemas()[table])
        for table, records in rows.tables.items()
        if records
    }
