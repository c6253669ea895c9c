"""Reads every view with DuckDB 1.4, which cannot share an environment with ours.

uv run --no-project --with 'duckdb==1.4.*' python tests/warehouse/read_with_duckdb_1_4.py FILE
"""

import sys

import duckdb

VIEWS = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND schema_name = 'main'"

assert duckdb.__version__.startswith("1.4."), duckdb.__version__
with duckdb.connect(sys.argv[1], read_only=True) as db:
    rows = {name: db.sql(f"FROM {name}").fetchall() for (name,) in db.sql(VIEWS).fetchall()}
    assert rows["accepted_curves"] and rows["results"] and rows["readings"]
    assert db.sql("FROM tests WHERE percent_passing_at(test_id, 1) > 0").fetchall()
print(f"DuckDB {duckdb.__version__} read {len(rows)} views.")
