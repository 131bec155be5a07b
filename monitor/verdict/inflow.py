"""Doubts about what is coming in: clocks that have jumped, and lines or files that could not be read."""

from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import PurePath

from monitor import clock
from monitor.alarms.checks import LIMITED
from monitor.project.folder import Project
from monitor.sensors.record import Sensors
from monitor.store import alarms, imports
from monitor.store.arrivals import CLOCK_SLACK_US, Arrival
from monitor.store.database import Tx
from monitor.store.imports import Import
from monitor.verdict.doubts import Doubt
from monitor.verdict.uses import HOUSEKEEPING

_SET_CLOCK = "Set its clock, check the source's timezone, and record a clock-corrected event."
_RENAME = "Correct its date, or withdraw its import."


def of_loggers(sensors: Sensors) -> Iterator[Doubt]:
    """One doubt of each kind for each source, from the channels that are gauges or instruments, or have limits."""
    project, found = sensors.project, dict[str, Doubt]()
    watched = {*sensors.logged, *(limit.channel for limit in project.settings.limits.channels)}
    arrivals = [one for one in sensors.channels.arrivals if one.channel in watched]
    for one in {(one.source, one.file, one.late): one for one in arrivals}.values():
        if fault := _clock_fault(sensors, one):
            found.setdefault(f"clock {one.source}", Doubt(f"clock {one.source}", f"{fault} {_SET_CLOCK}"))
        if one.unread_lines and not one.late:
            lines = "line" if one.unread_lines == 1 else f"{one.unread_lines} lines"
            text = f"The last {lines} of {one.file} could not be read. See `soilshell log bad-lines`."
            # One damaged line is usually followed by a good one.
            tell_us = clock.now() + (clock.HOUR if one.unread_lines == 1 else 0)
            found.setdefault(f"unread {one.source}", Doubt(f"unread {one.source}", text, tell_from_us=tell_us))
    yield from found.values()


def _clock_fault(sensors: Sensors, arrival: Arrival) -> str:
    """What is wrong with the stamp of the record that arrived last. A late file of old readings is no fault."""
    project, series = sensors.project, sensors.channels.series(arrival.channel, arrival.source)
    last_us, highest_us = series.true_time(arrival.record_us), series.true_time(arrival.highest_us)
    if last_us is None:
        return f"The last record of {arrival.file} has a stamp that the logger's clock showed twice, and is not used."
    stamped = f"The last record of {arrival.file} is stamped {clock.minute(last_us, project.zone)}"
    if last_us - arrival.imported_us > CLOCK_SLACK_US:
        return f"{stamped}, which was {clock.age(last_us - arrival.imported_us)} in the future when it came."
    if arrival.contradicted and (not arrival.late or _is_a_whole_new_file(sensors.db, arrival)):
        return f"{stamped}, a time that already has other readings."
    if highest_us is not None and last_us < highest_us and (not arrival.late or _would_matter(sensors, last_us)):
        return f"{stamped}, {clock.age(highest_us - last_us)} before readings that came earlier."
    return ""


def _is_a_whole_new_file(db: Tx, arrival: Arrival) -> bool:
    """A corrected export repeats most of what is stored. A logger whose clock went back repeats almost nothing."""
    return any(4 * entry.repeated < entry.conflicting for entry in imports.find(db, 1, file=arrival.file))


def _would_matter(sensors: Sensors, time_us: int) -> bool:
    """Whether old-looking data could be today's overload: they lie before every phase, or end beyond a limit."""
    if sensors.project.phases and time_us < sensors.project.phases[0].start_us:
        return True
    found = (alarm for alarm in alarms.open_since(sensors.db, time_us + 1) if alarm.cleared_us is not None)
    of_structure = (alarm for alarm in found if alarm.name in LIMITED and alarm.name not in HOUSEKEEPING)
    return any(alarm.raised_us <= time_us < alarm.changed_us for alarm in of_structure)


def of_surveys(sensors: Sensors) -> Iterator[Doubt]:
    """Doubts about the survey that arrived last, and about one that is dated in the future."""
    db, project = sensors.db, sensors.project
    dated_last = imports.stamped_last(db, "survey")
    if not dated_last or not project.targets or dated_last.last_us is None:
        return
    came_last = imports.find(db, 1, kind="survey", state="imported")[0]
    in_future = dated_last.last_us > clock.now() + CLOCK_SLACK_US or came_last.id > dated_last.id
    if in_future and dated_last.last_us > dated_last.imported_us + _slack_us(db, dated_last):
        dated = clock.minute(dated_last.last_us, project.zone)
        yield Doubt("survey date", f"{dated_last.file} is dated {dated}, in the future when it came. {_RENAME}")
    elif came_last.last_us and came_last.last_us < dated_last.last_us and _would_matter(sensors, came_last.last_us):
        dated = f"{came_last.file} came last, but is dated {clock.minute(came_last.last_us, project.zone)}"
        yield Doubt("survey date", f"{dated}, before other surveys. If that is wrong: {_RENAME.lower()}")
    if came_last.refused:
        rounds = sensors.surveys.rounds(came_last.last_us or clock.LATEST, clock.LATEST)
        if not rounds or any(target.point not in rounds[-1].grid_m for target in project.targets):
            text = f"Lines of the newest survey, {came_last.file}, could not be read. See `soilshell log bad-lines`."
            yield Doubt("survey lines", text)


def _slack_us(db: Tx, survey: Import) -> int:
    """A survey that gives only its date is filed at some time of that day, which may not have come yet."""
    mark = imports.marks(db, survey.source, file=survey.file).get(survey.file, {})
    return 14 * clock.HOUR if mark.get("days") else CLOCK_SLACK_US


def refused_files(db: Tx, project: Project) -> Iterator[Doubt]:
    """Files that lie in a source's folder and cannot be read. The worker raises a warning of its own for each."""
    sources = {source.name: source for source in project.settings.sources}
    for name, file in dict.fromkeys((one.source, one.file) for one in imports.find(db, 20, state="refused")):
        path = project.folder / file
        pattern = PurePath(sources[name].files).as_posix().lower().replace("**/", "*") if name in sources else ""
        in_folder = fnmatch(file.lower(), pattern)
        if in_folder and path.exists() and imports.marks(db, name, file=file).get(file, {}).get("error"):
            yield Doubt(f"refused {name}", f"{file} cannot be read. See `soilshell log imports`.")
