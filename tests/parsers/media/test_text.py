"""Text files as people and programs save them."""

import re

import pytest

from fixtures.writers import to_aligned_text, to_csv
from schemas.profile import Profile
from tests.parsers.answers import assert_answers, grids, judged, messages, read, rows_of
from tests.parsers.bench_sheet import ANSWERS, CSV, SHEETS

SEMICOLONS = re.sub(r"(\d)\.(\d)", r"\1,\2", to_csv(SHEETS, ";").decode())
ALIGNED = to_aligned_text(SHEETS).decode()
SAVED = {
    "semicolons and decimal commas": SEMICOLONS,
    "tabs": to_csv(SHEETS, "\t"),
    "bars": to_csv(SHEETS, "|"),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "thousands with commas": CSV.replace("2500.0", '"2,500.0"').replace("1249.5", '"1,249.5"'),
    "thousands with stops": SEMICOLONS.replace("2500", "2.500").replace("1249", "1.249"),
    "thousands with spaces": SEMICOLONS.replace("2500", "2\u00a0500").replace("1249", "1 249"),
    "old Mac line ends": CSV.replace("\r\n", "\r"),
    "DOS end of file": CSV + "\x1a",
    "stray spaces": CSV.replace(",", " ,  ").replace('" ,', '",'),
    "title and empty rows": "Quarry laboratory\n,,\n\n" + CSV + ",,\n,,\n",
    "empty columns": "\n".join(f",{line},," for line in CSV.splitlines()),
    "unquoted inch marks": CSV.replace('"3/4"""', '3/4"').replace('"3/8"""', '3/8"'),
    "fractions saved as dates": CSV.replace('"3/4"""', "4-Mar").replace('"3/8"""', "8-Mar"),
    "an id kept as a formula": CSV.replace("Sø-08", '="Sø-08"'),
    "invisible characters": CSV.replace("250.5", "\u200b250.5\u00ad"),
    "full-width digits": CSV.replace("250.5", "２５０．５"),
    "one byte of another encoding": CSV.encode().replace("ø".encode(), b"\xf8"),
    "aligned": ALIGNED,
    "aligned with no-break spaces": ALIGNED.replace(" ", "\u00a0"),
    "aligned with decimal commas": re.sub(r"(\d)\.(\d)", r"\1,\2", ALIGNED),
    "boxed": "".join(f"| {re.sub('   +', ' | ', line)} |\n" for line in ALIGNED.splitlines()),
}


@pytest.mark.parametrize("way", SAVED)
def test_it_reads_as_the_clean_file(way):
    assert_answers(read(SAVED[way]), ANSWERS)


@pytest.mark.parametrize("name", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_guess(name):
    found = read(CSV.encode(name))
    assert_answers(found, ANSWERS)
    assert "Unicode" not in messages(found.tests[0])


@pytest.mark.parametrize("page", ["cp1252", "cp850", "mac_roman"])
def test_a_code_page_is_guessed_and_named(page):
    data = CSV.replace("Sample,", "Échantillon,").encode(page)
    found = read(data)
    assert_answers(found, ANSWERS)
    assert page in messages(found.tests[0])


def test_a_profile_names_the_code_page():
    data = CSV.replace("Sø-08", "Łódź 1").replace("75 µm", "No. 200").encode("cp1250")
    [test] = read(data, "a.csv", profiles=[Profile(match_path="*.csv", encoding="cp1250")]).tests
    assert test.sample.sample_id == "Łódź 1"


def test_an_accent_stored_apart_gives_the_same_id():
    assert read(CSV.replace("Sø-08", "Re\u0301-1")).tests[0].sample.sample_id == "R\u00e9-1"


def test_an_id_keeps_its_leading_zeros():
    assert read(CSV.replace("Sø-08", "008")).tests[0].sample.sample_id == "008"


def test_a_comma_that_could_be_either_mark_holds_the_test():
    [test] = read("Sieve;Mass retained (g)\nNo. 4;1,250\nNo. 10;900\nNo. 40;2,500\nPan;80").tests
    assert judged(test).qc_status == "review" and "decimal_mark" in messages(test)


def test_an_error_cell_saved_as_text_is_named():
    [test] = read(CSV.replace("250.5", "#REF!")).tests
    assert judged(test).qc_status == "review" and "#REF!" in messages(test)


def test_ranges_do_not_make_a_tsv_look_like_prose():
    text = "Sieve\tPassing\tLimits\n#4\t81\t70 - 90\n#10\t61\t50 - 70\n#20\t34\t25 - 45"
    assert (read(text).format, rows_of(grids(text)[0])[1]) == ("tsv", "#4|81|70 - 90")


def test_decimal_commas_do_not_split_aligned_text():
    text = "Fração     % retida\n4,75-9,5      12,75\n0,85-4,75     56,14\n0,25-0,85     31,11"
    assert rows_of(grids(text)[0])[1] == "4,75-9,5|12,75"


def test_an_indented_heading_stands_over_its_columns():
    text = "       Mass retained\nSample  2 mm  1 mm\nA         10    20\nB         30    40"
    assert rows_of(grids(text.replace(" Mass", "  Mass"))[0])[0] == "|Mass retained"


@pytest.mark.parametrize("gap", [",", "\t", " "])
def test_headings_of_a_table_with_row_names_move_over(gap):
    text = '"A","B"\n"2",90,80\n"1",60,50\n"0.5",20,10\n'.replace(",", gap)
    [grid] = grids(text)
    assert rows_of(grid)[:2] == ["|A|B", "2|90|80"] and "one short" in grid.assumptions[0]


def test_moved_headings_are_a_warning():
    text = 'size_mm,percent_passing\n"1",2,90\n"2",1,60\n"3",0.5,20\n'
    [test] = read(text).tests
    assert judged(test).qc_status == "warn" and "one short" in messages(test)


def test_a_comma_at_the_end_of_each_row_moves_nothing():
    assert rows_of(grids("size,A\n2,90,\n1,60,\n0.5,20,")[0])[:2] == ["size|A", "2|90"]


def test_an_html_table_under_the_name_xls():
    html = """<html><style>td {x: 1}</style><h1>Results</h1><table>
        <tr><th rowspan=2>Sieve<th colspan=2>Percent passing<tr><th>A<th>B
        <tr><td>No.&nbsp;4<td>90<td>80</table>"""
    [grid] = grids(html)
    assert rows_of(grid) == ["Results", "Sieve|Percent passing", "|A|B", "No. 4|90|80"]
    assert (read(html, "a.xls").format, grid.merged) == ("html", [(1, 0, 2, 0), (1, 1, 1, 2)])
