"""`soilshell analyse`, `suspects`, `compare` and `export`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from monitor.errors import InputError
from soilshell.commands.load_tests import load_test_table
from soilshell.commands.opening import ProjectOption, opened, tell_if_simulated, tell_what_is_missing, typed_instant
from soilshell.commands.output import Format, FormatOption, emit, progress_bar, tell

if TYPE_CHECKING:
    import pandas as pd

    from monitor.analysis.stored import Result
    from monitor.site import Site

Method = Annotated[Literal["fused", "difference", "direct", "iterative"], typer.Option(help="How to estimate.")]
Data = Annotated[Literal["both", "strain", "survey"], typer.Option(help="Which measurements to use.")]
Band = Annotated[str | None, typer.Option(help="Only this band.")]
Phase = Annotated[str | None, typer.Option(help="Only this phase.")]
ON_SCREEN = (
    "band",
    "phase",
    "s_m",
    "moment_knm_m",
    "thrust_kn_m",
    "pressure_kpa",
    "shear_kpa",
    "pressure_kpa_low",
    "pressure_kpa_high",
)


class Exported(StrEnum):
    readings = "readings"
    surveys = "surveys"
    results = "results"


def analyse(
    context: typer.Context,
    method: Method = "fused",
    data: Data = "both",
    band: Band = None,
    phase: Phase = None,
    figures: Annotated[
        bool, typer.Option("--figures", help="Give stress, movements and reactions, not the curves.")
    ] = False,
    added: Annotated[bool, typer.Option("--added", help="Load tests: loaded minus unloaded in each position.")] = False,
    envelope: Annotated[bool, typer.Option("--envelope", help="Load tests: the extremes of all positions.")] = False,
    remained: Annotated[bool, typer.Option("--remained", help="Load tests: what remained after unloading.")] = False,
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """Moment, thrust, soil pressure and shear along each band, as changes since the baseline."""
    from monitor.listings import results

    if remained and (added or envelope):
        other = "--envelope" if envelope else "--added"
        raise InputError(f"{other} and --remained", "they give different tables", "Ask for one at a time.")
    with opened(context, project) as site:
        if added or envelope or remained:
            frame = load_test_table(
                site, method, data, band, phase, figures=figures, envelope=envelope, remained=remained
            )
        else:
            found = _results(site, method, data, band, phase)
            frame = results.figures(result.outcome for result in found) if figures else results.curves(found, method)
    if format is Format.table:
        frame = (frame if figures else frame.filter(ON_SCREEN)).round(3 if figures else 2)
    emit([frame], format)


def _results(site: Site, method: str, data: str, band: str | None, phase: str | None) -> list[Result]:
    from monitor.listings.results import chosen_results

    with progress_bar() as progress:
        found = chosen_results(site, method, data, band, phase, progress)
    _tell_notes(site, found)
    return found


def _tell_notes(site: Site, found: Sequence[Result]) -> None:
    """Each note once, with the phases that it holds for."""
    from monitor.words import listed

    phases: dict[tuple[str, str], list[str]] = {}
    for outcome in (result.outcome for result in found):
        notes = list(outcome.notes)
        if outcome.suspects:
            notes.append(f"Left out as suspect: {', '.join(s.sensor for s in outcome.suspects)}.")
        for note in notes:
            phases.setdefault((outcome.band, note), []).append(outcome.phase)
    for (band, note), names in phases.items():
        tell(f"{band}, {listed(names, 3)}: {note}")
    if not found:
        tell("There are no results." if site.project.settings.bands else "There are no results: no band is described.")
    if not any(result.outcome.solved for result in found[-1:]):
        tell_what_is_missing(site)
    tell_if_simulated(site)


def suspects(context: typer.Context, format: FormatOption = Format.table, project: ProjectOption = None) -> None:
    """Sensors that the other data contradict, and that the estimate leaves out."""
    from monitor.listings import results

    with opened(context, project) as site:
        emit([results.suspects(results.newest_outcomes(site))], format)


def compare(
    context: typer.Context,
    what: Annotated[Literal["ties", "footings"], typer.Argument(help="Tied sensors, or an arch's feet.")] = "ties",
    format: FormatOption = Format.table,
    project: ProjectOption = None,
) -> None:
    """Measurements beside the project's reference models, for each phase."""
    from monitor.listings import results

    with opened(context, project) as site:
        emit([results.ties(site) if what == "ties" else results.footings(site)], format)
    if what == "footings":
        from monitor.reference.bearing_capacity import INCLINATION_NOTE

        tell(INCLINATION_NOTE)


def export(
    context: typer.Context,
    what: Annotated[Exported, typer.Argument(help="What to export.")],
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="A .csv or .xlsx file to write.")] = None,
    channel: Annotated[list[str] | None, typer.Option(help="Readings of this channel only. May be repeated.")] = None,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="Readings from this time on.")] = None,
    end: Annotated[str | None, typer.Option(metavar="TIME", help="Readings before this time.")] = None,
    flags: Annotated[bool, typer.Option("--flags", help="Add each reading's quality flag and strain.")] = False,
    method: Method = "fused",
    data: Data = "both",
    band: Band = None,
    phase: Phase = None,
    format: FormatOption = Format.csv,
    project: ProjectOption = None,
) -> None:
    """Write readings, surveys or results, sorted, with times in UTC."""
    from monitor import clock
    from monitor.errors import InputError
    from monitor.listings import readings, results
    from monitor.project import plan
    from monitor.project.folder import FILES
    from monitor.tables.writing import write_table

    of_readings, of_results = channel or start or end or flags, band or phase or (method, data) != ("fused", "both")
    if (of_readings and what != "readings") or (of_results and what != "results"):
        remedy = (
            "--channel, --start, --end and --flags are for readings; --method, --data, --band and --phase for results."
        )
        raise InputError(f"export {what}", "an option does not apply to it", remedy)
    with opened(context, project, current=flags or what is Exported.results) as site:
        if output and output.resolve() in (site.project.folder / name for name in (*FILES, *plan.FILES)):
            raise InputError(str(output), "this is one of the project's own files", "Choose another name.")
        frames: Iterable[pd.DataFrame]
        if what is Exported.readings:
            first = typed_instant(start, site, "--start") if start else clock.EARLIEST
            stop = typed_instant(end, site, "--end") if end else clock.LATEST
            frames = readings.readings(site, channel or (), first, stop, flags=flags)
        elif what is Exported.surveys:
            frames = [readings.surveys(site)]
        else:
            frames = [results.curves(_results(site, method, data, band, phase), method)]
        if output:
            write_table(frames, output)
            tell(f"Wrote {output}")
        else:
            emit(frames, format)
