"""`soilshell trends`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from soilshell.commands.opening import ProjectOption, catch_up_history, opened, tell_if_simulated, typed_instant
from soilshell.commands.output import Format, FormatOption, emit, tell
from soilshell.commands.results import Band

if TYPE_CHECKING:
    import pandas as pd


def trends(
    context: typer.Context,
    rates: Annotated[
        bool, typer.Option("--rates", help="Give each quantity's rate in a year, and when it would reach a limit.")
    ] = False,
    band: Band = None,
    quantity: Annotated[list[str] | None, typer.Option(help="Only this quantity. May be repeated.")] = None,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="Periods that begin from this time on.")] = None,
    end: Annotated[str | None, typer.Option(metavar="TIME", help="Periods that begin before this time.")] = None,
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """Stress, movement, moment, thrust and pressure for each period of a long phase, with their 95% ranges."""
    from monitor import clock
    from monitor.errors import InputError
    from monitor.listings import trends as listed
    from monitor.validation import suggestion

    if rates and start:
        remedy = "Leave it out. --end gives the rates as they were known at an earlier time."
        raise InputError("--start", f"a rate always comes from the last {listed.RATE_YEARS} years", remedy)
    with opened(context, project) as site:
        first = typed_instant(start, site, "--start") if start else clock.EARLIEST
        stop = typed_instant(end, site, "--end") if end else clock.LATEST
        known = listed.quantities(site, band)
        for name in (name for name in quantity or () if known and name not in known):
            raise InputError(f"quantity '{name}'", "the periods have no such quantity", suggestion(name, known))
        catch_up_history(site)
        if rates:
            frame = listed.rates(site, band, stop, quantity or ())
        else:
            frame = listed.trends(site, band, first, stop, quantity or ())[list(listed.COLUMNS)]
        notes = listed.backlog(site) + listed.doubts(site, band, first, stop)
        if not listed.long_phases(site):
            notes.append(listed.NO_PERIODS)
        elif frame.empty:
            notes.append(listed.NO_RATES if rates else "No period of this time has a result.")
    emit([_on_screen(frame) if format is Format.table else frame], format)
    if rates:
        notes += dict.fromkeys(filter(None, frame["note"]))
    for note in notes:
        tell(note)
    tell_if_simulated(site)


def _on_screen(frame: pd.DataFrame) -> pd.DataFrame:
    """Rounded, with times on the site's clock."""
    shown = frame.drop(columns=["steady_value", "note"], errors="ignore")
    for name in shown.select_dtypes("datetimetz"):
        shown[name] = shown[name].dt.strftime("%Y-%m-%d %H:%M" if name == "time" else "%Y-%m-%d")
    numbers = shown.select_dtypes(float).columns
    shown[numbers] = shown[numbers].round(3) + 0.0
    return shown
