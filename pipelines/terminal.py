"""Tables on stdout and progress on stderr. A deliverable's text never steers the terminal."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table
from rich.text import Text

from pipelines.summary import MOST_PROBLEMS, Summary

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_COLOURS = {"fail": "red", "rejected": "red", "review": "magenta", "warn": "yellow"}
_LOG_WIDTH = 200  # of a pipe or a file, where a wrapped line could not be searched for


def plain(text: object) -> str:
    return "" if text is None else _CONTROL.sub(" ", str(text))


def _stdout() -> Console:
    return Console(highlight=False, width=None if sys.stdout.isatty() else _LOG_WIDTH)


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """The last column is the one that wraps first."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*(Text(plain(cell), _COLOURS.get(str(cell), "")) for cell in row))
    _stdout().print(table)


def show_summary(summary: Summary) -> None:
    if summary.problems:
        show_table(
            ("Status", "File", "Sample", "Why"),
            ((p.severity, p.file_name, p.sample_id, p.reason) for p in summary.problems),
        )
        if left_out := summary.problems_left_out:
            print(f"And {left_out:,} more: `sievehouse flags` lists them all.")
        print()
    for path, why in list(summary.waiting.items())[:MOST_PROBLEMS]:
        print(plain(f"Left for the next run: {path}: {why}"))
    lines = summary.counts
    if summary.run_id:
        lines.append(("Run", f"{summary.run_id} in {summary.warehouse}"))
    if summary.report:
        lines.append(("Report", str(summary.report)))
    for name, text in [*lines, *(("Note", note) for note in summary.notes)]:
        print(f"{name:<7}{plain(text)}")


@contextmanager
def progress(what: str, total: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and a line for each tenth in a log."""
    if sys.stderr.isatty():
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        console = Console(stderr=True)
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(what, total=total)
            yield lambda: bar.advance(task)
        return
    done, stride = 0, max(100, total // 10)

    def advance() -> None:
        nonlocal done
        done += 1
        if done % stride == 0 or done == total:
            print(f"{what}: {done:,} of {total:,}", file=sys.stderr, flush=True)

    yield advance
