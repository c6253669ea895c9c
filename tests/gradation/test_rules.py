"""Each rule on a test where it fires, and on one just short of it."""

import pytest

from gradation.rules import RULES
from schemas.qc_settings import QcLimits
from schemas.raw import Note
from schemas.readings import Repair, iter_written
from tests.gradation.sheets import hydrometer, judge, raw, reading, rules, stage

NEST = [4.75, 0.425, 0.075]
ENVELOPE = {
    "name": "Filter sand",
    "project": "North  Dam",
    "bands": [{"size_mm": 0.425, "min_percent": 40, "max_percent": 60}],
}


def sieved(retained=(20, 60, 100), **given):
    return stage(NEST, retained, **{"dry": 200, "pan": 20} | given)


def noted(kind):
    return raw(sieved(), notes=[Note(kind=kind, message="Said by the reader.")] if kind else [])


def marked(**marks):
    return raw(sieved(dry=reading(200, **marks)))


# For each rule: how to build a test from a value, a value that fires, and one just short.
CASES = {
    "closure_exceeded": (lambda g: raw(sieved(pan=g)), 17.99, 18),
    "wash_gain": (lambda g: raw(sieved(after_wash=g)), 200.06, 200.05),
    "negative_mass": (lambda g: raw(sieved([(g, 300), 80, 100])), 299.94, 299.95),
    "cumulative_mass_falls": (lambda g: raw(sieved(None, cumulative=[20, g, 180])), 19.94, 19.95),
    "curve_rises": (lambda p: raw(stage(NEST, passing=[90, p, 5])), 90.16, 90.15),
    "passing_out_of_range": (lambda p: raw(stage(NEST, passing=[p, 50, 5])), 100.16, 100.15),
    "reported_mass_differs": (lambda g: raw(sieved(reported_total_g=g, dry=201)), "199.4", "200"),
    "reported_percent_differs": (lambda p: raw(sieved(passing=[90, p, 10])), 60.16, 60.15),
    "reported_diameter_differs": (  # Stokes gives 0.03013
        lambda mm: raw(hydrometer([40], [2], {"reported_diameter_mm": [mm]})),
        0.0311,
        0.031,
    ),
    "outside_specification": (
        lambda p: raw(stage(NEST, passing=[90, p, 5]), project="north dam"),
        60.01,
        60,
    ),
    "specification_not_checked": (
        lambda mm: raw(stage([4.75, mm], passing=[90, 50]), project="North Dam"),
        0.5,
        0.425,
    ),
    "reported_loss_differs": (lambda p: raw(sieved(pan=19, reported_loss_percent=p)), 0.56, 0.55),
    "reported_working_differs": (
        lambda r: raw(hydrometer([40], [2], {"reported_corrected_reading": [r]})),
        35.2,
        35.1,
    ),
    "sample_too_small": (lambda g: raw(stage([19], [50], dry=g)), 999, 1000),
    "sieve_overloaded": (  # 7 kg/m² on 0.0314 m²
        lambda g: raw(sieved([20, 60, g], sieve_diameter_mm=200)),
        220,
        219.9,
    ),
    "implausible_step": (
        lambda g: raw(stage([4.75, 2.36, 2, 1.18], [10, 5, g, 5], dry=100)),
        25.1,
        25,
    ),
    "sieve_name_differs": (lambda mm: raw(stage([mm], [5], dry=9, nominal_mm=[0.1])), 0.107, 0.106),
    "fines_assumed_none": (lambda g: raw(sieved(dry=None, pan=g)), None, 0),
    "sedimentation_rises": (lambda r: raw(hydrometer([40, r, 20])), 40.6, 40.5),
    "hydrometer_off_scale": (lambda r: raw(hydrometer([r, 30, 20], dry=100)), 60.5, 60),
    "temperature_out_of_range": (lambda c: raw(hydrometer(temperature_c=c)), 30.1, 30),
    "repeat_trials_differ": (
        lambda r: raw(hydrometer([40], [2], {"repeat_readings": [[reading(r)]]})),
        41.1,
        41,
    ),
    "curve_jump": (
        lambda r: raw(stage([2, 0.075], [0, 20], dry=50), hydrometer([r, 30, 20])),
        37.6,
        37.5,
    ),
    "unusual_specific_gravity": (lambda gs: raw(hydrometer(specific_gravity=gs)), 2.39, 2.4),
    "stokes_out_of_range": (lambda minutes: raw(hydrometer([40], [minutes])), 0.125, 0.127),
    "assumption_made": (noted, "assumed", None),
    "ambiguous_meaning": (noted, "ambiguous", "assumed"),
    "missing_input": (noted, "missing", "remark"),
    "reader_remark": (noted, "remark", None),
    "reading_repaired": (
        lambda r: marked(repair=r),
        Repair(original="2O0", repaired="200", reason="it closes"),
        None,
    ),
    "doubtful_reading": (lambda doubt: marked(doubt=doubt), "the readers differ", None),
    "impossible_input": (lambda gs: raw(hydrometer(specific_gravity=gs)), 1, 1.01),
    "closure_not_checked": (lambda g: raw(sieved(pan=g)), None, 20),
    "other_convention": (lambda p: raw(sieved(pan=18.2, passing=[None, None, p])), "9.18", "10"),
    "reported_only": (lambda g: raw(sieved(g, passing=[90, 60, 10])), None, [20, 60, 100]),
    "fines_not_analysed": (lambda g: raw(sieved([20, 60, g])), 99.9, 100),
}


def test_every_rule_on_one_test_has_a_case():
    assert CASES.keys() == {name for name, rule in RULES.items() if rule.find}


@pytest.mark.parametrize("name", CASES)
def test_fires_and_just_short(name):
    make, fires, short = CASES[name]
    test = make(fires)
    flag = next(f for f in judge(test, envelopes=[ENVELOPE]).flags if f.rule == name)
    assert flag.severity == RULES[name].severity
    assert flag.place and flag.action
    assert set(flag.reading_paths) <= dict(iter_written(test)).keys()
    assert name not in rules(judge(make(short), envelopes=[ENVELOPE]))


def test_every_limit_belongs_to_a_rule():
    named = {limit for rule in RULES.values() for limit in rule.limits}
    assert named == QcLimits.model_fields.keys() - {"severities"}


def test_a_doubt_outranks_a_failure():
    assert judge(sieved(dry=reading(900, doubt="smudged"))).qc_status == "review"


def test_a_fall_where_the_methods_meet_is_a_jump_only_when_out_of_line():
    sieves = stage([2, 0.15, 0.075], [0, 4, 1], dry=50)
    assert "curve_jump" in rules(judge(sieves, hydrometer([25, 23, 20])))
    assert "curve_jump" not in rules(judge(sieves, hydrometer([42, 35, 20])))


def test_a_uniform_sand_is_no_implausible_step():
    sand = stage([1, 0.5, 0.25, 0.125, 0.063], [0, 2, 94, 3, 1], pan=0, dry=100)
    assert judge(sand).flags == []


@pytest.mark.parametrize(
    ("table", "fires"), [("d422", False), ("sop33", True), ("usace", True), ("none", False)]
)
def test_minimum_mass_tables(table, fires):
    result = judge(stage([75], [900], dry=5500), minimum_mass_table=table)
    assert ("sample_too_small" in rules(result)) == fires


@pytest.mark.parametrize(("size_mm", "fires"), [(4.75, True), (2, False)])
def test_sop_33_allows_200_g_only_when_all_passes_no_4(size_mm, fires):
    result = judge(stage([size_mm], [20], dry=200), minimum_mass_table="sop33")
    assert ("sample_too_small" in rules(result)) == fires


def test_many_disagreements_share_one_flag():
    nest = [8, 4, 2, 1, 0.5]
    result = judge(stage(nest, [10] * 5, pan=50, dry=100, passing=[80, 70, 60, 50, 40]))
    (flag,) = result.flags
    assert flag.reading_paths[:5] == [
        f"stages.0.sieves.{i}.reported_passing_percent" for i in range(5)
    ]


def test_limits_and_severities_by_lab_and_method():
    settings = {
        "methods": {"washed_sieve": {"closure_limit_percent": 2}},
        "labs": {
            "Acme": {
                "severities": {"closure_exceeded": "warn"},
                "methods": {"dry_sieve": {"closure_limit_percent": 0.3}},
            }
        },
    }
    stages = (
        stage([9.5], [200], pan=795, dry=1000),
        stage([0.075], [90], pan=8.5, dry=101, after_wash=100),
    )
    for lab, limits, status in (("Other", [1, 2], "pass"), ("ACME", [0.3, 2], "warn")):
        result = judge(raw(*stages, lab=lab), **settings)
        assert ([c.limit_percent for c in result.closures], result.qc_status) == (limits, status)


@pytest.mark.parametrize(("index", "status"), [("15", "pass"), ("16", "pass"), ("17", "warn")])
def test_the_plasticity_index_is_checked(index, status):
    test = raw(sieved(), liquid_limit="40", plastic_limit="25", plasticity_index=index)
    assert judge(test).qc_status == status
