"""One bench sheet of 500 g, small enough to check in the head."""

from fixtures.layouts import Answer, Sheet
from fixtures.scanner_cases import score
from schemas.readings import iter_written

SIEVES = ["No. 4", "No. 10", "No. 20", "No. 40", "No. 100", "No. 200"]
SIZES_MM = [4.75, 2.0, 0.85, 0.425, 0.15, 0.075]
RETAINED_G = ["24.5", "61.5", "117.0", "143.5", "88.0", "42.5"]
PASSING = ["95.1", "82.8", "59.4", "30.7", "13.1", "4.6"]


def rows(sample_id="B-17", pan_g="22.0", with_percentages=True):
    table = [
        ["Sieve", "Mass retained (g)", "Percent passing"],
        *map(list, zip(SIEVES, RETAINED_G, PASSING, strict=True)),
        ["Pan", pan_g, ""],
    ]
    width = 3 if with_percentages else 2
    title = [["Sample:", sample_id], ["Initial dry mass (g):", "500.0"], []]
    return title + [row[:width] for row in table]


def sheet(**changes):
    return Sheet("Bench", rows(**changes))


def answer(sample_id="B-17", loss_percent=0.2):
    points = list(zip(SIZES_MM, map(float, PASSING), strict=True))
    return Answer(sample_id, points, [loss_percent], "closure" if loss_percent > 1 else None)


def outcomes(tests, *answers):
    return [each.outcome for each in score(answers or [answer()], tests)]


def repairs(test):
    found = (written.repair for _, written in iter_written(test))
    return [(repair.original, repair.repaired) for repair in found if repair]


def doubted(test):
    return [written for _, written in iter_written(test) if written.doubt]
