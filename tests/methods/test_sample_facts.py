"""What a sheet says of its sample, and the classes that follow from it."""

import datetime as dt

import pytest

from tests.methods.combined_forms import SOP_33_COARSE, SOP_33_FINE
from tests.methods.files import as_csv, as_workbook, judged, said

REPORT = """
Laboratory:|Northfield Geotechnics||Project:|Mill Creek Dam
Boring No.:|B-12||Sample No.:|007
Depth (ft):|10.0 - 11.5||Date tested:|14 March 2024
Description:|Brown clayey sand||Tested by:|R.O.
Test method:|ASTM D6913||Dispersing agent:|Sodium hexametaphosphate
Particle shape:|Subangular||Hardness:|Hard and durable
{limits}

Sieve|Percent passing
3/4 in.|100
No. 4|80
No. 10|70
No. 40|55
No. 200|30
"""


def test_every_fact():
    [(test, _)] = judged(as_workbook(Report=REPORT.format(limits="")))
    sample = test.sample
    expected = {
        "lab": "Northfield Geotechnics",
        "project": "Mill Creek Dam",
        "boring": "B-12",
        "depth_unit": "ft",
        "tested_on": dt.date(2024, 3, 14),
        "description": "Brown clayey sand",
        "operator": "R.O.",
        "standard": "ASTM D6913",
        "dispersant": "Sodium hexametaphosphate",
        "particle_shape": "Subangular",
        "particle_hardness": "Hard and durable",
    }
    assert {name: getattr(sample, name) for name in expected} == expected
    assert (sample.depth_top.value, sample.depth_base.value) == (10, 11.5)


@pytest.mark.parametrize(
    ("limits", "uscs", "aashto"),
    [
        ("Liquid limit|34|Plastic limit|19", "SC", "A-2-6"),
        ("LL = 22|PL = 17|PI = 5", "SC-SM", "A-2-4"),
        ("Atterberg limits\nLL|PL|PI\n45|37|8", "SM", "A-2-5"),
        ("Liquid limit (%)|NV|Plasticity index (%)|NP", "SM", "A-2-4"),
        ("", None, None),
    ],
)
def test_atterberg_limits_settle_the_classes(limits, uscs, aashto):
    [(test, result)] = judged(as_csv(REPORT.format(limits=limits)))
    assert test.sample.sample_id == "007"
    assert (result.properties["uscs_symbol"], result.properties["aashto_group"]) == (uscs, aashto)


def test_sop_33_as_printed_is_held_for_the_inputs_that_its_forms_have_no_place_for():
    data = as_workbook(Sieve=SOP_33_COARSE, Hydrometer=SOP_33_FINE.format(additions=""))
    [(test, result)] = judged(data)
    assert (result.qc_status, len(test.sedimentation.observations)) == ("review", 11)
    assert "specific gravity" in said(result) and "correction" in said(result)
    [(_, result)] = judged(data, facts={"specific_gravity": 2.75, "zero_correction": 6})
    assert (result.qc_status, len(result.points)) == ("warn", 26)
