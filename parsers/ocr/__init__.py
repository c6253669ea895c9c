"""Scans: page images to grids, and rival readings to numbers that can be trusted."""

import os

# Both are read when the libraries load. Tesseract's threads only slow it down.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
os.environ.setdefault("OMP_THREAD_LIMIT", "1")
