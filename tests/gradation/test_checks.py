from gradation.checks import checks_of
from tests.gradation.sheets import hydrometer, raw, stage


def bench(gross="313.2", printed="89.9"):
    weighings = [(gross, "303.1", "10.1"), ("380.3", "300.2", "80.1")]
    return raw(
        stage(
            [2, 0.075],
            weighings,
            pan="9.7",
            dry="100.1",
            passing=[printed, "9.9"],
            reported_total_g="99.9",
            reported_loss_percent="0.2",
        )
    )


def test_a_sound_sheet_agrees_with_itself():
    checks = checks_of(bench())
    assert [c.kind for c in checks] == [
        "net",
        "net",
        "total",
        "loss",
        "percent",
        "percent",
        "closure",
    ]
    assert all(check.agrees for check in checks)


def test_a_misread_breaks_only_the_checks_that_name_it():
    (check,) = (c for c in checks_of(bench(gross="318.2")) if not c.agrees)
    cell = "stages.0.sieves.0.retained"
    assert check.reading_paths[0] == f"{cell}.net"
    assert set(check.reading_paths[1:]) == {f"{cell}.gross", f"{cell}.tare"}
    assert (round(check.expected, 6), check.printed) == (15.1, 10.1)


def test_exact_is_stricter_than_agreeing():
    check = next(c for c in checks_of(bench(printed="89.8")) if c.kind == "percent")
    assert (check.agrees, check.is_exact) == (True, False)


def test_a_diameter_involves_time_temperature_gravity_and_reading():
    (check,) = checks_of(raw(hydrometer([40], [2], {"reported_diameter_mm": ["0.0301"]})))
    names = {path.rpartition(".")[2] for path in check.reading_paths}
    assert names == {
        "reported_diameter_mm",
        "elapsed_min",
        "temperature_c",
        "specific_gravity",
        "reading",
    }
    assert check.is_exact


def test_a_percentage_does_not_confirm_itself_through_an_implied_mass():
    checks = checks_of(raw(stage([2, 0.075], [20, 70], passing=["80", "10"])))
    assert [c.reading_paths[0] for c in checks] == ["stages.0.sieves.0.reported_passing_percent"]
