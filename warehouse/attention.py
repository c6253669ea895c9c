"""Flags, and files and tables that were not read, as one list with the gravest first."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from warehouse.rows import Row

LAPSE_RULE = "decision_lapsed"  # raised by a view, not by the QC rules
GRAVEST_FIRST = ["fail", "review", "rejected", "warn", "info"]
# A held test's failure may be our misreading, so it waits behind the doubt.
OPEN_PROBLEM = (
    "severity IN ('fail', 'review', 'rejected') AND decision IS NULL "
    "AND (qc_status IS NULL OR severity = qc_status)"
)


def attention(
    db: DuckDBPyConnection, condition: str, parameters: Sequence[object], limit: int | None = None
) -> tuple[list[str], list[Row]]:
    """The names of the columns, and the rows."""
    cursor = db.execute(
        f"SELECT * EXCLUDE (test_number) FROM _sievehouse.attention WHERE {condition} "
        f"ORDER BY list_position({GRAVEST_FIRST}, severity), path, test_number, rule, message "
        + (f"LIMIT {limit:d}" if limit else ""),
        parameters,
    )
    names = [column[0] for column in cursor.description]
    return names, [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def count_by(
    db: DuckDBPyConnection, view: str, column: str, condition: str, parameters: Sequence[object]
) -> dict[str, int]:
    query = f"SELECT {column}, count(*) FROM {view} WHERE {condition} GROUP BY 1 ORDER BY 1"
    return dict(db.execute(query, parameters).fetchall())
