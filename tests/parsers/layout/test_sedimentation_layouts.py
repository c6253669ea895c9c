"""A 152H at 20 °C with Gs 2.65 and 50 g: each corrected gram per litre is 2 %."""

import pytest
from pytest import approx

FACTS = "Sample|H-2\nHydrometer|152H\nSpecific gravity|2.65\nDry mass of specimen (g)|50\n"
HEADING = "Temp (°C)|Hydrometer reading|Composite correction"


def minutes(test):
    return [row.elapsed_min.value for row in test.raw.sedimentation.observations]


TIMES = {
    "minutes": ("Elapsed time (min)", "0.5", "2", "1440"),
    "seconds": ("Time (s)", "30", "120", "86400"),
    "words": ("Time", "30 sec", "2 min", "24 h"),
    "durations": ("Elapsed time", "0:00:30", "0:02:00", "24:00:00"),
    "minutes and seconds": ("Min.|Sec.", "0|30", "2|0", "1440|0"),
    "hours beside minutes": ("Elapsed (hour)|Elapsed (minutes)", "|0.5", "|2", "24|1440"),
}


@pytest.mark.parametrize("form", TIMES)
def test_elapsed_times(read, form):
    heading, *times = TIMES[form]
    rows = "\n".join(f"{time}|20|{r}|5" for time, r in zip(times, (45, 35, 15), strict=True))
    [test] = read(f"{FACTS}{heading}|{HEADING}\n{rows}").tests
    assert minutes(test) == approx([0.5, 2, 1440])
    assert (test.sample_id, test.passing, test.accepted) == ("H-2", approx([80, 60, 20]), True)


@pytest.mark.parametrize(
    ("start", "clocks"),
    [("23:50", ("23:52", "0:20", "3:50")), ("11:50 am", ("11:52", "12:20", "3:50"))],
)
def test_clock_times_across_noon_and_midnight(read, start, clocks):
    rows = "\n".join(f"{time}|20|{r}|5" for time, r in zip(clocks, (45, 35, 15), strict=True))
    [test] = read(f"{FACTS}Start time|{start}\nTime|{HEADING}\n{rows}").tests
    assert minutes(test) == approx([2, 30, 240])


def test_clock_times_without_a_start_are_held(read):
    [test] = read(f"{FACTS}Time|{HEADING}\n9:02|20|45|5\n9:30|20|35|5").tests
    assert test.status == "review" and "began" in test.messages


def test_fahrenheit(read):
    [test] = read(f"{FACTS}Time (min)|Temp (°F)|Reading|Correction\n2|68|45|5\n5|77|35|5").tests
    assert [row.temperature_c.value for row in test.raw.sedimentation.observations] == approx(
        [20, 25]
    )


def test_readings_run_across(read):
    rows = "Time (min)|2|30|1440\nReading|45|35|15\nBlank reading|5|5|5\nTemperature|20|20|20"
    [test] = read(FACTS + "\n" + rows).tests
    assert test.passing == approx([80, 60, 20])


def test_trials_in_a_table_of_their_own(read):
    trials = "|Time|Hydrometer Reading\nTrial #1|1 minute|45\n|2 minutes|41\nTrial #2|1 minute|47\n|2 minutes|41\n\n"
    [test] = read(f"{FACTS}\n{trials}Time (min)|{HEADING}\n1|20|45|5\n2|20|41|5\n60|20|15|5").tests
    first = test.raw.sedimentation.observations[0]
    assert minutes(test) == [1, 2, 60]
    assert [reading.value for reading in first.repeat_readings] == [45, 47]


def test_sieving_and_sedimentation_on_two_sheets_make_one_curve(read):
    sieving = (
        "Sample|H-2\nDry mass (g)|1000\nSieve|Mass retained (g)\n3/8|50\n#4|50\n#10|100\nPan|800"
    )
    other = "Sample|H-3\nSieve|% passing\n#4|90\n#10|70\n#40|20"
    settling = f"{FACTS}Time (min)|{HEADING}\n2|20|45|5\n30|20|35|5"
    joined, _ = read(f"{sieving}\n===\n{other}\n===\n{settling}").tests
    assert joined.passing == approx([95, 90, 80, 64, 48])


def test_a_result_under_the_readings_is_not_the_split(read):
    rows = "2|20|45|5\n30|20|35|5\n\nPercent passing No. 200|85"
    [test] = read(f"{FACTS}Time (min)|{HEADING}\n{rows}").tests
    assert test.passing == approx([80, 60])


def test_a_depth_calibration_beside_the_readings(read):
    calibration = "\n\nHydrometer reading|Effective depth (cm)\n0|18\n50|8"
    [test] = read(f"{FACTS}Time (min)|{HEADING}\n2|20|45|5\n30|20|25|5{calibration}").tests
    # Stokes with K = 0.01365, at 9 and 13 cm
    assert test.sizes == approx([0.01365 * (9 / 2) ** 0.5, 0.01365 * (13 / 30) ** 0.5], rel=0.005)


def test_a_composite_correction_calibrated_at_two_temperatures(read):
    facts = FACTS + "Composite correction at 18 °C|6\nComposite correction at 28 °C|1\n"
    [test] = read(f"{facts}Time (min)|Temp|Reading\n2|20|45\n30|24|33").tests
    assert test.passing == approx([80, 60])


def test_one_row_a_sample(read):
    found = read("""
Plot|Oven-dry soil (g)|Blank|Reading 40 s|Temp|Reading 6 h|% Sand|% Clay
P1|40|4|24|20|12|50|20
P2|40|4|34|20|8|25|10""")
    assert [(t.sample_id, t.sizes, t.passing) for t in found.tests] == [
        ("P1", [0.05, 0.002], approx([50, 20])),
        ("P2", [0.05, 0.002], approx([75, 10])),
    ]


def test_a_profile_gives_what_the_sheet_lacks(read):
    text = f"Hydrometer|152H\nTime (min)|{HEADING}\n2|20|45|5\n30|20|35|5"
    assert read(text).tests[0].status == "review"
    [test] = read(text, facts={"specific_gravity": 2.65, "initial_dry": 50}).tests
    assert test.passing == approx([80, 60])
