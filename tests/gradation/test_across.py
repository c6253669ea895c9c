import pytest

from gradation.across import fingerprint_of, flags_across, originals_of
from schemas.qc_settings import QcSettings
from tests.gradation.sheets import judge, raw, stage


def delivered(name, on_no_40=60.0, file=None, **sample):
    sieves = stage([4.75, 0.425, 0.075], [21, on_no_40, 161 - on_no_40], pan=18, dry=200)
    test = raw(sieves, **{"sample_id": "LAB-1765"} | sample)
    return fingerprint_of(test, judge(test), name, file or f"{name}.xlsx")


def fired(*fingerprints):
    flags = flags_across(fingerprints, QcSettings())
    return {test_id: [flag.rule for flag in each] for test_id, each in flags.items()}


def test_the_later_delivery_is_the_duplicate():
    tests = delivered("a"), delivered("b", sample_id="lab 1765")
    assert fired(*tests) == {"b": ["duplicate_test"]}
    assert originals_of(tests) == {"b": "a"}


def test_different_results_flag_both_and_just_short_flags_neither():
    both = {"a": ["conflicting_results"], "b": ["conflicting_results"]}
    assert fired(delivered("a"), delivered("b", 61.02)) == both
    assert fired(delivered("a"), delivered("b", 61)) == {}


@pytest.mark.parametrize("sample_id", [None, "1", "08", "A", "S-2", "Sample 3", "Sheet1"])
def test_a_counter_names_no_sample(sample_id):
    assert fired(delivered("a", sample_id=sample_id), delivered("b", 80, sample_id=sample_id)) == {}


def test_a_counter_within_a_boring_does():
    where = {"sample_id": "1", "project": "Dam", "boring": "B-9"}
    assert len(fired(delivered("a", **where), delivered("b", 80, **where))) == 2


@pytest.mark.parametrize("on_no_40", [60, 80])
@pytest.mark.parametrize(
    "other",
    [
        {"project": "Dam"},
        {"boring": "B-2"},
        {"depth_top": 3},
        {"specimen": "2"},
        {"sample_id": "LAB-17-65"},
    ],
)
def test_another_place_or_specimen_is_another_sample(other, on_no_40):
    assert fired(delivered("a"), delivered("b", on_no_40, **other)) == {}


def test_replicates_in_one_file_do_not_conflict():
    assert fired(delivered("a", file="x.csv"), delivered("b", 80, file="x.csv")) == {}


def test_unnamed_tests_are_duplicates_only_when_chance_is_ruled_out():
    assert fired(delivered("a", sample_id=None), delivered("b", sample_id=None))
    test = raw(stage([2, 0.075], passing=[100, 12]))
    assert fired(*(fingerprint_of(test, judge(test), name, name) for name in "ab")) == {}
