"""`sievehouse review`, from the command to the accepted view."""

import pytest

from tests.reports.scans import PASSING, bench_scan
from tests.reports.stock import rows, run, sieved, stock

PAN = "stages.0.pan.0.retained.net"


def decide(warehouse, *words, exit_code=0):
    who = ("--by", "QC desk", "--why", "bench sheet")
    return run(warehouse, "review", *words, *who, exit_code=exit_code)


def standing(warehouse, sample_id):
    sql = f"SELECT qc_status, decision, accepted FROM tests WHERE sample_id = '{sample_id}'"
    (found,) = rows(warehouse, sql)
    return found


def test_a_held_scan_is_corrected_into_the_accepted_view_and_stays_there(tmp_path):
    scan, warehouse = tmp_path / "bench.pdf", tmp_path / "warehouse.duckdb"
    scan.write_bytes(bench_scan("TP3-07", blotted="130.5"))
    curve = "SELECT percent_passing FROM accepted_curves ORDER BY size_mm DESC"
    run(warehouse, "ingest", scan, "--direct", "--workers", 1)
    assert standing(warehouse, "TP3-07") == ("review", None, False)
    assert "TP3-07" in run(warehouse, "review", "list").stdout
    assert rows(warehouse, curve) == []

    decide(warehouse, "correct", "TP3-07", "stages.0.sieves.3.retained.net", "130.5")
    scan.unlink()
    assert rows(warehouse, curve)
    for command in (["reprocess", "--direct", "--workers", 1], ["recompute"]):
        run(warehouse, *command)
        assert [percent for (percent,) in rows(warehouse, curve)] == pytest.approx(PASSING)
        assert rows(warehouse, "SELECT state, corrected_value FROM decisions") == [
            ("active", 130.5)
        ]
        assert "Nothing waits" in run(warehouse, "review", "list").stdout


def test_a_correction_recomputes_and_can_be_undone(warehouse):
    printed = decide(warehouse, "correct", "H-1", PAN, "49,5").stdout
    assert "reads “49,5”, not “40”" in printed and "Now:    pass; in accepted_curves" in printed
    of_it = "WHERE sample_id = 'H-1'"
    assert rows(warehouse, f"SELECT loss_percent FROM closure {of_it}") == [(0.1,)]
    assert rows(
        warehouse, f"SELECT delivered_value, value FROM readings {of_it} AND kind = 'correct'"
    ) == [(40, 49.5)]
    assert "corrected from 40" in run(warehouse, "review", "show", "H-1").stdout

    # Confirming undoes it, and the delivered reading breaks closure.
    assert "fail closure_exceeded" in decide(warehouse, "confirm", "H-1", PAN).stdout
    assert standing(warehouse, "H-1") == ("fail", None, False)
    assert rows(warehouse, "SELECT kind, state FROM decisions ORDER BY decision_id") == [
        ("correct", "superseded"),
        ("confirm", "active"),
    ]


def test_a_negative_value_is_not_taken_for_an_option_and_a_cell_may_be_blank(warehouse):
    assert "fail negative_mass" in decide(warehouse, "correct", "F-1", PAN, "-4.5").stdout
    decide(warehouse, "correct", "F-1", PAN, "blank")
    assert rows(warehouse, "SELECT passed FROM closure WHERE sample_id = 'F-1'") == [(None,)]
    assert rows(warehouse, "SELECT value FROM readings WHERE kind = 'correct'") == [(None,)]


def test_accept_and_reject_move_a_test_in_and_out_and_leave_its_status(warehouse):
    ((test_id,),) = rows(warehouse, "SELECT test_id FROM tests WHERE sample_id = 'F-1'")
    decide(warehouse, "accept", test_id[:6])
    assert standing(warehouse, "F-1") == ("fail", "accepted", True)
    decide(warehouse, "reject", test_id)
    assert standing(warehouse, "F-1") == ("fail", "rejected", False)
    assert rows(warehouse, "SELECT count(*) FROM decisions") == [(2,)]


def test_new_data_lapse_a_decision_and_an_old_command_is_refused(warehouse):
    ((test_id,),) = rows(warehouse, "SELECT test_id FROM tests WHERE sample_id = 'F-1'")
    decide(warehouse, "accept", test_id)
    stock(warehouse, {"north.xlsx": [sieved("F-1", pan=30)]})
    assert standing(warehouse, "F-1") == ("fail", None, False)
    assert "the lab sent a new version" in run(warehouse, "review", "show", "F-1").stdout
    assert "earlier version" in decide(warehouse, "accept", test_id, exit_code=2).stderr


def test_show_names_each_reading_and_what_is_not_given(morning):
    lines = [" ".join(x.split()) for x in run(morning, "review", "show", "H-2").stdout.splitlines()]
    assert "sedimentation.specific_gravity Specific gravity, sedimentation not given" in lines
    assert "sedimentation.portion.dry.net Initial dry mass, sedimentation 50 cell A1" in lines


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["accept", "F-9"], "no test or sample 'F-9'"),
        (["accept", "P-1"], "names 2 tests"),
        (["correct", "F-1", PAN, "fifty"], "not a number"),
        (["confirm", "H-1", PAN, "stages.0.sieves.9.retained.net"], "has no reading"),
        (["correct", "F-1", PAN, "50", "--bye"], "--bye"),
    ],
)
def test_a_refused_decision_records_nothing(morning, words, cause):
    assert cause in decide(morning, *words, exit_code=2).stderr
    assert rows(morning, "FROM decisions") == []


@pytest.mark.parametrize("who", [["--by", "QC"], ["--why", "sound"], ["--by", " ", "--why", "x"]])
def test_a_decision_needs_who_and_why(morning, who):
    run(morning, "review", "accept", "F-1", *who, exit_code=2)
