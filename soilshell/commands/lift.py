"""`soilshell lift`: the lifts that the data show, and entering them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Annotated

import typer

from monitor.errors import InputError
from soilshell.commands.opening import ProjectOption, Who, Why, name_for, opened, refresh_and_notify, typed_instant
from soilshell.commands.output import printable, tell

if TYPE_CHECKING:
    from monitor.analysis.lifts.offers import Offer
    from monitor.project.folder import Project

_SKIP = "skip"
_LEVEL = r"\s*(-?\d*[.,]?\d+)\s*m?\s*"


def lift(
    context: typer.Context,
    fill: Annotated[
        list[str] | None,
        typer.Option(metavar="M", help="The level, or LEFT/RIGHT. Give it once for each lift shown, or 'skip' one."),
    ] = None,
    name: Annotated[str | None, typer.Option(help="The new phase's name, if not the proposed one.")] = None,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="When the fill came to rest, or 'now'.")] = None,
    resumed: Annotated[
        str | None, typer.Option(metavar="TIME", help="When work resumed, which ends the phase before.")
    ] = None,
    missed: Annotated[bool, typer.Option("--missed", help="The lifts between entered phases instead.")] = False,
    why: Why = "Next lift",
    who: Who = None,
    project: ProjectOption = None,
) -> None:
    """Show the lifts that are not entered yet, with times from the data. With --fill, enter them."""
    from monitor.analysis.lifts.offers import next_lift, unentered
    from monitor.changes.phase_edits import edit_phases, with_closings
    from monitor.changes.phase_log import entered_in_words
    from monitor.project.registers import Phase
    from monitor.sensors.record import Sensors

    with opened(context, project) as site:
        shown = site.project
        with site.database.reading() as db:
            found = unentered(sensors := Sensors(db, shown))
            offer = found.missed if missed else next_lift(sensors, found)
        if not (fill or name or start or resumed):
            print(printable(_in_words(offer, shown, missed=missed)))
            if found.missed.lifts and not missed:
                tell("The readings also show a lift between two entered phases. See `soilshell lift --missed`.")
            return
        levels = _levels(fill or ([] if shown.settings.bands else ["0"]))
        chosen = [(one, level) for one, level in zip(offer.lifts, levels, strict=False) if level]
        if len(levels) != len(offer.lifts) or not levels:
            cause = f"lifts shown: {len(offer.lifts)}, and levels given: {len(levels)}"
            raise InputError("--fill", cause, f"Give it once for each lift.\n{_in_words(offer, shown, missed=missed)}")
        if not chosen:
            raise InputError("--fill", "every lift is skipped", "Give the level of at least one.")
        if len(chosen) > 1 and (name or start):
            raise InputError("--name and --start", "they are for one lift", f"Give --fill {_SKIP} for the others.")
        start_us = typed_instant(start, site, "--start") if start else None
        lifts = [Phase(name or one.name, start_us or one.start_us, one.end_us, *level) for one, level in chosen]
        ends_us = dict(offer.closings)
        if before := shown.phase_at(lifts[0].start_us):
            ends_us[before.name] = typed_instant(resumed, site, "--resumed") if resumed else ends_us.get(before.name)
        try:
            changes = with_closings(shown, lifts, ends_us)
        except InputError as error:
            option = "--resumed" if error.place.startswith("End") else "--name"
            raise InputError(f"{error.place} ({option})", error.cause, error.remedy) from None
        edit_phases(site, changes, shown, name_for(who), why)
        tell(entered_in_words(changes, shown))
        refresh_and_notify(site)


def _levels(texts: list[str]) -> list[tuple[float, float] | None]:
    levels: list[tuple[float, float] | None] = []
    for text in texts:
        if found := re.fullmatch(f"{_LEVEL}(?:/{_LEVEL})?", text):
            left, right = (float((side or found[1]).replace(",", ".")) for side in found.groups())
            levels.append((left, right))
        elif text.strip().lower() == _SKIP:
            levels.append(None)
        else:
            raise InputError("--fill", f"'{text}' is not a level", "Give metres, as in 2.5, or 2.5/2.1 for left/right.")
    return levels


def _in_words(offer: Offer, project: Project, *, missed: bool) -> str:
    from monitor import clock

    def written(time_us: int | None, otherwise: str) -> str:
        return otherwise if time_us is None else clock.minute(time_us, project.zone)

    if not offer.lifts:
        return "The readings show no lift between the entered phases."
    lines = [
        f"{name} would end at {written(end_us, 'the time that you give with --resumed')}."
        for name, end_us in offer.closings.items()
    ]
    for one in offer.lifts:
        planned = f" The plan has {one.planned.levels_in_words}." if one.planned else ""
        end = f"to {written(one.end_us, '')}" if one.end_us else "still open"
        lines += [f"{one.name} would be from {written(one.start_us, '')}, {end}.{planned}", f"  {one.basis}"]
    options = " --missed" if missed else ""
    options += (" --fill LEVEL" if project.settings.bands else " --fill 0") * len(offer.lifts)
    return "\n".join([*lines, f"Nothing is entered yet. To enter this, run: soilshell lift{options}"])
