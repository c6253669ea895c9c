"""What a reviewer's typed text does to a test."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.amending import SAMPLE_ID, amended, amendments_of
from pipelines.errors import UsageError
from reports.gaps import gaps_of
from schemas.place import Place
from schemas.raw import Note, RawTest
from schemas.readings import Repair, iter_written
from tests.gradation.sheets import hydrometer, judge, passing, raw, reading, rules, sizes, stage
from tests.reports.stock import PASSING, SIZES, sieved

MASS = "stages.0.sieves.1.retained.net"
LABEL = "stages.0.sieves.1.label"


def corrected(test, path, text, pattern=None):
    return amended(test, amendments_of(test, path, text), pattern)


def test_a_correction_is_in_the_unit_of_the_sheet():
    test = sieved("A")
    test.stages[0].sieves[1].retained.net = reading(700, scale=1000, doubt="0.1 or 0.7")
    after = corrected(test, MASS, "0.1")
    assert passing(judge(after)) == PASSING and judge(after).qc_status == "pass"
    assert after.stages[0].sieves[1].retained.net.step == pytest.approx(100)
    assert test.stages[0].sieves[1].retained.net.value == 700
    warm = raw(hydrometer(temperature_c=reading(30, scale=5 / 9, offset=-160 / 9)))
    after = corrected(warm, "sedimentation.temperature_c", "68")
    assert after.sedimentation.temperature_c.value == pytest.approx(20)


def test_confirming_a_repair_keeps_the_repaired_value_and_ends_its_warning():
    test = sieved("A")
    cell = test.stages[0].sieves[1].retained.net
    cell.text, cell.repair = "1OO", Repair(original="1OO", repaired="100", reason="it fits")
    assert "reading_repaired" in rules(judge(test))
    result = judge(corrected(test, MASS, None))
    assert (result.qc_status, passing(result)) == ("pass", PASSING)


def test_a_cell_that_serves_twice_is_corrected_in_both_places():
    shared = reading(10, place=Place(row=3, column=3))
    test = raw(stage([2, 1], [(60, shared), (50, shared.model_copy())], dry=100))
    after = corrected(test, "stages.0.sieves.0.retained.tare", "20")
    assert passing(judge(after)) == [60, 30]


@pytest.mark.parametrize(("text", "size_mm"), [("No. 8", 2.36), ("850 µm", 0.85), ("1.18", 1.18)])
def test_correcting_a_sieves_name_moves_its_point(text, size_mm):
    assert sizes(judge(corrected(sieved("A"), LABEL, text))) == [4.75, size_mm, *SIZES[2:]]


def test_a_corrected_sample_id_is_split_again():
    after = corrected(sieved("SSW-1"), SAMPLE_ID, "HRS-07", r"(?P<site>[A-Z]+)-(?P<pit>\d+)")
    assert after.sample.sample_id == "HRS-07"
    assert after.sample.id_parts == {"site": "HRS", "pit": "07"}


def test_supplying_an_unreadable_cell_drops_its_note_and_no_other():
    test = sieved("A")
    sieve = test.stages[0].sieves[1]
    sieve.retained = None
    beside = sieve.label.place.model_copy(update={"column": 2})
    elsewhere = Place(sheet="Sieve", row=40, column=2)
    test.notes = [Note(kind="missing", message=str(at), place=at) for at in (beside, elsewhere)]
    assert gaps_of(test) == [MASS]
    after = corrected(test, MASS, "100")
    assert [note.place for note in after.notes] == [elsewhere]
    assert passing(judge(after)) == PASSING


def test_every_gap_can_be_supplied():
    lacking = dict.fromkeys(["specific_gravity", "temperature_c", "dry", "composite_correction"])
    test = raw(stage([2, 1, 0.5], [10, None, 5]), hydrometer((40, None, 20), **lacking))
    assert len(gaps_of(test)) == 9
    for path in gaps_of(test):
        test = corrected(test, path, "2.6")
    assert gaps_of(test) == []


@pytest.mark.parametrize(
    ("path", "text", "cause"),
    [
        (MASS, "1,234", "1.234 or 1234"),
        (MASS, "0.1 kg", "not a number"),
        (MASS, "inf", "not a number"),
        (MASS, " ", "empty"),
        (LABEL, "No. 100", "cannot come before the 0.425 mm sieve"),
        (LABEL, "blank", "not a sieve"),
        ("stages.0.after_wash.net", None, "nothing to confirm"),
        ("stages.0.sieves.-1.retained.net", "1", "no reading"),
        ("stages.0.sieves.1.size_mm", "1", "no reading"),
        ("stages.0.sieves.1.retained", "1", "no reading"),
        (f"{MASS}.value", "1", "no reading"),
        ("sedimentation.specific_gravity", "2.65", "no reading"),
    ],
)
def test_what_cannot_be_meant_is_refused(path, text, cause):
    with pytest.raises(UsageError, match=cause):
        amendments_of(sieved("A"), path, text)


WHOLE = raw(*sieved("A").stages, hydrometer(), depth_top=1)
PATHS = [path for path, _ in iter_written(WHOLE)]
STEPS = sorted({step for path in PATHS for step in path.split(".")} | {"", "moisture", "notes"})


@given(
    st.sampled_from(PATHS) | st.lists(st.sampled_from(STEPS), max_size=6).map(".".join),
    st.none()
    | st.sampled_from(["blank", "0", "-1", "1e99", "No. 8"])
    | st.text("01.,-% ", max_size=5),
)
def test_any_words_are_refused_or_give_a_test_that_can_be_judged(path, text):
    try:
        after = corrected(WHOLE, path, text)
    except UsageError:
        return
    assert RawTest.model_validate_json(after.model_dump_json()) == after
    judge(after)
