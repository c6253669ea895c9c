"""`sievehouse rules`"""

import sys
from typing import Annotated

import typer

from pipelines.arguments import SettingsOption, settings_from
from pipelines.choosing import FormatOption
from pipelines.errors import UsageError


def register(app: typer.Typer) -> None:
    app.command()(rules)


def rules(
    lab: Annotated[
        str | None, typer.Option(metavar="NAME", help="As the settings have them for this lab.")
    ] = None,
    methods: Annotated[
        list[str] | None,
        typer.Option("--method", metavar="NAME", help="And for this method, such as `hydrometer`."),
    ] = None,
    form: FormatOption = "table",
    settings_file: SettingsOption = None,
) -> None:
    """List the QC rules, with the severities and limits that the settings give them."""
    from typing import cast, get_args

    from gradation.rules import RULES
    from pipelines.terminal import show_table
    from reports.listing import print_rows
    from schemas.qc_settings import QcMethod

    if unknown := sorted({*(methods or ())} - {*get_args(QcMethod)}):
        raise UsageError(f"{unknown[0]!r} is not one of {', '.join(get_args(QcMethod))}.")
    limits = settings_from(settings_file).qc.limits_for(lab, cast(list[QcMethod], methods or []))
    listed = [
        (rule, limits.severity_of(name), {each: getattr(limits, each) for each in rule.limits})
        for name, rule in RULES.items()
    ]
    if form != "table":
        rows = [(r.name, severity, used, r.description, r.action) for r, severity, used in listed]
        print_rows(("rule", "severity", "limits", "description", "action"), rows, form, sys.stdout)
        return
    show_table(
        ("Rule", "Severity", "What it finds, and its limits"),
        (
            (rule.name, severity, " ".join([rule.description, *map(_setting, used.items())]))
            for rule, severity, used in listed
        ),
    )


def _setting(limit: tuple[str, object]) -> str:
    return "[{} = {}]".format(*limit)
