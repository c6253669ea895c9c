"""The commands in docs/reports.md and docs/review.md, run on the sample deliverables."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from fixtures.write import FILES, FOLDER
from tests.reports.stock import rows, run, stock

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """Without the scan, which is slow to read and only repeats the workbook."""
    files = {name: (FOLDER / name).read_bytes() for name in FILES if "scan" not in name}
    return stock(tmp_path_factory.mktemp("samples") / "warehouse.duckdb", files)


@pytest.fixture
def follow(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(samples, tmp_path)

    def commands_of(page):
        blocks = re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
        commands = [shlex.split(line)[1:] for line in "".join(blocks).splitlines()]
        assert commands
        for words in commands:
            assert run(None, *words).stdout
            assert "--out" not in words or Path(words[words.index("--out") + 1]).exists()

    return commands_of


def test_the_reports_page(follow):
    follow("reports.md")
    assert [each.name for each in Path("notices").iterdir()] == ["notice-failed-closure.xlsx"]


def test_the_review_page(follow):
    follow("review.md")
    sql = "SELECT qc_status, loss_percent FROM tests JOIN closure USING (test_id, sample_id)"
    assert rows(Path("warehouse.duckdb"), f"{sql} WHERE sample_id = 'TP3-02'") == [("pass", 0.4)]
