"""Tables made for a program to read: sizes inside column names, long tables, odd sample names."""

import pytest

from tests.parsers.layout.sievings import (
    DISHES_G,
    MESH,
    MICRONS,
    MM,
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

IDS = ["S1", "S2", "S3"]
TO_ZERO, TO_PAN = [*MICRONS, 0], [*MM, "pan"]


def names(pattern):
    sizes = zip(MICRONS, MM, PHI, range(1, 8), strict=True)
    return [pattern.format(um=um, mm=f"{mm:g}", phi=phi, nth=nth) for um, mm, phi, nth in sizes]


@pytest.mark.parametrize(
    "headings",
    [
        [*names("X{um}"), "X0"],
        [*names("s{um}"), "pan"],
        [*names("um_{um}"), "pan"],
        [*names("W{um}"), "Wpan"],
        [*names("gt{um}um"), "lt63um"],
        [*names("{um}"), "<63"],
        [*names("{mm}"), "tray"],
        [*names("Fraction >{um}um (g)"), "Fraction <63um (g)"],
        [*(name.replace(".", "_") for name in names("sieve_{mm}mm")), "pan"],
        [*(name.replace(".", "p") for name in names("wt_{mm}mm")), "pan"],
        [*names("phi_{phi}"), "pan"],
        [*(name.replace("-", "M") for name in names("PHI{phi}")), "PHI5"],
        [*names("Sieve {nth} ({um} um)"), "Pan"],
        [*names("{phi} phi ({mm} mm)"), "Pan"],
        [*PHI, 5],
        ["gt_4000", "2000_4000", "1000_2000", "500_1000", "250_500", "125_250", "63_125", "lt_63"],
        [
            "F4000-8000",
            "F2000-4000",
            "F1000-2000",
            "F500-1000",
            "F250-500",
            "F125-250",
            "F63-125",
            "F0-63",
        ],
        [
            "Gravel_4mm",
            "Granule_2mm",
            "VCS_1mm",
            "CS_500um",
            "MS_250um",
            "FS_125um",
            "VFS_63um",
            "Mud",
        ],
        ["<8000", *names("<{um}")],
    ],
    ids=lambda headings: str(headings[4]),
)
@pytest.mark.parametrize("before", [[], ["Depth"], ["Mean"]], ids=str)
def test_sizes_are_found_inside_column_names(read, headings, before):
    found = read(
        wide(["Sample", before, headings], lambda s: (s.name, [1.5] * len(before), s.grams))
    )
    assert_reads(found, THREE)
    assert [test.sample_id for test in found.tests] == IDS


@pytest.mark.parametrize(
    "pattern",
    [
        "<{um} um (%)",
        "P{mm}",
        "Bed sediment, sieve diameter, percent smaller than {mm} millimeters",
    ],
)
def test_names_of_percentages_passing(read, pattern):
    assert_reads(read(wide(["Sample", names(pattern)], lambda s: (s.name, s.passing[:7]))), THREE)


SEVERAL_TO_A_SIEVE = {
    "tare and gross in names": wide(
        [
            "Sample",
            alternating(names("tare_{um}um"), names("gross_{um}um")),
            "tare_pan",
            "gross_pan",
        ],
        lambda s: (s.name, alternating(DISHES_G, s.in_dishes)),
    ),
    "tare and gross under sizes": row("", alternating([*names("{um} um"), "Pan"], [""] * 8))
    + wide(
        ["Sample", ["Tin (g)", "Tin + sediment (g)"] * 8],
        lambda s: (s.name, alternating(DISHES_G, s.in_dishes)),
    ),
    "grams, then percentages": wide(
        ["Sample", names("{um}um_g"), "pan_g", names("{um}um_pct"), "pan_pct"],
        lambda s: (s.name, s.grams, s.retained),
    ),
    "two blocks under titles": row("", "Mass retained (g)", [""] * 7, "% passing")
    + wide(["Sample", MICRONS, "Pan", MICRONS], lambda s: (s.name, s.grams, s.passing[:7])),
}
LONG = {
    "masses left of the sizes": long(
        "weight|phi|sample", lambda s, i: (s.grams[i], [*PHI, 5][i], s.name)
    ),
    "a column of units": long(
        "id|size|unit|weight",
        lambda s, i: (
            s.name,
            [4, 2, 1, 500, 250, 125, 63, 0][i],
            "mm" if i < 3 else "um",
            s.grams[i],
        ),
    ),
    "wet beside dry": long(
        "sample|sieve|wet weight|dry weight",
        lambda s, i: (s.name, TO_ZERO[i], round(s.grams[i] * (1.1 + i / 10), 2), s.grams[i]),
    ),
    "dishes and ash": long(
        "sample|sieve|dry weight|ash weight|pan weight",
        lambda s, i: (
            s.name,
            TO_ZERO[i],
            s.in_dishes[i],
            round(s.in_dishes[i] - 0.02 * s.grams[i], 2),
            DISHES_G[i],
        ),
    ),
    "two tins": long(
        "sample|sieve_um|tin_g|tin_dry_g",
        lambda s, i: (s.name, TO_ZERO[i], DISHES_G[i], s.in_dishes[i]),
    ),
    "before and after": long(
        "sample|sieve|pre_weight|post_weight",
        lambda s, i: (s.name, TO_ZERO[i], SIEVES_G[i], s.on_sieves[i]),
    ),
    "a column of measures": long(
        "sample|size_mm|measure|value",
        lambda s, i: (
            s.name,
            TO_PAN[i % 8],
            *(("mass_g", s.grams[i]) if i < 8 else ("percent_finer", s.passing[i - 8])),
        ),
        16,
    ),
    "totals first": long(
        "sample|sieve|mass", lambda s, i: (s.name, ["total", *TO_PAN][i], [s.total, *s.grams][i]), 9
    ),
    "sieve numbers": long(
        "Muestra|Tamiz|Peso",
        lambda s, i: (s.name, [*(f"N°{n}" for n in MESH), "Fondo"][i], s.grams[i]),
    ),
}
IN_COLUMNS = {
    "a pan with no size": down(
        "Aperture (microns)|S1|S2|S3", [*MICRONS, ""], *(s.grams for s in THREE)
    ),
    "one tare for all": down(
        "Sieve (um)|Sieve weight|S1|S2|S3", TO_ZERO, SIEVES_G, *(s.on_sieves for s in THREE)
    ),
    "sizes on the right": down("S1|S2|S3|Sieve (mm)", *(s.grams for s in THREE), TO_PAN),
    "a title to each pair": "S1||S2||S3\n"
    + down(
        "d (mm)|% finer|d (mm)|% finer|d (mm)|% finer", *(c for s in THREE for c in (MM, s.passing))
    ),
}
TABLES = SEVERAL_TO_A_SIEVE | LONG | IN_COLUMNS


@pytest.mark.parametrize("name", TABLES)
def test_each_sample_is_read_once(read, name):
    found = read(TABLES[name])
    assert_reads(found, THREE)
    assert [test.sample_id for test in found.tests] == IDS


def test_an_unfolded_reading_keeps_its_own_cell(read):
    second = read(SEVERAL_TO_A_SIEVE["tare and gross in names"]).tests[1]
    assert second.raw.stages[0].sieves[1].retained.gross.place.address == "E3"


@pytest.mark.parametrize(
    "ids",
    [
        "G1|G2|G3",
        "Q1|Q2|Q3",
        "PP1|TOT2|MIN3",
        "Top|Mid|Bottom",
        "Upper beach|Mid beach|Lower beach",
        "Zone A|Zone B|Zone C",
    ],
)
def test_a_sample_may_be_called_what_a_heading_could_be(read, ids):
    found = read(down(f"Sieve (mm)|{ids}", TO_PAN, *(s.grams for s in THREE)))
    assert_reads(found, THREE)
    assert "|".join(test.sample_id for test in found.tests) == ids
