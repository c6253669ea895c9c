"""Every method, from a file's bytes to its curve."""

import pytest
from pytest import approx

from tests.methods.combined_forms import COMBINED_FORMS
from tests.methods.files import as_workbook, assert_same_curve, curve_of, judged, said
from tests.methods.settling_forms import SETTLING_FORMS
from tests.methods.sieve_forms import SIEVE_FORMS

FORMS = SIEVE_FORMS | SETTLING_FORMS | COMBINED_FORMS


@pytest.mark.parametrize("name", FORMS)
def test_a_form_gives_its_curve(name):
    form = FORMS[name]
    [(test, result)] = judged(form.data)
    serious = {flag.rule for flag in result.flags if flag.severity != "info"}
    assert serious == set(form.warnings), said(result)
    assert test.sample.sample_id == form.sample_id
    assert_same_curve(curve_of(result), form.curve, form.points)
    losses = [each.loss_percent for each in result.closures if each.loss_percent is not None]
    assert losses == approx(form.losses, abs=1e-6)


THREE_STAGES = """
Sample|Q-1
Total dry mass (lb)|70.3
Sieve|Mass retained (lb)
3 in.|0
1 1/2 in.|10.1
3/4 in.|20.2
Pan|{0:.5f}

Dry mass of portion (g)|1234.5
Sieve|Cumulative mass retained (g)
1/2 in.|110.4
3/8 in.|321.7
No. 4|600.3
Pan|{1:.5f}

Dry mass before washing (g)|301.1
Dry mass after washing (g)|267.8
Sieve|Sieve + soil (g)|Empty sieve (g)
No. 10|480.3|400.1
No. 40|450.9|350.2
No. 200|380.4|310.3
Pan|{2:.5f}|290.7
"""


@pytest.mark.parametrize("faulty", range(3))
@pytest.mark.parametrize(("loss", "passes"), [(1, True), (-1, True), (1.01, False), (-1.01, False)])
def test_the_one_percent_rule_on_each_stage_of_a_file(faulty, loss, passes):
    pans = [40, 1234.5, 290.7 + 16.8]
    pans[faulty] -= loss / 100 * [70.3, 1234.5, 267.8][faulty]
    [(_, result)] = judged(as_workbook(Sheet1=THREE_STAGES.format(*pans)))
    assert [each.passed for each in result.closures] == [passes or n != faulty for n in range(3)]
    assert result.closures[faulty].loss_percent == loss
    assert result.qc_status == ("pass" if passes else "fail"), said(result)
