import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from parsers.numbers import decimal_mark_of, decimals_of, read_number


@pytest.mark.parametrize(
    ("text", "mark", "expected"),
    [
        ("1,234.50", ".", (1234.5, 2, False)),
        ("1.234,5", ",", (1234.5, 1, False)),
        ("12 345,6 %", ",", (12345.6, 1, True)),
        ("1'234.5", ".", (1234.5, 1, False)),
        ("−.25", ".", (-0.25, 2, False)),
        ("7.5E-2", ".", (0.075, 3, False)),
        ("12,34", ".", None),
        ("1.2.3", ".", None),
        ("nan", ".", None),
    ],
)
def test_numbers_as_people_type_them(text, mark, expected):
    assert read_number(text, mark) == expected


def test_only_unambiguous_texts_settle_the_decimal_mark():
    assert decimal_mark_of(["1,250", "2,600"]) is None
    assert decimal_mark_of(["1,250", "0,5"]) == ","
    assert decimal_mark_of(["1,250", "0.5"]) == "."


def test_binary_noise_is_not_precision():
    assert decimals_of(0.1 + 0.2) == 1


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 10**9), st.integers(1, 4), st.sampled_from([".,", ",.", ", "]))
def test_a_formatted_number_reads_back(digits, places, marks):
    value = digits / 10**places
    text = f"{value:,.{places}f}".translate(str.maketrans(".,", marks))
    assert read_number(text, marks[0]) == (value, places, False)
