"""Results, the macro, failure rates, and `recompute`."""

import datetime as dt
import json
import math
import shutil

import pytest

from tests.pipelines.site import sheet


def test_results_and_percent_passing_at_any_size(site):
    site.put("a.csv", sheet("TP-101"))
    site.ingest()

    d60 = 0.425 * (2 / 0.425) ** ((60 - 30) / (70 - 30))
    columns = "d10_mm, d30_mm, d60_mm, cu, astm_gravel_percent, astm_sand_percent"
    (found,) = site.rows(f"SELECT {columns} FROM results")
    assert found == pytest.approx((0.075, 0.425, d60, d60 / 0.075, 10, 80))
    assert site.rows("SELECT astm_clay_percent FROM results") == [(None,)]

    sizes = [2, math.sqrt(2 * 0.425), 0.074, 75, 0.07, 0, -1, None]
    passing = site.rows(
        "SELECT percent_passing_at(test_id, size_mm) "
        "FROM tests, unnest(?::DOUBLE[]) WITH ORDINALITY AS given(size_mm, n) ORDER BY n",
        sizes,
    )
    assert [value for (value,) in passing] == pytest.approx(
        [70, 50, 10, 100, None, None, None, None]
    )


def test_failure_rates_by_lab_and_month_count_a_repeated_delivery_once(site):
    for number, pan in enumerate([50, 49, 48, 38]):
        site.put(f"{number}.csv", sheet(f"TP-10{number}", pan))
    site.put("again.csv", sheet("TP-103", 38) + "\n")
    site.put("june.csv", sheet("TP-104", 38, date="2024-06-20"))
    site.put("south.csv", sheet("TP-105", lab="South Lab"))
    site.ingest()

    rates = "SELECT lab, month, test_count, failure_percent FROM lab_failure_rates ORDER BY ALL"
    assert site.rows(rates) == [
        ("North Lab", dt.date(2024, 5, 1), 4, 25),
        ("North Lab", dt.date(2024, 6, 1), 1, 100),
        ("South Lab", dt.date(2024, 5, 1), 1, 0),
    ]


def test_recompute_needs_no_files_and_records_the_settings_of_each_verdict(site):
    site.put("north.csv", sheet("TP-101", pan=38))
    site.put("south.csv", sheet("TP-102", pan=38, lab="South Lab"))
    site.ingest()
    first = site.snapshot()
    site.configure('[qc.labs."South Lab"]\nclosure_limit_percent = 2.5')
    assert "Tests judged under other QC settings: 2" in site.ingest().stdout
    shutil.rmtree(site.inbox)
    shutil.rmtree(site.side)

    assert "Statuses changed: 1 from fail to" in site.run("recompute").stdout

    assert site.pairs("SELECT sample_id, accepted FROM tests") == {"TP-101": False, "TP-102": True}
    limit = """qc_settings ->> '$.labs."South Lab".closure_limit_percent'"""
    used = f"SELECT DISTINCT {limit} FROM tests JOIN qc_settings USING (settings_id)"
    assert site.rows(used) == [("2.5",)]
    rules = json.loads(site.run("rules", "--lab", "south lab", "--format", "json").stdout)
    closure = next(rule for rule in rules if rule["rule"] == "closure_exceeded")
    assert (closure["severity"], closure["limits"]["closure_limit_percent"]) == ("fail", 2.5)
    assert "[closure_limit_percent = 1.0]" in site.run("rules").stdout

    site.configure()
    site.run("recompute")
    assert site.snapshot() == first
