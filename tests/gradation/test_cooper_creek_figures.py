"""The four Cooper Creek samples, against the laboratory's sheet and separate arithmetic."""

import pytest

from tests.gradation.sheets import judge, message, rules, stage

COARSE, MIDDLE = [75, 50, 37.5, 25, 19], [12.5, 9.5, 4.75]
FINE = [2.36, 2, 1.18, 0.6, 0.425, 0.3, 0.15, 0.075]
# Cumulative masses | printed percent passing | pan, total or after washing, initial, printed loss
SHEET = {
    "1765": [
        "798 3119 6615 11360 14634 | 97 90 79 63 53 | 16358 30992 31006 0.10",
        "1335 2024 3107 | 39 32 21 | 2041 5148 5153 0",
        "6.9 133.7 160.8 239.2 319.8 331.9 346.2 347 | 21 13 11 7 2 1 0 0 | 347.3 347.3 351.9 0.20",
    ],
    "1766": [
        "0 2408 5877 9439 11505 | 100 90 77 62 54 | 13571 25076 25083 0",
        "1245 1994 3341 | 41 33 18 | 1730 5071 5074 0",
        "199.9 219.3 288.9 331.7 343.1 350.3 357.8 361 | 8 7 4 2 1 1 0 0.30 | 362.2 362.2 366.1 0",
    ],
    "1767": [
        "1607 4600 7605 11397 13210 | 94 83 72 59 52 | 14287 27497 27527 0.11",
        "1104 1672 2954 | 41 36 23 | 2339 5293 5298 0.1",
        "176.7 204.5 290.8 352.1 366.3 374.3 382 385.2 | 13 11 6 2 1 1 0 .3 | 386.1 386.4 389.9 0",
    ],
    "1768": [
        "773 952 1604 2299 2726 2977 3044 3102 | 75 70 49 26 13 5 3 1 | 25.4 3127.4 3127.1 0",
        "14.7 17 22.1 24.3 24.5 24.6 24.7 24.8 | 0 0 0 0 0 0 0 0 | 24.8 24.9 25.4 4",
    ],
}


def evaluated(sample):
    stages = []
    nests = [COARSE + MIDDLE, FINE] if sample == "1768" else [COARSE, MIDDLE, FINE]
    for nest, line in zip(nests, SHEET[sample], strict=True):
        masses, printed, (pan, total, initial, loss) = (part.split() for part in line.split("|"))
        end = {"pan": pan, "reported_total_g": total}
        if nest is FINE:
            end = {"pan_cumulative": pan, "after_wash": total, "washed": True}
        stages.append(
            stage(
                nest,
                cumulative=masses,
                passing=printed,
                dry=initial,
                reported_loss_percent=loss,
                **end,
            )
        )
    return judge(*stages)


@pytest.mark.parametrize(
    ("sample", "passing", "losses", "flagged"),
    [
        (
            "1765",
            [52.80, 20.97, 13.00, 0.29],
            [0.045, 0.097, 0],
            {"implausible_step", "reported_loss_differs"},
        ),
        ("1766", [54.13, 18.49, 7.41, 0.26], [0.028, 0.059, 0], set()),
        ("1767", [52.01, 23.01, 10.94, 0.28], [0.109, 0.094, 0.078], set()),
        (
            "1768",
            [12.83, 0.80, 0.27, 0.02],
            [-0.010, 0.402],
            {"reported_loss_differs", "sample_too_small"},
        ),
    ],
)
def test_curve_losses_and_flags(sample, passing, losses, flagged):
    result = evaluated(sample)
    curve = {point.size_mm: point.percent_passing for point in result.points}
    assert len(curve) == 16
    assert [curve[size] for size in (19, 4.75, 2, 0.075)] == pytest.approx(passing, abs=0.005)
    assert [c.loss_percent for c in result.closures] == pytest.approx(losses, abs=0.0005)
    assert all(closure.passed for closure in result.closures)
    assert rules(result) == flagged
    assert result.qc_status == ("warn" if flagged else "pass")


def test_the_slip_on_no_8_points_at_its_cell():
    (flag,) = (f for f in evaluated("1765").flags if f.rule == "implausible_step")
    assert flag.reading_paths[0] == "stages.2.sieves.0.cumulative.net"
    assert "6.9 g" in flag.message


def test_the_printed_losses_are_quoted():
    assert "4 %" in message(evaluated("1768"), "reported_loss_differs")
    assert [f.rule for f in evaluated("1765").flags].count("reported_loss_differs") == 2
