"""Opening the warehouse beside other people's connections.

Between processes, DuckDB lets many readers or one writer hold a file. When it is free we write in
place. When only readers hold it we write to a copy and rename that over it: they keep the file
they opened, and see the new rows when they connect again.
"""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import duckdb
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from warehouse import format as file_format
from warehouse.errors import NoWarehouse, WarehouseError, WarehouseLocked

T = TypeVar("T")

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "storage_compatibility_version": "v1.4.0",
}
# Past this memory DuckDB spills to disk. Each thread needs its share of it.
_WRITER_LIMITS = "SET memory_limit = '448MB'; SET threads = 2"
_POLL_SECONDS = 0.2
_COPY = "import shutil, sys; shutil.copy(sys.argv[1], sys.argv[2])"


def side_folder(warehouse: Path) -> Path:
    """Where a warehouse's originals, backups, reports and unfinished work are kept."""
    warehouse = warehouse.resolve()
    return warehouse.with_name(warehouse.name + ".files")


def require_warehouse(warehouse: Path) -> None:
    if not warehouse.is_file():
        raise NoWarehouse(f"There is no warehouse at {warehouse}. `sievehouse ingest` makes one.")


@contextmanager
def reading(warehouse: Path, wait_seconds: float = 30) -> Iterator[DuckDBPyConnection]:
    """A read-only connection. A warehouse from an older release is upgraded first."""
    require_warehouse(warehouse)
    with _waiting(lambda: _connect(warehouse, read_only=True), wait_seconds) as db:
        if not _check_version(db, warehouse):
            raise WarehouseError(f"{warehouse} is a DuckDB file, but not a Sievehouse warehouse.")
        if file_format.is_up_to_date(db):
            yield db
            return
    with writing(warehouse, wait_seconds):
        pass
    with _waiting(lambda: _connect(warehouse, read_only=True), wait_seconds) as db:
        yield db


def has_tables(warehouse: Path, wait_seconds: float) -> bool:
    """Whether Sievehouse has written to this file before."""
    if not _exists(warehouse):
        return False
    with _waiting(lambda: _connect(warehouse, read_only=True), wait_seconds) as db:
        return _check_version(db, warehouse) > 0


@contextmanager
def writing(warehouse: Path, wait_seconds: float = 30) -> Iterator[DuckDBPyConnection]:
    """One transaction on an up-to-date warehouse, which is made if need be."""
    warehouse = warehouse.resolve()
    try:
        with exclusive(warehouse, "write", wait_seconds), ExitStack() as stack:
            db = _waiting(lambda: stack.enter_context(_writable(warehouse)), wait_seconds)
            db.execute(_WRITER_LIMITS)
            db.begin()
            file_format.upgrade(db)
            yield db
            db.commit()
    except (OSError, duckdb.OperationalError, duckdb.FatalException, duckdb.CatalogException) as e:
        raise WarehouseError(f"Could not write {warehouse}, which is unchanged: {e}") from e


@contextmanager
def exclusive(warehouse: Path, purpose: str, wait_seconds: float) -> Iterator[None]:
    """Keep other Sievehouse commands from the same purpose. The lock dies with its process."""
    folder = side_folder(warehouse)
    folder.mkdir(parents=True, exist_ok=True)
    lock, holder = FileLock(folder / f"{purpose}.lock"), folder / f"{purpose}.pid"
    try:
        lock.acquire(timeout=wait_seconds)
    except Timeout:
        pid = holder.read_text() if holder.exists() else "unknown"
        raise WarehouseLocked(f"Another Sievehouse run (PID {pid}) is using {warehouse}.") from None
    try:
        holder.write_text(str(os.getpid()))
        yield
    finally:
        lock.release()


@contextmanager
def _writable(warehouse: Path) -> Iterator[DuckDBPyConnection]:
    draft = side_folder(warehouse) / "draft.duckdb"
    _remove(draft)
    try:
        if not _exists(warehouse):
            with _connect(draft) as db:
                yield db
                _checkpoint(db)
            _log_of(warehouse).unlink(missing_ok=True)  # of a deleted file: it would corrupt ours
            draft.replace(warehouse)
            return
        with _connect(warehouse, read_only=True) as reader:
            version = _check_version(reader, warehouse)
            if version < len(file_format.migrations()):
                _back_up(warehouse, version)
        try:
            in_place = _connect(warehouse)
        except WarehouseLocked:
            in_place = None
        if in_place:
            with in_place:
                yield in_place
            return
        with _connect(warehouse, read_only=True):  # keeps writers out until the rename
            if _log_of(warehouse).exists():
                raise WarehouseLocked(
                    f"{warehouse} has readers, and a write-ahead log from a writer that was "
                    "stopped. Close the readers once, so that the log can be merged."
                )
            _copy(warehouse, draft)
            _keep_owner(warehouse, draft)
            with _connect(draft) as db:
                yield db
                _checkpoint(db)
            draft.replace(warehouse)
    finally:
        _remove(draft)


def _checkpoint(db: DuckDBPyConnection) -> None:
    """Closing hides a failed checkpoint, and the draft's log is not renamed with it."""
    db.execute("CHECKPOINT")


def _back_up(warehouse: Path, version: int) -> None:
    backup = side_folder(warehouse) / "backups" / f"format-{version}.duckdb"
    backup.parent.mkdir(exist_ok=True)
    _remove(backup)
    _copy(warehouse, backup)
    if _log_of(warehouse).exists():
        _copy(_log_of(warehouse), _log_of(backup))


def _copy(source: Path, target: Path) -> None:
    # In another process: closing any handle on the file would drop this process's lock on it.
    done = subprocess.run([sys.executable, "-Ic", _COPY, source, target], capture_output=True)
    if done.returncode:
        raise OSError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])


def _keep_owner(source: Path, target: Path) -> None:
    """As far as we are allowed to, so that the analysts' group can still open the file."""
    status = source.stat()
    for owner in (-1, status.st_uid) if hasattr(os, "chown") else ():
        with suppress(PermissionError):
            os.chown(target, owner, status.st_gid)


def _connect(warehouse: Path, read_only: bool = False) -> DuckDBPyConnection:
    # Said outright, since DuckDB would take the `duckdb:` below into the folder's name.
    config = _CONFIG | {"temp_directory": f"{warehouse.resolve()}.tmp"}
    try:
        # Naming the type keeps DuckDB from opening a CSV or SQLite file given by mistake.
        return duckdb.connect(f"duckdb:{warehouse.resolve()}", read_only=read_only, config=config)
    except duckdb.Error as error:
        if holder := re.search(r"(?:lock is held|already open) in\s+(.*?\(PID \d+\))", str(error)):
            raise WarehouseLocked(f"{warehouse} is held by {holder[1]}.") from None
        if "Could not set lock" in str(error) or isinstance(error, duckdb.ConnectionException):
            raise WarehouseLocked(f"{warehouse} is held by another connection.") from None
        raise WarehouseError(f"Could not open {warehouse}: {error}") from None


def _check_version(db: DuckDBPyConnection, warehouse: Path) -> int:
    version, known = file_format.format_version(db), len(file_format.migrations())
    if version > known:
        raise WarehouseError(
            f"{warehouse} has format {version}, and this Sievehouse knows formats up to {known}. "
            "Upgrade Sievehouse. The file was not changed."
        )
    return version


def _waiting(attempt: Callable[[], T], wait_seconds: float) -> T:
    deadline = time.monotonic() + wait_seconds
    while True:
        try:
            return attempt()
        except WarehouseLocked:
            if time.monotonic() >= deadline:
                raise
            time.sleep(_POLL_SECONDS)


def _exists(warehouse: Path) -> bool:
    """An empty file, as `mktemp` leaves, counts as none."""
    return warehouse.exists() and warehouse.stat().st_size > 0


def _log_of(database: Path) -> Path:
    return database.with_name(database.name + ".wal")


def _remove(database: Path) -> None:
    database.unlink(missing_ok=True)
    _log_of(database).unlink(missing_ok=True)
