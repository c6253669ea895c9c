import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from schemas.raw import Moisture, Portion
from tests.gradation.sheets import build, judge, message, passing, rules, sizes, stage

NEST = [4.75, 0.425, 0.075]


def three_stages(faulty, loss_percent):
    """Closure bases of 1234.5, 567.8 and (after washing) 70.3 g: none is exact in binary."""
    stages = []
    for index, (size, basis) in enumerate([(9.5, 1234.5), (2, 567.8), (0.075, 70.3)]):
        recovered = basis * (1 - (loss_percent if index == faulty else 0) / 100)
        initial = {"dry": basis} if index < 2 else {"dry": 80, "after_wash": basis}
        stages.append(stage([size], [60], pan=round(recovered - 60, 6), **initial))
    return judge(*stages)


@pytest.mark.parametrize("faulty", range(3))
@pytest.mark.parametrize(("loss", "passes"), [(1, True), (-1, True), (1.01, False), (-1.01, False)])
def test_one_percent_rule_on_each_stage(faulty, loss, passes):
    result = three_stages(faulty, loss)
    assert [c.passed for c in result.closures] == [passes or i != faulty for i in range(3)]
    assert result.closures[faulty].loss_percent == loss
    assert result.qc_status == ("pass" if passes else "fail")


def test_an_allowed_gain_may_take_the_curve_below_zero_unclamped():
    result = judge(stage(NEST, [20, 40, 41], pan=0, dry=100))
    assert (passing(result), result.qc_status) == ([80, 40, -1], "pass")


def test_washing_divides_by_the_mass_before_and_closes_on_the_mass_after():
    result = judge(stage(NEST, [20, 60, 69], pan=1, dry=200, after_wash=150))
    assert passing(result) == [90, 60, 25.5]
    assert (result.closures[0].basis_g, result.closures[0].loss_percent) == (150, 0)


def test_a_pan_that_includes_the_wash_is_no_gain():
    result = judge(stage(NEST, [20, 60, 69], pan=50.7, dry=200, after_wash=150))
    assert result.closures[0].loss_percent == approx(0.2)
    assert "50 g washed out" in message(result, "assumption_made")


def test_usace_part_of_the_washed_material():
    # 60 % stayed on No. 200; a third of that was sieved.
    part = stage(
        NEST,
        [50, 100, 50],
        pan=0,
        dry=1000,
        after_wash=600,
        sieved_part=200,
        reported_retained_percent=["25", "50", "25"],
        passing=["85", "55", "40"],
    )
    result = judge(part)
    assert passing(result) == [85, 55, 40]
    assert (result.closures[0].basis_g, result.qc_status) == (200, "pass")


def test_tares_and_several_pans():
    result = judge(stage(NEST, [(310, 300), (280, 250), (239.97, 240)], pan=[25, 35.03], dry=100))
    assert passing(result) == [90, 60, 60.03]
    assert (result.closures[0].loss_percent, result.qc_status) == (0, "pass")


@pytest.mark.parametrize(
    "moisture",
    [
        {"water_content_percent": 25},
        {"hygroscopic_factor": 0.8},
        {"moist": (35, 10), "dry": (30, 10)},
    ],
)
def test_moisture_correction(moisture):
    portion = build(Portion, moist=250, moisture=build(Moisture, **moisture))
    result = judge(stage(NEST, [20, 60, 100], pan=20, portion=portion))
    assert (passing(result), result.qc_status) == ([90, 60, 10], "pass")


def test_a_coarse_split_weighed_air_dry_is_no_gain():
    portion = build(Portion, moist=1000, moisture=build(Moisture, hygroscopic_factor=0.97))
    result = judge(stage([4.75, 2], [100, 200], pan=699, portion=portion))
    assert (passing(result), result.qc_status) == ([90, 70], "warn")


@pytest.mark.parametrize(("pan", "status"), [(20, "pass"), (2, "review"), (None, "review")])
def test_a_moist_mass_alone_serves_only_if_it_closes(pan, status):
    moist = stage(NEST, [20, 60, 100], pan=pan, portion=build(Portion, moist=200))
    assert judge(moist).qc_status == status


@pytest.mark.parametrize(
    ("given_", "loss", "status"),
    [
        ({"dry": 200}, None, "pass"),
        ({"dry": 180.5}, None, "pass"),
        ({"dry": 178}, -1.1236, "fail"),
        ({"dry": 200, "reported_total_g": 199}, 0.5, "pass"),
        ({"dry": 200, "reported_total_g": 196}, 2, "fail"),
        ({"dry": 200, "reported_total_g": 200}, None, "pass"),
        ({"dry": 200, "reported_total_g": 180}, None, "pass"),
        ({"dry": 200, "after_wash": 180.9}, 0.4975, "pass"),
        ({"dry": 200, "after_wash": 185}, None, "pass"),
        ({"dry": 200, "pan": 20, "pan_by_difference": True}, None, "pass"),
        ({"dry": 200, "pan": 1, "washed": True}, None, "pass"),
        ({"pan": 20}, None, "pass"),
        ({"sum_is_whole": True}, None, "pass"),
        ({}, None, "warn"),
        ({"washed": True}, None, "review"),
        ({"after_wash": 181, "pan": 1}, 0, "review"),
    ],
)
def test_what_can_be_closed(given_, loss, status):
    result = judge(stage(NEST, [20, 60, 100], **given_))
    assert result.closures[0].loss_percent == approx(loss, abs=1e-4)
    assert result.qc_status == status
    assert ("closure_not_checked" in rules(result)) == (loss is None)


def test_cumulative_masses_with_no_end_are_loaded_and_held():
    result = judge(stage(NEST, cumulative=[1, 3, 4]))
    assert (passing(result), result.qc_status) == ([None] * 3, "review")
    assert [point.retained_g for point in result.points] == [1, 2, 1]
    assert passing(judge(stage(NEST, cumulative=[1, 3, 4], reported_total_g=4))) == [75, 25, 0]


def test_masses_with_no_basis_keep_the_printed_percentages_and_still_check_them():
    result = judge(stage(NEST, [20, 30, 40], passing=["80", "50", "10"]))
    assert (passing(result), result.qc_status) == ([80, 50, 10], "pass")
    assert not any(point.recomputed for point in result.points)
    assert judge(stage(NEST, [20, 30, 40], passing=["80", "60", "10"])).qc_status == "fail"


@pytest.mark.parametrize(
    "printed",
    [["89.91", "59.64", "9.18"], ["89.1", "59.1", "9.1"]],
    ids=["recovered mass", "from the pan"],
)
def test_other_conventions_are_recognised(printed):
    result = judge(stage(NEST, [100, 300, 500], pan=91, dry=1000, passing=printed))
    assert passing(result) == [90, 60, 10]
    assert (rules(result), result.qc_status) == ({"other_convention"}, "pass")


@pytest.mark.parametrize(("pan", "status"), [(2.02, "pass"), (52.02, "review")])
def test_percentages_of_an_initial_mass_that_is_not_printed(pan, status):
    nest = [4.75, 2, 0.85, 0.425, 0.25, 0.15, 0.075]
    held = ["34.93", "83.43", "100.83", "127.36", "88.1", "46.43", "15.4"]
    printed = ["93.01", "76.33", "56.16", "30.69", "13.07", "3.78", "0.70"]
    result = judge(stage(nest, held, pan=pan, passing=printed))
    assert result.qc_status == status
    assert any("about 500 g" in flag.message for flag in result.flags)
    printed[2] = "65.16"
    assert "reported_percent_differs" in rules(judge(stage(nest, held, pan=pan, passing=printed)))


def test_the_fine_part_of_a_split_sample_is_never_taken_to_have_no_fines():
    result = judge(stage([4.75], [400], pan=600, dry=1000), stage(NEST[1:], [50, 80]))
    assert (passing(result), result.qc_status) == ([60, None, None], "review")


def test_fines_reported_as_the_wash_loss_and_the_pan():
    printed = ["90.01", "60.01", "9.7"]  # 87 g washed out, and 10 g in the pan
    washed = stage(NEST, [100, 300, 500], pan=10, dry=1000, after_wash=913, passing=printed)
    assert (rules(judge(washed)), passing(judge(washed))) == ({"other_convention"}, [90, 60, 10])


def test_one_column_cannot_mix_conventions():
    mixed = stage(NEST, [100, 300, 500], pan=91, dry=1000, passing=["89.11", "60.01", "9.18"])
    assert judge(mixed).qc_status == "fail"


def test_percentages_of_the_portion_and_of_a_rounded_split():
    first = stage([4.75], [496], pan=504, dry=1000, passing=["50"])
    for printed in (["80", "10"], ["40.01", "5.01"]):
        result = judge(first, stage(NEST[1:], [20, 70], pan=10, dry=100, passing=printed))
        assert (passing(result), result.qc_status) == ([50.4, 40.32, 5.04], "pass")
        assert result.points[1].reported_percent_passing == approx(40, abs=0.4)


@pytest.mark.parametrize(
    "column",
    [
        {"passing": [90, 60, 10]},
        {"reported_retained_percent": [10, 30, 50]},
        {"reported_cumulative_percent": [10, 40, 90]},
    ],
)
def test_percentages_alone(column):
    result = judge(stage(NEST, **column))
    assert passing(result) == [90, 60, 10]
    assert (rules(result), result.closures) == ({"reported_only"}, [])
    assert {(p.method, p.recomputed) for p in result.points} == {("reported", False)}


def test_columns_of_percentages_are_checked_against_each_other():
    both = stage(NEST, passing=[90, 60, 10], reported_retained_percent=[10, 33, 50])
    assert "33 %" in message(judge(both), "reported_percent_differs")


def test_the_split_sieve_repeated_gives_one_point():
    result = judge(stage([2], [50], dry=100), stage([2, 0.075], [0, 45], dry=50))
    assert (sizes(result), passing(result)) == ([2, 0.075], [50, 5])


def test_stages_that_overlap_are_held():
    whole = stage(NEST, [20, 60, 100], pan=20, dry=200)
    assert judge(whole, whole).qc_status == "review"


def test_blank_sieves():
    nest = [9.5, *NEST]
    result = judge(stage(nest, [None, 20, None, 70], pan=10, dry=100))
    assert (passing(result), result.qc_status) == ([100, 80, None, 10], "warn")
    assert judge(stage(nest, [None, 20, None, 40], pan=10, dry=100)).qc_status == "review"


catches = st.lists(st.integers(1, 5000), min_size=3, max_size=8)
quick = settings(max_examples=30)


def single(masses, scale=1.0):
    *held, pan = (grams * scale for grams in masses)
    nest = [32 / 2**index for index in range(len(held))]
    return nest, held, {"pan": pan, "dry": sum(held) + pan}


@quick
@given(catches, st.data(), st.floats(0.01, 1))
def test_splitting_leaves_the_curve_unchanged(masses, data, share):
    nest, held, ends = single(masses)
    cut = data.draw(st.integers(1, len(nest) - 1))
    rest = sum(masses[cut:])
    coarse = stage(nest[:cut], held[:cut], pan=rest, dry=ends["dry"])
    fine = stage(
        nest[cut:], [g * share for g in held[cut:]], pan=masses[-1] * share, dry=rest * share
    )
    assert passing(judge(coarse, fine)) == approx(passing(judge(stage(nest, held, **ends))))


@quick
@given(catches, st.sampled_from([0.001, 453.59237, 1000]))
def test_mass_unit_and_cumulative_form_leave_the_curve_unchanged(masses, scale):
    expected = [100 * sum(masses[i + 1 :]) / sum(masses) for i in range(len(masses) - 1)]
    nest, held, ends = single(masses, scale)
    running = [sum(held[: i + 1]) for i in range(len(held))]
    assert passing(judge(stage(nest, held, **ends))) == approx(expected)
    assert passing(judge(stage(nest, cumulative=running, **ends))) == approx(expected)
