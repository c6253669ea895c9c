"""Each night reads only what is new, and forgets nothing."""

import hashlib
import os
import shutil
import threading

from pipelines import inbox
from pipelines.discovery import survey_inbox
from pipelines.settings import load_settings
from tests.pipelines.site import sheet

UNLABELLED = "Sample ID,TP-900\nSize (mm),Result\n4.75,5\n2,15\n0.425,30\n0.15,35\n0.075,40\n"


def test_a_rerun_reads_nothing_and_a_removed_file_stays(site):
    kept, removed = site.put("a.csv", sheet("TP-101")), site.put("b.csv", sheet("TP-102", 38))
    stamp = inbox.look_at(str(kept))
    site.ingest()
    first = site.snapshot()
    assert inbox.look_at(str(kept)) == stamp

    again = site.ingest()
    assert "2: 2 unchanged" in again.stdout and "Reading" not in again.stderr
    site.assert_same_as_a_clean_run()

    os.utime(kept, (1, 1))
    removed.unlink()
    assert "Reading" not in site.ingest().stderr
    assert site.snapshot() == first
    assert site.rows("SELECT files_loaded, files_unchanged FROM runs") == [(2, 0), (0, 2), (0, 1)]


def test_a_revision_is_a_new_version_and_the_old_one_stays(site):
    path = site.put("a.csv", sheet("TP-101", pan=38))
    site.ingest()
    before = path.stat()
    site.put("a.csv", sheet("TP-101", pan=50))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # as `cp -p` can leave it

    site.ingest()

    assert site.rows("SELECT version FROM deliverables") == [(2,)]
    assert site.rows("SELECT loss_percent FROM closure") == [(0,)]
    old = "SELECT version, qc_status = 'fail', is_current FROM test_versions ORDER BY 1"
    assert site.rows(old) == [(1, True, False), (2, False, True)]
    assert site.rows("SELECT count(*) FROM gradation_versions WHERE version = 1") == [(5,)]
    site.assert_same_as_a_clean_run(but="^version$")

    site.put("a.csv", sheet("TP-101", pan=38))
    site.ingest()
    assert site.statuses() == {"TP-101": "fail"}
    assert site.rows("SELECT count(DISTINCT deliverable_id) FROM deliverable_versions") == [(3,)]


def test_a_copy_is_a_duplicate_and_a_test_sent_twice_counts_once(site):
    site.put("a.csv", sheet("TP-101"))
    site.put("a - Copy.csv", sheet("TP-101"))
    site.ingest()
    site.put("0/a.csv", sheet("TP-101"))
    site.put("resent.tsv", sheet("TP-101").replace(",", "\t"))

    assert "Reading: 1 of 1" in site.ingest().stderr

    statuses = site.pairs("SELECT path, status FROM deliverables")
    assert [statuses[str(site.inbox / name)] for name in ("a.csv", "a - Copy.csv", "0/a.csv")] == [
        "loaded",
        "duplicate",
        "duplicate",
    ]
    assert site.pairs("SELECT file_name, accepted FROM tests") == {
        "a.csv": True,
        "resent.tsv": False,
    }
    assert site.rows("SELECT file_name, count(*) FROM accepted_curves GROUP BY 1") == [("a.csv", 5)]


def test_a_file_that_is_open_for_writing_waits(site):
    text = sheet("TP-101")
    with (site.inbox / "a.csv").open("w") as file:
        print(text[:-20], end="", file=file, flush=True)
        assert f"(PID {os.getpid()}) has it open for writing" in site.ingest().stdout
        assert site.file_statuses() == {}
        file.write(text[-20:])
    site.ingest()
    assert site.rows("SELECT loss_percent FROM closure") == [(0,)]


def test_a_young_file_waits_only_if_it_changes(site):
    site.configure(settle_seconds=2)
    site.put("just-copied.csv", sheet("TP-101"))
    growing, is_done = site.put("growing.csv", "Sieve"), threading.Event()

    def append():
        while not is_done.wait(0.05):
            with growing.open("a") as file:
                file.write("\n")

    threading.Thread(target=append).start()
    try:
        survey = survey_inbox([site.inbox], load_settings(site.settings_file), {})
    finally:
        is_done.set()
    assert [each.file_name for each in survey.arrivals] == ["just-copied.csv"]
    assert list(survey.waiting) == [str(growing)]


def test_a_new_or_changed_profile_has_only_its_files_read_again(site):
    site.put("good.csv", sheet("TP-101"))
    site.put("bare.csv", UNLABELLED)
    (site.folder / "profiles").mkdir()
    site.configure(profiles='"profiles"')
    site.ingest()
    assert site.rows("SELECT DISTINCT file_name FROM review_queue") == [("bare.csv",)]
    passing = "SELECT percent_passing FROM gradation WHERE sample_id = 'TP-900' AND size_mm = 2"

    profile = site.folder / "profiles" / "bare.toml"
    profile.write_text('match_path = "bare.csv"\nvalues = "percent_cumulative"')
    assert "Reading: 1 of 1" in site.ingest().stderr
    assert site.rows(passing) == [(85,)] and not site.rows("FROM review_queue")

    profile.with_name("other.toml").write_text('match_path = "other/*"\nlab = "Other"')
    assert "Reading" not in site.ingest().stderr

    profile.write_text(profile.read_text() + '\nlab = "East Lab"')
    assert "Reading: 1 of 1" in site.ingest().stderr
    assert site.rows("SELECT lab, version FROM tests JOIN deliverables USING (deliverable_id) "
                     "WHERE sample_id = 'TP-900'") == [("East Lab", 1)]  # fmt: skip


def test_reprocess_reads_the_archive_and_keeps_what_it_cannot_read(site):
    site.put("a.csv", sheet("TP-101"))
    site.put("south/b.csv", sheet("TP-102", 38))
    site.ingest()
    first = site.snapshot()
    shutil.rmtree(site.inbox)

    assert "2 loaded" in site.run("reprocess", "--direct").stdout
    assert site.snapshot() == first
    site.run("reprocess", "--direct", site.inbox / "north", code=2)

    site.configure("[limits]\ncells = 3")
    said = site.run("reprocess", "--direct", site.inbox / "south").stdout
    assert "b.csv: its earlier reading stands" in said and "a.csv" not in said

    site.configure()
    sha256 = hashlib.sha256(sheet("TP-101").encode()).hexdigest()
    (site.side / "originals" / sha256[:2] / sha256).write_text(sheet("TP-999"))
    assert "missing or damaged" in site.run("reprocess", "--direct", code=69).stderr
    assert site.snapshot() == first


def test_the_warehouse_may_stand_in_the_inbox(site):
    site.put("a.csv", sheet("TP-101"))
    site.warehouse = site.inbox / "w.duckdb"
    site.ingest("--warehouse", site.warehouse)
    assert "1: 1 unchanged" in site.ingest("--warehouse", site.warehouse).stdout
