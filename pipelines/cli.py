"""The `sievehouse` command, put together from the modules of `pipelines.commands`."""

import importlib
import pkgutil
import signal
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from pipelines import collect_garbage_seldom, commands
from pipelines.errors import EXPECTED_ERRORS, exit_code_of
from pipelines.version import program_version


class _Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return sorted(self.commands)

    def invoke(self, ctx: Any) -> Any:
        """A fault that we foresaw gets one message and its exit code, and no traceback."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # as in `| head`, which Typer ends quietly
            raise
        except EXPECTED_ERRORS as error:
            typer.echo(f"sievehouse: {error}", err=True)
            raise typer.Exit(exit_code_of(error)) from None


app = typer.Typer(
    name="sievehouse",
    cls=_Commands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"sievehouse {program_version()}")
        raise typer.Exit


@app.callback()
def _sievehouse(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Load soil laboratories' particle-size results into DuckDB, recomputed and checked."""


for _module in pkgutil.iter_modules(commands.__path__):
    importlib.import_module(f"{commands.__name__}.{_module.name}").register(app)


def main() -> None:
    # A service manager's stop unwinds like Ctrl-C, so that workers and servers are stopped too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    collect_garbage_seldom()
    app()
