"""The `soilshell` command."""

import io
import os
import sys
from typing import Annotated

import typer

from monitor import __version__
from monitor.errors import InputError
from soilshell.commands.output import tell

app = typer.Typer(
    help="Monitor a buried corrugated-steel arch while it is backfilled.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


@app.callback()
def _options() -> None:
    pass


for _name in ("inspect", "reference"):
    try:
        app.command()(getattr(__import__(f"soilshell.commands.{_name}", fromlist=["x"]), _name))
    except ImportError:
        pass


def main() -> None:
    try:
        app(prog_name="soilshell")
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(1)
