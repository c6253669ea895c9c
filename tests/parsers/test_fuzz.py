"""Damaged text never breaks our own parsers. `FUZZ_ROUNDS=50000` makes a long run of it."""

import os
from random import Random

import pytest

from fixtures.layouts import random_case
from fixtures.writers import to_aligned_text, to_csv
from parsers.layout.sizes import parse_size, to_mm
from tests.parsers.answers import judged, read
from tests.parsers.exchange.samples import AGS3, AGS4, diggs, hydrometer, sieving, specimen

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
PIECES = [
    *'",;\t\n|/#<>%-.:0 \0µ½²٣',
    *("0", "-1", "1e99", "1e-99", "9" * 400, "nan", "0/0", "1/0", "   ", "Pan", "Total", "No. "),
    *(" mm", " phi", "25:61", "31/02/2024", '"DATA"', '"<CONT>"', '"**GRAD"', "#REF!", "sep="),
]
DIGGS = diggs(
    specimen(500),
    sieving(98, percentPassing="% 90 70 40 20", weightRetained="gf 50 100 150 100"),
    hydrometer(elapsedTime="min 2 30", hydrometerReading="g/L 45 30", temperature="degC 20 20"),
)
SIZE_NAMES = ['1 1/2"', "¾ in.", "No. 200 (75 µm)", "0,063-0,125 mm", "<63", "4-Mar", "-1.5 phi"]
TEXTS = {
    "delimited": lambda seed: to_csv(random_case(seed).sheets, ",;\t"[seed % 3]).decode(),
    "aligned": lambda seed: to_aligned_text(random_case(seed).sheets).decode(),
    "ags": lambda seed: (AGS3, AGS4)[seed % 2],
    "diggs": lambda _: DIGGS,
}


def damaged(text, random):
    for _ in range(random.randint(1, 6)):
        digits = [at for at, character in enumerate(text) if character.isdigit()]
        start = random.choice(digits if digits and random.random() < 0.6 else range(len(text) + 1))
        end = start + random.choice((0, 1, 1, 2, 5, 40))
        copied = text[random.randint(0, len(text)) :][: random.randint(1, 80)]
        text = text[:start] + random.choice(("", copied, *random.sample(PIECES, 3))) + text[end:]
    return text


@pytest.mark.parametrize("kind", TEXTS)
def test_a_damaged_file_is_read_or_refused_for_a_reason(kind):
    for seed in range(ROUNDS):
        found = read(damaged(TEXTS[kind](seed), Random(seed)))
        # The catch-all's words: they stand for an exception that no reader foresaw.
        assert "damaged or could not be read" not in (found.message or ""), seed
        assert found.message or found.status == "loaded", seed
        for test in found.tests:
            judged(test)


def test_a_damaged_sieve_name_is_a_size_or_none():
    random = Random(0)
    for _ in range(20 * ROUNDS):
        text = damaged(random.choice(SIZE_NAMES), random)
        if name := parse_size(text):
            size_mm = to_mm(name.number, name.unit or "mm")
            assert size_mm is None or 0 < size_mm < 1e6, text
