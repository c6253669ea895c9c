"""`ingest --direct` of one-test workbooks, against `pandas.read_excel` only reading them.

    python -m benchmarks.ingest_speed [--files 5000] [--larger 50000] [--keep FOLDER]

Each is a command of its own, timed from start to exit. Wall time needs a quiet machine.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import duckdb
import psutil

from benchmarks.processes import peak_bytes_during
from fixtures.layouts import random_case
from fixtures.writers import to_xlsx

_FILES_A_FOLDER = 500
_PANDAS = """
import pathlib, sys, pandas
for folder in sys.argv[1:]:
    for path in pathlib.Path(folder).iterdir():
        pandas.read_excel(path, engine="openpyxl")
"""


class Cost(NamedTuple):
    wall_seconds: float
    cpu_seconds: float
    peak_mb: float  # of the command and its workers together


def write_workbook(seed: int, root: Path) -> None:
    path = root / f"{seed // _FILES_A_FOLDER:04}" / f"{seed:06}.xlsx"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(to_xlsx(random_case(seed, layout="bench_form").sheets))


def inbox_of(count: int, root: Path) -> list[Path]:
    with ProcessPoolExecutor() as pool:
        list(pool.map(write_workbook, range(count), [root] * count, chunksize=100))
    return [root / f"{number:04}" for number in range(count // _FILES_A_FOLDER)]


def measure(name: str, *command: object) -> Cost:
    def cpu_seconds() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    started, used = time.perf_counter(), cpu_seconds()
    process = psutil.Popen([sys.executable, *map(str, command)], stdout=subprocess.DEVNULL)
    peak_bytes = peak_bytes_during(process, [process])
    if process.returncode:
        sys.exit(f"{name} exited with {process.returncode}")
    cost = Cost(time.perf_counter() - started, cpu_seconds() - used, peak_bytes / 1e6)
    print(f"{name:<24}{cost[0]:9.1f}{cost[1]:9.1f}{cost[2]:9.0f}", flush=True)
    return cost


def ingest(name: str, folders: list[Path], warehouse: Path) -> Cost:
    cost = measure(
        name, "-m", "pipelines", "ingest", *folders, "--direct", "--warehouse", warehouse
    )
    with duckdb.connect(warehouse, read_only=True) as db:
        ((tests,),) = db.sql("SELECT count(*) FROM tests").fetchall()
    if tests != len(folders) * _FILES_A_FOLDER:
        print(f"  {tests:,} tests came of {len(folders) * _FILES_A_FOLDER:,} workbooks")
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=5_000, help="a multiple of 500")
    parser.add_argument("--larger", type=int, default=50_000, help="0 leaves it out")
    parser.add_argument("--keep", type=Path, help="keep the workbooks here for the next time")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        larger = inbox_of(max(given.files, given.larger), given.keep or scratch / "inbox")
        folders = larger[: given.files // _FILES_A_FOLDER]
        print(f"{f'{os.cpu_count()} cores':<24}{'wall s':>9}{'CPU s':>9}{'peak MB':>9}")
        pandas = measure(f"pandas, {given.files:,}", "-c", _PANDAS, *folders)
        first = ingest(f"ingest, {given.files:,}", folders, scratch / "small.duckdb")
        again = ingest("ingest, nothing new", folders, scratch / "small.duckdb")
        ratios = [
            ("ingest / pandas, wall time", first.wall_seconds / pandas.wall_seconds, 1),
            ("rerun / first, wall time", again.wall_seconds / first.wall_seconds, 0.1),
        ]
        if given.larger:
            large = ingest(f"ingest, {given.larger:,}", larger, scratch / "large.duckdb")
            growth = large.wall_seconds / first.wall_seconds
            ratios.append(("larger / first, wall time", growth, 1.2 * given.larger / given.files))
            ratios.append(("larger, peak GB", large.peak_mb / 1000, 2))
    for name, value, target in ratios:
        verdict = "met" if value <= target else "missed"
        print(f"{name:<28}{value:6.2f}  (at most {target:g}: {verdict})")


if __name__ == "__main__":
    main()
