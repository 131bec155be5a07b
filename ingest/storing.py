"""What a reader found, put into the store under one import's number."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime, time, tzinfo

import numpy as np

from ingest.readers.records import BadLine, Bookmark, LoggerFile, SurveyFile
from ingest.stamps import NO_SUCH_TIME, LoggerClock, instant_on, survey_instants
from monitor import clock
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.store import imports, surveys
from monitor.store.database import Tx
from monitor.store.loading import Loader, Tally
from monitor.tables.times import time_in_name


@dataclass(frozen=True)
class Destination:
    db: Tx
    project: Project
    import_id: int
    source: str
    file: str
    zone: tzinfo
    at_us: int | None
    date_order: str | None


@dataclass
class Stored:
    tally: Tally = field(default_factory=Tally)
    refused: int = 0
    notes: list[str] = field(default_factory=list)
    bookmark: Bookmark | None = None
    last_us: int | None = None
    days: dict[str, int] = field(default_factory=dict)

    def set_aside(self, to: Destination, lines: Iterable[BadLine]) -> None:
        by_number = {line.number: line for line in lines}
        for line in list(by_number.values())[: max(3 - self.refused, 0)]:
            self.notes.append(f"Line {line.number} is kept aside: {line.cause.rstrip('.')}.")
        self.refused += len(by_number)
        imports.keep_bad_lines(to.db, to.import_id, [(n, line.text, line.cause) for n, line in by_number.items()])


def store_logger(to: Destination, found: LoggerFile, last_us: int | None, report: Callable[[int], None]) -> Stored:
    if found.relative and to.at_us is None:
        raise InputError(to.file, "its times count from a start that it does not give", "Give the start with --at.")
    stored, loader = Stored(), Loader(to.db, to.import_id, to.source, found.units)
    logger_clock, steps_back, previous = LoggerClock(to.zone, last_us), 0, last_us
    for block in found.blocks:
        if found.relative and to.at_us is not None:
            time_us = block.times.astype("datetime64[us]").astype(np.int64) + to.at_us
        else:
            time_us = logger_clock.instants(block)
        if len(skipped := block.times[time_us == NO_SUCH_TIME]):
            cause = f"it has a record at {skipped[0].astype('datetime64[s]')}, an hour that {to.zone} skips"
            remedy = 'The logger does not follow summer time. Give its source a fixed timezone, such as "+01:00".'
            raise InputError(to.file, cause, remedy)
        if len(time_us):
            steps_back += int((np.diff(time_us, prepend=time_us[0] if previous is None else previous) < 0).sum())
            previous = int(time_us[-1])
        loader.add(time_us, block.channels, block.values)
        stored.set_aside(to, block.bad_lines)
        stored.bookmark = block.bookmark
        report(block.bookmark.offset if block.bookmark else 0)
    stored.tally, stored.last_us = loader.finish(), previous
    stored.notes += found.notes
    stored.notes += ["It gives its own times, so --at was not used."] * (to.at_us is not None and not found.relative)
    if steps_back:
        stored.notes.append(
            f"Its time runs backwards at {steps_back} of its records. If the clock was reset, record that event."
        )
    return stored


def store_survey(to: Destination, found: SurveyFile) -> Stored:
    stored = Stored(notes=list(found.notes))
    stored.set_aside(to, found.bad_lines)
    written = [point.time for point in found.points if point.time]
    if written and all(moment.tzinfo is None and moment.time() == time() for moment in written):
        # These are dates. Read as midnight, they would fall in the phase of the night before.
        own = iter(
            [to.at_us if to.at_us is not None and len(set(written)) == 1 else _on_day(to, m, stored) for m in written]
        )
    else:
        own = iter(survey_instants(written, to.zone, to.file))
        stored.notes += ["It gives its own times, so --at or --phase was not used for them."] * bool(
            written and to.at_us
        )
    fallback = _time_of_survey(to, stored) if len(written) < len(found.points) else 0
    sightings: dict[tuple[int, str], surveys.Sighting] = {}
    for point in found.points:
        time_us = next(own) if point.time else fallback
        one = surveys.Sighting(
            time_us, point.name, to.import_id, point.easting, point.northing, point.height, point.shots, point.spread_mm
        )
        if not sightings.setdefault((time_us, point.name), one).agrees_with(one):
            _refuse_if_registered(to, point.name, stored)
    stored.tally = surveys.add(to.db, list(sightings.values()))
    spreads = [(point.spread_mm, point.name) for point in found.points if point.spread_mm]
    if spreads:
        stored.notes.append("Repeated shots are averaged; the widest spread is {:.1f} mm, at {}.".format(*max(spreads)))
    times = sorted({time_us for time_us, _ in sightings})
    if times and to.project.phases and not any(map(to.project.phase_at, times)):
        stored.notes.append(f"Its time, {clock.minute(times[0], to.project.zone)}, lies in no phase yet.")
    return stored


def _refuse_if_registered(to: Destination, name: str, stored: Stored) -> None:
    if any(target.point == name for target in to.project.targets):
        raise InputError(
            to.file, f"point {name} is there twice, in different places", "Rename or remove the wrong one."
        )
    stored.refused += 1
    stored.notes += [f"Point {name} is there twice, in different places; the first is stored."] * (stored.refused <= 3)


def _time_of_survey(to: Destination, stored: Stored) -> int:
    if to.at_us is not None:
        return to.at_us
    if not (named := time_in_name(to.file.rpartition("/")[2], to.date_order)):
        remedy = "Give --at or --phase, or put the time in its name: survey_2025-10-13_1730.csv."
        raise InputError(to.file, "neither the file nor its name says when the survey was made", remedy)
    return clock.instant(named[0], to.zone, to.file) if named[1] else _on_day(to, named[0], stored)


def _on_day(to: Destination, moment: datetime, stored: Stored) -> int:
    day = moment.date()
    if day.isoformat() not in stored.days:
        stored.days[day.isoformat()] = chosen = instant_on(day, to.project, to.file)
        if len(stored.days) <= 3:
            stored.notes.append(f"{day} has no time of day, and is filed at {clock.minute(chosen, to.project.zone)}.")
    return stored.days[day.isoformat()]
