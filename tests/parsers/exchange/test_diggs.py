import pytest
from pytest import approx

from schemas.profile import Profile
from tests.parsers.answers import curve, judged, messages, read
from tests.parsers.exchange.samples import diggs, hydrometer, sieving, specimen

PASSING = "% 90 70 40 20"
CURVE = {4.75: 90, 2: 70, 0.425: 40, 0.075: 20}


def only_test(*parts, **options):
    [test] = read(diggs(*parts), **options).tests
    return test


@pytest.mark.parametrize("version", ["2.5.a", "2.6", "3"])
def test_a_curve_with_its_sample(version):
    found = read(diggs(sieving(percentPassing=PASSING), version=version))
    [test] = found.tests
    sample = test.sample
    assert (found.format, curve(test), judged(test).qc_status) == ("diggs", CURVE, "pass")
    assert (sample.sample_id, sample.boring, sample.project) == ("SS-2", "B-1", "Mill Weir")
    assert (sample.depth_top.value, sample.depth_base.value, sample.depth_unit) == (5, 6.5, "ft")
    assert (sample.liquid_limit.value, sample.plastic_limit.value) == (30, 18)
    assert [point.place.line for point in judged(test).points] == [22, 23, 24, 25]


@pytest.mark.parametrize(
    "columns",
    [
        {"percentRetained": "% 10 20 30 20"},
        {"percentRetained": "% 10 30 60 80"},
        {"percentRetained": "% 10 20 30 20", "percentPassing": PASSING},
        {"percentRetained": "% 10 30 60 80", "percentPassing": PASSING},
        {"percentPassing": "Euc 0.9 0.7 0.4 0.2", "particleSize": "um 4750 2000 425 75"},
        {"percentPassing": PASSING, "particleSize": "mm - - - -", "sieveNumber": "x 4 #10 40 200"},
    ],
)
def test_other_forms_of_one_curve(columns):
    test = only_test(sieving(**columns))
    assert (curve(test), judged(test).qc_status) == (approx(CURVE), "pass")


@pytest.mark.parametrize(
    ("weights", "pan_g", "loss", "status"),
    [
        ("gf 50 100 150 100", 98, 0.4, "pass"),
        ("kgf 0.05 0.15 0.3 0.4", 498, 0.4, "pass"),
        ("gf 50 100 150 100", 90, 2, "fail"),
    ],
)
def test_weights_are_recomputed_and_closed(weights, pan_g, loss, status):
    rows = sieving(pan_g, percentPassing=PASSING, weightRetained=weights)
    test = only_test(specimen(30), specimen(500), rows)
    result = judged(test)
    assert curve(test) == approx(CURVE) and all(point.recomputed for point in result.points)
    assert (result.closures[0].loss_percent, result.qc_status) == (approx(loss), status)


def test_weights_of_a_split_sample_do_not_fail_it():
    test = only_test(sieving(percentPassing=PASSING, weightRetained="gf 900 20 30 20"))
    assert (curve(test), judged(test).qc_status) == (CURVE, "warn")


def test_weights_alone():
    assert curve(only_test(specimen(500), sieving(weightRetained="gf 50 100 150 100"))) == CURVE


def test_rising_weights_are_held_until_a_profile_says_what_they_are():
    parts = specimen(500), sieving(weightRetained="gf 50 150 300 400")
    assert judged(only_test(*parts)).qc_status == "review"
    test = only_test(*parts, profiles=[Profile(match_path="*", values="mass_cumulative")])
    assert (curve(test), judged(test).qc_status) == (CURVE, "pass")


def test_hydrometer_points_join_the_curve():
    points = hydrometer(particleDiameter="mm 0.03 0.002", percentPassing="% 15 4")
    test = only_test(sieving(percentPassing=PASSING), points)
    assert curve(test) == CURVE | {0.03: 15, 0.002: 4}
    assert [point.method for point in judged(test).points][3:5] == ["sieve", "hydrometer"]


def test_hydrometer_readings_alone_are_worked_out():
    readings = hydrometer(
        elapsedTime="s 120 1800",
        hydrometerReading="g/L 45 30",
        temperature="degF 68 68",
        compositeCorrection="g/L 5 5",
    )
    points = curve(only_test(specimen(50), readings))
    # K = 0.01365, and L = 8.9 and 11.4 cm, from the tables of ASTM D422
    assert list(points) == approx([0.01365 * 4.45**0.5, 0.01365 * 0.38**0.5], rel=0.005)
    assert list(points.values()) == approx([80, 50])


def test_an_unreadable_value_is_named():
    test = only_test(sieving(percentPassing="% 90 7O 40 20"))
    assert judged(test).qc_status == "review" and "'7O'" in messages(test)


def test_a_test_with_no_rows_is_reported():
    found = read(diggs())
    assert found.status == "review" and "line 21" in found.message
