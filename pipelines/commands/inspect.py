"""`sievehouse inspect`: how a file was understood."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines.arguments import ProfileOption, SettingsOption, settings_from

if TYPE_CHECKING:
    from schemas.deliverable import Deliverable

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f]")


def register(app: typer.Typer) -> None:
    app.command()(inspect)


def inspect(
    file: Annotated[
        Path, typer.Argument(exists=True, dir_okay=False, metavar="FILE", help="A deliverable.")
    ],
    cells: Annotated[bool, typer.Option("--cells", help="Also list every cell as read.")] = False,
    profile: ProfileOption = None,
    settings_file: SettingsOption = None,
) -> None:
    """Show how a file was understood: its tables, roles and units, and why."""
    from parsers.deliverable import read_deliverable, read_grids

    options = settings_from(settings_file, None, profile).read_options()
    data = file.read_bytes()
    found = read_deliverable(str(file), data, options)
    for line in _describe(file, found):
        _show(line)
    if cells and found.status not in ("rejected", "skipped"):
        _show("\nCells")
        for grid in read_grids(str(file), data, options):
            for at, cell in sorted(grid.cells.items()):
                _show(f"  {grid.place(*at)}: {cell.text!r}")


def _show(line: str) -> None:
    """A deliverable's text must not steer the terminal."""
    body = line.lstrip("\n")
    typer.echo(line[: len(line) - len(body)] + _CONTROL.sub(" ", body))


def _describe(file: Path, found: "Deliverable") -> Iterator[str]:
    yield f"{file.name}: {found.status}, read as {found.format or 'no known format'}"
    if found.profile:
        yield f"Profile: {found.profile}"
    if found.message and not found.unread:
        yield found.message
    if found.explanation:
        yield "\nTables and facts"
        yield from (f"  {line}" for line in found.explanation)
    if found.tests:
        yield "\nTests"
    for test in found.tests:
        parts = [f"{len(stage.sieves)} sizes" for stage in test.stages]
        if sheet := test.sedimentation:
            parts.append(f"{len(sheet.observations)} {sheet.method.replace('_', '-')} readings")
        yield f"  {test.sample.sample_id or '(no id)'} at {test.place}: {', then '.join(parts)}"
        yield from (f"    {note.kind}: {note.message}" for note in test.notes)
    if found.unread:
        yield "\nNot read"
        yield from (f"  {each.place}: {each.reason}" for each in found.unread)
    doubts = [each.reason for each in found.unread]
    doubts += [n.message for test in found.tests for n in test.notes if n.kind != "remark"]
    if any("profile" in doubt for doubt in doubts):
        yield "\nTo settle these, put the lines named above in a profile that starts"
        yield f"  match_path = {json.dumps(file.name, ensure_ascii=False)}"
