"""`soilshell event`, `cancel-event`, `withdraw` and `log`: what people change, and the record of it."""

from typing import Annotated, Literal

import typer

from soilshell.commands.opening import ProjectOption, Who, Why, name_for, opened, refresh_and_notify, typed_instant
from soilshell.commands.output import Format, FormatOption, emit, tell

EventKind = Literal[
    "rezeroed", "replaced", "new-factor", "out-of-service", "back-in-service", "prism-moved", "clock-corrected"
]
Log = Literal["changes", "imports", "bad-lines", "conflicts", "events", "alarm-history"]


def event(
    context: typer.Context,
    kind: Annotated[EventKind, typer.Argument(help="What happened.")],
    subject: Annotated[str, typer.Argument(help="The gauge's channel, the point, or for a clock the source.")],
    at: Annotated[str, typer.Option(metavar="TIME", help="When it happened, in the site's zone, or 'now'.")],
    why: Why,
    factor: Annotated[float | None, typer.Option(help="The gauge's factor from then on.")] = None,
    by_mm: Annotated[
        tuple[float, float, float] | None, typer.Option(metavar="E N UP", help="How far the prism moved, if known.")
    ] = None,
    fast_s: Annotated[float | None, typer.Option(help="Seconds that the clock was ahead; negative if behind.")] = None,
    since: Annotated[
        str | None, typer.Option(metavar="TIME", help="When the clock went wrong, if not from the start.")
    ] = None,
    who: Who = None,
    project: ProjectOption = None,
) -> None:
    """Record what happened to a gauge, a prism or a logger's clock, and redo the results."""
    from monitor.changes.events import record_event

    with opened(context, project, current=False) as site:
        at_us, since_us = typed_instant(at, site, "--at"), typed_instant(since, site, "--since") if since else None
        number = record_event(
            site, kind, subject, at_us, name_for(who), why, factor=factor, by_mm=by_mm, fast_s=fast_s, since_us=since_us
        )
        tell(f"Recorded as event {number}.")
        refresh_and_notify(site)


def cancel_event(
    context: typer.Context,
    number: Annotated[int, typer.Argument(metavar="ID", min=1, max=2**31 - 1, help="From `soilshell log events`.")],
    why: Why,
    who: Who = None,
    project: ProjectOption = None,
) -> None:
    """Take back an event that was recorded by mistake. It stays in the log."""
    from monitor.changes import events

    with opened(context, project, current=False) as site:
        events.cancel_event(site, number, name_for(who), why)
        tell(f"Cancelled event {number}.")
        refresh_and_notify(site)


def withdraw(
    context: typer.Context,
    which: Annotated[str, typer.Argument(metavar="ID|FILE", help="An import's number, or a file for all its imports.")],
    why: Why,
    who: Who = None,
    project: ProjectOption = None,
) -> None:
    """Take an import's values out of use, and redo the results. They stay on record."""
    from pathlib import Path

    from ingest.request import file_label
    from monitor.changes.withdrawing import withdraw_imports
    from monitor.errors import InputError
    from monitor.store import imports

    with opened(context, project, current=False) as site:
        with site.database.reading() as db:
            labels = {which, file_label(site.project, Path(which))}
            numbers = [entry.id for label in labels for entry in imports.find(db, file=label, state="imported")]
        if not numbers and not (which.isdecimal() and len(which) < 10):
            raise InputError(which, "no import of this file is in use", "See `soilshell log imports`.")
        withdraw_imports(site, numbers or [int(which)], name_for(who), why)
        tell(f"Withdrew {len(numbers)} imports." if len(numbers) > 1 else "Withdrew the import.")
        refresh_and_notify(site)


def log(
    context: typer.Context,
    what: Annotated[Log, typer.Argument(help="Which record.")] = "changes",
    most: Annotated[int, typer.Option(min=1, max=2**31 - 1, help="How many of the newest entries.")] = 1000,
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """Who changed what and why, each import, lines kept aside, conflicts, events, or the alarms' history."""
    from monitor.listings import records

    with opened(context, project) as site:
        frame = getattr(records, what.replace("-", "_"))(site, most)
    if format is Format.table:
        frame = frame.drop(columns=["first_byte", "end_byte", "sha256"], errors="ignore")
    emit([frame], format)
