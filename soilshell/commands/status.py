"""`soilshell status`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from soilshell.commands.opening import ProjectOption, catch_up_forecast, folder_of, opened
from soilshell.commands.output import Format, FormatOption, emit, printable, tell

if TYPE_CHECKING:
    from monitor.project.folder import Project
    from monitor.verdict.now import Status


def status(
    context: typer.Context,
    check: Annotated[
        bool, typer.Option("--check", help="Only ask whether the automatic import runs, and exit 1 if not.")
    ] = False,
    max_silence_s: Annotated[
        float, typer.Option(min=1, help="For --check: the seconds within which it must have been active.")
    ] = 180,
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """One screen: latest phase, use of each limit, open alarms, age of each source, automatic import."""
    from monitor.site import Site
    from monitor.verdict.now import status_of
    from monitor.verdict.sources import watchdog_line, worker_state

    if check:
        with Site(folder_of(context, project), unattended=True) as site, site.database.reading() as db:
            seen_us, alive = worker_state(db, max_silence_s)
        print(watchdog_line(seen_us, alive))
        raise typer.Exit(int(not alive))
    from monitor.listings.records import limits

    with opened(context, project) as site:
        found = status_of(site)
        if found.next_lift.is_due and catch_up_forecast(site):
            found = status_of(site)
    if format is Format.table:
        print(printable("\n".join(_screen(found, site.project))))
    else:
        emit([limits(found.uses, site.project)], format)
        for line in (found.headline, *found.reasons, *found.cautions, *found.next_lift.lines):
            tell(line)


def _screen(found: Status, project: Project) -> Iterator[str]:
    from monitor import clock
    from monitor.verdict.open_alarms import advised
    from monitor.verdict.sources import worker_in_words
    from monitor.words import amount

    yield f"{project.settings.name} - SIMULATED DATA" if project.simulated else project.settings.name
    yield f"{found.verdict.upper()}: {found.headline}"
    yield from (f"  - {line}" for line in (*found.reasons, *found.cautions))
    if found.may_lack_a_lift:
        yield "  `soilshell lift` proposes the times of a lift that is not entered."
    if phase := found.phase:
        fill = (
            f", fill {phase.fill_left_m:g} m left and {phase.fill_right_m:g} m right" if project.settings.bands else ""
        )
        yield f"\nLatest phase: {phase.name}, from {clock.minute(phase.start_us, project.zone)}{fill}"
        yield from (f"  - {note}" for note in found.notes)
    if found.next_lift.lines:
        yield "\nNext lift"
        yield from (f"  {line}" for line in found.next_lift.lines)
    yield "\nLimits" if found.uses else ""
    width = max((len(use.check.title) for use in found.uses), default=0)
    for use in found.uses:
        share = (
            ""
            if use.use is None
            else f"{use.use_in_words:>4} of {amount(use.check.alarm or use.check.warning or 0, use.check.unit)}"
        )
        yield f"  {use.state:8}  {use.check.title:{width}}  {use.value_in_words:>12}  {share:20}  {use.where}".rstrip()
    yield f"\nOpen alarms: {len(found.open_alarms) or 'none'}"
    yield from (f"  No. {a.id}, {a.level}, {a.state}: {advised(a, found, project)}" for a in found.open_alarms)
    yield "\nSources"
    for source in found.sources:
        age = (
            "nothing yet"
            if source.newest_us is None
            else f"newest data {clock.age(found.now_us - source.newest_us)} old"
        )
        yield f"  {source.name}: {age} (STALE)" if source.stale else f"  {source.name}: {age}"
    yield f"\nAutomatic import: {worker_in_words(found.worker_seen_us, found.worker_alive)}"
