"""`soilshell status`, `alarms` and `test-notice`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from monitor.errors import InputError
from soilshell.commands.opening import ProjectOption, Who, folder_of, name_for, opened
from soilshell.commands.output import Format, FormatOption, emit, printable, tell

if TYPE_CHECKING:
    from monitor.project.folder import Project
    from monitor.status import Status


def status(
    context: typer.Context,
    check: Annotated[
        bool, typer.Option("--check", help="Only ask whether a worker is alive, and exit 1 if not.")
    ] = False,
    max_silence_s: Annotated[float, typer.Option(min=1, help="How old a heartbeat --check accepts.")] = 180,
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """One screen: latest phase, use of each limit, open alarms, age of each source and the worker's heartbeat."""
    from monitor.site import Site
    from monitor.status import status_of, worker_in_words, worker_state

    if check:
        with Site(folder_of(context, project), unattended=True) as site, site.database.reading() as db:
            seen_us, alive = worker_state(db, max_silence_s)
        print(f"Worker: {worker_in_words(seen_us, alive)}")
        raise typer.Exit(int(not alive))
    from monitor.listings.records import limits

    with opened(context, project) as site:
        found = status_of(site)
    if format is Format.table:
        print(printable("\n".join(_screen(found, site.project))))
    else:
        emit([limits(found.uses, site.project)], format)
        for line in (found.headline, *found.reasons, *found.cautions):
            tell(line)


def _screen(found: Status, project: Project) -> Iterator[str]:
    from monitor import clock
    from monitor.alarms.checks import amount
    from monitor.status import worker_in_words

    yield project.settings.name + " - SIMULATED DATA" * project.simulated
    yield f"{found.verdict.upper()}: {found.headline}"
    yield from (f"  - {line}" for line in (*found.reasons, *found.cautions))
    if phase := found.phase:
        fill = f", fill {phase.fill_left_m:g} m left and {phase.fill_right_m:g} m right" * bool(project.settings.bands)
        yield f"\nLatest phase: {phase.name}, from {clock.minute(phase.start_us, project.zone)}{fill}"
        yield from (f"  - {o.band}: {note}" for o in found.outcomes.values() for note in o.notes)
    yield "\nLimits" if found.uses else ""
    width = max((len(use.check.title) for use in found.uses), default=0)
    for use in found.uses:
        value = "no value" if use.value is None else amount(use.value, use.check.unit)
        share = (
            ""
            if use.use is None
            else f"{use.use:4.0%} of {amount(use.check.alarm or use.check.warning or 0, use.check.unit)}"
        )
        yield f"  {use.state:8}  {use.check.title:{width}}  {value:>12}  {share:20}  {use.where}".rstrip()
    yield f"\nOpen alarms: {len(found.open_alarms) or 'none'}"
    yield from (f"  No. {a.id}, {a.level}, {a.state}: {a.message}" for a in found.open_alarms)
    yield "\nSources"
    for source in found.sources:
        age = (
            "nothing yet"
            if source.newest_us is None
            else f"newest data {clock.age(found.now_us - source.newest_us)} old"
        )
        yield f"  {source.name}: {age}" + " (STALE)" * source.stale
    yield f"\nWorker: {worker_in_words(found.worker_seen_us, found.worker_alive)}"


def alarms(
    context: typer.Context,
    acknowledge: Annotated[
        list[int] | None, typer.Option(metavar="ID", help="Acknowledge this alarm. May be repeated.")
    ] = None,
    note: Annotated[str, typer.Option(help="What was found or done, to go with --acknowledge.")] = "",
    only_open: Annotated[bool, typer.Option("--open", help="Leave out those that have cleared.")] = False,
    who: Who = None,
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """List alarms, open ones first, or acknowledge one."""
    from monitor.alarms import life
    from monitor.listings import records

    if note and not acknowledge:
        raise InputError("--note", "it belongs to an acknowledgement", "Add --acknowledge ID.")
    with opened(context, project) as site:
        for number in acknowledge or ():
            life.acknowledge(site, number, name_for(who), note)
        frame = records.alarms(site, only_open=only_open)
    if format is Format.table:
        frame = frame[["id", "level", "state", "raised", "name", "band", "acknowledged_by", "message"]]
    emit([frame], format)


def test_notice(
    context: typer.Context,
    recipient: Annotated[str | None, typer.Option(help="Only this recipient.")] = None,
    project: ProjectOption = None,
) -> None:
    """Send a test notice to each recipient. Exits 1 if one fails."""
    from monitor.alarms.notices import send
    from monitor.project.folder import load_project
    from monitor.validation import suggestion

    settings = load_project(folder_of(context, project)).settings
    if not settings.recipients:
        raise InputError("project.toml", "it names no recipient", "Add [[recipients]] with a name and url_env.")
    if not (chosen := [one for one in settings.recipients if recipient in (None, one.name)]):
        raise InputError(
            "--recipient",
            f"none is named '{recipient}'",
            suggestion(str(recipient), [r.name for r in settings.recipients]),
        )
    body = f"This is a test. Notices from the project {settings.name} will reach you this way."
    errors = [send(one, "test", f"Test notice - {settings.name}", body) for one in chosen]
    for one, error in zip(chosen, errors, strict=True):
        tell(f"{one.name}: {f'not sent: {error}' if error else 'sent'}")
    raise typer.Exit(int(any(errors)))
