"""A random test in a random layout, language, unit, format and encoding gives its curve back."""

import pytest

from fixtures.layouts import ERRORS, random_case
from fixtures.saving import FORMATS, save_case
from tests.parsers.answers import assert_answers, read

CASES_A_FORMAT = 25


def seeds_of(file_format, count):
    first = 1000 * list(FORMATS).index(file_format)
    return range(first, first + count)


def check(case, file_format):
    try:
        assert_answers(read(save_case(case, file_format)), case.answers)
    except AssertionError as error:
        error.add_note(f"case {case}")
        raise


@pytest.mark.parametrize("file_format", FORMATS)
def test_a_sound_test_comes_back(file_format):
    for seed in seeds_of(file_format, CASES_A_FORMAT):
        check(random_case(seed), file_format)


@pytest.mark.parametrize("file_format", FORMATS)
@pytest.mark.parametrize("error", ERRORS)
def test_a_labs_error_comes_back_as_a_failure(file_format, error):
    for seed in seeds_of(file_format, 2):
        check(random_case(seed, error=error), file_format)
