"""`sievehouse template`"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines.errors import UsageError


def register(app: typer.Typer) -> None:
    app.command()(template)


def template(
    out: Annotated[
        Path, typer.Option(metavar="FILE", dir_okay=False, help="A new .xlsx file.")
    ] = Path("sievehouse-template.xlsx"),
    sieves: Annotated[
        Literal["astm", "iso"], typer.Option(help="Sieves by ASTM name, or in millimetres.")
    ] = "astm",
) -> None:
    """Write a blank workbook that a lab can fill in."""
    from parsers.template import blank_workbook
    from reports.output_file import replacing

    if out.suffix.lower() != ".xlsx":
        raise UsageError(f"The template is a workbook: end {out} in .xlsx.")
    if out.exists():
        raise UsageError(f"{out} exists, and may be filled in: remove it, or give another --out.")
    with replacing(out) as draft:
        draft.write_bytes(blank_workbook(sieves))
    typer.echo(f"Wrote {out}.")
