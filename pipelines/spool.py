"""Work that is done but not yet committed, kept so that the next run need not do it again."""

import shutil
import time
import uuid
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

import polars as pl
from pydantic import TypeAdapter, ValidationError

from pipelines.originals import write_whole
from warehouse.connection import side_folder
from warehouse.frames import Frames, frames_of
from warehouse.ledger import Arrival, Ledger
from warehouse.rows import CONTENT_TABLES, Rows

_MOST_ROWS = 40_000
_MOST_SECONDS = 10
_ARRIVALS = TypeAdapter(list[Arrival])


class Spool:
    """Only for the holder of the run lock. Rows made by another `recipe` are thrown away."""

    def __init__(self, warehouse: Path, recipe: str) -> None:
        self._ledger = side_folder(warehouse) / "ledger.json"
        self._folder = side_folder(warehouse) / "pending"
        self._arrivals = self._folder / "arrivals.json"
        self._chunks = self._folder / f"rows-{recipe}"
        self.ocr_cache = self._folder / "ocr"
        self._rows, self._flushed_at = Rows(), time.monotonic()
        for stale in {*self._folder.glob("rows-*"), *self._folder.glob("*/*.partial")}:
            if stale != self._chunks:
                shutil.rmtree(stale, ignore_errors=True)

    def last_ledger(self) -> Ledger:
        """A stand-in for when a writer holds the warehouse. It only spares work."""
        with suppress(FileNotFoundError, ValidationError):
            return Ledger.model_validate_json(self._ledger.read_bytes())
        return Ledger()

    def keep_ledger(self, ledger: Ledger) -> None:
        write_whole(self._ledger, ledger.model_dump_json().encode())

    def arrivals(self, ledger: Ledger) -> list[Arrival]:
        """Files that earlier runs archived, less those committed just before a kill."""
        try:
            arrivals = _ARRIVALS.validate_json(self._arrivals.read_bytes())
        except (FileNotFoundError, ValidationError):
            return []
        return [
            each
            for each in arrivals
            if each.path not in ledger.files
            or each.received_at > ledger.files[each.path].received_at
        ]

    def keep_arrivals(self, arrivals: list[Arrival]) -> None:
        self._folder.mkdir(exist_ok=True)
        write_whole(self._arrivals, _ARRIVALS.dump_json(arrivals))

    def add(self, rows: Rows) -> None:
        self._rows.extend(rows)
        if len(self._rows) >= _MOST_ROWS or time.monotonic() - self._flushed_at > _MOST_SECONDS:
            self.flush()

    def flush(self) -> None:
        rows, self._rows, self._flushed_at = self._rows, Rows(), time.monotonic()
        if not rows:
            return
        partial = self._chunks / f"{time.time_ns()}-{uuid.uuid4().hex[:8]}.partial"
        partial.mkdir(parents=True)
        for table, frame in frames_of(rows).items():
            write_whole(partial / table, frame.write_ipc(None, compression="lz4").getvalue())
        partial.rename(partial.with_suffix(".chunk"))

    def content_ids(self) -> set[str]:
        """The files whose rows are here. A chunk that a power cut damaged is read again."""
        found: set[str] = set()
        for chunk in self._chunks.glob("*.chunk"):
            try:
                found.update(_read(chunk)["contents"]["content_id"])
            except (OSError, KeyError, pl.exceptions.PolarsError):
                shutil.rmtree(chunk)
        return found

    def frames(self, content_ids: Collection[str]) -> Iterator[Frames]:
        for chunk in sorted(self._chunks.glob("*.chunk")):
            frames = _read(chunk)
            unwanted = [
                each for each in frames["contents"]["content_id"] if each not in content_ids
            ]
            yield _without(frames, unwanted) if unwanted else frames

    def clear(self) -> None:
        self._arrivals.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            # Renamed first: a kill must not leave a chunk with only some of its tables.
            self._chunks.rename(self._folder / "rows-done")
        shutil.rmtree(self._folder, ignore_errors=True)


def _read(chunk: Path) -> Frames:
    return {path.name: pl.read_ipc(path.read_bytes()) for path in chunk.iterdir()}


def _without(frames: Frames, content_ids: list[str]) -> Frames:
    of_content = pl.col("content_id").is_in(content_ids)
    tests = frames.get("raw_tests")
    test_ids = [] if tests is None else tests.filter(of_content)["test_id"].to_list()
    return {
        table: frame.remove(
            of_content if table in CONTENT_TABLES else pl.col("test_id").is_in(test_ids)
        )
        for table, frame in frames.items()
    }
