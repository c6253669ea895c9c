import csv
import io
import re

import pytest

from fixtures.saving import zipped
from tests.parsers.answers import curve, judged, messages, read
from tests.parsers.exchange.samples import AGS3, AGS4

CURVES = [{2: 100, 0.063: 31, 0.002: 7}, {2: 88, 0.063: 4}]


def through_a_spreadsheet(text, delimiter):
    rows = [row + [""] * (12 - len(row)) for row in csv.reader(io.StringIO(text))]
    if delimiter == ";":
        rows = [[re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", field) for field in row] for row in rows]
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter).writerows(rows)
    return output.getvalue()


def test_ags4_specimens_with_their_facts():
    found = read(AGS4)
    assert (found.format, [*map(curve, found.tests)]) == ("ags4", CURVES)
    first, second = (test.sample for test in found.tests)
    assert (first.sample_id, first.boring, first.project) == ("08", "BH1", "Mill Weir")
    assert (first.depth_top.value, first.depth_base.value, first.depth_unit) == (1.5, 2, "m")
    assert (first.lab, first.description) == ("North", "Brown, silty SAND")
    assert (first.liquid_limit.value, first.plastic_limit.value) == (120, 41)
    assert (second.sample_id, second.depth_base, second.non_plastic) == ("S-77", None, True)


def test_each_point_knows_its_method_and_line():
    points = judged(read(AGS4).tests[0]).points
    expected = [("sieve", 33), ("sieve", 31), ("hydrometer", 34)]
    assert [(point.method, point.place.line) for point in points] == expected


def test_a_liquid_limit_to_two_figures_agrees_with_its_index():
    assert judged(read(AGS4).tests[0]).qc_status == "pass"  # 124 - 41 = 83


@pytest.mark.parametrize(
    "saved",
    [
        AGS4.replace("\n", "\r\n").encode("utf-8-sig"),
        AGS4.encode("utf-16"),
        AGS4.replace("Brown", "20°C").encode("cp1252"),
        AGS4.replace("Brown, ", "Brown,\n"),
        AGS4.replace("Brown, ", '3" cobbles, '),
        AGS4.replace('","', '", "'),
        AGS4.replace("\n\n", "\n"),
        AGS4.lower(),
        *(through_a_spreadsheet(AGS4, delimiter) for delimiter in ",;\t"),
        zipped({"results.ags": AGS4.encode()}),
    ],
    ids=range(12),
)
def test_other_ways_of_saving(saved):
    tests = read(saved).tests
    assert [*map(curve, tests)] == CURVES and tests[0].sample.description
    assert [judged(test).qc_status for test in tests] == ["pass", "pass"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"31"', '"3l"', "'3l', which is not a number"),
        ('"0.0630","31"', '"","31"', "for its GRAT_SIZE"),
        ('"0.0630","31"', '"-2","31"', "for its GRAT_SIZE"),
        ('"31","WS"', '"31"', "9 fields for 10 headings"),
        ('"31","WS"', '"31","5","WS"', "11 fields for 10 headings"),
        ('"0.00200","7"', '"0.0630","7"', "given twice"),
    ],
)
def test_a_faulty_row_holds_its_own_test(old, new, cause):
    faulty, sound = read(AGS4.replace(old, new)).tests
    assert judged(faulty).qc_status == "review" and cause in messages(faulty)
    assert judged(sound).qc_status == "pass"


def test_a_file_cut_inside_a_number_is_not_trusted():
    test = read(AGS4[: AGS4.rindex('4","DS"') + 1]).tests[1]
    assert judged(test).qc_status == "review" and "cut short" in messages(test)


def test_a_bound_is_left_out_and_named():
    test = read(AGS4.replace('"7","HY"', '"<1","HY"')).tests[0]
    assert curve(test) == {2: 100, 0.063: 31} and "'<1'" in messages(test)


def test_fractions_for_percentages_are_held():
    text = AGS4.replace('"31"', '"0.31"').replace('"100"', '"1"').replace('"7"', '"0.07"')
    assert judged(read(text).tests[0]).qc_status == "review"


def test_an_unknown_unit_is_named():
    found = read(AGS4.replace('"mm"', '"mesh"'))
    assert found.status == "review" and "unknown unit 'mesh'" in found.message


def test_a_summary_with_no_curve_is_reported():
    found = read(AGS4[: AGS4.index('"GROUP","GRAT"')])
    assert found.status == "review" and "line 18" in found.message


def test_a_file_with_no_gradings():
    assert read(AGS4[: AGS4.index('"GROUP","GRAG"')]).status == "no_data"


def test_our_own_placeholder_is_no_boring():
    assert read(AGS4.replace("BH1", "UNKNOWN")).tests[0].sample.boring is None


def test_ags3_with_lines_that_run_on():
    found = read(AGS3)
    [test] = found.tests
    assert (found.format, curve(test), judged(test).qc_status) == ("ags3", CURVES[0], "pass")
    assert [point.method for point in judged(test).points] == ["sieve", "sieve", "pipette"]
    sample = test.sample
    assert (sample.sample_id, sample.description, sample.lab) == ("3", "Brown silty SAND", "North")
    assert (sample.liquid_limit.value, sample.plastic_limit.value) == (30, 18)
