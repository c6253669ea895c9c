"""`sievehouse recompute`"""

import typer

from pipelines.arguments import SettingsOption, WarehouseOption, settings_from


def register(app: typer.Typer) -> None:
    app.command()(recompute)


def recompute(warehouse: WarehouseOption = None, settings_file: SettingsOption = None) -> None:
    """Apply the QC settings to the stored readings, without the files. Decisions are kept."""
    settings = settings_from(settings_file, warehouse)

    from pipelines import recomputing
    from pipelines.terminal import show_summary

    show_summary(recomputing.recompute(settings))
