"""Scanned PDFs and images as grids, one for each page."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import cv2

from parsers.ocr.cache import read_page_once
from parsers.ocr.page_grid import grid_of
from parsers.ocr.sources import Scan, image_scans, pdf_scans
from schemas.grid import Grid
from schemas.options import ReadOptions


def read_scanned_pdf(
    data: bytes, page_numbers: Sequence[int], options: ReadOptions
) -> Iterator[Grid]:
    """Pages count from 1. One with no table on it gives an empty grid."""
    return _read(pdf_scans(data, page_numbers, options.limits), options)


def read_image(data: bytes, options: ReadOptions) -> Iterator[Grid]:
    return _read(image_scans(data, options.limits), options)


def _read(scans: Iterator[Scan], options: ReadOptions) -> Iterator[Grid]:
    """Threads are enough: OpenCV, onnxruntime and Tesseract all work outside the GIL."""

    def read(scan: Scan) -> Grid:
        return grid_of(read_page_once(scan, options.ocr_cache), scan.page)

    cv2.setNumThreads(1)  # pages and files are what runs in parallel
    if options.page_workers == 1:
        yield from map(read, scans)
        return
    with ThreadPoolExecutor(options.page_workers) as pool:
        running: deque[Future[Grid]] = deque()
        for scan in scans:
            running.append(pool.submit(read, scan))
            if len(running) >= options.page_workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
