"""Tests as Parquet, CSV, a workbook or AGS4, by the extension of the file asked for."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from reports.errors import ReportError
from reports.listing import write_csv
from reports.output_file import extension_of, replacing
from reports.selection import Selection

Table = Literal["curves", "results", "closure", "flags"]

EXTENSIONS = (".parquet", ".csv", ".xlsx", ".ags")
_TEST_COLUMNS = (
    "test_id", "file_name", "sample_id", "specimen", "project", "lab", "boring", "depth_top",
    "depth_base", "depth_unit", "tested_on", "qc_status", "decision", "accepted",
)  # fmt: skip
_NAMES = "test_id, file_name, sample_id"
# The view, the columns taken from it, and their order within a test.
_TABLES: dict[Table, tuple[str, str, str]] = {
    "curves": (
        "gradation",
        "size_mm, percent_passing, reported_percent_passing, v.method, recomputed, stage, label, "
        "retained_g, cumulative_retained_g",
        "size_mm DESC",
    ),
    "results": (
        "results",
        f"v.* EXCLUDE ({_NAMES}, project, lab, boring, depth_top, depth_unit, qc_status, accepted)",
        "t.test_id",
    ),
    "closure": ("closure", f"v.* EXCLUDE ({_NAMES})", "stage"),
    "flags": ("qc_flags", "rule, severity, message, action, v.place", "rule, message"),
}
_ROWS_AT_ONCE = 10_000


class Exported(NamedTuple):
    test_count: int
    not_accepted: int  # selected, but left out
    notes: Sequence[str] = ()  # what the format could not hold as it was


def export(
    db: DuckDBPyConnection,
    selection: Selection,
    out: Path,
    table: Table | None = None,
    accepted_only: bool = True,
) -> Exported:
    """With no `table`, a workbook gets all four, and Parquet and CSV the curves."""
    extension = extension_of(out, EXTENSIONS)
    where, parameters = selection.where()
    counting = f"SELECT count(*), count(*) FILTER (accepted) FROM tests WHERE {where}"
    selected, accepted = db.execute(counting, parameters).fetchall()[0]
    count = accepted if accepted_only else selected
    chosen = f"FROM tests WHERE {where}{' AND accepted' * accepted_only}"
    if extension == ".ags":
        from reports.ags4_export import write_ags4

        if table not in (None, "curves"):
            raise ReportError(f"AGS4 holds curves, not {table}. Export those in another format.")
        count_with_curves, notes = write_ags4(db, chosen, parameters, out)
        return Exported(count_with_curves, selected - count, notes)
    if extension == ".xlsx":
        queries = {name: _query(name, chosen) for name in _TABLES if table in (None, name)}
        _write_workbook(db, queries, parameters, out)
    else:
        write = _write_csv if extension == ".csv" else _write_parquet
        with replacing(out) as draft:
            write(db.sql(_query(table or "curves", chosen), params=parameters), draft)
    return Exported(count, selected - count)


def _query(table: Table, chosen: str) -> str:
    view, columns, order = _TABLES[table]
    return f"""
        SELECT {", ".join(f"t.{name}" for name in _TEST_COLUMNS)}, {columns}
        FROM ({chosen}) t JOIN {view} v USING (test_id) ORDER BY t.path, t.test_number, {order}
    """


def _rows(found: DuckDBPyRelation) -> Iterator[tuple]:
    for batch in found.to_arrow_reader(_ROWS_AT_ONCE):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _write_parquet(found: DuckDBPyRelation, path: Path) -> None:
    from pyarrow.parquet import ParquetWriter

    batches = found.to_arrow_reader()
    with ParquetWriter(path, batches.schema, compression="zstd") as writer:
        for batch in batches:
            writer.write_batch(batch)


def _write_csv(found: DuckDBPyRelation, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(found.columns, _rows(found), file)


def _write_workbook(
    db: DuckDBPyConnection, queries: dict[Table, str], parameters: list[Any], out: Path
) -> None:
    from reports.workbook import MOST_ROWS, new_workbook

    for name, query in queries.items():
        (count,) = db.execute(f"SELECT count(*) FROM ({query})", parameters).fetchall()[0]
        if count > MOST_ROWS:
            raise ReportError(
                f"A sheet holds {MOST_ROWS:,} rows, and {name} has {count:,}. "
                "Choose fewer tests, or export to Parquet or CSV."
            )
    with new_workbook(out) as workbook:
        for name, query in queries.items():
            found, sheet = db.sql(query, params=parameters), workbook.book.add_worksheet(name)
            headings = found.columns
            for column, heading in enumerate(headings):
                sheet.set_column(column, column, max(len(heading) + 4, 18 if column < 3 else 11))
            workbook.write_headings(sheet, 0, headings)
            row = 0
            for row, values in enumerate(_rows(found), start=1):
                workbook.write_row(sheet, row, values)
            sheet.freeze_panes(1, 3)
            sheet.autofilter(0, 0, row, len(headings) - 1)
