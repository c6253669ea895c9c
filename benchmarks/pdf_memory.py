"""Peak memory to read a digital PDF of 200 pages, against one of 20.

python -m benchmarks.pdf_memory
"""

import multiprocessing
import resource
import sys
import time
from pathlib import Path

_PAGE_COUNTS = (20, 200)
_MOST_GROWTH = 2


def bench_forms(count: int) -> bytes:
    """A ruled form a page, each of a sample of its own."""
    from fixtures.layouts import random_case
    from fixtures.writers import to_pdf

    sheets = []
    for seed in range(count):
        case = random_case(seed, "bench_form", "en", value_form="mass_retained")
        sheet, old_id = case.sheets[0], case.answers[0].sample_id
        sheet.rows = [[f"S-{seed}" if c == old_id else c for c in row] for row in sheet.rows]
        sheets.append(sheet)
    return to_pdf(sheets)


def _peak_mb() -> float:
    """Linux's `ru_maxrss` would count the process that started this one."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def measure(pdf: bytes) -> tuple[int, float, float]:
    """Tests found, peak megabytes and CPU seconds."""
    from parsers.deliverable import read_deliverable
    from schemas.options import ReadOptions

    tests = read_deliverable("forms.pdf", pdf, ReadOptions()).tests
    return len(tests), _peak_mb(), time.process_time()


def main() -> int:
    peaks = []
    for count in _PAGE_COUNTS:
        with multiprocessing.get_context("spawn").Pool(1) as fresh_process:
            tests, peak_mb, seconds = fresh_process.apply(measure, [bench_forms(count)])
        print(f"{count:4} pages: {tests} tests, peak {peak_mb:.0f} MB, {seconds:.1f} CPU s")
        if tests != count:
            sys.exit("Some pages were not read, so the figures mean nothing.")
        peaks.append(peak_mb)
    growth = peaks[-1] / peaks[0]
    print(f"Peak memory grows {growth:.2f}-fold; it must stay under {_MOST_GROWTH}.")
    return growth >= _MOST_GROWTH


if __name__ == "__main__":
    sys.exit(main())
