import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gradation.aashto import classify_aashto
from gradation.curve import Curve
from gradation.properties import plasticity_of, properties_of
from gradation.uscs import Plasticity, classify_uscs
from schemas.properties import PROPERTIES
from schemas.raw import Sample
from tests.gradation.sheets import build

SILT, CLAY, SILTY_CLAY = Plasticity(30, 2), Plasticity(35, 20), Plasticity(22, 5)


def soil(gravel, fines):
    return Curve([(75, 100), (4.75, 100 - gravel), (0.075, fines)])


def graded(d10, d30, d60, fines=2):
    return Curve([(0.075, fines), (d10, 10), (d30, 30), (d60, 60), (d60 * 1.5, 100)])


@pytest.mark.parametrize(
    ("curve", "plasticity", "symbol", "name"),
    [
        (graded(5, 10, 20), SILT, "GW", "Well-graded gravel"),  # Cu of 4 and Cc of 1
        (graded(5, 10, 19.9), SILT, "GP", "Poorly graded gravel"),
        (graded(1, 6, 12), SILT, "GW", "Well-graded gravel with sand"),  # Cc of 3
        (graded(1, 6.01, 12), SILT, "GP", "Poorly graded gravel with sand"),
        (graded(0.1, 0.3, 0.6), SILT, "SW", "Well-graded sand"),  # Cu of 6
        (graded(0.1, 0.3, 0.59), SILT, "SP", "Poorly graded sand"),
        (graded(0.1, 0.3, 0.9), SILT, "SW", "Well-graded sand"),  # Cc of 1
        (graded(0.1, 0.3, 0.91), SILT, "SP", "Poorly graded sand"),
        (graded(0.1, 0.3, 0.6, 4.9), CLAY, "SW", "Well-graded sand"),
        (graded(0.1, 0.3, 0.6, 5), CLAY, "SW-SC", "Well-graded sand with clay"),
        (graded(0.1, 0.3, 0.6, 8), SILT, "SW-SM", "Well-graded sand with silt"),
        (graded(0.1, 0.2, 0.3, 8), SILT, "SP-SM", "Poorly graded sand with silt"),
        (graded(0.1, 0.2, 0.3, 8), SILTY_CLAY, "SP-SC", "Poorly graded sand with silty clay"),
        (graded(5, 10, 20, 8), SILT, "GW-GM", "Well-graded gravel with silt"),
        (graded(1, 6, 12, 8), CLAY, "GW-GC", "Well-graded gravel with clay and sand"),
        (graded(5, 6, 7, 8), SILT, "GP-GM", "Poorly graded gravel with silt"),
        (graded(5, 6, 7, 8), CLAY, "GP-GC", "Poorly graded gravel with clay"),
        (soil(70, 20), SILT, "GM", "Silty gravel"),
        (soil(65, 20), CLAY, "GC", "Clayey gravel with sand"),
        (soil(70, 20), SILTY_CLAY, "GC-GM", "Silty, clayey gravel"),
        (soil(0, 12.1), SILT, "SM", "Silty sand"),
        (soil(40, 20), CLAY, "SC", "Clayey sand with gravel"),  # as much gravel as sand
        (soil(0, 20), SILTY_CLAY, "SC-SM", "Silty, clayey sand"),
        (soil(0, 49.9), CLAY, "SC", "Clayey sand"),
        (soil(0, 50), CLAY, "CL", "Sandy lean clay"),
        (soil(30, 55), CLAY, "CL", "Gravelly lean clay with sand"),
        (soil(0, 85), CLAY, "CL", "Lean clay with sand"),
        (soil(0, 90), Plasticity(40, 14.6), "CL", "Lean clay"),  # on the A-line
        (soil(0, 90), Plasticity(40, 14.5), "ML", "Silt"),
        (soil(0, 90), Plasticity(40, 10), "ML", "Silt"),
        (soil(0, 90), Plasticity(None, 0), "ML", "Silt"),
        (soil(0, 90), Plasticity(22, 4), "CL-ML", "Silty clay"),
        (soil(0, 90), Plasticity(22, 7), "CL-ML", "Silty clay"),
        (soil(0, 90), Plasticity(22, 3.9), "ML", "Silt"),
        (soil(0, 90), Plasticity(50, 21.9), "CH", "Fat clay"),
        (soil(20, 80), Plasticity(50, 21), "MH", "Elastic silt with gravel"),
        (
            Curve([(150, 100), (75, 80), (4.75, 80), (0.075, 40)]),
            CLAY,
            "CL",
            "Sandy lean clay with cobbles",
        ),
    ],
)
def test_uscs_groups_and_edges(curve, plasticity, symbol, name):
    assert classify_uscs(curve, plasticity) == ((symbol,), name)


@pytest.mark.parametrize(
    ("curve", "plasticity", "symbols"),
    [
        (graded(0.1, 0.3, 0.6), Plasticity(), {"SW"}),
        (graded(0.1, 0.3, 0.6, 5), Plasticity(), {"SW-SM", "SW-SC"}),
        (soil(0, 20), Plasticity(), {"SM", "SC", "SC-SM"}),
        (soil(0, 12), SILT, {"SW-SM", "SP-SM"}),  # D10 is off the curve
        (soil(0, 90), Plasticity(60, None), {"CH", "MH"}),
        (Curve([(2, 40), (0.075, 20)]), SILT, {"SM", "GM"}),
        (Curve([(2, 100), (0.425, 30)]), SILT, set()),
    ],
)
def test_uscs_candidates(curve, plasticity, symbols):
    assert set(classify_uscs(curve, plasticity).symbols) == symbols


@pytest.mark.parametrize(
    ("passing", "limits", "group", "index"),
    [
        ((50, 30, 15), (25, 6), "A-1-a", 0),
        ((51, 30, 15), (25, 6), "A-1-b", 0),
        ((90, 50, 25), (25, 6), "A-1-b", 0),
        ((100, 51, 10), (None, 0), "A-3", 0),
        ((100, 51, 11), (None, 0), "A-2-4", 0),
        ((100, 51, 10), (20, 1), "A-2-4", 0),
        ((50, 30, 15), (25, 7), "A-2-4", 0),
        ((100, 80, 35.4), (40, 10), "A-2-4", 0),
        ((100, 80, 35), (41, 10), "A-2-5", 0),
        ((100, 80, 35), (40, 11), "A-2-6", 0),
        ((100, 80, 30), (50, 30), "A-2-7", 3),
        ((100, 80, 35.5), (40, 10), "A-4", 0),
        ((100, 80, 60), (25, 1), "A-4", 0),  # -0.9 by the formula
        ((100, 80, 60), (41, 10), "A-5", 5),
        ((100, 80, 55), (40, 25), "A-6", 10),
        ((100, 90, 80), (90, 50), "A-7-5", 46),
        ((100, 90, 80), (50, 20), "A-7-5", 18),
        ((100, 90, 80), (50, 21), "A-7-6", 18),
        ((100, 90, 80), (None, None), None, None),
    ],
)
def test_aashto_groups_and_edges(passing, limits, group, index):
    curve = Curve(zip((2, 0.425, 0.075), passing, strict=True))
    assert classify_aashto(curve, Plasticity(*limits)) == (group, index)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"liquid_limit": 40, "plastic_limit": 25}, (40, 15)),
        ({"plasticity_index": 15, "plastic_limit": 25}, (40, 15)),
        ({"liquid_limit": 20, "plastic_limit": 22}, (20, 0)),
        ({"non_plastic": True}, (None, 0)),
    ],
)
def test_plasticity_from_any_two_limits(limits, expected):
    assert plasticity_of(build(Sample, **limits)) == expected


def test_a_curve_straight_in_log_size():
    # 10 points an octave, from 1/64 mm to 16 mm: D(p) = 2 ** (p / 10 - 6).
    values = properties_of(Curve([(1 / 64, 0), (16, 100)]), Sample())
    assert list(values) == [column.name for column in PROPERTIES]
    expected = {
        "d10_mm": 1 / 32,
        "d50_mm": 0.5,
        "d60_mm": 1,
        "cu": 32,
        "cc": 0.5,
        "largest_particle_mm": 16,
        "wentworth_gravel_percent": 30,
        "wentworth_fine_sand_percent": 10,
        "wentworth_mud_percent": 20,
        "iso_gravel_percent": 30,
        "astm_cobbles_percent": 0,
        "astm_clay_percent": 0,
        "astm_sand_percent": 10 * math.log2(4.75 / 0.075),
        "folk_ward_mean_phi": 1,
        "folk_ward_sorting_phi": 6.8 / 4 + 9 / 6.6,
        "folk_ward_skewness": 0,
        "folk_ward_kurtosis": 9 / (2.44 * 5),
    }
    assert {name: values[name] for name in expected} == approx(expected, abs=1e-9)


def test_a_fine_tail_is_positively_skewed():
    values = properties_of(Curve([(1 / 256, 0), (0.5, 50), (1, 100)]), Sample())
    assert values["folk_ward_skewness"] == approx(0.75)


def test_nothing_is_extrapolated():
    values = properties_of(Curve([(4.76, 80), (0.074, 20)]), Sample())
    unknown = [
        "d10_mm",
        "d90_mm",
        "cu",
        "largest_particle_mm",
        "astm_gravel_percent",
        "iso_fines_percent",
    ]
    assert [values[name] for name in unknown] == [None] * 6
    assert values["astm_sand_percent"] == 60


@settings(max_examples=60)
@given(st.dictionaries(st.floats(0.0001, 300), st.floats(-5, 105), max_size=10))
def test_d_values_are_in_order_on_any_curve(points):
    curve = Curve(points.items())
    found = [size for percent in (10, 30, 60) if (size := curve.size_at(percent))]
    assert found == approx(sorted(found), rel=1e-12)
