"""What a project still lacks for a result, each thing with what to do about it."""

from collections.abc import Collection, Iterator
from fnmatch import fnmatch
from pathlib import PurePath

from monitor import clock
from monitor.project.folder import Project
from monitor.project.registers import COLUMNS, Phase
from monitor.sensors.record import Sensors
from monitor.sensors.targets import loosely
from monitor.store import imports, readings, surveys
from monitor.store.database import Tx
from monitor.words import listed

_ENTER = "under Data, Phases or with `soilshell lift`"
_KINDS = {"strain": "logger file", "survey": "survey"}
_TABLES = ("csv", "xlsx", "xls", "xlsm", "xlsb", "ods", "tsv", "txt", "numbers")
_MOST_NAMED = 5
_OF_SENSORS = ("gauges", "instruments", "targets")


def missing_steps(db: Tx, project: Project, faulty: Collection[str] = ()) -> list[str]:
    """In the order in which to supply them. A project may have results and still lack something.

    `faulty` names registers that have lost rows to a fault, such as "gauges". What those rows may hold is not missing.
    """
    steps_and_registers = (
        (_of_structure(project), ()),
        (_of_bands(project), _OF_SENSORS),
        (_of_files(db, project), ()),
        (_of_logged(db, project), _OF_SENSORS),
        (_of_targets(db, project), ("targets",)),
        (_of_phases(db, project), ("phases",)),
    )
    steps = [step for some, registers in steps_and_registers if set(faulty).isdisjoint(registers) for step in some]
    return [*_misnamed_registers(project), *map(project.worded, steps)]


def can_have_results(db: Tx, project: Project) -> bool:
    has_data = bool(imports.find(db, 1, state="imported"))
    has_model, has_sensors = project.settings.bands or project.references, project.logged or project.targets
    return bool(has_model and has_sensors and has_data and len(project.phases) > 1)


def _misnamed_registers(project: Project) -> Iterator[str]:
    """Files such as gauges.xls or Gauges.csv.txt, where that register has no rows."""
    rows = {stem: getattr(project, stem) for stem in (PurePath(name).stem for name in COLUMNS)}
    for name in sorted(path.name for path in project.folder.iterdir()):
        stem, _, ending = name.lower().partition(".")
        if stem in rows and not rows[stem] and ending.rpartition(".")[2] in _TABLES and not _is_read(project, name):
            yield f"{name} is not read. If it holds the {stem}, save it as {stem}.xlsx or {stem}.csv."


def _is_read(project: Project, name: str) -> bool:
    """Windows and macOS find Gauges.xlsx under the name gauges.xlsx."""
    return name.lower() in project.on_disk and (project.folder / name.lower()).samefile(project.folder / name)


def _of_structure(project: Project) -> Iterator[str]:
    if not (project.settings.bands or project.references):
        yield "No structure is described. Add [[bands]] to project.toml, or [[references]] for another kind."


def _of_bands(project: Project) -> Iterator[str]:
    if project.logged or project.targets:
        on_bands = {one.band for one in project.logged} | {one.band for one in project.targets}
        if bare := [band.name for band in project.settings.bands if band.name not in on_bands]:
            yield f"No sensor is on {listed(bare)}. Give that name in the column `band` of gauges.csv or targets.csv."


def _of_files(db: Tx, project: Project) -> Iterator[str]:
    absent = [kind for kind in _KINDS if not imports.find(db, 1, kind=kind, state="imported")]
    listed_kinds = [kind for kind, sensors in zip(_KINDS, (project.logged, project.targets), strict=True) if sensors]
    wanted = [kind for kind in absent if kind in listed_kinds or (len(absent) == len(_KINDS) and not listed_kinds)]
    if not wanted:
        return
    what = " or ".join(_KINDS[kind] for kind in wanted)
    patterns = [source.files for source in project.settings.sources if source.kind in wanted]
    text = f"No {what} has been imported."
    if not patterns:
        yield f"{text} Add its [[sources]] table to project.toml, with the kind and the names of its files."
        return
    if refused := [one.file for one in imports.find(db, _MOST_NAMED, state="refused") if one.kind in wanted]:
        yield f"{text} {listed(list(dict.fromkeys(refused)))} could not be read: `soilshell log imports` says why."
    elif strays := _unmatched_files(project):
        yield (
            f"{text} No source takes {listed(strays, 3)}: the sources look for {listed(patterns)}. "
            "Rename the files, or change `files` under [[sources]] in project.toml."
        )
    else:
        yield f"{text} Upload one on the Data page, or save it as {' or '.join(patterns)} and run `soilshell import`."


def _unmatched_files(project: Project) -> list[str]:
    """The files in the sources' folders whose names fit no source."""
    patterns = [PurePath(source.files) for source in project.settings.sources]
    return [
        (folder / path.name).as_posix()
        for folder in dict.fromkeys(pattern.parent for pattern in patterns)
        if folder.parts and (project.folder / folder).is_dir()
        for path in sorted((project.folder / folder).glob("[!.~]*"))
        if path.is_file() and not any(fnmatch(path.name.lower(), pattern.name.lower()) for pattern in patterns)
    ]


def _of_logged(db: Tx, project: Project) -> Iterator[str]:
    names = list(dict.fromkeys(channel.name for channel in readings.all_channels(db) if channel.last_us is not None))
    if names and not project.logged and not project.settings.limits.channels:
        yield (
            "Readings are imported, but no gauge is listed, so they are not used. List the strain gauges in "
            f"gauges.csv, and other sensors in instruments.csv. The channels are {listed(names, _MOST_NAMED)}."
        )
    elif names and project.logged and not {one.channel for one in project.logged}.intersection(names):
        ours = [one.channel for one in project.logged]
        yield (
            f"None of the listed channels ({listed(ours, 3)}) is in the logger files, which have "
            f"{listed(names, _MOST_NAMED)}. Write each `channel` as the logger does."
        )
    elif not (names or project.logged or project.targets or imports.find(db, 1, kind="survey", state="imported")):
        yield "No sensor is listed. List gauges in gauges.csv, targets in targets.csv, or others in instruments.csv."


def _of_targets(db: Tx, project: Project) -> Iterator[str]:
    if (last_us := surveys.last_time_before(db, clock.LATEST)) is None:
        return
    points = [one.point for one in surveys.sightings(db, last_us - 2 * clock.HOUR)]
    points, targets = list(dict.fromkeys(points)), [one.point for one in project.targets if one.role == "target"]
    if not targets:
        text = "Surveys are imported, but no target is listed, so they are not used. List the points in targets.csv, "
        text += f"with the role `target` for those on the structure. The newest has {listed(points, _MOST_NAMED)}."
        for band in (band for band in project.settings.bands if not band.on_grid):
            text += f" Band {band.name} also needs {band.grid_keys} in project.toml."
        yield text
    elif not set(map(loosely, points)) & {loosely(one.point) for one in project.targets}:
        yield (
            f"None of the points of targets.csv ({listed(targets, 3)}) is in the newest survey, which has "
            f"{listed(points, _MOST_NAMED)}. Write each `point` as the survey does."
        )
    elif project.settings.bands and not project.references and not any(one.band for one in project.targets):
        yield "No target is on a band, so the surveys are not used. Fill in the column `band` of targets.csv."


def _of_phases(db: Tx, project: Project) -> Iterator[str]:
    begun = project.begun_phases()
    if not project.phases:
        yield f"No phase is entered. Enter the baseline, which is the time before any load, {_ENTER}."
    elif not begun:
        start = clock.minute(project.phases[0].start_us, project.zone)
        yield f"The baseline starts at {start}, which is in the future. Check its date in phases.csv."
    for phase in dict.fromkeys(begun[:1] + begun[-1:]):
        yield from _without_data(db, project, phase)
    if len(project.phases) == 1 and not project.loads:
        yield f"A result needs a phase after the baseline. Enter the first lift or load {_ENTER}."


def _without_data(db: Tx, project: Project, phase: Phase) -> Iterator[str]:
    """Where a phase has no readings or no survey at all, when the nearest were taken."""
    (start_us, stop_us), sensors = project.window(phase), Sensors(db, project)
    is_baseline = phase is project.phases[0]
    series = [record.series for record in sensors.logged.values() if record.series.start_us < record.series.stop_us]
    name = f"The baseline, {phase.name}," if is_baseline else phase.name
    name += f" starts at {clock.minute(start_us, project.zone)} and"
    if series and not any(len(one.raw(start_us, stop_us, 1)[0]) for one in series):
        first, last = min(one.start_us for one in series), max(one.stop_us for one in series) - 1
        ends = " to ".join(clock.minute(time_us, project.zone) for time_us in (first, last))
        text = f"{name} has no readings. They run from {ends}."
        if last < start_us:
            yield f"{text} Import newer ones or, if the fill stood still sooner, correct the phase's start."
        else:
            yield f"{text} Check the phase's times, and the `timezone` of the logger's source."
    if not any(target.role == "target" for target in project.targets) or (series and not is_baseline):
        return
    before_us, next_us = surveys.last_time_before(db, start_us), surveys.first_time_from(db, start_us)
    if (next_us is None or next_us >= stop_us) and (
        near_us := [one for one in (before_us, next_us) if one is not None]
    ):
        times = " and ".join(clock.minute(time_us, project.zone) for time_us in near_us)
        yield f"{name} has no survey. The nearest: {times}. Import its survey, or correct the phase's times."
