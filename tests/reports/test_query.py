"""`sievehouse query`, and how rows are printed."""

import csv
import io
import json

import pytest

from reports.listing import print_rows
from tests.reports.stock import HOSTILE, run

LOSSES = "SELECT sample_id, loss_percent FROM closure WHERE NOT passed ORDER BY 1"


def test_a_table_lines_up(morning):
    assert run(morning, "query", LOSSES).stdout.splitlines() == [
        "sample_id  loss_percent",
        "---------  ------------",
        "F-1                   2",
        "F-2                  -2",
        "H-1                   2",
    ]


def test_sql_may_come_on_standard_input(morning, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(LOSSES))
    printed = run(morning, "query", "-", "--format", "csv").stdout
    assert printed.splitlines()[:3] == ["sample_id,loss_percent", "F-1,2.0", "F-2,-2.0"]


def test_json_holds_every_type_and_every_column(morning):
    sql = """SELECT 1 / 3 AS a, 1.5 AS a, 'nan'::DOUBLE AS b, DATE '2024-05-14' AS c, [1, 2] AS d,
        '{"x": 1}'::JSON AS e, 'png'::BLOB AS f, NULL AS g"""
    assert json.loads(run(morning, "query", sql, "--format", "json").stdout) == [
        {"a": 1 / 3, "a_1": 1.5, "b": None, "c": "2024-05-14", "d": [1, 2], "e": {"x": 1}}
        | {"f": "cG5n", "g": None}
    ]
    assert (
        json.loads(run(morning, "query", "FROM tests WHERE false", "--format", "json").stdout) == []
    )


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("DROP VIEW tests", "only reads"),
        ("FROM test", "SHOW TABLES"),
        ("SELEC 1", "syntax error"),
        ("SELECT sample_id::INTEGER FROM tests", "Conversion"),
        ("  ", "Give a query"),
    ],
)
def test_bad_sql_is_wrong_usage_and_changes_nothing(warehouse, sql, cause):
    before = warehouse.read_bytes()
    assert cause in run(warehouse, "query", sql, exit_code=2).stderr
    assert warehouse.read_bytes() == before


def test_a_missing_warehouse_is_not_made(tmp_path):
    result = run(tmp_path / "typo.duckdb", "query", "SELECT 1", exit_code=2)
    assert "no warehouse" in result.stderr and not any(tmp_path.iterdir())


def test_hostile_text_stays_text(hostile):
    sql = "SELECT DISTINCT sample_id FROM tests"
    records = json.loads(run(hostile, "query", sql, "--format", "json").stdout)
    assert {record["sample_id"] for record in records} == set(HOSTILE)
    assert set(run(hostile, "query", sql).stdout.splitlines()[2:]) == set(HOSTILE)
    printed = run(hostile, "query", sql, "--format", "csv").stdout
    assert ["'=1+1"] in list(csv.reader(io.StringIO(printed)))


def test_a_carriage_return_cannot_start_a_csv_row():
    out = io.StringIO(newline="")
    print_rows(["note"], [["a\r=1+1"]], "csv", out)
    assert list(csv.reader(io.StringIO(out.getvalue(), newline=""))) == [["note"], ["a\r=1+1"]]


def test_rows_too_wide_for_a_terminal_are_printed_as_records(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("COLUMNS", "40")
    out = Terminal()
    print_rows(["id", "message"], [["\x1b[2J7", "word " * 9], ["8", None]], "table", out)
    assert out.getvalue().splitlines() == [
        "id       [2J7",
        "message  word word word word word word",
        "         word word word",
        "",
        "id       8",
    ]
