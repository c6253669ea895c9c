"""Every form through one `sievehouse ingest --direct`, and out of the views again."""

import json
import math
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from pytest import approx

from tests.methods.combined_forms import COMBINED_FORMS
from tests.methods.files import as_csv, assert_same_curve
from tests.methods.settling_forms import SETTLING_FORMS
from tests.methods.sieve_forms import SIEVE_FORMS

FORMS = SIEVE_FORMS | SETTLING_FORMS | COMBINED_FORMS
SETTINGS = """
settle_seconds = 0
write_report = false
sample_id_pattern = '^(?P<site>[A-Z]{3})-(?P<sampler>[A-Z]+)-(?P<number>\\d{4})-(?P<split>\\d\\d)$'
"""
NO_GRAVITY = """
Sample|NG-1
Hydrometer|152H
Dry mass (g)|50
Time (min)|Temp|Reading|Blank
2|20|41|5
60|20|27|5
"""


@pytest.fixture(scope="module")
def query(tmp_path_factory):
    folder = tmp_path_factory.mktemp("methods")
    (folder / "inbox").mkdir()
    for number, form in enumerate(FORMS.values()):
        suffix = "xlsx" if form.data.startswith(b"PK") else "csv"
        (folder / "inbox" / f"{number}.{suffix}").write_bytes(form.data)
    (folder / "inbox" / "no-gravity.csv").write_bytes(as_csv(NO_GRAVITY))
    (folder / "sievehouse.toml").write_text(SETTINGS)
    command = [Path(sys.executable).with_name("sievehouse"), "ingest", "inbox", "--direct"]
    run = subprocess.run([*command, "--workers", "1"], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as connection:

        def rows(columns, view, sample_id, rest=""):
            of_sample = "test_id = (SELECT test_id FROM tests WHERE sample_id = ?)"
            sql = f"SELECT {columns} FROM {view} WHERE {of_sample} {rest}"
            return connection.execute(sql, [sample_id]).fetchall()

        yield rows


# One test, so that parallel runs ingest once.
def test_every_method_reaches_the_views(query):
    for name, form in FORMS.items():
        curve = query("size_mm, percent_passing", "gradation", form.sample_id, "ORDER BY 1 DESC")
        assert_same_curve(curve, form.curve, form.points)
        losses = query("loss_percent", "closure", form.sample_id, "AND passed ORDER BY stage")
        assert [loss for (loss,) in losses] == approx(form.losses, abs=1e-6), name
        status = "warn" if form.warnings else "pass"
        assert query("qc_status, accepted", "tests", form.sample_id) == [(status, True)], name

    for sample_id, methods in {
        "5A": {"sieve", "hydrometer"},
        "K2": {"pipette"},
        "Loess 2": {"time_weight"},
        "BH3/4.5": {"reported"},
    }.items():
        assert {method for (method,) in query("method", "gradation", sample_id)} == methods

    [(parts, project)] = query("id_parts, project", "tests", "SSW-HRS-0001-03")
    assert json.loads(parts) == {"site": "SSW", "sampler": "HRS", "number": "0001", "split": "03"}
    assert project == "Rock pile study"

    # 4 % passes 0.075 mm and 14 % passes 0.15 mm, so D10 is 0.6 of that octave up.
    d10_mm, d60_mm = 0.075 * 2**0.6, 0.425 * 2 ** (2 / 23)
    between_mm = math.sqrt(0.425 * 0.85)
    columns = f"d10_mm, cu, astm_sand_percent, percent_passing_at(test_id, {between_mm})"
    assert query(columns, "results", "BH3/4.5") == [approx((d10_mm, d60_mm / d10_mm, 96, 69.5))]
    assert query("uscs_symbol, percent_passing_at(test_id, 0.01)", "results", "BH3/4.5") == [
        ("SP", None)
    ]

    [(rule, message)] = query("rule, message", "qc_flags", "NG-1", "AND severity = 'review'")
    assert rule == "missing_input" and "specific gravity" in message
    assert {(41,), (27,)} <= set(query("value", "readings", "NG-1"))
