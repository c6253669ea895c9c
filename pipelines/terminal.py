"""Tables on stdout and progress on stderr. A deliverable's text never steers the terminal."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table
from rich.text import Text

from pipelines.summary import Summary
from reports.listing import print_rows
from reports.safe_text import one_line

_COLOURS = {"fail": "red", "rejected": "red", "review": "magenta", "warn": "yellow"}


def plain(text: object) -> str:
    return "" if text is None else one_line(str(text))


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Wrapped for a terminal. In a pipe or a log each row is one line, so that grep finds it."""
    if not sys.stdout.isatty():
        print_rows(headings, rows, "table", sys.stdout)
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    for row in rows:
        table.add_row(*(Text(plain(cell), _COLOURS.get(str(cell), "")) for cell in row))
    Console(highlight=False).print(table)


def show_summary(summary: Summary) -> None:
    if summary.problems:
        show_table(("Status", "File", "Sample", "Why"), (p.as_row() for p in summary.problems))
        print()
    for heading, text in summary.lines:
        print(f"{heading:<7}{plain(text)}", flush=True)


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
