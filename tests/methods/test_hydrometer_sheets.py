"""A hydrometer sheet is read rightly or held, however it is written."""

import pytest

from tests.methods.by_hand import by_151h, by_152h
from tests.methods.files import as_csv, as_workbook, assert_same_curve, curve_of, judged, said
from tests.methods.hydrometer_sheets import (
    CURVE,
    HELD,
    MINUTES,
    PERCENTS,
    PRINTED,
    READINGS,
    RIGHT,
    ROWS,
    SIEVING,
    column,
    same,
    sheet,
)

AS_FILES = {"csv": as_csv, "workbook": lambda text: as_workbook(Sheet1=text)}


def accepted_curve(data, **profile):
    [(_, result)] = judged(data, **profile)
    assert result.qc_status in ("pass", "warn"), said(result)
    return curve_of(result)


@pytest.mark.parametrize("medium", AS_FILES)
@pytest.mark.parametrize("name", RIGHT)
def test_read_rightly(name, medium):
    assert_same_curve(accepted_curve(AS_FILES[medium](RIGHT[name])), CURVE)


@pytest.mark.parametrize(("name", "cause"), HELD)
def test_held(name, cause):
    [(_, result)] = judged(as_csv(HELD[name, cause]))
    assert result.qc_status == "review"
    assert cause in said(result)


@pytest.mark.parametrize(
    ("words", "split"),
    [
        ({"top": "Hydrometer analysis of the soil finer than No. 10"}, 60),
        ({"top": "Soil used: passing No. 200"}, 54),
        ({"top": "Specimen: passing No. 200"}, 54),
        ({"top": "Percent passing No. 10|60"}, 60),
        ({"top": "Split sieve|No. 40"}, 58),
        ({"top": "", "mass": "Oven-dry mass of soil passing No. 200 (g)|50"}, 54),
        ({"top": "", "more": [column("Total % finer", [0.54 * each for each in PERCENTS])]}, 54),
    ],
)
def test_the_sheet_says_what_the_specimen_is_of(words, split):
    curve = accepted_curve(as_csv(SIEVING + sheet(**words)))
    assert_same_curve(curve[4:], by_152h(ROWS, 2.65, 50, split))


@pytest.mark.parametrize(
    "words",
    [
        "Percent passing No. 10|80",
        "% retained on No. 10|20",
        "Total sample dry mass (kg)|1\nMass retained on No. 10 (g)|200",
        "Percent passing No. 10|80\nMass of total sample represented, W (g)|62.5",
    ],
)
def test_the_whole_sample_basis_with_no_sieve_table(words):
    curve = accepted_curve(as_csv(sheet(top=f"Sample|H-7\n{words}")))
    assert_same_curve(curve, by_152h(ROWS, 2.65, 50, 80))


def test_a_profile_says_what_the_specimen_is_of():
    curve = accepted_curve(as_csv(SIEVING + sheet(top="")), split_size_mm=0.075)
    assert_same_curve(curve[4:], by_152h(ROWS, 2.65, 50, 54))


CALIBRATION = "R|Hr (cm)\n0|18\n25|14\n50|10"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Test": sheet(foot="\nEffective depth: L = 18 - 0.16 R")},
        {"Test": sheet(foot="\nEffective depth (mm)|Reading\n180|0\n100|50")},
        {"Test": sheet(), "Calibration": CALIBRATION},
        {"Calibration": CALIBRATION, "Test": sheet()},
    ],
    ids=["equation", "depth first", "sheet after", "sheet before"],
)
def test_a_depth_calibration_wherever_it_stands(sheets):
    expected = by_152h(ROWS, 2.65, 50, depth=lambda reading: 18 - 0.16 * reading)
    assert_same_curve(accepted_curve(as_workbook(**sheets)), expected)


@pytest.mark.parametrize(
    "write",
    [lambda r: f"{1 + r / 1000:.4f}", lambda r: 1000 + r, lambda r: r],
    ids=["1.026", "1026", "26"],
)
def test_the_spellings_of_a_151h_reading(write):
    rows = [(minutes, 20, reading / 2, -3) for minutes, _, reading, _ in ROWS]
    text = sheet(
        kind="Hydrometer|151H",
        correction="",
        reading=column("Reading", [write(row[2]) for row in rows]),
        more=[same("Blank", write(3))],
    )
    assert_same_curve(accepted_curve(as_csv(text)), by_151h(rows, 2.65, 50))


def test_the_usace_takes_readings_as_grams_a_litre_and_is_not_failed_for_it():
    text = sheet(
        gravity="Specific gravity|2.85", correction="Dispersing agent correction|5", more=[PRINTED]
    )
    assert_same_curve(accepted_curve(as_csv(text)), by_152h(ROWS, 2.85, 50))


def test_another_table_of_temperature_corrections_is_no_failure():
    # Das's line, -4.85 + 0.25 T, gives 2.15 at 28 °C, where the table has 2.5.
    printed = column("% finer", [round(2 * (reading - 7 + 2.15), 1) for reading in READINGS])
    text = sheet(correction="Zero correction|7", temperature=same("Temp", 28), more=[printed])
    assert accepted_curve(as_csv(text))[0][1] == pytest.approx(2 * (46 - 7 + 2.5))


def test_bouyoucos_with_his_temperature_correction():
    text = (
        "Plot|Oven-dry soil (g)|Blank|Reading 40 s|Temp|Reading 2 h|% Sand|% Clay\n"
        "N4|50|4|29|25|12|46.4|19.6"
    )
    assert_same_curve(accepted_curve(as_csv(text)), [(0.05, 53.6), (0.002, 19.6)])


def test_temperatures_beside_blanks_in_a_wide_table_are_no_calibration():
    text = (
        "Plot|Oven-dry soil (g)|Reading 40 s|Temp|Blank|Reading 2 h\n"
        "N1|50|29|20|6|12\nN2|50|29|20|4|12\nN3|50|29|22|4|12"
    )
    tests = judged(as_csv(text))
    assert [curve_of(result)[0][1] for _, result in tests] == [46, 50, 50]
    assert not tests[0][0].sedimentation.composite_calibration


def test_one_row_for_a_whole_series_of_readings():
    headings = "|".join(f"Reading {minutes} min" for minutes in MINUTES)
    text = (
        f"Sample|Gs|Dry soil mass (g)|Temp|Composite correction|{headings}\n"
        f"H-7|2.65|50|20|5|{'|'.join(map(str, READINGS))}"
    )
    assert_same_curve(accepted_curve(as_csv(text)), CURVE)
