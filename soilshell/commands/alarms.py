"""`soilshell alarms` and `test-notice`."""

from __future__ import annotations

from typing import Annotated

import typer

from monitor.errors import InputError
from soilshell.commands.opening import ProjectOption, Who, folder_of, name_for, opened
from soilshell.commands.output import Format, FormatOption, emit, tell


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
    from monitor.alarms import acknowledging
    from monitor.listings import records

    if note and not acknowledge:
        raise InputError("--note", "it belongs to an acknowledgement", "Add --acknowledge ID.")
    with opened(context, project) as site:
        for number in acknowledge or ():
            acknowledging.acknowledge(site, number, name_for(who), note)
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
    from monitor.notices.trial import try_recipients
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
    problems = try_recipients(settings.name, chosen)
    for one, problem in zip(chosen, problems, strict=True):
        tell(f"{one.name}: not sent: {problem}" if problem else f"{one.name}: sent")
    raise typer.Exit(int(any(problems)))
