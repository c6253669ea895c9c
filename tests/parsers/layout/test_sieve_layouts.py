"""One soil in many layouts: 20, 60, 100 and 160 g on four sieves, and 60 g finer, of 400 g."""

import pytest
from pytest import approx

SIZES = [4.75, 2.0, 0.425, 0.075]
PASSING = [95, 80, 55, 15]

ONE_SAMPLE = {
    "serial numbers and mixed units": """
S.No | IS Sieve | Weight retained (gm) | % retained | Cumulative % retained | % finer
1 | 4.75mm | 20 | 5 | 5 | 95
2 | 2 mm | 60 | 15 | 20 | 80
3 | 425 µ | 100 | 25 | 45 | 55
4 | 75 micron | 160 | 40 | 85 | 15
5 | Pan | 60 | 15 | 100 | 0""",
    "millimetres then microns, unmarked": """
Sieve size | Mass retained
4.75 | 20
2 | 60
425 | 100
75 | 160
pan | 60""",
    "bare sieve numbers": "Sieve No. | Mass retained\n4|20\n10|60\n40|100\n200|160\nPan|60",
    "fine to coarse": "size_um | mass_g\n0|60\n75|160\n425|100\n2000|60\n4750|20",
    "Spanish with limits": """
ANÁLISIS GRANULOMÉTRICO
Peso inicial seco: | 400 | gr
TAMIZ | ABERTURA | PESO | % RETENIDO | % RETENIDO | % QUE | ESPECIFICACIÓN
ASTM | (mm) | RETENIDO | PARCIAL | ACUMULADO | PASA |
Nº 4 | 4,75 | 20 | 5 | 5 | 95 | 90 - 100
Nº 10 | 2 | 60 | 15 | 20 | 80 | 70 - 85
Nº 40 | 0,425 | 100 | 25 | 45 | 55 |
Nº 200 | 0,075 | 160 | 40 | 85 | 15 | 5 - 20
< Nº 200 | FONDO | 60 | 15 | 100 | |""",
    "German compounds": """
Einwaage [g] | 400
Maschenweite [mm] | Siebrückstand [g] | Siebdurchgang [%]
4,75 | 20 | 95
2 | 60 | 80
0,425 | 100 | 55
0,075 | 160 | 15
Schale | 60 |""",
    "a language we do not know": """
Sito | Brutto | Własna | Odsiew | Przesiew
4.75 mm | 520.5 | 500.5 | 20 | 95
2 mm | 540 | 480 | 60 | 80
0.425 mm | 510 | 410 | 100 | 55
0.075 mm | 490 | 330 | 160 | 15
Dno | 360 | 300 | 60 | 0""",
    "tare and gross alone": """
Sieve | Empty sieve (g) | Sieve + soil (g)
#4 | 500 | 520
#10 | 480 | 540
#40 | 410 | 510
#200 | 330 | 490
Pan | 300 | 360""",
    "a heading over two columns": """
 | Mass retained (g) | | Percent |
Sieve | Individual | Cumulative | Retained | Passing
#4 | 20 | 20 | 5 | 95
#10 | 60 | 80 | 15 | 80
#40 | 100 | 180 | 25 | 55
#200 | 160 | 340 | 40 | 15
Pan | 60 | 400 | 15 |""",
    "running sums headed only retained": """
Dry weight of sample (g) | 400
Sieve | Weight retained (g)
#4 | 20
#10 | 80
#40 | 180
#200 | 340""",
    "facts beside the table": """
Sieve | Mass retained (g) | | Sample ID: | B-1
#4 | 20 | | Dry mass (g): | 400
#10 | 60 | | Depth: | 5 ft
#40 | 100
#200 | 160""",
    "facts under their labels": """
Sample ID | Depth (m) | Initial dry mass (g)
B-1 | 1.5 | 400

Sieve | Mass retained (g)
#4 | 20
#10 | 60
#40 | 100
#200 | 160""",
    "a total above the table": """
Total weight = 400 g
Sieve | Mass retained (g)
#4 | 20
#10 | 60
#40 | 100
#200 | 160""",
    "kilograms": "Sieve | Retained (kg)\n#4|0.02\n#10|0.06\n#40|0.1\n#200|0.16\nMass of sample (g)|400",
    "units in the cells": "Sieve | Retained\n#4|20 g\n#10|60 g\n#40|100 g\n#200|160 g\nPan|60 g",
    "running across": """
Sieve size (mm) | 4.75 | 2 | 0.425 | 0.075 | Pan
Mass retained (g) | 20 | 60 | 100 | 160 | 60
% passing | 95 | 80 | 55 | 15 |""",
    "a report with limits": """
SIEVE | PERCENT | SPEC.* | PASS?
SIZE | FINER | PERCENT | (X=NO)
#4 | 95.0 | 100 | X
#10 | 80.0 | 85 |
#40 | 55.0 | 60 |
#200 | 15.0 | 20 |""",
    "limits first": """
Sieve | Min | Max | % Passing
#4 | 90 | 100 | 95
#10 | 70 | 85 | 80
#40 | 40 | 60 | 55
#200 | 5 | 20 | 15""",
    "one curve in two columns": """
Particle size mm | % Passing | Particle size mm | % Passing
4.75 | 95 | 0.425 | 55
2 | 80 | 0.075 | 15""",
    "sizes to the right": "% passing | Sieve (mm)\n95|4.75\n80|2\n55|0.425\n15|0.075",
    "fractions": "Opening (mm) | Fraction finer\n4.75|0.95\n2|0.8\n0.425|0.55\n0.075|0.15",
    "from and to": """
Upper size (mm) | Lower size (mm) | Mass (g)
9.5 | 4.75 | 20
4.75 | 2 | 60
2 | 0.425 | 100
0.425 | 0.075 | 160
0.075 | 0 | 60""",
    "a percent copy below": """
Sieve | Mass retained (g)
#4 | 20
#10 | 60
#40 | 100
#200 | 160
Pan | 60

Chart data
Size (mm) | % passing
4.75 | 95
2 | 80
0.425 | 55
0.075 | 15""",
    "a cover sheet": """
Sample ID | B-1
Initial dry mass (g) | 400
===
Sieve | Mass retained (g)
#4 | 20
#10 | 60
#40 | 100
#200 | 160""",
    "a list of samples apart": """
Sample | Dry mass (g)
B-1 | 400
B-2 | 777
===
Sample: B-1
Sieve | Mass retained (g)
#4 | 20
#10 | 60
#40 | 100
#200 | 160""",
    "an initial mass under an unknown label": """
Naważka | 400
Sieve | Mass retained (g) | % passing
#4 | 20 | 95
#10 | 60 | 80
#40 | 100 | 55
#200 | 160 | 15""",
}


@pytest.mark.parametrize("layout", ONE_SAMPLE)
def test_one_sample(read, layout):
    found = read(ONE_SAMPLE[layout], **({"pan": "last_row"} if "not know" in layout else {}))
    [test] = found.tests
    assert (test.sizes, test.passing) == (approx(SIZES), approx(PASSING))
    assert test.accepted, test.messages
    assert not found.unread


# The second sample holds 40, 40, 200, 100 and 20 g.
TWO_SAMPLES = {
    "in columns": """
Sample Identity: | A1 | A2
Analyst: | JK | JK
Initial Sample Weight: | 400 | 400
Aperture (microns) | Class Weight Retained (g or %)
4750 | 20 | 40
2000 | 60 | 40
425 | 100 | 200
75 | 160 | 100""",
    "with no corner": "|A1|A2\n4750|20|40\n2000|60|40\n425|100|200\n75|160|100\n0|60|20",
    "pairs of columns": """
 | A1 | | A2 |
Sieve | Mass (g) | % passing | Mass (g) | % passing
#4 | 20 | 95 | 40 | 90
#10 | 60 | 80 | 40 | 80
#40 | 100 | 55 | 200 | 30
#200 | 160 | 15 | 100 | 5
Pan | 60 | | 20 |""",
    "in rows": """
site | sample | total_mass_g | sieve_4.75mm_g | sieve_2mm_g | sieve_425um_g | sieve_75um_g | pan_g
North | A1 | 400 | 20 | 60 | 100 | 160 | 60
North | A2 | 400 | 40 | 40 | 200 | 100 | 20
 | Mean | 400 | 30 | 50 | 150 | 130 | 40""",
    "as R names its columns": "id|X4.75|X2|X0.425|X0.075|pan\nA1|20|60|100|160|60\nA2|40|40|200|100|20",
    "a summary of results": """
Boring | Sample | Depth (ft) | LL | % Passing #4 | % Passing #10 | % Passing #40 | % Passing #200
B-1 | A1 | 2.5 | 31 | 95 | 80 | 55 | 15
B-1 | A2 | 5 | 28 | 90 | 80 | 30 | 5""",
    "under a title": """
 | Percent passing
Sample ID | 4.75 mm | 2 mm | 0.425 mm | 0.075 mm
A1 | 95 | 80 | 55 | 15
A2 | 90 | 80 | 30 | 5""",
    "long, the id written once": """
Sample | Sieve | Retained (g)
A1 | #4 | 20
 | #10 | 60
 | #40 | 100
 | #200 | 160
 | Pan | 60
A2 | #4 | 40
 | #10 | 40
 | #40 | 200
 | #200 | 100
 | Pan | 20""",
    "long, sorted by size": """
size_mm | mass_g | site | initial mass
4.75 | 20 | A1 | 400
4.75 | 40 | A2 | 400
2 | 60 | A1 | 400
2 | 40 | A2 | 400
0.425 | 100 | A1 | 400
0.425 | 200 | A2 | 400
0.075 | 160 | A1 | 400
0.075 | 100 | A2 | 400""",
    "stacked, with facts above and below": """
Sample A1
Sieve | Retained (g)
#4 | 20
#10 | 60
#40 | 100
#200 | 160
Initial mass | 400
Sample A2
Sieve | Retained (g)
#4 | 80
#10 | 80
#40 | 400
#200 | 200
Initial mass | 800""",
}


@pytest.mark.parametrize("layout", TWO_SAMPLES)
def test_two_samples(read, layout):
    found = read(TWO_SAMPLES[layout])
    assert [(t.sample_id, t.sizes, t.passing, t.accepted) for t in found.tests] == [
        ("A1", approx(SIZES), approx(PASSING), True),
        ("A2", approx(SIZES), approx([90, 80, 30, 5]), True),
    ]
    assert not found.unread


@pytest.mark.parametrize("heading", ["", "Sieve (mm) | Mass retained (g)\n"])
@pytest.mark.parametrize("rows_before", [1, 2, 3, 4])
def test_a_table_runs_over_a_page(read, heading, rows_before):
    rows = ["4.75|20", "2|60", "0.425|100", "0.075|160", "Pan|58", "Total|398"]
    first, second = "\n".join(rows[:rows_before]), "\n".join(rows[rows_before:])
    text = f"Sample: 7\nDry mass: 400 g\nSieve (mm) | Mass retained (g)\n{first}\n===\n{heading}{second}"
    [test] = read(text, "pdf").tests
    assert (test.sample_id, test.passing, test.losses) == ("7", approx(PASSING), approx([0.5]))


def test_one_table_may_hold_a_split(read):
    [test] = read("""
Peso total (g) | 5000
Fracción fina (g) | 400
Tamiz | Peso retenido | % que pasa
3/4" | 500 | 90
Nº 4 | 1500 | 60
Nº 10 | 100 | 45
Nº 40 | 100 | 30
Nº 200 | 120 | 12""").tests
    assert test.passing == approx([90, 60, 45, 30, 12])
    assert len(test.raw.stages) == 2 and test.accepted


def test_stages_of_bare_sizes_keep_the_first_heading(read):
    [test] = read("""
Size (mm) | Cumulative mass retained (g)
37.5 | 1000
19 | 2000
Pan | 8000
Dry sample | 10000
12.5 | 250
9.5 | 500
4.75 | 1000
Pan | 990
Dry weight of sample | 2000""").tests
    assert test.passing == approx([90, 80, 70, 60, 40])
    assert test.losses == approx([0, 0.5])


def test_washing_changes_the_basis_of_closure_alone(read):
    [test] = read("""
Tare (g) | 100
Tare + dry soil before wash (g) | 500
Tare + dry soil after wash (g) | 445
Sieve | Mass retained (g)
#4 | 20
#10 | 60
#40 | 100
#200 | 160
Pan | 4""").tests
    assert (test.passing, test.losses) == (approx(PASSING), approx([100 / 345]))


def test_a_moist_mass_is_corrected_by_its_water_content(read):
    facts = "Wet mass of sample (g) | 440\nWater content (%) | 10\n"
    [test] = read(facts + "Sieve | Mass retained\n#4|20\n#10|60\n#40|100\n#200|160").tests
    assert test.passing == approx(PASSING)


def test_sieves_that_became_dates(read):
    [test] = read("Sieve | % passing\n1|100\n4-Mar|90\n8-Mar|70\n4|50\n10|30\n200|5").tests
    assert test.sizes == [25, 19, 9.5, 4.75, 2, 0.075]


def test_a_mistyped_range_is_mended_by_its_neighbours(read):
    rows = ">1 mm|10\n0.5-1 mm|30\n0.125-0.5 mm|30\n0.625-0.125 mm|20\n<0.0625 mm|10"
    [test] = read("Fraction | Mass (g)\n" + rows).tests
    assert (test.sizes, test.status) == ([1, 0.5, 0.125, 0.0625], "warn")


def test_ids_like_ranges_are_not_sizes(read):
    found = read("Sample|#4|#10|#40\n24-181|100|80|55\n24-182|100|70|30\n24-183|100|60|20\n===")
    assert not any(test.sizes[0] > 5 for test in found.tests)


def test_sample_facts(read):
    facts = """
Project: North Dam   Sample No.: 08
Depth: 1,5 - 2,0 m | | Date tested | 3 de marzo de 2024
LL | 31 | PL | 18
"""
    [test] = read(facts + ONE_SAMPLE["bare sieve numbers"]).tests
    sample = test.raw.sample
    assert (sample.project, sample.sample_id, str(sample.tested_on)) == (
        "North Dam",
        "08",
        "2024-03-03",
    )
    assert (sample.depth_top.value, sample.depth_base.value, sample.depth_unit) == (1.5, 2, "m")
    assert (sample.liquid_limit.value, sample.plastic_limit.value) == (31, 18)
