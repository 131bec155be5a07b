"""`soilshell report`, and the report that the worker writes on a schedule."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from soilshell.commands.opening import ProjectOption, catch_up_forecast, catch_up_history, opened, typed_instant
from soilshell.commands.output import tell

if TYPE_CHECKING:
    from dashboards.report.periods import Period
    from monitor.site import Site


def report(
    context: typer.Context,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The PDF to write. By default it is named after what it covers.")
    ] = None,
    phase: Annotated[
        str | None, typer.Option(help="The phase, if not the latest, or a position of a load test.")
    ] = None,
    month: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Cover this month, or the `last` one.")] = None,
    start: Annotated[str | None, typer.Option(metavar="TIME", help="Cover the period from this day or time.")] = None,
    end: Annotated[str | None, typer.Option(metavar="TIME", help="Its last day, or its end. By default, now.")] = None,
    load_test: Annotated[bool, typer.Option("--load-test", help="Cover the latest load test.")] = False,
    project: ProjectOption = None,
) -> None:
    """Write the report of a phase, a period or a load test as a PDF, with a place to sign."""
    from dashboards.report import file_name, load_test_pdf, period_pdf, report_pdf
    from dashboards.report.logo import logo_of
    from monitor.errors import InputError
    from monitor.listings.loads import load_test_named
    from monitor.project.saving import replace_file
    from monitor.verdict.phase import begun_phase

    if output and (output.suffix.lower() != ".pdf" or not output.parent.is_dir()):
        raise InputError(str(output), "a report cannot be written there", "Name a .pdf file in a folder that exists.")
    if sum(map(bool, (phase or load_test, month, start or end))) > 1:
        raise InputError("report", "it can cover only one thing", "Give a phase, a month, a period or a load test.")
    with opened(context, project) as site:
        if month or start or end:
            period = _period(site, month, start, end)
            catch_up_history(site)
            subject, pdf = period.title, period_pdf(site, period)
        elif load_test or phase in [load.name for load in site.project.loads]:
            test = load_test_named(site.project, phase)
            subject, pdf = f"load-test-{test.name}", load_test_pdf(site, test)
        else:
            catch_up_forecast(site)
            subject, pdf = begun_phase(site.project, phase).name, report_pdf(site, phase)
        output = output or Path(file_name(site.project, subject))
        replace_file(output, pdf)
    if trouble := logo_of(site.project).get("no_logo"):
        tell(trouble)
    tell(f"Wrote {output}")


def _period(site: Site, month: str | None, start: str | None, end: str | None) -> Period:
    """An end that is only a day includes that day."""
    from datetime import timedelta

    from dashboards.report.periods import midnight_us, month_period, period_between
    from monitor import clock
    from monitor.errors import InputError

    if month:
        return month_period(site.project, month)
    if not start:
        raise InputError("--end", "the period has no start", "Give --start too.")
    stop_us = typed_instant(end or "now", site, "--end")
    day = clock.local(stop_us, site.project.zone).date()
    if end and ":" not in end and stop_us == midnight_us(site.project, day):
        stop_us = midnight_us(site.project, day + timedelta(days=1))
    return period_between(site.project, typed_instant(start, site, "--start"), stop_us)


def scheduled_report(site: Site) -> Path:
    from dashboards.report import file_name, period_pdf, report_pdf
    from dashboards.report.periods import LAST, month_period
    from monitor.project.saving import replace_file
    from monitor.verdict.phase import begun_phase

    project = site.project
    month = month_period(project, LAST) if project.settings.report.covers == "last month" else None
    name = file_name(project, month.title if month else begun_phase(project, None).name)
    path = project.folder / project.settings.report.folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():  # another worker may have written this minute's
        replace_file(path, period_pdf(site, month) if month else report_pdf(site, None))
    return path
