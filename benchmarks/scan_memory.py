"""Peak memory of one worker reading a scan of 200 pages at 300 dpi.

python -m benchmarks.scan_memory
"""

import io
import multiprocessing
import resource
import sys

import pypdfium2 as pdfium

from benchmarks.pdf_memory import bench_forms, measure
from fixtures.scanner import scan_pdf

_PAGES = 200
_MOST_MB = 1500


def scanned_forms(count: int) -> bytes:
    """Page by page, since the scanner would hold every image at once."""
    forms, scans = pdfium.PdfDocument(bench_forms(count)), pdfium.PdfDocument.new()
    for index in range(count):
        page = pdfium.PdfDocument.new()
        page.import_pages(forms, [index])
        scans.import_pages(pdfium.PdfDocument(scan_pdf(_saved(page), "scan300", index)))
    return _saved(scans)


def _saved(document: pdfium.PdfDocument) -> bytes:
    output = io.BytesIO()
    document.save(output)
    return output.getvalue()


def measure_with_tesseract(pdf: bytes) -> tuple[int, float, float]:
    """Tests found, and the peak megabytes of this process and of its largest child."""
    tests, own_mb, _ = measure(pdf)
    per_mb = 1024**2 if sys.platform == "darwin" else 1024
    return tests, own_mb, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / per_mb


def main() -> int:
    pdf = scanned_forms(_PAGES)
    with multiprocessing.get_context("spawn").Pool(1) as fresh_process:
        tests, own_mb, child_mb = fresh_process.apply(measure_with_tesseract, [pdf])
    print(f"{_PAGES} pages in {len(pdf) / 1e6:.0f} MB: {tests} tests, peak {own_mb:.0f} MB")
    # A child's peak starts at its parent's size, so the sum is an upper bound.
    print(f"With Tesseract at most {own_mb + child_mb:.0f} MB; it must stay under {_MOST_MB}.")
    return tests < 0.95 * _PAGES or own_mb + child_mb >= _MOST_MB


if __name__ == "__main__":
    sys.exit(main())
