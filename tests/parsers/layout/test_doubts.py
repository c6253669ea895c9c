"""What is no test is left alone, and what is unclear is held with the lines that settle it."""

import pytest
from pytest import approx

NOT_TESTS = {
    "a blank form": "Sieve|Tare (g)|Tare + soil (g)|Retained (g)|% passing\n#4|500||0|100\n#10|480||0|100\n#40|410||0|100",
    "limits as ranges": "Sieve | % passing\n19 mm|100\n9.5 mm|60-80\n4.75 mm|30-50\n0.075 mm|0-5",
    "limits in columns": "Sieve | Lower limit | Upper limit\n#4|90|100\n#10|60|80\n#200|0|5",
    "a titled specification": "Base course specification\nSieve|% passing\n#4|100\n#10|80\n#200|5",
    "long limits": "Mesh|Passing|Kind\n5|100|Max\n1.25|38|Max\n0.08|7|Max\n5|60|Min\n1.25|15|Min\n0.08|2|Min",
    "a look-up table": "Name|mm|Microns\nNo. 4|4.75|4750\nNo. 10|2|2000\nNo. 40|0.425|425",
    "chart guides": "size|%\n0.05|0\n0.05|100\n\nsize|%\n0.002|0\n0.002|100",
    "depths": "Depth (m)|Fines (%)\n0.5|12\n1|18\n2|22\n4|35\n8|60",
    "dates that look like fractions": "date|mass\n2021-03-04|5\n2021-03-04|9\n2021-03-04|2",
    "a summary of fractions": "Class|%\nGravel|10\nCoarse sand|20\nMedium sand|30\nFine sand|25\nClay|15",
}  # fmt: skip


@pytest.mark.parametrize("sheet", NOT_TESTS)
def test_not_a_test(read, sheet):
    found = read(NOT_TESTS[sheet])
    assert (found.tests, found.unread) == ([], "")


def test_numbers_with_several_meanings_wait_for_a_profile(read):
    text = "mm|A1\n4.75|10\n2|25\n0.425|45\n0.075|90"
    assert not read(text).tests
    assert 'values = "mass_retained"' in read(text).unread
    [test] = read(text, values="percent_cumulative").tests
    assert (test.passing, test.status) == (approx([90, 75, 55, 10]), "pass")


def test_sizes_with_several_units_wait_for_a_profile(read):
    text = "Size|% passing\n1|95\n2|70\n3|30\n3.5|12\n4|4"
    assert "size_unit" in read(text).unread
    [test] = read(text, size_unit="phi").tests
    assert test.sizes[:3] == [0.5, 0.25, 0.125]


def test_a_curve_without_names_is_reported_and_a_profile_reads_it(read):
    text = "X|Y\n0.076|4\n0.151|15\n0.43|60\n0.87|93\n4.8|100"
    assert '"X" = "size"' in read(text).unread
    [test] = read(text, size_unit="mm", columns={"X": "size", "Y": "percent_passing"}).tests
    assert test.passing == [100, 93, 60, 15, 4]


def test_a_passing_curve_with_one_slip_is_not_read_as_masses(read):
    found = read("mm|A1\n9.5|100\n4.75|92\n2|18\n0.85|60\n0.425|41\n0.075|9")
    assert not found.tests and found.unread


def test_tares_and_grosses_without_labels_are_not_two_samples(read):
    found = read("mm|a|b\n4.75|500|520\n2|480|540\n0.425|510|610\n0.075|330|490")
    assert not found.tests and found.unread


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("#4|20\n#10|6O\n#40|100\nPan|60", "'6O' is not a number"),
        ("#4|20\n#10|60\n#10|100\n#200|9\nPan|60", "fits its place"),
        ("#4|20\n#10|60\n#40|100\nDno|60", 'pan = "last_row"'),
        ("#4|20\n|60\n#40|100\n#200|9\nPan|60", "no size"),
        ("#4|1,200\n#10|2,600\n#40|1,100\nPan|900", "decimal_mark"),
        ("#4|20\n#10|60\n#40|100\nNaważka (g)|500", "may be it"),
        ("Cobbles|90\n#4|20\n#10|60\n#40|100\nPan|60", "no size"),
    ],
)
def test_a_doubt_holds_the_test_and_names_its_cause(read, rows, cause):
    [test] = read("Sieve|Mass retained (g)\n" + rows).tests
    assert test.status == "review"
    assert cause in test.messages


def test_percentages_that_no_known_mass_gives_do_not_blame_the_lab(read):
    rows = "#4|20|98\n#10|60|92\n#40|100|82\n#100|80|74\n#200|80|66\nPan|4|"
    [test] = read("Sieve|Mass retained (g)|% passing\n" + rows).tests
    assert test.status == "review"


def test_one_wrong_percentage_is_the_labs(read):
    rows = "#4|20|95\n#10|60|80\n#40|100|65\n#200|160|15\nPan|60|"
    [test] = read("Dry mass|400\nSieve|Mass retained (g)|% passing\n" + rows).tests
    assert test.status == "fail"


def test_a_sample_that_lost_its_decimal_marks_is_held(read):
    rows = "".join(f"S{n}|1.2|9.{n}|14.1|3.3\n" for n in range(6)) + "S9|1200|9400|14100|3300"
    found = read("Size (mm)|1|0.5|0.25|0.125\n" + rows)
    assert [test.accepted for test in found.tests] == [True] * 6 + [False]


def test_an_unread_table_is_reported_beside_one_that_was_read(read):
    found = read("Sieve|% passing\n#4|95\n#10|80\n#40|55\n===\nSieve|% passing\nA|95\nB|80\nC|55")
    assert len(found.tests) == 1
    assert "no sizes beside it" in found.unread


def test_an_ambiguous_date_is_kept_as_text(read):
    text = "Date: 3/4/2024\nSieve|% passing\n#4|95\n#10|80\n#40|55"
    [test] = read(text).tests
    assert test.raw.sample.tested_on is None and "date_order" in test.messages
    assert str(read(text, date_order="day_first").tests[0].raw.sample.tested_on) == "2024-04-03"


def test_users_can_add_words(read):
    text = "Seula (mm)|Läpäisy\n4|95\n2|80\n0.5|55\n0.063|15"
    words = 'sieve = ["seula"]\n"passing percent" = ["läpäisy"]'
    [test] = read(text, vocabularies=[words]).tests
    assert (test.passing, test.status) == ([95, 80, 55, 15], "pass")


def test_garbled_sieve_names_are_settled_by_their_order(read):
    rows = '1"|10\n%"|20\nPan (-3/4)|70\nInitial Dry|100\nVe|10\n3/8"|20\n#4|30\n#1O|35\nPan|15\nInitial Dry|50'
    [test] = read("Screen|Cum. Wt. Retained\n" + rows, "scan").tests
    assert test.sizes == [25, 19, 12.5, 9.5, 4.75, 2]
    repairs = [s.label.repair for stage in test.raw.stages for s in stage.sieves if s.label.repair]
    assert [repair.original for repair in repairs] == ['%"', "Ve", "#1O"]
