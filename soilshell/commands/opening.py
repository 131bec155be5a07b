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
    """The project's folder. `--project` may stand before the command or after it."""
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


def tell_what_is_missing(site: Site) -> None:
    from monitor.setup.missing import missing_steps

    with site.database.reading() as db:
        for step in missing_steps(db, site.project):
            tell(f"To do: {step}")


def tell_if_simulated(site: Site) -> None:
    if site.project.simulated:
        tell("The data of this project are simulated.")


def catch_up_forecast(site: Site) -> bool:
    """Work out the forecast that the status is waiting for, if any. Returns whether there was one."""
    from monitor.forecasting import try_to_update

    with progress_bar() as progress:
        return try_to_update(site, progress)


def catch_up_history(site: Site) -> None:
    """Estimate the earlier periods of long phases that are still due, and hold them against the limits."""
    from monitor.history import work_out_history

    with progress_bar() as progress:
        is_new = work_out_history(site, progress)
    if is_new:
        refresh_and_notify(site)


def refresh_and_notify(site: Site) -> None:
    """After a change: redo results and alarms, say which were raised, and send the notices."""
    from monitor.notices.delivery import deliver
    from monitor.notices.wording import line_for
    from monitor.refresh import refresh
    from monitor.verdict.now import status_of

    with progress_bar() as progress:
        news = refresh(site, progress)
    shown = [item for item in news if item.what != "past"]
    for item in shown:
        tell(line_for(item, site.project))
    if len(shown) < len(news):
        tell(f"Crossings of a limit that are already over: {len(news) - len(shown)}. See `soilshell alarms`.")
    failures = deliver(site, now=True)
    if catch_up_forecast(site):  # after the alarms have gone out
        failures += deliver(site)
        if (next_lift := status_of(site).next_lift).warns:
            tell("\n".join(next_lift.lines))
    for failure in dict.fromkeys(failures):
        tell(f"Warning: {failure}")
