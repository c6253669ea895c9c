"""Decisions are only ever added. They outlast `recompute` and `reprocess`, and lapse visibly."""

import pytest

from pipelines.deciding import decide
from pipelines.errors import UsageError
from pipelines.settings import load_settings
from tests.pipelines.site import sheet
from warehouse.stored import Amendment

NO_10 = "stages.0.sieves.2.retained.net"
STANDING = "SELECT qc_status = 'fail', decision, accepted FROM tests"
STATES = "SELECT kind, state FROM decisions ORDER BY decision_id"


def decided(site, kind, *amendments):
    ((test_id,),) = site.rows("SELECT test_id FROM tests")
    decide(load_settings(site.settings_file), test_id, kind, "reviewer", "checked", amendments)


def test_a_correction_recomputes_the_test_and_outlasts_recompute_and_reprocess(site):
    site.put("a.csv", sheet("TP-101", no_10=10.0))
    site.ingest()
    assert site.rows(STANDING) == [(True, None, False)]

    decided(site, "correct", Amendment(NO_10, "110", 110))
    assert site.rows("SELECT loss_percent FROM closure") == [(-2,)]
    decided(site, "correct", Amendment(NO_10, "100", 100))

    for command in ([], ["recompute"], ["reprocess", "--direct"]):
        if command:
            site.run(*command)
        assert site.rows(STANDING) == [(False, None, True)]
        assert site.rows("SELECT percent_passing FROM accepted_curves WHERE size_mm = 2") == [(70,)]
        reading = "SELECT value, delivered_value FROM readings WHERE reading_path = ?"
        assert site.rows(reading, NO_10) == [(100, 10)]
        assert site.rows(STATES) == [("correct", "superseded"), ("correct", "active")]


def test_an_acceptance_covers_the_rules_that_had_fired_and_lapses_with_new_data(site):
    site.put("a.csv", sheet("TP-101", pan=38))
    site.ingest()
    decided(site, "accept")
    assert site.rows(STANDING) == [(True, "accepted", True)]
    assert "Nothing needs attention" in site.run("flags").stdout

    site.configure(
        '[[qc.envelopes]]\nname = "Filter"\nproject = "Weir"\n'
        "bands = [{ size_mm = 2.0, min_percent = 80 }]"
    )
    site.run("recompute")
    assert site.rows(STANDING) == [(True, None, False)]

    site.configure()
    site.put("a.csv", sheet("TP-101", pan=40))
    assert "decisions that lapsed: 1" in site.ingest().stdout
    assert site.rows(STANDING) == [(True, None, False)]
    lapse = [("lapsed", "the lab sent a new version of the file")]
    assert site.rows("SELECT state, lapse_reason FROM decisions") == lapse
    assert site.rows("SELECT severity FROM qc_flags WHERE rule = 'decision_lapsed'") == [("info",)]


def test_sending_a_rejected_test_again_does_not_get_it_accepted(site):
    site.put("a.csv", sheet("TP-101"))
    site.ingest()
    decided(site, "reject")
    assert site.rows(STANDING) == [(False, "rejected", False)]

    site.put("a.csv", sheet("TP-101") + "\n")
    site.ingest()
    assert site.statuses() == {"TP-101": "review"} and not site.rows("FROM accepted_curves")
    assert site.rows("SELECT rule FROM review_queue") == [("decision_lapsed",)]

    decided(site, "accept")
    assert site.rows(STANDING) == [(False, "accepted", True)] and not site.rows("FROM review_queue")
    assert site.rows(STATES) == [("reject", "lapsed"), ("accept", "active")]


def test_a_correction_keeps_the_limits_that_the_test_was_judged_by(site):
    site.put("a.csv", sheet("TP-101", no_10=10.0))
    site.configure("[qc]\nclosure_limit_percent = 3")
    site.ingest()
    site.configure()

    decided(site, "correct", Amendment(NO_10, "90", 90))

    assert site.rows("SELECT loss_percent, limit_percent, passed FROM closure") == [(2, 3, True)]
    with pytest.raises(UsageError, match="no current test"):
        decide(load_settings(site.settings_file), "unknown", "accept", "reviewer", "checked")
    with pytest.raises(UsageError, match="who made it and why"):
        decide(load_settings(site.settings_file), "unknown", "accept", "reviewer", " ")
