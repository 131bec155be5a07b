"""`soilshell worker`, `serve` and `report`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from soilshell.commands.opening import ProjectOption, folder_of, opened
from soilshell.commands.output import printable, tell

if TYPE_CHECKING:
    from ingest.worker import Worker
    from monitor.site import Site

Port = Annotated[int, typer.Option(min=1, max=65535, help="The dashboard's port.")]
LOOPBACK = "127.0.0.1"


def worker(context: typer.Context, project: ProjectOption = None) -> None:
    """Import each source on its schedule, judge the limits and send notices, until stopped."""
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
    """Serve the dashboard, with the worker beside it, until stopped."""
    run_service(folder_of(context, project), port, address, behind_proxy=behind_proxy, with_worker=worker)


def run_service(
    folder: Path, port: int, address: str = LOOPBACK, *, behind_proxy: bool = False, with_worker: bool = True
) -> None:
    from dashboards.serving.server import serving

    with _worker_in(folder) as running, serving(running.site.project, address, port, behind_proxy=behind_proxy) as url:
        tell(f"The dashboard is at {url} - press Ctrl-C to stop.")
        if with_worker:
            running.run()
        while not running.stopping.wait(0.2):
            pass


@contextmanager
def _worker_in(folder: Path) -> Iterator[Worker]:
    """A worker that logs to standard error, and that Ctrl-C or SIGTERM tells to stop."""
    import logging
    import signal

    class Printable(logging.Formatter):
        def format(self, record: logging.LogRecord) -> str:
            return printable(super().format(record))

    handler = logging.StreamHandler()
    handler.setFormatter(Printable("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.getLogger("soilshell").addHandler(handler)
    logging.getLogger("soilshell").setLevel(logging.INFO)
    stops = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    for stop in stops:
        signal.signal(stop, _leave)
    from ingest.worker import Worker
    from monitor.site import Site

    with Site(folder, unattended=True) as site:
        running = Worker(site, _scheduled_report)
        for stop in stops:
            signal.signal(stop, lambda *_: running.stopping.set())
        yield running


def _leave(*_: object) -> None:
    raise SystemExit(0)


def _scheduled_report(site: Site) -> Path:
    from dashboards.report import file_name, report_pdf
    from monitor.project.saving import replace_file

    path = site.project.folder / site.project.settings.report.folder / file_name(site, None)
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():  # another worker may have written this minute's
        replace_file(path, report_pdf(site, None))
    return path


def report(
    context: typer.Context,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The PDF to write. By default it is named after the phase.")
    ] = None,
    phase: Annotated[str | None, typer.Option(help="The phase, if not the latest.")] = None,
    project: ProjectOption = None,
) -> None:
    """Write a phase's report as a PDF, with a place to sign."""
    from dashboards.report import file_name, report_pdf
    from monitor.errors import InputError
    from monitor.project.saving import replace_file

    if output and (output.suffix.lower() != ".pdf" or not output.parent.is_dir()):
        raise InputError(str(output), "a report cannot be written there", "Name a .pdf file in a folder that exists.")
    with opened(context, project) as site:
        output = output or Path(file_name(site, phase))
        replace_file(output, report_pdf(site, phase))
    tell(f"Wrote {output}")
