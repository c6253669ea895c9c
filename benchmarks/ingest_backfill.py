"""What a scanned page costs on a Dask cluster, for sizing a backfill. The scans are simulated.

    python -m benchmarks.ingest_backfill [--files 12]

A scheduler and two workers run on this machine. A first small run warms them, and is not counted.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import psutil

import pipelines  # noqa: F401  (switches off the dependencies' telemetry)
from benchmarks.processes import peak_bytes_during
from fixtures.layouts import random_case
from fixtures.scanner import QUALITIES, scan_pdf
from fixtures.writers import to_pdf

_PAGES_A_FILE = 4
_WARM_FILES = 4


def write_scans(folder: Path, seeds: range) -> int:
    folder.mkdir()
    for seed in seeds:
        pages = range(seed * _PAGES_A_FILE, (seed + 1) * _PAGES_A_FILE)
        sheets = [random_case(page, layout="bench_form").sheets[0] for page in pages]
        (folder / f"{seed}.pdf").write_bytes(scan_pdf(to_pdf(sheets), QUALITIES["scan200"], seed))
    return sum(path.stat().st_size for path in folder.iterdir())


def cpu_seconds_of(pids: list[int]) -> float:
    """With their readers, and the Tesseract calls that those have waited for."""
    parents = [psutil.Process(pid) for pid in pids]
    family = [*parents, *(child for each in parents for child in each.children(recursive=True))]
    return sum(sum(each.cpu_times()[:4]) for each in family)


def ingest(folder: Path, warehouse: Path, address: str, pids: list[int]) -> float:
    """Returns the most memory that one worker and its reader held, in bytes."""
    words = ["ingest", folder, "--direct", "--warehouse", warehouse, "--dask", address]
    run = psutil.Popen([sys.executable, "-m", "pipelines", *words], stdout=subprocess.DEVNULL)
    peak_bytes = peak_bytes_during(run, [psutil.Process(pid) for pid in pids])
    if run.returncode:
        sys.exit(f"ingest exited with {run.returncode}")
    return peak_bytes


def main() -> None:
    from distributed import Client, LocalCluster

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=12, help=f"of {_PAGES_A_FILE} pages each")
    files = parser.parse_args().files
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with tempfile.TemporaryDirectory() as temporary, LocalCluster(n_workers=2, **local) as cluster:
        scratch, address = Path(temporary), cluster.scheduler_address
        write_scans(scratch / "warm", range(files, files + _WARM_FILES))
        size_bytes = write_scans(scratch / "scans", range(files))
        with Client(cluster) as client:
            pids = list(client.run(lambda: psutil.Process().pid).values())
        ingest(scratch / "warm", scratch / "warm.duckdb", address, pids)
        before = cpu_seconds_of(pids)
        peak_bytes = ingest(scratch / "scans", scratch / "scans.duckdb", address, pids)
        cpu_seconds = cpu_seconds_of(pids) - before
        with duckdb.connect(scratch / "scans.duckdb", read_only=True) as db:
            ((tests, crop_bytes),) = db.sql(
                "SELECT count(DISTINCT test_id), coalesce(sum(octet_length(crop_png)), 0) "
                "FROM readings"
            ).fetchall()
    pages = files * _PAGES_A_FILE
    print(f"{pages} pages at 200 dpi gave {tests} tests")
    print(f"Workers' CPU seconds a page   {cpu_seconds / pages:8.2f}")
    print(f"Peak MB of a worker           {peak_bytes / 1e6:8.0f}")
    print(f"Original's kB a page          {size_bytes / pages / 1e3:8.0f}")
    print(f"Crops' kB a page              {crop_bytes / pages / 1e3:8.1f}")


if __name__ == "__main__":
    main()
