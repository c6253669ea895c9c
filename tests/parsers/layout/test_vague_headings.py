"""One sample, under headings that leave the numbers to say what they are."""

import pytest

from tests.parsers.layout.sievings import (
    DISHES_G,
    MESH,
    MICRONS,
    MM,
    ONE,
    PHI,
    SIEVES_G,
    assert_reads,
    down,
    row,
)

TO_PAN = [*MM, "Pan"]
LOWER, UPPER = [*MM, 0], [8, *MM]


@pytest.mark.parametrize(
    "headings",
    [
        "Sieve weight before (g)|Sieve weight after (g)",
        "Initial mass (g)|Final mass (g)",
        "empty|full",
        "Sieve mass (g)|Total mass (g)",
        "W1 (g)|W2 (g)",
    ],
)
def test_two_weighings_of_each_sieve_are_not_two_samples(read, headings):
    assert_reads(read(down(f"Sieve (mm)|{headings}", TO_PAN, SIEVES_G, ONE.on_sieves)), [ONE])


@pytest.mark.parametrize(
    "headings",
    [
        "Boat weight|Boat + sample",
        "Bag wt (g)|Sample wt with bag (g)",
        "Pan weight (g)|Pan + dry weight (g)",
    ],
)
def test_any_container_is_taken_off(read, headings):
    assert_reads(read(down(f"Sieve (mm)|{headings}", TO_PAN, DISHES_G, ONE.in_dishes)), [ONE])


@pytest.mark.parametrize(
    "pan", ["Tray", "Collector", "Silt/Clay", "Mud", "Residue", "NA", "", "-0.063", "Wash"]
)
def test_the_pan_under_other_names(read, pan):
    assert_reads(read(down("Sieve (mm)|Mass retained (g)", [*MM, pan], ONE.grams)), [ONE])


SHEETS = {
    "cumulative from the fine end": down("size_mm|cum_pct", MM, ONE.passing),
    "a symbol for passing": down("d|P", MM, ONE.passing),
    "metres": down("size (m)|passing", [size / 1000 for size in MM], ONE.passing),
    "midpoints beside the limits": down(
        "Phi|Midpoint (phi)|Weight (g)", [*PHI, "pan"], [phi - 0.5 for phi in [*PHI, 5]], ONE.grams
    ),
    "passing one, retained on the next": down(
        "Passing (mm)|Retained on (mm)|Mass (g)", UPPER, TO_PAN, ONE.grams
    ),
    "an instrument's classes": down(
        "Size class|[mm]|p3 [%]|Q3 [%]|1-Q3 [%]|q3 [%/mm]",
        LOWER,
        UPPER,
        ONE.retained,
        [100, *ONE.passing],
        [0, *ONE.cumulative],
        [2, 8, 20, 51, 71, 75, 50, 8],
    ),
    "minus and plus": down(
        "Size fraction (um)|Mass (g)",
        ["+4000", *(f"-{2 * um}+{um}" for um in [2000, 1000, 500, 250, 125]), "-125+63", "-63"],
        ONE.grams,
    ),
    "inequalities": down(
        "Fraction|Mass (g)",
        [
            "d > 4 mm",
            *(f"{low} < d < {high} mm" for low, high in zip(MM[1:], MM, strict=False)),
            "d < 0.063 mm",
        ],
        ONE.grams,
    ),
    "numbered columns": down(
        "Sieve (mm)|Mass (g)|% retained|% finer\n1|2|3|4",
        TO_PAN,
        ONE.grams,
        ONE.retained,
        ONE.passing,
    ),
    "a formula in a heading": down(
        "Sieve (mm)|Mass (g)|% retained (B/total*100)", TO_PAN, ONE.grams, ONE.retained
    ),
    "an empty lid": down("Sieve (mm)|Mass retained (g)\nLid|0", TO_PAN, ONE.grams),
    "milligrams": f"Initial mass (g)|{ONE.total}\n"
    + down("Sieve (mm)|Mass retained (mg)", TO_PAN, [round(g * 1000) for g in ONE.grams]),
    "units in a comment": down("# units: mm, g", LOWER, ONE.grams),
    "a language with no vocabulary": down(
        "Elek No|Elek Açıklığı (mm)|Kalan (g)|Kalan %",
        [*MESH, "Tava"],
        [*MM, ""],
        ONE.grams,
        ONE.retained,
    ),
    "a total with a dash for its size": down(
        "Mesh|Opening (um)|Mass on sieve (g)",
        [*MESH, "Total"],
        [*MICRONS, "-"],
        [*ONE.grams[:7], 82.9],
    )
    + row("Initial dry mass (g)", ONE.total),
    "Tyler's numbers": down("Tyler mesh|Weight", [5, 9, 16, 32, 60, 115, 250, "pan"], ONE.grams),
    "British numbers": down("Sieve|Weight", [4, 8, 16, 30, 60, 120, 240, "pan"], ONE.grams).replace(
        "Sieve", "BSS mesh"
    ),
    "moist, by its closure": "Mass of sample (g)|91.63\nMoisture content (%)|10\n"
    + down("Sieve (mm)|Mass retained (g)", TO_PAN, ONE.grams),
    "dry, by its closure": "Mass of sample (g)|83.3\nMoisture content (%)|10\n"
    + down("Sieve (mm)|Mass retained (g)", TO_PAN, ONE.grams),
    "a fact after the pan": down(
        "Sieve|Mass retained (g)", [*(f"#{n}" for n in MESH), "Pan"], ONE.grams
    )
    + "\nPercent passing No. 10|76.4",
}


@pytest.mark.parametrize("name", SHEETS)
def test_the_same_curve(read, name):
    assert_reads(read(SHEETS[name]), [ONE])


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        (down("Sieve (mm)|Mass (g)", TO_PAN, ONE.on_sieves), "all alike"),
        (
            down("Sieve (mm)|Tare (g)|Mass (g)", MM, DISHES_G, [g + 9 for g in ONE.grams]),
            "container or without",
        ),
        (
            "Mass of sample (g)|100\nMoisture content (%)|10\n"
            + down("Sieve (mm)|Mass retained (g)", MM, ONE.grams),
            "moist or dry",
        ),
        (
            "Sample mass|0.0833 kg\n" + down("Sieve (mm)|Mass retained", TO_PAN, ONE.grams),
            "units may differ",
        ),
        (
            down(
                "Sieve (mm)|Mass retained (g)|% passing",
                TO_PAN,
                ONE.grams,
                [798, 1274, 4205, 9634, 9700, 9800, 9900, 9950],
            ),
            "far above 100",
        ),
    ],
)
def test_what_stays_open_is_held(read, sheet, cause):
    [test] = read(sheet).tests
    assert test.status == "review" and cause in test.messages


@pytest.mark.parametrize(
    "headings", ["Midpoint (mm)|Weight (g)", "Size (mm)|Count", "Sieve (mm)|Mass passing (g)"]
)
def test_what_gives_no_curve_by_mass_is_reported(read, headings):
    found = read(down(headings, MM, ONE.grams))
    assert not found.tests and found.unread


@pytest.mark.parametrize(
    "sheet",
    [
        down(
            "Displacement (mm)|Shear stress (kPa)",
            [0.25, 0.5, 1, 2, 2.5, 4, 5, 6.3],
            [10, 22, 41, 60, 64, 58, 52, 50],
        ),
        down("Size fraction (um)|Pb (mg/kg)", MICRONS, [12, 20, 44, 80, 30, 21, 10]),
        down(
            "Diameter of largest particles, mm|Approximate mass of portion, g",
            [9.5, 19, 25, 37.5, 50, 75],
            [500, 1000, 2000, 3000, 4000, 5000],
        ),
        down("Sieve (mm)|Fuller curve % passing", MM, [100, 70.7, 50, 35.4, 25, 17.7, 12.5]),
        row("Date", [f"T{depth}" for depth in (5, 10, 20, 50, 100, 200)])
        + row("2020-01-13", 1, 4, 6.5, 7, 6, 2),
        row("Sample", [f"D{share}" for share in (10, 20, 30, 40, 50, 60)])
        + row("A", 0.11, 0.16, 0.23, 0.27, 0.41, 0.52),
    ],
)
def test_other_tables_against_sizes_are_not_tests(read, sheet):
    assert not read(sheet).tests


def test_a_label_that_names_the_split_sieve_parts_one_table(read):
    [test] = read(
        "Total dry mass (g)|5000\nDry mass of minus No. 4 portion (g)|500\nSieve|Retained (g)\n"
        '3/4"|500\n#4|1500\n#10|100\n#200|350\nPan|49'
    ).tests
    assert test.passing == pytest.approx([90, 60, 48, 6])


def test_tables_side_by_side_run_over_a_page_in_their_own_columns(read):
    found = read(
        "Sample|A1||Sample|B2\nDry mass (g)|200||Dry mass (g)|400\nSieve|Retained (g)||Sieve|Retained (g)\n"
        "#4|20||#4|100\n#10|60||#10|100\n#40|80||#40|100\n===\n#200|30||#200|60\nPan|9||Pan|38\nTotal|199||Total|398",
        medium="pdf",
    )
    assert [test.sample_id for test in found.tests] == ["A1", "B2"]
    assert [test.passing[-1] for test in found.tests] == pytest.approx([5, 10])
    assert [test.losses[0] for test in found.tests] == pytest.approx([0.5, 0.5])


def test_the_last_sieve_alone_on_a_page_is_kept(read):
    [test] = read(
        "Size (in)|Retained (%)\n0.187|20\n0.0787|30\n0.0167|30\n===\n0.003|15\nPan|5", medium="pdf"
    ).tests
    assert test.passing == pytest.approx([80, 50, 20, 5])


def test_sieves_left_blank_above_a_heavy_pan_do_not_part_the_stages(read):
    [test] = read(
        "Sample|W\nDry mass (g)|20000\nSieve (mm)|Retained (g)\n63|0\n37.5|2000\n20|3000\n14|\n2|\n0.063|\nPan|15000\n\n"
        "Dry mass (g)|1000\nSieve (mm)|Retained (g)\n14|200\n2|400\n0.063|300\nPan|100"
    ).tests
    assert test.passing == pytest.approx([100, 90, 75, 60, 30, 7.5])


def test_a_sample_called_like_a_formula_keeps_its_name(read):
    [test] = read(
        "Sample ID|=1+1\n" + down("Sieve (mm)|Mass retained (g)", TO_PAN, ONE.grams)
    ).tests
    assert test.sample_id == "=1+1"


def test_a_hydrometer_heading_over_an_empty_column_is_reported(read):
    found = read(
        "Gs|2.65\nDry mass (g)|50\nTime (min)|Actual reading|Temp|D (mm)|% finer\n2||20|0.03|60\n30||20|0.009|40\n240||20|0.003|20"
    )
    assert "none of the readings" in found.unread
