"""The changes that one run makes to the warehouse, inside its transaction."""

import datetime as dt
from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager

import polars as pl
import pyarrow as pa
from duckdb import DuckDBPyConnection

from schemas.qc_settings import QcSettings
from warehouse.format import utc_now
from warehouse.frames import Frames
from warehouse.ledger import Arrival
from warehouse.rows import (
    CONTENT_TABLES,
    ID_LENGTH,
    TEST_TABLES,
    VERDICT_TABLES,
    id_of_settings,
)

# The same bytes may come again under the same name, in another folder or after a revision.
# They are told apart by their order, so that no id depends on where the inbox is.
_ADD_DELIVERIES = f"""
INSERT INTO _sievehouse.deliveries BY NAME
SELECT given.* EXCLUDE (position), $run_id AS run_id,
    coalesce(last_version, 0) + row_number() OVER (PARTITION BY path ORDER BY position) AS version,
    left(sha256(concat_ws('/', content_id, file_name, coalesce(earlier, 0)
        + row_number() OVER (PARTITION BY content_id, file_name ORDER BY position)
    )), {ID_LENGTH}) AS deliverable_id
FROM given
LEFT JOIN (
    SELECT path, max(version) AS last_version FROM _sievehouse.deliveries GROUP BY ALL
) USING (path)
LEFT JOIN (
    SELECT content_id, file_name, count(*) AS earlier FROM _sievehouse.deliveries GROUP BY ALL
) USING (content_id, file_name)
"""
_RESTAMP = """
UPDATE _sievehouse.deliveries d SET file_stamp = given.file_stamp FROM given
WHERE d.path = given.path AND d.content_id = given.content_id
"""
FILE_STATUSES = ("loaded", "no_data", "review", "duplicate", "skipped", "rejected")
QC_STATUSES = ("pass", "warn", "fail", "review")


class Load:
    """Keeps its own count of each table's rows, for the audit to hold the tables to."""

    def __init__(self, db: DuckDBPyConnection, settings: QcSettings) -> None:
        self.db = db
        self.settings = settings
        self.settings_id = id_of_settings(settings)
        self.run_id = self.number("SELECT coalesce(max(run_id), 0) + 1 FROM _sievehouse.runs")
        self.expected_rows = Counter(self.count_rows())
        self.has_changes = False

    def number(self, query: str, *parameters: object) -> int:
        return self.db.execute(query, parameters).fetchall()[0][0]

    def count_rows(self) -> dict[str, int]:
        return {
            table: self.number(f"SELECT count(*) FROM _sievehouse.{table}")
            for table in ("deliveries", *CONTENT_TABLES, *TEST_TABLES)
        }

    def add_deliveries(self, arrivals: Sequence[Arrival]) -> None:
        if arrivals:
            with self._given(_frame_of(arrivals).with_row_index("position")):
                self.db.execute(_ADD_DELIVERIES, {"run_id": self.run_id})
            self.expected_rows["deliveries"] += len(arrivals)
            self.has_changes = True

    def restamp(self, arrivals: Sequence[Arrival]) -> None:
        """For files that were touched but not changed, so that they are not hashed again."""
        if arrivals:
            with self._given(_frame_of(arrivals)):
                self.db.execute(_RESTAMP)

    def forget_contents(self, content_ids: Collection[str]) -> None:
        """Make way for a new reading of these bytes."""
        if not content_ids:
            return
        ours = "content_id IN (SELECT id FROM given)"
        with self._given(pl.DataFrame({"id": list(content_ids)}, {"id": pl.String})):
            for table in TEST_TABLES:
                self._delete(
                    table, f"test_id IN (SELECT test_id FROM _sievehouse.raw_tests WHERE {ours})"
                )
            for table in CONTENT_TABLES:
                self._delete(table, ours)

    def forget_verdicts(self, test_ids: Collection[str]) -> None:
        with self._given(pl.DataFrame({"id": list(test_ids)}, {"id": pl.String})):
            for table in VERDICT_TABLES:
                self._delete(table, "test_id IN (SELECT id FROM given)")

    def forget_comparisons(self) -> None:
        self._delete("flags", "origin = 'comparison'")

    def insert(self, frames: Frames) -> None:
        filled: dict[str, dict[str, pl.Expr]] = {
            "contents": {"run_id": pl.lit(self.run_id)},
            "verdicts": {
                "verdict_run_id": pl.lit(self.run_id),
                "settings_id": pl.lit(self.settings_id),
            },
        }
        for table, frame in frames.items():
            with self._given(_read_once(frame.with_columns(**filled.get(table, {})))):
                self.db.execute(f"INSERT INTO _sievehouse.{table} BY NAME FROM given")
            self.expected_rows[table] += frame.height
            self.has_changes = True

    def record_run(
        self,
        command: str,
        started_at: dt.datetime,
        program_version: str,
        run_settings: str,
        paths: Sequence[str],
        files: Mapping[str, int],
        tests: Mapping[str, int],
    ) -> None:
        self.db.execute(
            "INSERT INTO _sievehouse.settings SELECT $1, $2 "
            "WHERE $1 NOT IN (SELECT settings_id FROM _sievehouse.settings)",
            [self.settings_id, self.settings.model_dump_json()],
        )
        run = {
            "run_id": self.run_id,
            "command": command,
            "started_at": started_at,
            "finished_at": utc_now(),
            "program_version": program_version,
            "settings_id": self.settings_id,
            "run_settings": run_settings,
            "paths": list(paths),
        }
        run |= {f"files_{s}": files.get(s, 0) for s in ("unchanged", "waiting", *FILE_STATUSES)}
        run |= {f"tests_{s}": tests.get(s, 0) for s in QC_STATUSES}
        insert_row(self.db, "runs", run)

    def _delete(self, table: str, condition: str) -> None:
        deleted = self.number(f"DELETE FROM _sievehouse.{table} WHERE {condition}")
        self.expected_rows[table] -= deleted

    @contextmanager
    def _given(self, rows: pl.DataFrame | pa.RecordBatchReader) -> Iterator[None]:
        self.db.register("given", rows.to_arrow() if isinstance(rows, pl.DataFrame) else rows)
        yield
        self.db.unregister("given")  # not after an error, which has aborted the transaction


def insert_row(db: DuckDBPyConnection, table: str, row: Mapping[str, object]) -> None:
    marks = ", ".join("?" * len(row))
    db.execute(
        f"INSERT INTO _sievehouse.{table} ({', '.join(row)}) VALUES ({marks})", [*row.values()]
    )


def _read_once(frame: pl.DataFrame) -> pa.RecordBatchReader:
    """DuckDB holds on to what was registered until the commit. This lets go as it is read."""
    table = frame.to_arrow()
    batches = deque(table.to_batches())
    drained = (batches.popleft() for _ in range(len(batches)))
    return pa.RecordBatchReader.from_batches(table.schema, drained)


def _frame_of(arrivals: Sequence[Arrival]) -> pl.DataFrame:
    schema = dict.fromkeys(Arrival._fields, pl.String) | {
        "size_bytes": pl.Int64,
        "received_at": pl.Datetime,
    }
    return pl.DataFrame(arrivals, schema=schema, orient="row").drop("problem")
