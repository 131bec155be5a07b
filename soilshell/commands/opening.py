"""Options that most commands share, and opening the project that they name."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from soilshell.commands.output import progress_bar, tell

if TYPE_CHECKING:
    from monitor.site import Site

ProjectOption = Annotated[
    Path | None, typer.Option("--project", metavar="DIR", help="The project folder, if it is not this one.")
]
Who = Annotated[str | None, typer.Option("--who", help="The name for the log, if not your user name.")]
Why = Annotated[str, typer.Option("--why", help="The reason, for the log.")]
_WAIT_FOR_RESULTS_S = 30


def folder_of(context: typer.Context, project: Path | None) -> Path:
    """`--project` may stand before the command or after it."""
    return project or context.obj or Path()


def name_for(who: str | None) -> str:
    from monitor.changes.people import this_user

    return this_user() if who is None else who


@contextmanager
def opened(context: typer.Context, project: Path | None, *, current: bool = True) -> Iterator[Site]:
    """The site, with its results brought up to date unless the command has no use for them."""
    from monitor.refresh import refresh_if_behind
    from monitor.site import Site

    with Site(folder_of(context, project)) as site:
        with progress_bar() as progress:
            if current and not refresh_if_behind(site, progress, _WAIT_FOR_RESULTS_S):
                tell("Warning: another process is still importing. These results are from before its newest data.")
        yield site


def typed_instant(text: str, site: Site, option: str, date_order: str | None = None) -> int:
    from monitor import clock
    from monitor.tables.times import parse_time

    if text.strip().lower() == "now":
        return clock.now()
    moment = parse_time(text, option, date_order or site.project.settings.registers.date_order)
    return clock.instant(moment, site.project.zone, option)


def settle(site: Site) -> None:
    """After a change: redo results and alarms, say what rang, and send the notices."""
    from monitor.alarms import notices
    from monitor.refresh import refresh

    with progress_bar() as progress:
        news = refresh(site, progress)
    shown = [item for item in news if item.what != "past"]
    for item in shown:
        tell(notices.line_for(item, site.project))
    if len(shown) < len(news):
        tell(f"Crossings of a limit that are already over: {len(news) - len(shown)}. See `soilshell alarms`.")
    for failure in notices.deliver(site, now=True):
        tell(f"Warning: {failure}")
