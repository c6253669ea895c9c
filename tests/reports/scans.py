"""Scans of a bench form with masses alone, so that only closure can check a reading."""

import io

import pdfplumber
from PIL import ImageDraw

from fixtures.layouts.model import Sheet
from fixtures.scanner import Quality, scan_images, to_scanned_pdf
from fixtures.writers import to_pdf

SIEVES = ["No. 4", "No. 10", "No. 20", "No. 40", "No. 60", "No. 200", "Pan"]
MASSES = ["21.4", "58.9", "96.2", "130.5", "87.3", "87.1", "18.6"]  # 500.0 g in all
PASSING = [95.72, 83.94, 64.70, 38.60, 21.14, 3.72]  # of 500.0 g
_QUALITY = Quality(200, skew_degrees=0)


def bench_scan(sample_id, initial_g="500.0", blotted=None):
    """`blotted` is the text of a cell that ink has run over."""
    head = [["Sieve analysis"], ["Sample ID", sample_id], ["Initial dry mass (g)", initial_g], []]
    table = [["Sieve", "Mass retained (g)"], *map(list, zip(SIEVES, MASSES, strict=True))]
    pdf = to_pdf([Sheet("Sieve", head + table)])
    (page,) = scan_images(pdf, _QUALITY)
    with pdfplumber.open(io.BytesIO(pdf)) as printed:
        for word in printed.pages[0].extract_words():
            if word["text"] == blotted:
                box = [word[side] * _QUALITY.dpi / 72 for side in ("x0", "top", "x1", "bottom")]
                ImageDraw.Draw(page).ellipse(box, fill=30)
    return to_scanned_pdf([page], _QUALITY)
