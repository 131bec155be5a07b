"""`soilshell worker`, `serve` and `report`."""

from __future__ import annotations

import signal
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from soilshell.commands.opening import ProjectOption, folder_of
from soilshell.commands.output import printable, tell
from soilshell.commands.report import scheduled_report

if TYPE_CHECKING:
    from ingest.worker import Worker

Port = Annotated[int, typer.Option(min=1, max=65535, help="The dashboard's port.")]
LOOPBACK = "127.0.0.1"
_STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
_LOOK_FOR_A_PROJECT_S = 1.0


def worker(context: typer.Context, project: ProjectOption = None) -> None:
    """Import each source on its schedule, judge the limits and send notices, until stopped."""
    _log_and_stop_on_signals()
    with _worker_in(folder_of(context, project)) as running:
        running.run()


def serve(
    context: typer.Context,
    port: Port = 8501,
    address: Annotated[str, typer.Option(help="Any other than this needs sign-in, or --behind-proxy.")] = LOOPBACK,
    behind_proxy: Annotated[
        bool, typer.Option("--behind-proxy", help="State that a proxy admits only the right people.")
    ] = False,
    worker: Annotated[bool, typer.Option(help="Whether to run the scheduled imports too.")] = True,
    project: ProjectOption = None,
) -> None:
    """Serve the dashboard, with the worker beside it, until stopped. In a new folder it leads through the set-up."""
    run_service(folder_of(context, project), port, address, behind_proxy=behind_proxy, with_worker=worker)


def run_service(
    folder: Path, port: int, address: str = LOOPBACK, *, behind_proxy: bool = False, with_worker: bool = True
) -> None:
    from dashboards.serving.server import serving
    from monitor.opening import awaits_a_project
    from monitor.project.folder import blank_project
    from soilshell.demo.live_feed import feeding

    with ExitStack() as stack:
        _log_and_stop_on_signals()
        running = None if awaits_a_project(folder) else stack.enter_context(_worker_in(folder))
        project = running.site.project if running else blank_project(folder)
        url = stack.enter_context(serving(project, address, port, behind_proxy=behind_proxy))
        if not running:
            tell(f"There is no project in {project.folder} yet, so nothing is monitored. Set one up in the dashboard.")
        tell(f"The dashboard is at {url} - press Ctrl-C to stop.")
        while not running:
            time.sleep(_LOOK_FOR_A_PROJECT_S)
            running = _worker_once_there_is_a_project(folder, stack)
        stack.enter_context(feeding(running.site.project))
        if with_worker:
            running.run()
        while not running.stopping.wait(0.2):
            pass


def _worker_once_there_is_a_project(folder: Path, stack: ExitStack) -> Worker | None:
    """A project that cannot be opened is waited for too. The dashboard stays up, and says so."""
    from monitor.errors import InputError

    try:
        return stack.enter_context(_worker_in(folder))
    except InputError:
        return None


def _log_and_stop_on_signals() -> None:
    """Log to standard error, and let Ctrl-C or SIGTERM end the program in good order."""
    import logging

    class Printable(logging.Formatter):
        def format(self, record: logging.LogRecord) -> str:
            return printable(super().format(record))

    handler = logging.StreamHandler()
    handler.setFormatter(Printable("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.getLogger("soilshell").addHandler(handler)
    logging.getLogger("soilshell").setLevel(logging.INFO)
    for stop in _STOPS:
        signal.signal(stop, _leave)


@contextmanager
def _worker_in(folder: Path) -> Iterator[Worker]:
    """A worker that Ctrl-C or SIGTERM tells to stop."""
    from ingest.worker import Worker
    from monitor.site import Site

    with Site(folder, unattended=True) as site:
        running = Worker(site, scheduled_report)
        for stop in _STOPS:
            signal.signal(stop, lambda *_: running.stopping.set())
        yield running


def _leave(*_: object) -> None:
    raise SystemExit(0)
