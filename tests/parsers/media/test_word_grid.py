"""Words and rules, pictured as text: a character is 5 wide, and a line 10 high and 16 apart."""

import re

from parsers.media.word_grid import Word, words_to_grid
from tests.parsers.answers import rows_of


def arranged(picture):
    """`|` and a line of `-` are rules. A line that starts with `^` is set close under the last."""
    words, rules, top = [], [], 0
    for line in picture.strip("\n").splitlines():
        if set(line) == {"-"}:
            rules.append((0, top + 13, 5 * len(line), top + 13))
            continue
        top += 11 if line.startswith("^") else 16
        for match in re.finditer(r"\||[^\s|^]+", line):
            left, right = 5 * match.start(), 5 * match.end()
            if match[0] == "|":
                rules.append((left, top - 3, left, top + 13))
            else:
                words.append(Word(match[0], (left, top, right, top + 10)))
    return rows_of(words_to_grid(words, rules, "scan"))


def test_a_blank_cell_keeps_its_neighbours_in_their_columns():
    assert arranged("""
Sieve    Mass   Passing
No. 4    12.5      95.0
No. 10             80.0
Pan      33.0
""") == ["Sieve|Mass|Passing", "No. 4|12.5|95.0", "No. 10||80.0", "Pan|33.0"]


def test_labels_set_left_and_sizes_set_right_are_one_column():
    assert arranged("""
Opening of the sieve (mm)     Mass
                     4.75     12.5
                        2     40.0
                    0.425     33.0
Pan                            8.0
Total                         93.5
""")[3:5] == ["0.425|33.0", "Pan|8.0"]


def test_what_stands_between_the_same_rules_is_one_column():
    assert arranged("""
| Size          | Mass | Passing |
| 4.75          | 12.5 |    95.0 |
| 2             | 40.0 |    80.0 |
|         0.425 | 33.0 |
|         0.075 |  8.0 |
""")[2:4] == ["2|40.0|80.0", "0.425|33.0"]


def test_a_title_block_does_not_shape_the_tables_columns():
    assert arranged("""
Project    Weir      Depth    8.7
Sample     A         Date     24/01/2024
Sieve      Percent passing    Limits
No. 4                 96.3
No. 10                92.1    80 - 100
No. 40                20.7    10 - 30
""")[2:5] == ["Sieve|Percent passing|Limits", "No. 4|96.3", "No. 10|92.1|80 - 100"]


def test_headings_set_left_go_with_the_numbers_set_right_of_them():
    assert arranged("""
Project:   Weir       Sample:                   B-2
Sieve      Passing          Lower        Upper
No. 4                 96.3           90         100
No. 10                92.1           85         100
No. 40                20.7           10          30
""")[1:3] == ["Sieve|Passing|Lower|Upper", "No. 4|96.3|90|100"]


def test_a_heading_wraps_in_its_ruled_cell_whatever_stands_beside_it():
    rows = arranged("""
------------------------
|          | Mass      |        Legend
| Sieve    | retained  |
------------------------
| No. 4    |      12.5 |
| No. 10   |      40.0 |
| No. 40   |      33.0 |
------------------------
""")
    assert rows[-4:] == ["Sieve|Mass retained", "No. 4|12.5", "No. 10|40.0", "No. 40|33.0"]


def test_an_unruled_label_wraps_closer_than_rows_stand():
    assert arranged("""
 No. 4            12.5
 No. 10           40.0
 No. 40           33.0
 Dry mass
^after washing    93.5
""")[3:] == ["Dry mass after washing|93.5"]


def test_a_wrapped_label_alone_on_its_page():
    assert arranged(" Dry mass of\n^sample        93.5") == ["Dry mass of sample|93.5"]


def test_a_title_close_above_a_fact_is_not_its_label():
    assert arranged("""
 Sieve analysis
^Sample           12
 No. 4          12.5
 No. 10         40.0
 No. 40         33.0
""")[:2] == ["Sieve analysis", "Sample|12"]


def test_numbers_one_space_apart_are_cells_but_for_digit_groups():
    assert arranged("4.75 12.5 95.0\n\nSum  1 234,5") == ["4.75|12.5|95.0", "Sum|1 234,5"]
