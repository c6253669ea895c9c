"""A slip of the hand in any cell of a form never crashes its reading."""

import random

import pytest

from gradation.evaluate import evaluate
from parsers.deliverable import read_deliverable
from schemas.options import ReadOptions
from schemas.qc_settings import QcSettings
from tests.methods.files import as_csv
from tests.methods.hydrometer_sheets import HELD, RIGHT

SLIPS = ["", "0", "-1", "1e9", '"', "?", "0:00", "99:59", "1/0 min", "L = 0 - 0 R", "Cm =", "#4"]


@pytest.mark.parametrize("seed", range(3))
def test_damage_gives_a_verdict(seed):
    dice = random.Random(seed)
    for text in (*RIGHT.values(), *HELD.values()):
        rows = [line.split("|") for line in text.splitlines()]
        for row in dice.sample(rows, 3):
            row[dice.randrange(len(row))] = dice.choice(SLIPS)
        damaged = "\n".join(map("|".join, rows))
        found = read_deliverable("damaged.csv", as_csv(damaged), ReadOptions())
        assert found.status != "rejected", (damaged, found.message)
        for test in found.tests:
            result = evaluate(test, QcSettings())
            assert result.points or result.qc_status == "review", damaged
