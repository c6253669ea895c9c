"""Loading beside other people's connections and tables."""

import pytest

from tests.pipelines.site import sheet

COUNT = "SELECT count(*) FROM tests"


@pytest.fixture(autouse=True)
def first_night(site):
    site.put("a.csv", sheet("TP-101"))
    site.ingest()
    with site.analyst(read_only=False) as (ask, _):
        ask("CREATE TABLE notes AS SELECT 'mine' AS note")
        ask("CREATE VIEW my_samples AS SELECT sample_id FROM tests")
    site.put("b.csv", sheet("TP-102", pan=38))


def test_a_read_only_connection_does_not_block_the_load(site):
    site.warehouse.chmod(0o640)
    with site.analyst(read_only=True) as (ask, _):
        site.ingest()
        assert ask(COUNT) == "[(1,)]"  # the file that they opened
        assert site.rows(COUNT) == [(2,)]
    assert site.warehouse.stat().st_mode & 0o777 == 0o640
    assert site.rows("FROM notes") == [("mine",)]
    assert sorted(site.rows("FROM my_samples")) == [("TP-101",), ("TP-102",)]
    site.assert_same_as_a_clean_run()


def test_a_read_write_connection_puts_the_load_off_and_loses_nothing(site):
    with site.analyst(read_only=False) as (ask, pid):
        ask("INSERT INTO notes VALUES ('written meanwhile')")
        done = site.ingest(code=75)
        assert f"PID {pid}" in done.stderr and "Reading: 1 of 1" in done.stderr
        assert ask(COUNT) == "[(1,)]"
    (site.inbox / "b.csv").unlink()

    assert "Reading" not in site.ingest().stderr

    assert site.rows("FROM notes") == [("mine",), ("written meanwhile",)]
    site.put("b.csv", sheet("TP-102", pan=38))
    site.assert_same_as_a_clean_run()


def test_a_view_of_ours_that_was_dropped_comes_back_and_theirs_stays(site):
    with site.analyst(read_only=False) as (ask, _):
        ask("DROP VIEW closure")
    site.ingest()
    assert len(site.rows("FROM closure")) == len(site.rows("FROM my_samples")) == 2
