"""The `soilshell` command."""

import atexit
import gc
import io
import os
import re
import sys
from typing import Annotated

import typer

from monitor import __version__
from monitor.errors import InputError
from soilshell.commands import (
    alarms,
    backup,
    check,
    forecast,
    importing,
    inspect,
    lift,
    record,
    reference,
    report,
    results,
    running,
    starting,
    status,
    trends,
)
from soilshell.commands.opening import ProjectOption
from soilshell.commands.output import tell

app = typer.Typer(
    help="Monitor a buried corrugated-steel arch while it is backfilled.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for _command in (
    *(starting.demo, starting.init, check.check, inspect.inspect, importing.import_files, lift.lift),
    *(results.analyse, trends.trends, forecast.forecast, results.suspects, results.compare, results.export),
    *(status.status, alarms.alarms, record.event, record.cancel_event, record.withdraw, record.log),
    *(running.serve, running.worker, alarms.test_notice, report.report, reference.reference),
    *(backup.backup, backup.restore),
):
    app.command("import" if _command is importing.import_files else None)(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"soilshell {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    context: typer.Context,
    project: ProjectOption = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    context.obj = project


def main() -> None:
    # On Windows a redirected stream would otherwise be in a code page that lacks many names' letters.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and idle threads slow the start
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # its own pool creeps up during a long import
    gc.set_threshold(50_000)  # by default, loading the libraries sets off many searches for cycles
    atexit.register(gc.freeze)  # or Python would look through them all again as it exits
    try:
        app(prog_name="soilshell")
    except InputError as error:
        tell(f"Error: {error}")
        if re.match(r"(project|gauges|targets|instruments|phases|predictions)\.\w+, (key|line)", error.place):
            tell("`soilshell check` lists every fault at once.")
        sys.exit(1)
    except OSError as error:
        remedy = "Check the path, its permissions and the free space."
        tell(f"Error: {InputError(str(error.filename or 'the system'), error.strerror or str(error), remedy)}")
        sys.exit(1)
