"""What the warehouse already holds, as much as is needed to tell what is new."""

import datetime as dt
from typing import NamedTuple

from duckdb import DuckDBPyConnection
from pydantic import BaseModel, Field


class Arrival(NamedTuple):
    """A file as it was found. `problem` says why its bytes could not be taken."""

    path: str
    file_name: str
    content_id: str
    sha256: str | None
    size_bytes: int
    file_stamp: str
    received_at: dt.datetime
    problem: str | None = None


class Content(NamedTuple):
    status: str
    options_digest: str | None


class Ledger(BaseModel):
    """Current files by path, the ones that hold tests first, and how their bytes were read."""

    files: dict[str, Arrival] = Field(default_factory=dict)
    contents: dict[str, Content] = Field(default_factory=dict)


def read_ledger(db: DuckDBPyConnection) -> Ledger:
    ledger = Ledger()
    for row in db.execute(
        "SELECT path, file_name, content_id, sha256, size_bytes, file_stamp, received_at, "
        "status, options_digest "
        "FROM _sievehouse.current_deliveries d JOIN _sievehouse.contents USING (content_id) "
        "ORDER BY d.run_id, length(file_name), path"
    ).fetchall():
        arrival = Arrival(*row[:7])
        ledger.files[arrival.path] = arrival
        ledger.contents[arrival.content_id] = Content(*row[7:])
    return ledger
