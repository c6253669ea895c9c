"""What the commands that read the warehouse share: opening it, and choosing tests in it."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from pipelines.errors import UsageError
from reports.errors import ReportError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from reports.selection import Selection


class Status(StrEnum):
    FAIL = "fail"
    REVIEW = "review"
    WARN = "warn"
    PASS = "pass"


def _option(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Choose (repeatable)")


Files = Annotated[
    list[str] | None, _option("--file", "NAME", "A deliverable's file name, path or id.")
]
Runs = Annotated[list[int] | None, _option("--run", "N", "What this run brought or read again.")]
Tests = Annotated[list[str] | None, _option("--test", "ID", "A test's id, or its start.")]
Samples = Annotated[list[str] | None, _option("--sample", "ID", "A sample's id.")]
Labs = Annotated[list[str] | None, _option("--lab", "NAME", "A laboratory.")]
Projects = Annotated[list[str] | None, _option("--project", "NAME", "A project.")]
Statuses = Annotated[list[Status] | None, _option("--status", None, "A QC status.")]
FormatOption = Annotated[
    Literal["table", "csv", "json"], typer.Option("--format", help="How to print the rows.")
]


@contextmanager
def opened(warehouse: Path) -> Iterator["DuckDBPyConnection"]:
    """A read-only connection. What cannot be given as it was asked for is wrong usage."""
    from warehouse.connection import reading

    try:
        with reading(warehouse) as db:
            yield db
    except ReportError as error:
        raise UsageError(str(error)) from None


@contextmanager
def chosen_in(
    warehouse: Path,
    runs: Runs,
    files: Files,
    labs: Labs,
    projects: Projects,
    samples: Samples,
    tests: Tests,
    statuses: Statuses = None,
) -> Iterator[tuple["DuckDBPyConnection", "Selection"]]:
    """A read-only connection, and the choice checked against it."""
    from reports.selection import Selection

    selection = Selection(
        files=[_as_stored(name) for name in files or ()],
        runs=runs or (),
        tests=tests or (),
        samples=samples or (),
        labs=labs or (),
        projects=projects or (),
        statuses=[status.value for status in statuses or ()],
    )
    with opened(warehouse) as db:
        selection.check(db)
        yield db, selection


def _as_stored(name: str) -> str:
    return name if Path(name).name == name else str(Path(name).resolve())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
