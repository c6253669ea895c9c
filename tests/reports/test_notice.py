"""What goes back to the lab."""

import openpyxl

from gradation.rules import RULES
from reports.notice import REQUESTS
from tests.reports.stock import HOSTILE, run, sieved, stock


def words(result):
    return " ".join(result.stdout.split())


def test_a_notice_gives_the_test_its_cells_the_arithmetic_and_what_to_do(morning):
    notice = words(run(morning, "notice", "--file", "north.xlsx"))
    assert "QC notice for north.xlsx Lab: North Lab" in notice
    assert "1. Failed: sample F-1" in notice
    assert "Loss = 100 × (500 − 490) / 500 = 2 %." in notice
    assert "Initial dry mass, stage 1: 500 (sheet Sieve, cell B10)" in notice
    assert "sieve again" in notice
    assert "H-1" not in notice and "P-1" not in notice


def test_warnings_go_only_when_asked_for(morning):
    assert "W-1" not in words(run(morning, "notice"))
    assert "Warning: sample W-1" in words(run(morning, "notice", "--warnings"))


def test_decisions_change_what_goes_back(warehouse):
    run(warehouse, "review", "accept", "F-1", "--by", "QC desk", "--why", "spilt after weighing")
    assert "nothing to send" in run(warehouse, "notice", "--lab", "north lab").stderr
    run(warehouse, "review", "reject", "H-1", "--by", "QC desk", "--why", "illegible")
    notice = words(run(warehouse, "notice", "--lab", "north lab"))
    assert "Rejected by QC desk: illegible" in notice and "Failed" not in notice


def test_a_folder_gets_a_workbook_for_each_file(morning, tmp_path):
    run(morning, "notice", "--out", tmp_path)
    names = sorted(each.name for each in tmp_path.iterdir())
    assert names == ["notice-north.xlsx", "notice-south.xlsx", "notice-torn.xlsx"]
    *_, last = openpyxl.load_workbook(tmp_path / "notice-south.xlsx").active.values
    assert last[:2] == ("F-2", "Failed") and "(500 − 510) / 500 = -2 %" in last[3]
    refused = run(morning, "notice", "--out", tmp_path / "one.xlsx", exit_code=2)
    assert "3 files need a notice" in refused.stderr


def test_files_of_one_name_do_not_overwrite_each_others_notice(tmp_path):
    files = {"a/results.xlsx": [sieved("A", pan=40)], "b/Results.csv": [sieved("B", pan=30)]}
    warehouse = stock(tmp_path / "w.duckdb", files)
    run(warehouse, "notice", "--out", tmp_path / "out", "--format", "text")
    assert len({each.name.lower() for each in (tmp_path / "out").glob("*.txt")}) == 2


def test_hostile_text_stays_text(hostile, tmp_path):
    run(hostile, "notice", "--out", tmp_path)
    sheets = [openpyxl.load_workbook(path).active for path in tmp_path.iterdir()]
    cells = [cell for sheet in sheets for row in sheet for cell in row if cell.value]
    assert len(sheets) == 2 * len(HOSTILE)
    assert set(HOSTILE) <= {cell.value for cell in cells}
    assert {cell.data_type for cell in cells} == {"s"}
    lines = run(hostile, "notice").stdout.splitlines()
    assert not [line for line in lines if line.lstrip()[:1] in tuple("=+-@")]


def test_requests_are_for_rules_that_exist():
    assert REQUESTS.keys() <= RULES.keys()
