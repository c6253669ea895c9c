"""Columns beside the masses that are no further samples, and masses that share one tare."""

import datetime as dt
from itertools import accumulate

import pytest

from tests.parsers.layout.sievings import (
    DISHES_G,
    MESH,
    MICRONS,
    MM,
    ONE,
    PHI,
    SIEVES_G,
    THREE,
    alternating,
    assert_reads,
    down,
    long,
    row,
    wide,
)

TO_PAN, TO_ZERO = [*MM, "Pan"], [*MICRONS, 0]
NAMES = [*(f"{um}um" for um in MICRONS), "pan"]

MANY = {
    "bare phi": down("|S1|S2|S3", [*PHI, 5], *(s.grams for s in THREE)),
    "phi as R names it": wide(
        ["ID", [f"X{phi}".replace("-", ".") for phi in [*PHI, 5]]], lambda s: (s.name, s.grams)
    ),
    "lower and upper": long(
        "site|lower|upper|mass", lambda s, i: (s.name, TO_ZERO[i], [8000, *MICRONS][i], s.grams[i])
    ),
    "a volume": long(
        "ID|Sieve|Volume (mL)|Weight (g)",
        lambda s, i: (s.name, TO_ZERO[i], round(s.grams[i] / 2.65, 1), s.grams[i]),
    ),
    "a part of the mass": long(
        "ID|Sieve|Weight (g)|Shell weight (g)",
        lambda s, i: (s.name, TO_ZERO[i], s.grams[i], round(s.grams[i] * (0.1 + i % 3 / 20), 2)),
    ),
    "weighed twice": long(
        "ID|Sieve|Weight 1|Weight 2",
        lambda s, i: (s.name, TO_ZERO[i], s.grams[i], round(s.grams[i] - 0.01, 2)),
    ),
    "a tray to each sieve": wide(
        ["Sample", alternating([f"{n} tray" for n in NAMES], [f"{n} tray+sample" for n in NAMES])],
        lambda s: (s.name, alternating(DISHES_G, s.in_dishes)),
    ),
    "pre and post": wide(
        ["Sample", [f"pre_{n}" for n in NAMES], [f"post_{n}" for n in NAMES]],
        lambda s: (s.name, SIEVES_G, s.on_sieves),
    ),
    "a percentage after each": wide(
        ["Sample", alternating(NAMES, ["%"] * 8)],
        lambda s: (s.name, alternating(s.grams, s.retained)),
    ),
    "a tare before each": wide(
        ["Sample", alternating(["Tare"] * 8, NAMES)],
        lambda s: (s.name, alternating(SIEVES_G, s.on_sieves)),
    ),
    "a title, and no pan": "Percent retained\n\n"
    + wide(["Sample", MM], lambda s: (s.name, s.retained[:7])),
    "rows that sum up": wide(["Sample", MM], lambda s: (s.name, s.passing[:7]))
    + row("Total", [round(sum(s.passing[i] for s in THREE), 2) for i in range(7)])
    + row("Std dev", 3.1, 10.4, 18.8, 21.5, 14.8, 6.3, 2.3),
    "fractions passing": wide(
        ["Sample", NAMES[:7]], lambda s: (s.name, [round(p / 100, 4) for p in s.passing[:7]])
    ),
}
SINGLE = {
    "corrected for loss": down(
        "Sieve (mm)|Mass (g)|Modified mass (g)",
        TO_PAN,
        ONE.grams,
        [round(g * 1.004, 2) for g in ONE.grams],
    ),
    "one tare": "Tare (g)|100\n"
    + down("Sieve (mm)|Mass + tare (g)", TO_PAN, [g + 100 for g in ONE.grams]),
    "one tare, cumulative": "Tare (g)|100\n"
    + down(
        "Sieve (mm)|Cumulative mass + tare (g)",
        TO_PAN,
        [round(g + 100, 1) for g in accumulate(ONE.grams)],
    ),
    "a pan as the container": "Pan (g)|220\nPan + dry soil (g)|303.3\n"
    + down("Sieve (mm)|Mass (g)", MM, ONE.grams),
    "a subtotal": down(
        "Sieve (mm)|Mass (g)",
        [*MM[:3], "Subtotal", *TO_PAN[3:]],
        [*ONE.grams[:3], 36.5, *ONE.grams[3:]],
    ),
    "numbers with openings": down(
        "Sieve|Mass (g)",
        [*(f"{n} ({mm})" for n, mm in zip(MESH, MM, strict=True)), "Pan"],
        ONE.grams,
    ),
    "a footnote's mark": down("Sieve (mm)|Mass (g)", [*MM[:6], "0.063*", "Pan"], ONE.grams),
    "a laser's channels": down(
        "Diameter (µm)|q (%)|UnderSize (%)", MICRONS, ONE.retained[1:], ONE.passing
    ),
}


@pytest.mark.parametrize("name", MANY)
def test_three_samples(read, name):
    assert_reads(read(MANY[name]), THREE)


@pytest.mark.parametrize("name", SINGLE)
def test_one_sample(read, name):
    assert_reads(read(SINGLE[name]), [ONE])


def test_what_passed_is_not_counted_twice_when_it_is_then_sieved(read):
    [test] = read("Sample|>2mm|<2mm|500um|125um|63um|pan\nS1|20|80|10|20|8|2").tests
    assert test.passing == pytest.approx([80, 60, 20, 4])


def test_unlabelled_masses_that_may_include_a_tin_are_held(read):
    found = read(
        wide(
            ["Sample", "Tin wt", NAMES],
            lambda s: (s.name, 2.1, [round(g + 2.1, 2) for g in s.grams]),
        )
    )
    assert [test.status for test in found.tests] == ["review"] * 3


def test_unlabelled_numbers_just_under_100_may_be_masses_or_percentages(read):
    found = read(wide(["Sample", MM], lambda s: (s.name, s.retained[:7])))
    assert not found.tests
    assert 'values = "mass_retained"' in found.unread


def test_an_error_cell_does_not_hide_a_repeated_initial_mass(read):
    def cells(s, i):
        return s.name, s.total if i else "#DIV/0!", TO_PAN[i], s.grams[i]

    found = read(long("Sample|Initial mass (g)|Sieve (mm)|Mass retained (g)", cells))
    assert_reads(found, THREE)
    assert [test.losses for test in found.tests] == [[pytest.approx(0, abs=1e-9)]] * 3


def test_a_date_that_lost_its_format(read):
    [test] = read("Date|45292\n" + down("Sieve (mm)|Mass (g)", TO_PAN, ONE.grams)).tests
    assert test.raw.sample.tested_on == dt.date(2024, 1, 1)
