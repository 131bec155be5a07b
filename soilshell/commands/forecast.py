"""`soilshell forecast`."""

from pathlib import Path
from typing import Annotated

import typer

from monitor.errors import InputError
from soilshell.commands.opening import ProjectOption, opened, tell_if_simulated
from soilshell.commands.output import Format, FormatOption, emit, progress_bar, tell
from soilshell.commands.results import ON_SCREEN

_FIGURES_ON_SCREEN = ["band", "phase", "quantity", "value", "low", "high", "s_m", "chance_warning", "chance_alarm"]


def forecast(
    context: typer.Context,
    figures: Annotated[
        bool, typer.Option("--figures", help="Give stress, movements, reactions and the chance of each limit.")
    ] = False,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Try this plan in place of plan.csv. Nothing is kept.")
    ] = None,
    history: Annotated[
        bool, typer.Option("--history", help="Give earlier forecasts beside what was then measured.")
    ] = False,
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """What each planned lift should do, with 95% ranges. It does not cover buckling or vehicles."""
    from monitor import forecasting
    from monitor.listings import forecasts
    from monitor.project.plan import read_plan

    if history and (figures or plan):
        raise InputError("--history", "it lists forecasts that are already made", "Leave out --figures and --plan.")
    with opened(context, project) as site:
        with progress_bar() as progress:
            if history:
                forecasting.update_forecasts(site, progress)
                frame = forecasts.track_record(site, [band.name for band in site.project.settings.bands])
            else:
                answer = forecasting.forecast(site, read_plan(site.project, plan) if plan else None, progress)
                frame = forecasts.figures(site.project, answer) if figures else forecasts.curves(answer)
        if format is Format.table:
            frame = frame if history else frame.filter(_FIGURES_ON_SCREEN if figures else ON_SCREEN)
            frame = frame.round(dict.fromkeys(frame.select_dtypes(float), 3 if figures else 2))
        emit([frame], format)
        for line in () if history else answer.lines:
            tell(line)
        tell_if_simulated(site)
