"""Warehouses of other releases, and files that are no warehouse."""

import lzma
from pathlib import Path

import duckdb
import pytest

from tests.pipelines.site import sheet
from warehouse import format as file_format
from warehouse.connection import reading, writing
from warehouse.dictionary import public_views
from warehouse.errors import WarehouseError

# Written by the first release, and never to be written again. TP-101 was revised once, and
# TP-102 was delivered with 10 g for 100 g on No. 10 and corrected by a reviewer.
FORMAT_1 = Path(__file__).with_name("format-1.duckdb.xz")
VERSION = "SELECT max(format_version) FROM _sievehouse.migrations"


@pytest.fixture
def stored(site):
    site.warehouse.write_bytes(lzma.decompress(FORMAT_1.read_bytes()))


def with_migration(monkeypatch, script):
    scripts = [*file_format.migrations(), script]
    monkeypatch.setattr(file_format, "migrations", lambda: scripts)
    return len(scripts)


def test_a_stored_format_1_warehouse_is_read_recomputed_and_added_to(site, stored):
    site.run("recompute")
    site.put("c.csv", sheet("TP-103", pan=38))
    site.ingest()

    accepted = "SELECT sample_id, percent_passing FROM accepted_curves WHERE size_mm = 2"
    assert site.pairs(accepted) == {"TP-101": 70, "TP-102": 70}
    assert site.rows("SELECT kind, state FROM decisions") == [("correct", "active")]
    assert len(site.rows("FROM test_versions")) == 4
    for view in public_views():
        site.rows(f"FROM {view}")


def test_a_migration_runs_after_a_backup(site, stored, monkeypatch):
    before = site.warehouse.read_bytes()
    latest = with_migration(monkeypatch, "UPDATE _sievehouse.verdicts SET lab = upper(lab)")

    with reading(site.warehouse) as db:
        assert db.sql("SELECT DISTINCT lab FROM tests").fetchall() == [("NORTH LAB",)]

    assert site.rows(VERSION) == [(latest,)]
    assert (site.side / "backups" / "format-1.duckdb").read_bytes() == before


def test_a_migration_that_fails_changes_nothing(site, stored, monkeypatch):
    before = site.snapshot()
    with_migration(monkeypatch, "DELETE FROM _sievehouse.points; DROP TABLE no_such_table")
    with pytest.raises(WarehouseError, match="unchanged"), writing(site.warehouse):
        pass
    assert site.snapshot() == before and site.rows(VERSION) == [(1,)]


@pytest.mark.parametrize("words", [["ingest", "--direct"], ["recompute"], ["flags"]])
def test_a_newer_warehouse_is_refused_untouched(site, stored, words):
    with duckdb.connect(site.warehouse) as db:
        db.execute("INSERT INTO _sievehouse.migrations VALUES (999, now())")
    before = site.checksum()
    assert "has format 999" in site.run(*words, code=74).stderr
    assert site.checksum() == before


def test_a_file_that_is_no_database_is_refused_untouched(site):
    site.warehouse.write_text(sheet("TP-101"))
    assert "Could not open" in site.ingest(code=74).stderr
    assert site.warehouse.read_text() == sheet("TP-101")


def test_a_new_warehouse_suits_duckdb_1_4_and_describes_every_column(site):
    with writing(site.warehouse):
        pass
    ((storage,),) = site.rows(
        "SELECT tags['storage_version'] FROM duckdb_databases() WHERE database_name = 'warehouse'"
    )
    assert storage == "v1.4.0+"
    assert not site.rows("FROM duckdb_columns() WHERE NOT internal AND comment IS NULL")


def test_a_query_past_the_memory_limit_spills_to_disk(site):
    with writing(site.warehouse) as db:
        db.execute("SET memory_limit = '40MB'")
        db.execute("CREATE TEMP TABLE wide AS SELECT hash(range) FROM range(8_000_000)")
        assert db.sql("FROM duckdb_temporary_files()").fetchall()
