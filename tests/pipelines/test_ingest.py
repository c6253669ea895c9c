"""From an inbox to the views, and what the command says of it."""

import csv
import io
import json
import os
import zipfile

import pytest

from fixtures.write import FOLDER
from tests.pipelines.site import sheet


def test_a_mixed_inbox_is_loaded_and_every_bad_file_says_why(site):
    site.configure(write_report="true")
    workbook = (FOLDER / "cooper-creek.xlsx").read_bytes()
    site.put("good.csv", sheet("TP-101"))
    site.put("north/lost.csv", sheet("TP-102", pan=38))
    site.put("empty.xlsx", b"")
    site.put("truncated.xlsx", workbook[: len(workbook) // 2])
    site.put("invoice.csv", "Item,Price\nSieving,120\nPostage,8\n")
    site.put("manifest.json", '{"files": []}')
    site.put("~$good.xlsx", "lock")
    site.put("upload.csv.part", sheet("TP-103"))

    done = site.ingest()

    assert site.file_statuses() == {
        "good.csv": "loaded",
        "lost.csv": "loaded",
        "empty.xlsx": "rejected",
        "truncated.xlsx": "rejected",
        "invoice.csv": "no_data",
        "manifest.json": "skipped",
    }
    assert not site.rows("FROM deliverables WHERE status <> 'loaded' AND message IS NULL")
    curve = "SELECT size_mm, percent_passing FROM gradation WHERE sample_id = 'TP-101'"
    assert site.pairs(curve) == {9.5: 100, 4.75: 90, 2: 70, 0.425: 30, 0.075: 10}
    closure = site.rows("SELECT sample_id, recovered_g, loss_percent, passed FROM closure")
    assert sorted(closure) == [("TP-101", 500, 0, True), ("TP-102", 488, 2.4, False)]
    assert site.rows("SELECT sample_id, rule FROM failed_qc") == [("TP-102", "closure_exceeded")]
    assert "6: 2 loaded, 1 no_data, 1 skipped, 2 rejected" in done.stdout
    assert "lost 2.40 %" in done.stdout and "truncated.xlsx" in done.stdout
    assert "Reading: 6 of 6" in done.stderr and "Reading" not in done.stdout
    assert "TP-102" in (site.side / "reports" / "run-1.html").read_text()
    ran = "SELECT command, files_loaded, files_rejected, tests_fail, paths FROM runs"
    assert site.rows(ran) == [("ingest", 2, 2, 1, [str(site.inbox)])]


def test_flags_lists_and_filters_what_needs_attention(site):
    site.put("=north.csv", sheet("TP-201", pan=38))
    site.put("south.csv", sheet("TP-202", pan=60, lab="South Lab"))
    site.put("empty.csv", b"")
    site.ingest("--fail-on", "fail", code=1)
    site.ingest("--fail-on", "fail")  # nothing new has failed

    def listed(*words):
        found = json.loads(site.run("flags", "--format", "json", *words).stdout)
        return [(each["severity"], each["file_name"]) for each in found]

    failures = [("fail", "=north.csv"), ("fail", "south.csv")]
    assert listed()[:3] == [*failures, ("rejected", "empty.csv")]
    assert listed("--rule", "closure_exceeded") == failures
    assert listed("--lab", "south lab", "--severity", "fail") == failures[1:]
    assert listed("--file", "empty.csv") == [("rejected", "empty.csv")]
    assert listed("--run", 2) == []
    rows = list(csv.DictReader(io.StringIO(site.run("flags", "--format", "csv").stdout)))
    assert rows[0]["file_name"] == "'=north.csv"
    assert "gained 2.00 %" in site.run("flags").stdout
    assert "closure_exceded" in site.run("flags", "--rule", "closure_exceded", code=2).stderr


def test_check_writes_nothing_and_exits_1_on_a_finding(site):
    good, lost = site.put("good.csv", sheet("TP-101")), site.put("lost.csv", sheet("TP-102", 38))
    before = sorted(site.folder.rglob("*"))

    site.run("check", good)
    assert "closure_exceeded" in site.run("check", lost, code=1).stdout
    files = json.loads(site.run("check", site.inbox, "--json", code=1).stdout)["files"]

    assert sorted(site.folder.rglob("*")) == before
    assert [each["tests"][0]["closure"][0]["loss_percent"] for each in files] == [0, 2.4]
    assert [p["percent_passing"] for p in files[0]["tests"][0]["gradation"]] == [
        100,
        90,
        70,
        30,
        10,
    ]
    site.ingest()
    ids = {each["file_name"]: each["tests"][0]["test_id"] for each in files}
    assert site.pairs("SELECT file_name, test_id FROM tests") == ids


def test_odd_names_and_text_stay_text(site):
    sample = "x'); DROP VIEW tests; --[bold]\x1b[2J"
    site.put("it's [red].csv", sheet(sample, pan=38))
    site.put(os.fsdecode(b"caf\xe9.csv"), sheet("TP-101"))

    done = site.ingest()

    assert site.file_statuses() == {"it's [red].csv": "loaded", "caf\\xe9.csv": "loaded"}
    assert "DROP VIEW tests" in done.stdout and "\x1b" not in done.stdout


def test_files_past_a_limit_are_refused_under_a_cap_on_memory_and_time(site):
    site.put("good.csv", sheet("TP-101"))
    with (site.inbox / "huge.pdf").open("wb") as huge:
        huge.truncate(50 * 10**9)  # sparse
    with zipfile.ZipFile(site.inbox / "packed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("zeros.csv", bytes(30_000_000))
    site.configure("[limits]\nunpacked_mb = 20")
    capped = (
        "import resource as r; r.setrlimit(r.RLIMIT_DATA, (2**30,) * 2); "
        "r.setrlimit(r.RLIMIT_CPU, (30, 30)); from pipelines.cli import main; main()"
    )

    said = site.finish(site.start("check", "inbox", python=("-c", capped)), code=1)

    assert "file_mb" in said and "unpacked_mb" in said and "1 loaded, 2 rejected" in said


@pytest.mark.parametrize(
    ("words", "settings", "cause"),
    [
        (["ingest", "--direct", "not-mounted"], "", "not-mounted does not exist"),
        (["ingest", "not-mounted"], "", "not-mounted does not exist"),
        (["ingest"], "[qc]\nclosure_limit = 2", "qc.closure_limit: no such setting"),
        (["ingest"], "[qc", "Could not read the settings"),
        (["ingest", "--direct", "--profile", "none.toml"], "", "none.toml"),
        (["reprocess"], "", "There is no warehouse"),
        (["recompute"], "", "There is no warehouse"),
        (["flags"], "", "There is no warehouse"),
        (["serve", "--cron", "nightly"], "", "not a cron line"),
        (["serve", "--cron", "0 0 2 * * *"], "", "not a cron line"),
        (["serve", "--timezone", "Denver"], "", "not a time zone"),
        (["rules", "--method", "laser"], "", "hydrometer"),
    ],
)
def test_wrong_usage_exits_2_with_its_cause_and_makes_no_warehouse(site, words, settings, cause):
    site.configure(settings)
    assert cause in site.run(*words, code=2).stderr
    assert not site.warehouse.exists()


@pytest.mark.parametrize("words", [["--help"], ["check", "inbox"], ["ingest", "--direct"]])
def test_prefect_and_great_expectations_are_imported_only_when_needed(site, words):
    process = site.start(*words, python=("-X", "importtime", "-m", "pipelines"))
    imported = site.finish(process)
    assert " typer" in imported
    assert " prefect" not in imported and " great_expectations" not in imported
