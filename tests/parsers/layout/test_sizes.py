import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsers.layout.dates import read_dates
from parsers.layout.sizes import parse_size, size_from_date, to_mm

NAMES = {
    19.0: ['3/4"', "¾ in.", "3/4", "3/4-in.", "3/4''", "0.75 in", "19 mm", "1,9 cm", "4-Mar"],
    37.5: ["1 1/2", "1-1/2", '1½"', "1 ½ in", '1.5"', '1.1/2"'],
    4.75: ["#4", "No. 4", "Nº 4", "N°4", "4 mesh", "4,75 mm", "No. 4 (4.75 mm)", "4,750 µm"],
    0.075: ["No. 200", "# 200", "75 µm", "75 μm", "75um", "75 micron", ".075mm", "#200 0.075"],
    0.25: ["2 phi", "2,0 φ"],
}


@pytest.mark.parametrize(("size_mm", "text"), [(s, t) for s, texts in NAMES.items() for t in texts])
def test_sieve_names(size_mm, text):
    name = parse_size(text)
    assert to_mm(name.number, name.unit) == size_mm


@pytest.mark.parametrize("text", ["", "D50", "No. 201", "20 g", "24-0181", "8:30", "B-4"])
def test_what_is_no_size(text):
    assert parse_size(text) is None


@pytest.mark.parametrize(
    ("day", "inches"), [((2024, 3, 4), 0.75), ((2024, 8, 3), 0.375), ((2002, 1, 1), 1.5)]
)
def test_a_spreadsheets_date_is_the_fraction_typed(day, inches):
    assert size_from_date(dt.date(*day)).number == inches


@given(st.text("0123456789 .,/-#<>()\"'Nnomµiφ¾", max_size=20))
def test_any_text_is_a_positive_size_or_none(text):
    if name := parse_size(text):
        size = to_mm(name.number, name.unit or "mm")
        assert size is None or size > 0


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-25",
        "25/03/2024",
        "3/25/24",
        "25.3.2024",
        "March 25, 2024",
        "25 mars 2024",
        "20240325",
    ],
)
def test_dates(text):
    assert read_dates(text) == [dt.date(2024, 3, 25)]
