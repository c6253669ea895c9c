"""`sievehouse review`"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines.arguments import SettingsOption, WarehouseOption, settings_from
from pipelines.choosing import FormatOption, opened
from reports.safe_text import one_line

commands = typer.Typer(
    no_args_is_help=True, help="Accept or reject a test, or confirm or correct its readings."
)


def register(app: typer.Typer) -> None:
    app.add_typer(commands, name="review")


def _not_blank(text: str) -> str:
    if not text.strip():
        raise typer.BadParameter("every decision records who made it and why.")
    return text.strip()


Test = Annotated[
    str, typer.Argument(metavar="TEST", help="A test's id or its start, or a sample's id.")
]
By = Annotated[str, typer.Option("--by", metavar="NAME", callback=_not_blank, help="Who decides.")]
Why = Annotated[str, typer.Option("--why", metavar="REASON", callback=_not_blank, help="Why.")]
_READING_HELP = "As the report or `review show` names it: `stages.0.sieves.3.retained.net`."


@commands.command("list")
def list_queue(
    form: FormatOption = "table",
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """List what waits for a person: held tests, and tables and files that were not read."""
    from reports.review import print_queue

    with opened(settings_from(settings_file, warehouse).warehouse) as db:
        print_queue(db, form, sys.stdout)


@commands.command()
def show(
    test: Test, warehouse: WarehouseOption = None, settings_file: SettingsOption = None
) -> None:
    """Show a test's flags, its readings and the decisions made on it."""
    from reports.review import find_test, print_test

    with opened(settings_from(settings_file, warehouse).warehouse) as db:
        print_test(db, find_test(db, test), sys.stdout)


@commands.command()
def accept(
    test: Test,
    by: By,
    why: Why,
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Accept a test despite the flags that it has now."""
    _decide(settings_file, warehouse, test, "accept", by, why)


@commands.command()
def reject(
    test: Test,
    by: By,
    why: Why,
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Keep a test out of the accepted results, and put it in the lab's notice."""
    _decide(settings_file, warehouse, test, "reject", by, why)


@commands.command()
def confirm(
    test: Test,
    readings: Annotated[list[str], typer.Argument(metavar="READING...", help=_READING_HELP)],
    by: By,
    why: Why,
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Say that readings were read right, and recompute the test."""
    _decide(settings_file, warehouse, test, "confirm", by, why, readings)


# So that a negative value is not taken for an option.
@commands.command(context_settings={"ignore_unknown_options": True})
def correct(
    test: Test,
    reading: Annotated[str, typer.Argument(metavar="READING", help=_READING_HELP)],
    value: Annotated[
        str,
        typer.Argument(
            metavar="VALUE", help="What the cell should read, in the sheet's unit, or `blank`."
        ),
    ],
    by: By,
    why: Why,
    warehouse: WarehouseOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Correct or supply a reading, and recompute the test. The delivered value is kept."""
    _decide(settings_file, warehouse, test, "correct", by, why, [reading], value)


def _decide(
    settings_file: Path | None,
    warehouse: Path | None,
    name: str,
    kind: Literal["accept", "reject", "confirm", "correct"],
    reviewer: str,
    reason: str,
    paths: Sequence[str] = (),
    text: str | None = None,
) -> None:
    from pipelines.amending import amendments_of
    from pipelines.deciding import decide
    from reports import review

    settings = settings_from(settings_file, warehouse)
    with opened(settings.warehouse) as db:
        before = review.find_test(db, name)
        raw = review.raw_test_of(db, before)
    amendments = [*dict.fromkeys(each for path in paths for each in amendments_of(raw, path, text))]
    decide(settings, before["test_id"], kind, reviewer, reason, amendments)
    with opened(settings.warehouse) as db:
        after = review.find_test(db, before["test_id"])
        readings = review.readings_of(db, after)
        for path, *_ in amendments:
            reading = readings[path]
            what = reading["name"] + f" ({reading['place']})" * bool(reading["place"])
            was = f", not “{reading['delivered_text']}”" * bool(text and reading["delivered_text"])
            typer.echo(one_line(f"{what} reads “{reading['text']}”{was}."))
        typer.echo(f"Test {after['test_id']}, {review.title_of(after)}")
        typer.echo(f"Before: {review.standing_of(before)}.\nNow:    {review.standing_of(after)}.")
        review.print_flags(db, after, sys.stdout)
