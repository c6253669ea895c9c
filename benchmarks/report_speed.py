"""How long the QC report takes to write, open and filter, beside plain tables of the same rows.

python -m benchmarks.report_speed [TESTS]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

from fixtures.layouts import random_case
from fixtures.writers import to_xlsx
from parsers.deliverable import read_deliverable
from reports.html import write_report, write_run_report
from reports.selection import Selection
from schemas.options import ReadOptions
from schemas.raw import RawTest
from tests.reports.browser import launch
from tests.reports.stock import stock
from warehouse.connection import reading

_PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def generated_files(count: int) -> dict[str, list[RawTest]]:
    """One test a file. One file in six has a closure error, if its layout can show one."""
    tests: list[RawTest] = []
    for seed in range(120):
        case = random_case(seed, error="closure" if seed % 6 == 0 else None)
        tests += read_deliverable("case.xlsx", to_xlsx(case.sheets), ReadOptions()).tests
    return {f"{number}.xlsx": [tests[number % len(tests)]] for number in range(count)}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main(count: int, folder: Path) -> None:
    warehouse = stock(folder / "warehouse.duckdb", generated_files(count))
    ours, plain = folder / "report.html", folder / "plain.html"
    with reading(warehouse) as db:
        print(dict(db.sql("SELECT qc_status, count(*) FROM tests GROUP BY ALL").fetchall()))
        views = ("tests", "gradation", "closure", "qc_flags")
        peer_s = seconds(
            lambda: plain.write_text("".join(db.sql(f"FROM {v}").df().to_html() for v in views))
        )
        write_s = seconds(lambda: write_report(db, Selection(), ours, warehouse, count))
        run_s = seconds(lambda: write_run_report(db, 1, folder / "run.html", warehouse))
        plain.write_text(db.sql("FROM tests").df().to_html())
    print(f"write: {write_s:.2f} s, {ours.stat().st_size / 1e6:.1f} MB")
    print(f"  {write_s / peer_s:.2f} of pandas.to_html on {', '.join(views)} ({peer_s:.1f} s)")
    print(f"write a run's report: {run_s:.2f} s")
    with sync_playwright() as playwright, launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        open_s = seconds(lambda: (page.goto(ours.as_uri()), page.evaluate(_PAINTED)))
        actions = {
            "filter by status": "document.querySelector('[data-status=pass]').click()",
            "open a test": "document.querySelectorAll('.row')[50].click()",
        }
        for name, action in actions.items():
            print(f"{name}: {seconds(lambda a=action: page.evaluate(f'{a}; {_PAINTED}')):.3f} s")
        peer_s = seconds(
            lambda: (page.goto(plain.as_uri(), timeout=300_000), page.evaluate(_PAINTED))
        )
    print(f"open: {open_s:.2f} s")
    print(f"  {open_s / peer_s:.2f} of a plain table of `tests` alone ({peer_s:.1f} s)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 5_000, Path(temporary))
