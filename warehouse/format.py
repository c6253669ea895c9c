"""The file's format: numbered migrations for the tables, and views that are replaced whole."""

import datetime as dt
import hashlib
import json
from functools import cache
from importlib.resources import files

from duckdb import DuckDBPyConnection

from schemas.properties import PROPERTIES
from warehouse.dictionary import dictionary_text, write_comments

_VIEW_NAMES = "SELECT schema_name || '.' || view_name FROM duckdb_views() WHERE NOT internal"


def utc_now() -> dt.datetime:
    """Times are stored in UTC without a zone, which every client can fetch."""
    return dt.datetime.now(dt.UTC).replace(tzinfo=None)


def _scripts(folder: str) -> list[str]:
    found = [each for each in (files("warehouse") / folder).iterdir() if each.name.endswith(".sql")]
    return [each.read_text(encoding="utf-8") for each in sorted(found, key=lambda each: each.name)]


@cache
def migrations() -> list[str]:
    """The script at index n takes format n to format n + 1. A released script never changes."""
    return _scripts("migrations")


@cache
def _view_scripts() -> list[str]:
    types = json.dumps({each.name: each.type for each in PROPERTIES})
    return [script.replace("{{property_types}}", types) for script in _scripts("views")]


def _views_digest() -> str:
    sources = [*_view_scripts(), dictionary_text(), repr(PROPERTIES)]
    return hashlib.sha256("".join(sources).encode()).hexdigest()[:16]


def format_version(db: DuckDBPyConnection) -> int:
    """0 for a database that Sievehouse has not written to."""
    ours = "FROM duckdb_tables() WHERE schema_name = '_sievehouse' AND table_name = 'migrations'"
    if not db.execute(ours).fetchall():
        return 0
    return db.execute("SELECT max(format_version) FROM _sievehouse.migrations").fetchall()[0][0]


def is_up_to_date(db: DuckDBPyConnection) -> bool:
    if format_version(db) != len(migrations()):
        return False
    installed = db.execute("FROM _sievehouse.installed_views").fetchall()
    present = set(db.execute(_VIEW_NAMES).fetchall())
    digest = _views_digest()
    return bool(installed) and all((name,) in present and d == digest for name, d in installed)


def upgrade(db: DuckDBPyConnection) -> None:
    """Bring tables, views and comments up to date, inside the caller's transaction."""
    if is_up_to_date(db):
        return
    version = format_version(db)
    if version:
        for (name,) in db.execute("SELECT view_name FROM _sievehouse.installed_views").fetchall():
            db.execute(f"DROP VIEW IF EXISTS {name}")
    for number, script in enumerate(migrations()[version:], start=version + 1):
        db.execute(script)
        db.execute("INSERT INTO _sievehouse.migrations VALUES (?, ?)", [number, utc_now()])
    theirs = [name for (name,) in db.execute(_VIEW_NAMES).fetchall()]
    for script in _view_scripts():
        db.execute(script)
    write_comments(db)
    db.execute("DELETE FROM _sievehouse.installed_views")
    db.execute(
        f"INSERT INTO _sievehouse.installed_views SELECT name, ? FROM ({_VIEW_NAMES}) AS v(name) "
        "WHERE NOT list_contains(?::VARCHAR[], name)",
        [_views_digest(), theirs],
    )
