import pytest
from pytest import approx

from schemas.raw import CalibrationPoint, Moisture, Portion
from tests.gradation.sheets import (
    build,
    hydrometer,
    judge,
    message,
    passing,
    reading,
    rules,
    settling,
    sizes,
    stage,
)

SIEVED = stage([4.75, 2, 0.075], [100, 100, 200], pan=600, dry=1000)  # passing 90, 80, 60


def calibration(*pairs):
    return [CalibrationPoint(at=reading(at), value=reading(value)) for at, value in pairs]


@pytest.mark.parametrize("split_mm", [2, None])
@pytest.mark.parametrize("shorthand", [False, True])
def test_published_combined_example(split_mm, shorthand):
    moisture = build(Moisture, moist=(109.57, 59.57), dry=(108.85, 59.57))
    specimen = build(Portion, moist=(170.49, 110.21), moisture=moisture)
    divisions = [26, 24, 22, 20, 17, 13, 9]
    result = judge(
        stage(
            [9.5, 4.75, 2], [0, 0.97, 1.23], portion=build(Portion, moist=540.94, moisture=moisture)
        ),
        stage([2, 0.425, 0.15, 0.075], [0, 5.13, 5.31, 5.19], portion=specimen),
        hydrometer(
            divisions if shorthand else [1 + each / 1000 for each in divisions],
            [2, 5, 15, 30, 60, 250, 1440],
            hydrometer="151H",
            portion=specimen,
            specific_gravity=2.7,
            composite_correction=2 if shorthand else 0.002,
            split_size_mm=split_mm,
        ),
    )
    published = [100, 99.8, 99.6, 91.0, 82.1, 73.4, 63.9, 58.6, 53.3, 47.9, 39.9, 29.3, 18.6]
    assert passing(result) == approx(published, abs=0.06)
    diameters = [0.0291, 0.0190, 0.0112, 0.0081, 0.0060, 0.0031, 0.0013]
    assert sizes(result)[6:] == approx(diameters, abs=0.0001)
    assert result.qc_status == "pass"


def test_zero_meniscus_and_temperature_corrections():
    result = judge(
        hydrometer(
            [31, 13.5],
            [0.25, 2880],
            specific_gravity=2.6,
            temperature_c=27,
            composite_correction=None,
            zero_correction=5.65,
            meniscus_correction=1,
        )
    )
    # (31 - 5.65 + 2.00) * 1.0118 * 2; K = 0.01277 and L = 11.05 cm at 32.
    assert passing(result) == approx([55.345, 19.932], abs=0.002)
    assert sizes(result) == approx([0.0849, 0.000887], rel=0.003)


def test_usace_corrections():
    sheet = hydrometer(
        [22.5],
        [4],
        hydrometer="151H",
        specific_gravity=2.7,
        temperature_c=27,
        composite_correction=None,
        meniscus_correction=0.5,
        dispersant_correction=3,
    )
    assert passing(judge(sheet)) == approx([2.7 / 1.7 * 100 / 50 * (22.5 + 0.5 - 3 + 1.5)])


def test_the_temperature_table_is_the_profiles_or_else_the_one_the_lab_used():
    given = {"temperature_c": 27, "composite_correction": None, "zero_correction": 5}
    assert passing(judge(hydrometer([40], [2], **given))) == [74]
    assert passing(judge(hydrometer([40], [2], temperature_table="usace", **given))) == [73]
    result = judge(hydrometer([40], [2], {"reported_passing_percent": [72.9]}, **given))
    assert (passing(result), result.qc_status) == ([73], "pass")


def test_d7928_form_with_its_own_geometry():
    printed = {
        "reported_passing_percent": [13.649, 11.122],
        "reported_depth_cm": [15.03702, 15.24856],
        "reported_diameter_mm": [0.00324, 0.00148],
    }
    sheet = hydrometer(
        [13, 11.75],
        [259, 1252],
        printed,
        hydrometer=None,
        dry=48.9015,
        specific_gravity=2.7,
        temperature_c=21.5,
        composite_correction=None,
        blank_reading=6.25,
        meniscus_correction=1,
        lowest_mark_cm=18.9,
        highest_mark_cm=7.9,
        bulb_volume_ml=54.1,
        cylinder_area_cm2=27.43244,
    )
    result = judge(sheet)
    assert passing(result) == approx([13.649, 11.122], abs=0.002)
    assert sizes(result) == approx(
        [0.0132 * (15.037 / 259) ** 0.5, 0.0132 * (15.249 / 1252) ** 0.5], rel=0.001
    )
    assert result.qc_status == "pass"


def test_calibrations_are_interpolated_and_never_extrapolated():
    given = {
        "composite_correction": None,
        "composite_calibration": calibration((18, 6), (28, 1)),
        "depth_calibration": calibration((0, 20), (50, 10)),
    }
    result = judge(hydrometer([40], [3], **given))
    assert (passing(result), sizes(result)) == ([70], approx([0.01365 * 2], rel=0.001))
    assert judge(hydrometer([40], [3], temperature_c=17, **given)).qc_status == "review"
    assert "depth calibration" in message(judge(hydrometer([55], [3], **given)), "missing_input")


def test_printed_depths_of_another_hydrometer_are_its_calibration():
    result = judge(hydrometer([40, 20], [3, 16], {"reported_depth_cm": [12, 16]}))
    assert sizes(result) == approx([0.0273, 0.01365], rel=0.001)
    assert "calibration" in message(result, "assumption_made")


def test_dry_mass_taken_afterwards_and_repeat_trials_averaged():
    trials = {"repeat_readings": [[reading(41)]]}
    sheet = hydrometer(
        [40], [2], trials, dry=None, dried_with_dispersant=(355, 300), dispersant_g=5
    )
    assert passing(judge(sheet)) == [71]


@pytest.mark.parametrize(
    ("lacking", "named"),
    [
        ({"specific_gravity": None}, "specific gravity"),
        ({"dry": None}, "dry mass"),
        ({"temperature_c": None}, "temperature"),
        ({"composite_correction": None}, "correction"),
        ({"portion": build(Portion, moist=50)}, "water content"),
    ],
)
def test_a_missing_input_is_named(lacking, named):
    assert named in message(judge(hydrometer(**lacking)), "missing_input")
    printed = {"reported_passing_percent": [70, 50], "reported_diameter_mm": [0.03, 0.0084]}
    result = judge(hydrometer([40, 30], [2, 30], printed, **lacking))
    assert (passing(result), result.qc_status) == ([70, 50], "pass")
    assert not any(point.recomputed for point in result.points)
    assert named in message(result, "reported_only")


def test_an_unnamed_hydrometer_is_held_unless_the_sheet_shows_its_type():
    assert judge(hydrometer([25], [2], hydrometer=None)).qc_status == "review"
    assert passing(judge(hydrometer([45], [2], hydrometer=None))) == [80]
    result = judge(hydrometer([25], [2], {"reported_passing_percent": ["64.2"]}, hydrometer=None))
    assert (passing(result), result.qc_status) == (approx([20 * 2 * 2.65 / 1.65]), "warn")
    assert "depths are taken as a 151H's" in message(result, "assumption_made")


def test_a_negative_composite_correction_needs_printed_results_to_settle_its_sign():
    assert judge(hydrometer([40], [2], composite_correction=-5)).qc_status == "review"
    result = judge(
        hydrometer([40], [2], {"reported_passing_percent": [70]}, composite_correction=-5)
    )
    assert (passing(result), result.qc_status) == ([70], "pass")


def test_bouyoucos_readings():
    columns = {"reading": [24, 11], "blank_reading": [4, 4], "nominal_size_mm": [0.05, 0.002]}
    result = judge(settling("hydrometer", columns, dry=40))
    assert (sizes(result), passing(result)) == ([0.05, 0.002], [50, 17.5])
    assert "taken as g/L" in message(result, "reader_remark")


@pytest.mark.parametrize(
    ("given", "reading_", "expected", "status"),
    [
        ({"split_size_mm": 2}, 40, 56, "pass"),
        ({"split_size_mm": 0.075}, 50, 54, "pass"),
        ({"split_passing_percent": 80}, 40, 56, "pass"),
        ({}, 40, 56, "review"),  # or 42, if it is of what passed No. 200
        ({}, 50, 54, "warn"),  # 90 % of the specimen cannot be of what passed No. 10
    ],
)
def test_the_whole_sample_basis(given, reading_, expected, status):
    result = judge(SIEVED, hydrometer([reading_], [2], **given))
    assert (passing(result)[-1], result.qc_status) == (expected, status)


@pytest.mark.parametrize("printed", [70, 56])
def test_printed_percentages_may_be_of_the_specimen_or_the_sample(printed):
    result = judge(
        SIEVED, hydrometer([40], [2], {"reported_passing_percent": [printed]}, split_size_mm=2)
    )
    assert (result.points[-1].reported_percent_passing, result.qc_status) == (56, "pass")


def test_the_specimen_and_the_last_stage_lend_each_other_their_mass():
    coarse = stage([2], [200], pan=800, dry=1000)
    for fine, sheet in (
        (stage([0.075], [10]), hydrometer([40], [2])),
        (stage([0.075], [10], dry=50), hydrometer([40], [2], dry=None)),
    ):
        result = judge(coarse, fine, sheet)
        assert (passing(result), result.qc_status) == ([80, 64, 56], "warn")


@pytest.mark.parametrize(("printed", "expected"), [(56, 56), (42, 42)])
def test_printed_results_show_an_unstated_split(printed, expected):
    result = judge(SIEVED, hydrometer([40], [2], {"reported_passing_percent": [printed]}))
    assert (passing(result)[-1], result.qc_status) == (expected, "pass")


def test_a_temperature_serves_readings_up_to_15_minutes_from_it():
    for minutes, status in ((17, "pass"), (17.1, "review")):
        sheet = hydrometer(
            [40, 30], [2, minutes], {"temperature_c": [20, None]}, temperature_c=None
        )
        assert judge(sheet).qc_status == status


def test_pipette():
    columns = {"elapsed_min": [4, 400], "aliquot": [(30.425, 30), 0.125]}
    sheet = settling(
        "pipette",
        columns,
        dry=20,
        specific_gravity=2.65,
        temperature_c=20,
        sampling_depth_cm=10,
        aliquot_volume_ml=25,
        suspension_volume_ml=1000,
        aliquot_blank_g=0.025,
    )
    result = judge(sheet)
    assert (passing(result), result.qc_status) == ([80, 20], "pass")
    assert sizes(result) == approx([0.02158, 0.002158], rel=0.001)


def test_time_weight_flags_the_thesis_diameters():
    columns = {
        "elapsed_min": [62 / 60, 109],
        "settled": [20.5, 34],
        "reported_diameter_mm": ["0.071", "0.0061"],
        "reported_passing_percent": ["40.7", "1.8"],
    }
    result = judge(
        settling(
            "time_weight",
            columns,
            fall_height_cm=41.9,
            specific_gravity=2.585,
            temperature_c=28,
            final_settled_g=34.6,
        )
    )
    assert passing(result) == approx([100 * 14.1 / 34.6, 100 * 0.6 / 34.6])
    assert sizes(result) == approx([0.0809, 0.00788], rel=0.002)
    assert rules(result) == {"reported_diameter_differs"}


def test_the_start_and_unfilled_rows_of_a_form_are_no_points():
    result = judge(hydrometer([45, 40, None], [0, 2, 30]))
    assert (passing(result), result.qc_status) == ([70], "pass")


@pytest.mark.parametrize(("initial", "status"), [(50, "pass"), (None, "warn")])
def test_the_specimen_sieved_afterwards_was_washed_though_the_sheet_does_not_say(initial, status):
    result = judge(stage([2, 0.075], [0, 10], pan=0.2, dry=initial), hydrometer([40], [2]))
    assert (passing(result), result.qc_status) == ([100, 80, 70], status)
