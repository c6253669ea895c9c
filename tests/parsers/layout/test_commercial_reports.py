"""Pages as laboratory software prints them, with charts and summaries around the table."""

import pytest

CHART_AXIS = (
    "|||U.S. SIEVE NUMBERS\n6|4|3|2|1.5|1|3/4|1/2|3/8|3|4|6|8|10|20|40|200\n\n||GRAIN SIZE - mm\n"
)


def test_sieving_and_sedimentation_side_by_side_are_one_curve(read):
    [test] = read(
        "Site Name|Northern bypass|Sample No.|3\nSpecimen Reference|2|Sample Type|B\n\n"
        "Particle Size mm|% Passing|Particle Size mm|% Passing\n"
        "20|100|0.0201|17\n6.3|66|0.0060|11\n2|54|0.0020|7\n0.6|43\n0.063|22",
        medium="pdf",
    ).tests
    assert (test.sample_id, test.raw.sample.specimen) == ("3", "2")
    assert test.passing == [100, 66, 54, 43, 22, 17, 11, 7]


def test_a_table_of_d_values_under_a_chart_is_no_test(read):
    found = read(
        CHART_AXIS + "\nBOREHOLE|DEPTH|D100|D60|D30|%Gravel|%Sand|%Silt\n"
        "B-1|2.5|19|0.425|0.15|5|80|15\nB-2|5|4.75|0.02|0.002|0|20|80\nB-3|10|9.5|0.25|0.04|2|60|38",
        medium="pdf",
    )
    assert not found.tests


def test_inch_sieves_in_long_names_are_not_left_out(read):
    sieves = {"3/4 inch": 100, "3/8 inch": 94, "#4": 85, "#10": 71, "#40": 44, "#200": 18}
    rows = [f"Sieve Size {name} - Percent Finer|{passing}" for name, passing in sieves.items()]
    [test] = read("Analyte|Result\n" + "\n".join(rows), medium="pdf").tests
    assert test.passing == list(sieves.values())


def test_one_figure_in_a_summary_row_is_no_curve(read):
    found = read("|Percent passing\nSample|#4|#10|#40|#200\nS-1|100|71|44|18\nS-2||||78")
    assert [test.sample_id for test in found.tests] == ["S-1"]


def test_a_pan_that_includes_the_washings_is_no_gain(read):
    [test] = read(
        "TAMIZ|ABERT. mm|PESO RET.|% Q' PASA||PESO TOTAL = 1200.0 gr\n"
        '3/8"|9.5|120|90||PESO LAVADO = 965.0 gr\nN° 4|4.75|240|70||% Humedad = 6.2\n'
        "N° 40|0.425|360|40\nN° 200|0.075|240|20\n< N° 200|FONDO|240\n\n" + CHART_AXIS,
        medium="pdf",
    ).tests
    assert test.accepted and test.passing == pytest.approx([90, 70, 40, 20])


def test_a_gain_on_a_clean_washed_sand_still_fails(read):
    [test] = read(
        "Dry mass (g)|1000\nMass after washing (g)|990\nSieve|Retained (g)\n#4|300\n#40|400\n#200|290\nPan|14"
    ).tests
    assert test.status == "fail"


def test_a_label_under_a_heading_in_one_cell(read):
    [test] = read(
        "Post #200 Wash Test Weights (grams): Dry Sample and Tare = 920.00\n|Tare Wt. = 100.00\n\n"
        "Dry Sample and Tare (grams)|Tare (grams)|Sieve Opening Size|Cumulative Weight Retained (grams)\n"
        '1100|100|3/4"|0\n||#4|149\n||#10|287\n||#40|560\n||#200|816',
        medium="pdf",
    ).tests
    assert test.accepted and test.passing == pytest.approx([100, 85.1, 71.3, 44, 18.4])
