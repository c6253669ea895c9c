"""Watching the memory of a command that runs in processes of its own."""

from collections.abc import Sequence
from contextlib import suppress

import psutil


def peak_bytes_during(run: psutil.Popen, watched: Sequence[psutil.Process]) -> int:
    """Waits for `run`. The most that any one watched process held, with its children."""
    peak_bytes = 0
    while run.poll() is None:
        for process in watched:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak_bytes = max(peak_bytes, sum(each.memory_info().rss for each in family))
        with suppress(psutil.TimeoutExpired):
            run.wait(0.2)
    return peak_bytes
