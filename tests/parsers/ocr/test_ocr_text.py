"""Text from someone else's OCR: single spaces between cells, and no image to look at."""

from tests.parsers.answers import read
from tests.parsers.ocr import bench
from tests.parsers.ocr.bench import doubted, outcomes, repairs


def read_text(misread, **changes):
    lines = (" ".join(misread.get(cell, cell) for cell in row) for row in bench.rows(**changes))
    return read("\n".join(line.strip() for line in lines)).tests


def test_clean_text_is_read_with_a_word_of_caution():
    tests = read_text({})
    assert outcomes(tests) == ["right"]
    assert any("no image" in note.message for note in tests[0].notes)


def test_a_lost_point_is_restored_and_recorded():
    tests = read_text({"143.5": "1435"})
    assert outcomes(tests) == ["right"] and repairs(tests[0]) == [("1435", "143.5")]


def test_a_letter_for_a_digit_is_undone():
    assert outcomes(read_text({"88.0": "88.O", "61.5": "6l.5"})) == ["right"]


def test_a_broken_closure_is_neither_repaired_nor_blamed_on_the_lab():
    tests = read_text({"22.0": "12.0"})
    assert outcomes(tests) == ["held"]
    assert doubted(tests[0]) and not repairs(tests[0])
