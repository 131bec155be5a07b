"""All that is wrong or missing in a project, at once. Files that wait to be imported are tried in a scratch record."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from ingest.sources import import_named, unread_files
from monitor.analysis.results import is_behind
from monitor.errors import InputError
from monitor.opening import has_a_record, open_database
from monitor.project.faults import FilesCheck, check_files
from monitor.project.folder import Project
from monitor.project.limits import Limits
from monitor.project.plan import plan_of
from monitor.sensors.targets import loosely
from monitor.setup.checking import of_settings
from monitor.setup.findings import Finding, stored_findings
from monitor.setup.instruments import instrument_clashes
from monitor.setup.missing import missing_steps
from monitor.setup.units import unit_clashes
from monitor.site import Site
from monitor.store import imports, readings, surveys
from monitor.store.database import scratch_database
from monitor.verdict.recipients import cannot_be_told, unreachable_recipients
from monitor.words import listed

Kind = Literal["wrong", "missing", "doubtful", "advice"]
KINDS: dict[Kind, str] = {  # in the order in which to deal with them
    "wrong": "Wrong",
    "missing": "Missing for a result",
    "doubtful": "Doubtful, so the verdict stays unknown",
    "advice": "Worth knowing",
}


class Problem(NamedTuple):
    kind: Kind
    text: str


def problems_in(folder: Path) -> list[Problem]:
    """In the order of KINDS. No project file is changed, and nothing is imported."""
    files = check_files(folder)
    found = [Problem("wrong", str(fault)) for fault in files.faults]
    if files.project is None:
        more = "The other files can be checked once project.toml can be read."
        return found + ([Problem("advice", more)] if (folder / "project.toml").exists() else [])
    project = files.project
    with ExitStack() as stack:
        scratch, record = cache(lambda: stack.enter_context(_scratch(project))), None
        try:
            if has_a_record(project.folder):
                record = Site.of(project, stack.enter_context(closing(open_database(project))))
        except InputError as error:
            found.append(Problem("wrong", str(error)))
        site = record or scratch()
        found += _of_field_files(site, scratch, files)
        tried = [scratch()] if scratch.cache_info().currsize else []
        sites = [one for one in dict.fromkeys([site, *tried]) if _has_imports(one)] or [site]
        found += [*_of_plan(files), *_missing(sites, files), *_doubts(sites, files), *_advice(site, files)]
    return sorted(dict.fromkeys(found), key=lambda problem: list(KINDS).index(problem.kind))


@contextmanager
def _scratch(project: Project) -> Iterator[Site]:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        closing(scratch_database(Path(folder))) as database,
    ):
        yield Site.of(project, database)


def _has_imports(site: Site) -> bool:
    with site.database.reading() as db:
        return bool(imports.find(db, 1, state="imported"))


def _of_field_files(site: Site, scratch: Callable[[], Site], files: FilesCheck) -> Iterator[Problem]:
    waiting = []
    for source in site.project.settings.sources:
        if f"source {source.name}" in files.stand_ins:
            continue
        try:
            paths = unread_files(site, source)
        except InputError as error:
            yield Problem("wrong", str(error))
            continue
        for path in paths:
            receipt = import_named(scratch(), path, "check", {}, source.name)
            if receipt.error:
                yield Problem("wrong", receipt.error)
            else:
                waiting.append(receipt.file)
    if waiting:
        words = f"These files can be read, but are not imported yet: {listed(waiting, 3)}."
        yield Problem("advice", f"{words} `soilshell import` or `soilshell serve` imports them.")


def _of_plan(files: FilesCheck) -> Iterator[Problem]:
    assert files.project, "a project that cannot be read has no plan"
    try:
        if not _faulty(files) & {"project", "phases"}:
            plan_of(files.project)
    except InputError as error:
        yield Problem("wrong", str(error))


def _faulty(files: FilesCheck) -> set[str]:
    """The files that have a fault, without their endings."""
    return {fault.place.partition(".")[0] for fault in files.faults}


def _missing(sites: Sequence[Site], files: FilesCheck) -> Iterator[Problem]:
    """`sites` are the record and the scratch record, or the one of them that holds data."""
    project = sites[0].project
    with sites[0].database.reading() as db:
        steps = missing_steps(db, project, _faulty(files))
    yield from (Problem("missing", step) for step in steps)
    channels, points = set(_units(sites)), {loosely(name) for site in sites for name in _points(site)}
    absent = [one.channel for one in project.logged if one.channel not in channels]
    if channels and 0 < len(absent) < len(project.logged):
        yield Problem("missing", f"No logger file has a reading of {listed(absent)}. Check the spelling of `channel`.")
    unseen = [one.point for one in project.targets if loosely(one.point) not in points]
    if points and 0 < len(unseen) < len(project.targets):
        yield Problem("advice", f"No survey has the points {listed(unseen)}. Check the spelling of `point`.")


def _units(sites: Sequence[Site]) -> dict[str, str]:
    """Each channel that has a value, with the unit in its header."""
    units: dict[str, str] = {}
    for site in sites:
        with site.database.reading() as db:
            units |= {one.name: one.unit for one in readings.all_channels(db) if one.last_us is not None}
    return units


def _points(site: Site) -> list[str]:
    with site.database.reading() as db:
        return surveys.point_names(db)


def _doubts(sites: Sequence[Site], files: FilesCheck) -> Iterator[Problem]:
    """The analysis has left all of them, if it is up to date. Otherwise those that need no result are sought."""
    project = sites[0].project
    with sites[0].database.reading() as db:
        found: list[Finding] = stored_findings(db)
        if files.faults or is_behind(db, project):
            units = _units(sites)
            heat = {gauge.channel: units.get(gauge.temperature_channel, "") for gauge in project.gauges}
            found = of_settings(project) + unit_clashes(project.gauges, units, heat)
            found += instrument_clashes(project.instruments, units)
    for finding in found:
        if f"band {finding.band}" not in files.stand_ins or finding.concerns != "structure":
            yield Problem("doubtful", finding.sentence)


def _advice(site: Site, files: FilesCheck) -> Iterator[Problem]:
    project = site.project
    limits_are_sound = not any("key limits" in fault.place for fault in files.faults)
    tied = any(tie.limit for reference in project.references for tie in reference.ties)
    if project.settings.limits == Limits() and limits_are_sound and not tied:
        yield Problem("advice", "No limit is set, so nothing can raise an alarm, and the verdict stays unknown.")
    with site.database.reading() as db:
        for name, cause in unreachable_recipients(db, project).items():
            yield Problem("advice", cannot_be_told(name, cause))
