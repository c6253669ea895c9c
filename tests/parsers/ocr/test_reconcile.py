"""What is made of the readers' versions. These are scripted, since no print misreads on demand."""

import random

import pytest

from fixtures.layouts import random_case
from parsers.numbers import assign_values
from parsers.ocr.reconcile import read_reconciled
from schemas.grid import Cell, Grid, Rival
from schemas.options import ReadOptions
from schemas.profile import Profile
from tests.parsers.answers import judged
from tests.parsers.ocr import bench
from tests.parsers.ocr.bench import answer, doubted, outcomes, repairs


def reconciled(misread, confidence=0.98, rows=None, **changes):
    """`misread` maps a cell's print to what Tesseract and RapidOCR make of it."""
    grid, seconds = Grid("scan", page=1), {}
    for row, texts in enumerate(rows or bench.rows(**changes)):
        for column, text in enumerate(texts):
            if text:
                box = (100.0 * column, 20.0 * row, 100.0 * column + 60, 20.0 * row + 10)
                first, second = misread.get(text, (text, text))
                sureness = confidence if text in misread else 0.98
                seconds[box] = Rival(second, "rapidocr", sureness)
                rivals = [Rival(first, "tesseract", sureness)]
                grid.cells[row, column] = Cell(first, box=box, rivals=rivals)

    def second_opinion(cells):
        for cell in cells:
            cell.rivals.append(seconds[cell.box])

    grid.second_opinion, grid.crop = second_opinion, lambda cell: repr(cell.box).encode()
    assign_values(grid)
    return read_reconciled([grid], Profile(), ReadOptions()).tests


def test_a_sheet_read_cleanly_needs_no_repair():
    tests = reconciled({})
    assert outcomes(tests) == ["right"] and not repairs(tests[0])


@pytest.mark.parametrize(
    ("printed", "first"),
    [("143.5", "1435"), ("117.0", "177.0"), ("61.5", "6l.5"), ("88.0", "38.0"), ("59.4", "S9.4")],
)
def test_a_slip_of_the_first_reader_is_repaired_and_recorded(printed, first):
    tests = reconciled({printed: (first, printed)})
    assert outcomes(tests) == ["right"]
    assert repairs(tests[0]) == [(first, printed)]


def test_a_garbled_sieve_name_is_settled():
    assert outcomes(reconciled({"No. 40": ("No. 4O", "No. 40")})) == ["right"]


def test_a_number_that_both_readers_see_is_the_labs_and_fails():
    """The sheet would close if one digit were changed."""
    tests = reconciled({}, pan_g="12.0")
    assert outcomes(tests, answer(loss_percent=2.2)) == ["right"]
    assert not repairs(tests[0])


def test_closure_alone_does_not_choose_between_the_readers():
    tests = reconciled({"22.0": ("12.0", "22.0")}, confidence=0.7)
    assert outcomes(tests) == ["held"]
    (pan,) = doubted(tests[0])
    assert "12.0" in pan.doubt and "22.0" in pan.doubt and pan.crop_png


def test_a_lone_mass_needs_both_readers():
    tests = reconciled({"61.5": ("61.3", "61.5")}, with_percentages=False)
    assert outcomes(tests) == ["held"]


def test_a_sample_id_needs_both_readers():
    tests = reconciled({"B-17": ("B-11", "B-17")})
    assert outcomes(tests) == ["held"] and doubted(tests[0])[0].crop_png


def test_an_umlaut_read_as_two_letters_does_not_hide_the_masses():
    assert outcomes(reconciled({"Mass retained (g)": 2 * ("Siebriickstand (g)",)})) == ["right"]


def test_masses_whose_heading_is_misread_hold_the_test():
    assert outcomes(reconciled({"Mass retained (g)": 2 * ("Tare (g)",)})) == ["held"]


def test_an_initial_mass_whose_label_is_lost_holds_the_test():
    lost = {"Initial dry mass (g):": 2 * ("~",)}
    assert outcomes(reconciled(lost, with_percentages=False)) == ["held"]


def test_a_washed_mass_whose_label_is_lost_does_not_fail_the_lab():
    rows = [*bench.rows(pan_g="2.0"), [], ["Remarks", "480.0"]]
    assert outcomes(reconciled({}, rows=rows)) == ["held"]


def test_a_size_of_one_digit_needs_the_second_reader():
    sizes = zip(["20", "10", "2", "0.63"], ["95.1", "82.8", "59.4", "30.7"], strict=True)
    rows = [["Sample:", "B-17"], [], ["Sieve (mm)", "Percent passing"], *sizes]
    (test,) = reconciled({"2": ("4", "7")}, confidence=0.63, rows=rows)
    assert [written.place.row for written in doubted(test)] == [5]


def test_an_id_whose_label_is_lost_holds_the_test():
    assert outcomes(reconciled({"Sample:": 2 * ("Xq:",)})) == ["held"]


def test_a_number_that_one_of_several_samples_lacks_holds_that_one():
    table = [[name, each, each] for name, each in zip(bench.SIEVES, bench.PASSING, strict=True)]
    table[-1][1] = ""
    first, second = reconciled(
        {}, rows=[["", "Percent passing"], ["Sieve", "B-17", "B-18"], *table]
    )
    assert [judged(first).qc_status, judged(second).qc_status] == ["review", "pass"]


def test_openings_in_decimal_inches_are_sizes():
    names = ["0.1870 in", "0.0787 in", "0.0335 in", "0.0167 in", "0.0059 in", "0.0030 in"]
    misread = {sieve: (name, name) for sieve, name in zip(bench.SIEVES, names, strict=True)}
    assert outcomes(reconciled(misread)) == ["right"]


def test_a_pan_whose_mass_is_lost_does_not_escape_closure():
    assert outcomes(reconciled({}, pan_g="")) == ["held"]


def test_an_id_of_two_parts_stands():
    assert outcomes(reconciled({}, sample_id="B-17 S-10"), answer("B-17 S-10")) == ["right"]


def test_ids_misread_as_sieve_numbers_stay_ids():
    table = [[each, *row] for each in ("S495", "S497") for row in bench.rows()[4:-1]]
    rows = [["Sample", *bench.rows()[3]], *table]
    tests = reconciled({"S495": ("$495", "S495"), "S497": ("$497", "S497")}, rows=rows)
    assert [test.sample.sample_id for test in tests] == ["S495", "S497"]


def test_a_mistyped_percentage_under_a_misread_heading_is_not_passed():
    misread = {"Percent passing": 2 * ("Passing (g)",), "59.4": 2 * ("54.9",)}
    assert outcomes(reconciled(misread)) == ["held"]


def test_a_failing_number_just_above_a_stamp_is_held():
    assert outcomes(reconciled({}, rows=[*bench.rows(pan_g="2.0"), ["", "CHECKED"]])) == ["held"]


def test_an_id_that_runs_into_the_next_label_is_held():
    assert outcomes(reconciled({}, sample_id="B-17Date tested")) == ["held"]


def test_a_last_size_misread_as_a_label_is_not_dropped():
    sizes = ["-1.0 phi", "0.0 phi", "1.0 phi", "2.0 phi", "3.0 phi", "4.0 pi"]
    table = [[name, *bench.PASSING] for name in ("B-17", "B-18")]
    tests = reconciled({}, rows=[["", "Percent passing"], ["Sample", *sizes], *table])
    assert [judged(test).qc_status for test in tests] == 2 * ["review"]


def test_a_lost_label_does_not_leave_hydrometer_results_unchecked():
    rows = random_case(1, layout="hydrometer_sheet", language="en").sheets[0].rows
    (label,) = [row[0] for row in rows if row and "gravity" in row[0].lower()]
    (test,) = reconciled({label: ("Xq", "Xq")}, rows=rows)
    assert judged(test).qc_status == "review"


def test_a_stage_under_a_test_is_not_given_to_its_neighbour_unseen():
    coarse = [["20", "100.0"], ["10", "150.0"], ["5", "250.0"], ["Pan", "500.0"]]
    form = [["Sieve (mm)", "Mass retained (g)"], *coarse, ["Initial dry mass", "1000.0"]]
    fine = zip(
        ["2", "1", "0.5", "0.25", "Pan"], ["20.0", "30.0", "25.0", "15.0", "10.0"], strict=True
    )
    rows = [["Sample:", "B-17", "Sample:", "B-18"], *(2 * row for row in form), 2 * form[0]]
    rows += [
        [f"{index % 2 + 8}.{index}7", mass, size, mass] for index, (size, mass) in enumerate(fine)
    ]
    (second,) = (test for test in reconciled({}, rows=rows) if test.sample.sample_id == "B-18")
    assert len(second.stages) == 2 or judged(second).qc_status == "review"


def percentages(sizes, passing):
    return [["Sample:", "B-17"], [], ["Sieve (mm)", "% passing"], *zip(sizes, passing, strict=True)]


@pytest.mark.parametrize(
    "rows",
    [
        percentages(["20", "10", "2", "0.63"], ["95.1", "82.8", "59.4", ""]),
        percentages(["20", "10", "2", "0.63"], ["95.1", "42.8", "9.4", "17"]),
        percentages(["20", "10", "-2", "0.63", "0.2"], ["95.1", "82.8", "59.4", "30.7", "9.1"]),
        percentages(["20", "10", "2", "0.63"], ["95.1", "82.8", "59.4", "05"]),
    ],
    ids=["a lost number", "a lost point", "a speck for a minus", "a leading zero"],
)
def test_what_both_readers_miss_among_percentages_is_held(rows):
    (test,) = reconciled({}, rows=rows)
    assert judged(test).qc_status == "review"


@pytest.mark.parametrize("seed", range(60))
def test_no_wrong_digit_of_one_reader_is_accepted(seed):
    draw = random.Random(seed)
    misread = {}
    for printed in draw.sample([*bench.RETAINED_G, *bench.PASSING, "22.0", "500.0"], 2):
        at = draw.choice([index for index, each in enumerate(printed) if each.isdigit()])
        wrong = printed[:at] + draw.choice("123456789") + printed[at + 1 :]
        misread[printed] = draw.choice([(wrong, printed), (printed, wrong)])
    tests = reconciled(misread, draw.choice([0.7, 0.9]), with_percentages=seed % 3 > 0)
    assert outcomes(tests) in (["right"], ["held"])
