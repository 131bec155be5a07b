"""`soilshell import`."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from monitor.errors import InputError
from soilshell.commands import read_options as flags
from soilshell.commands.opening import (
    ProjectOption,
    Who,
    name_for,
    opened,
    refresh_and_notify,
    tell_what_is_missing,
    typed_instant,
)
from soilshell.commands.output import progress_bar, tell

if TYPE_CHECKING:
    from ingest.importing import Receipt
    from monitor.site import Site


def import_files(
    context: typer.Context,
    files: Annotated[list[Path] | None, typer.Argument(help="Files to import. With none, every source.")] = None,
    source: Annotated[str | None, typer.Option(help="The source that the files belong to.")] = None,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="A survey's time, or the start of relative times.")
    ] = None,
    phase: Annotated[str | None, typer.Option(help="The same, as the start of this phase.")] = None,
    order: flags.Order = None,
    length_unit: flags.LengthUnit = None,
    date_order: flags.DateOrder = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    sheet: flags.Sheet = None,
    kind: flags.Kind = None,
    station: flags.StationAt = None,
    who: Who = None,
    project: ProjectOption = None,
    redo: Annotated[
        bool, typer.Option("--redo", help="Withdraw what was imported from the named files, and read them again.")
    ] = False,
) -> None:
    """Import new and grown files, then bring results and alarms up to date."""
    from dataclasses import asdict

    from ingest.sources import import_named
    from monitor.project.settings import FileOptions

    options = flags.read_options(order, length_unit, date_order, decimal, encoding, sheet, kind, station)
    asked: dict[str, Any] = {k: v for k, v in asdict(options).items() if k in FileOptions.model_fields and v}
    if not files and (asked or at or phase or kind or redo):
        raise InputError(
            "import", "these options describe a file, and none is named", "Name it, or set them on its source."
        )
    if at and phase:
        raise InputError("import", "both --at and --phase are given", "Keep one.")
    with opened(context, project, current=False) as site:
        if at or phase:
            asked["at_us"] = (
                typed_instant(at, site, "--at", options.date_order) if at else site.project.row(str(phase)).start_us
            )
        if files:
            with progress_bar() as progress:
                failures = _report(
                    import_named(site, file, name_for(who), asked, source, options.kind, progress, redo=redo)
                    for file in files
                )
        else:
            failures = import_sources(site, name_for(who), source)
        refresh_and_notify(site)
        _point_out_backlog(site)
        _point_out_register_troubles(site)
        tell_what_is_missing(site)
        _point_out_lifts(site)
    raise typer.Exit(int(failures > 0))


def _point_out_backlog(site: Site) -> None:
    from monitor.listings.trends import backlog

    for sentence in backlog(site):
        tell(sentence)


def import_sources(site: Site, who: str, only: str | None = None) -> int:
    """Import every source, or only one. Returns how many files failed."""
    from ingest.sources import import_source, recheck_named_files

    sources = [site.project.source(only)] if only else site.project.settings.sources
    with progress_bar() as progress:
        receipts = (receipt for source in sources for receipt in import_source(site, source, who, progress))
        return _report(receipts if only else chain(receipts, recheck_named_files(site, progress)))


def _report(receipts: Iterable[Receipt]) -> int:
    imported = unchanged = failed = 0
    said = set()
    for receipt in receipts:
        if receipt.error:
            failed += 1
            tell(f"Error: {receipt.error}")
        elif entry := receipt.entry:
            imported += 1
            message = "" if entry.message in said else entry.message
            tell(f"{entry.file}: {entry.counts}. {message}".rstrip())
            said.add(entry.message)
        else:
            unchanged += 1
    tell(f"Files: {imported} imported, {unchanged} unchanged, {failed} failed.")
    return failed


def _point_out_lifts(site: Site) -> None:
    from monitor.verdict.evidence import stored_evidence

    with site.database.reading() as db:
        doubts = stored_evidence(db).doubts
    for doubt in [doubt for doubt in doubts if doubt.is_lag][:1]:
        tell(f"{doubt.text} `soilshell lift` proposes its times.")


def _point_out_register_troubles(site: Site) -> None:
    from monitor.project.registers import COLUMNS, open_register
    from monitor.sensors.gauges import problems
    from monitor.sensors.record import Sensors

    for name in (name for name in map(site.project.file_of, COLUMNS) if name in site.project.files):
        for note in open_register(site.project.folder / name, site.project.settings).notes:
            tell(f"{name}: {note}")
    for sentences in site.project.unused.values():
        for sentence in sentences:
            tell(f"Warning: {sentence}")
    with site.database.reading() as db:
        sensors = Sensors(db, site.project)
        for problem in problems(sensors.gauges.values()) if sensors.channels.by_name else ():
            tell(f"Warning: {site.project.file_of('gauges.csv')}: {problem}")
        instruments = [sensors.logged[one.channel] for one in sensors.project.instruments]
        for problem in problems(instruments) if sensors.channels.by_name else ():
            tell(f"Warning: {site.project.file_of('instruments.csv')}: {problem}")
