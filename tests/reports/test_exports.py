"""Parquet, CSV, workbook and AGS4 exports."""

import csv
import zipfile

import openpyxl
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_ags4 import AGS4

from fixtures.write import FILES, FOLDER
from reports.ags4_format import field_text
from reports.safe_text import starts_like_formula
from tests.gradation.sheets import raw, stage
from tests.reports.stock import HOSTILE, PASSING, SIZES, rows, run, sieved, stock

READERS = {
    "parquet": pl.read_parquet,
    "csv": pl.read_csv,
    "xlsx": lambda path: pl.read_excel(path, sheet_name="curves", engine="openpyxl"),
}


def broken_rules(path):
    found = AGS4.check_file(str(path))
    return {rule: why for rule, why in found.items() if "Rule" in rule and "FYI" not in rule}


def curves_in(warehouse):
    sql = "SELECT sample_id, size_mm, percent_passing FROM accepted_curves ORDER BY 1, 2 DESC"
    return rows(warehouse, sql)


@pytest.mark.parametrize("extension", READERS)
def test_an_export_holds_each_accepted_test_once(morning, tmp_path, extension):
    out = tmp_path / "new folder" / f"curves.{extension}"
    result = run(morning, "export", "--out", out)
    found = READERS[extension](out)
    assert set(found["sample_id"]) == {"P-1", "P-2", "W-1"}
    curve = found.filter(sample_id="P-1")
    assert (curve["size_mm"].to_list(), curve["percent_passing"].to_list()) == (SIZES, PASSING)
    assert "3 tests" in result.stdout and "not accepted: 5 tests" in result.stderr


def test_more_is_exported_only_when_asked_for(morning, tmp_path):
    out = tmp_path / "out.csv"
    run(morning, "export", "--out", out, "--all", "--table", "results")
    assert pl.read_csv(out).height == 8
    run(morning, "export", "--out", out, "--status", "fail", "--table", "closure")
    losses = pl.read_csv(out).select("sample_id", "loss_percent", "accepted").rows()
    assert losses == [("F-1", 2, False), ("F-2", -2, False)]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["out.json"], "end it in .parquet, .csv, .xlsx, .ags"),
        (["out.csv", "--lab", "Nort Lab"], "no lab 'Nort Lab'"),
        (["out.ags", "--table", "flags"], "AGS4 holds curves"),
        (["out.ags", "--sample", "F-1"], "may not be empty"),
    ],
)
def test_a_refused_export_leaves_the_old_file(morning, tmp_path, words, cause):
    out = tmp_path / words[0]
    out.write_text("yesterday's")
    assert cause in run(morning, "export", "--out", out, *words[1:], exit_code=2).stderr
    assert [each.read_text() for each in tmp_path.iterdir()] == ["yesterday's"]


def test_hostile_text_is_kept_to_the_letter_in_typed_formats(hostile, tmp_path):
    for extension in ("parquet", "xlsx"):
        out = tmp_path / f"out.{extension}"
        run(hostile, "export", "--all", "--out", out)
        assert set(READERS[extension](out)["sample_id"]) == set(HOSTILE)
    book = openpyxl.load_workbook(out)
    assert book.sheetnames == ["curves", "results", "closure", "flags"]
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == "=1+1"]
    assert cells and all(cell.data_type == "s" and cell.quotePrefix for cell in cells)
    with zipfile.ZipFile(out) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())


@pytest.mark.parametrize("name", ["curves.csv", "flags.csv", "curves.ags"])
def test_no_field_of_a_text_export_starts_like_a_formula(hostile, tmp_path, name):
    out = tmp_path / name
    run(hostile, "export", "--all", "--table", out.stem, "--out", out)
    with out.open(newline="", encoding="utf-8") as file:
        fields = {field for row in csv.reader(file) for field in row}
    assert {"'=1+1", "'@SUM(A1)", "'-2+3", HOSTILE[0], HOSTILE[-1]} <= fields
    assert {field for field in fields if field[:1] in tuple("=+-@")} <= {"+"}  # TRAN_RCON
    assert out.suffix != ".ags" or broken_rules(out) == {}


def test_cooper_creek_as_ags4_breaks_no_rule_and_reads_back(tmp_path):
    name, out = "cooper-creek.xlsx", tmp_path / "cooper-creek.ags"
    first = stock(tmp_path / "first.duckdb", {name: (FOLDER / name).read_bytes()})
    run(first, "export", "--out", out)
    assert broken_rules(out) == {}
    run(tmp_path / "again.duckdb", "ingest", out, "--direct", "--workers", 1)
    answers = FILES[name].lay_out()[1]
    expected = [(each.sample_id, *point) for each in answers for point in each.points]
    assert len(expected) == 64
    assert curves_in(tmp_path / "again.duckdb") == [
        (sample_id, size_mm, pytest.approx(percent, abs=0.00501))
        for sample_id, size_mm, percent in expected
    ]


def test_ags4_keeps_awkward_tests_apart(tmp_path):
    tests = [
        sieved("Ø1", boring="B1", depth_top=10, depth_unit="ft", description="Grès,\n“fin”"),
        sieved("O1", pan=51, boring="B1", depth_top=10, depth_unit="ft"),
        sieved("O1", pan=52, boring="B1", depth_top=10, depth_unit="ft"),
        sieved(None, project="Other", depth_top=3),
        raw(stage([1.004, 1.001, 0.5], passing=[100, 90, 40]), sample_id="close"),
    ]
    out = tmp_path / "out.ags"
    result = run(stock(tmp_path / "first.duckdb", {"a.xlsx": tests}), "export", "--out", out)
    assert broken_rules(out) == {}
    assert "4SF" in result.stderr and "respelt" in result.stderr
    again = stock(tmp_path / "again.duckdb", {"out.ags": out.read_bytes()})
    assert rows(again, "SELECT count(*), max(depth_top) FROM tests") == [(5, 3.05)]
    assert len(curves_in(again)) == 4 * 4 + 3


@given(st.text("a1 =+-@'\"\t\r\n\x00\x7f\x85\u0301\u202e＝−–±é½砂🙂", max_size=6))
def test_any_text_becomes_one_line_of_ascii_that_is_no_formula(text):
    field = field_text(text)
    assert field.isascii() and field.isprintable()
    assert field == "+" or not starts_like_formula(field)
