"""CPU time of a whole `ingest --direct` of scans, against RapidOCR's pipeline alone.

python -m benchmarks.scan_speed [--pages 50] [PDF ...]

Ours counts start-up, every worker, Tesseract, the audit, the load and the report. RapidOCR's
counts only its calls, on one thread, with its models loaded and the pages already drawn.
"""

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import count
from pathlib import Path

import duckdb
import pypdfium2 as pdfium

from benchmarks.scan_accuracy import FIRST_SEED, FONTS
from fixtures.scanner_cases import random_scan
from parsers.ocr import rapid
from parsers.ocr.sources import pdf_scans
from schemas.options import Limits

_QUALITIES = ("scan300", "scan200", "scan150")
_MOST_SHARE = 0.5


def page_count(folder: Path) -> int:
    return sum(len(pdfium.PdfDocument(path)) for path in folder.iterdir())


def fill(folder: Path, pages: int) -> None:
    for seed in count(FIRST_SEED):
        if page_count(folder) >= pages:
            return
        scan = random_scan(seed, _QUALITIES[seed % len(_QUALITIES)], FONTS)
        (folder / f"{seed}.pdf").write_bytes(scan.pdf)


def ingest_seconds(folder: Path, warehouse: Path) -> float:
    command = ["-m", "pipelines", "ingest", folder, "--direct", "--warehouse", warehouse]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *map(str, command)], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def rapidocr_seconds(folder: Path) -> float:
    seconds, is_warm = 0.0, False
    for path in folder.iterdir():
        numbers = range(1, len(pdfium.PdfDocument(path)) + 1)
        for scan in pdf_scans(path.read_bytes(), numbers, Limits()):
            if not is_warm:
                rapid.read_page(scan.grey)
                is_warm = True
            start = time.process_time()
            rapid.read_page(scan.grey)
            seconds += time.process_time() - start
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdfs", type=Path, nargs="*", help="simulated scans make up the rest")
    parser.add_argument("--pages", type=int, default=50)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        inbox, warehouse = Path(scratch, "inbox"), Path(scratch, "scans.duckdb")
        inbox.mkdir()
        for path in args.pdfs:
            shutil.copy2(path, inbox)
        fill(inbox, args.pages)
        ours, theirs = ingest_seconds(inbox, warehouse), rapidocr_seconds(inbox)
        with duckdb.connect(str(warehouse), read_only=True) as db:
            statuses = db.sql("select qc_status, count(*) from tests group by 1").fetchall()
        print(f"{page_count(inbox)} pages; tests loaded: {dict(statuses)}")
    print(f"ingest --direct {ours:.1f} CPU s, RapidOCR {theirs:.1f} CPU s")
    print(f"The ratio is {ours / theirs:.2f}; it must be at most {_MOST_SHARE}.")
    return not statuses or ours > _MOST_SHARE * theirs


if __name__ == "__main__":
    sys.exit(main())
