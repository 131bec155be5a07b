"""What a reader found, put into the store under one import's number."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime, tzinfo

import numpy as np

from ingest.readers.records import BadLine, Block, Bookmark, LoggerFile, SurveyFile
from ingest.stamps import instant_on, logger_instants, survey_instants
from monitor import clock
from monitor.arrays import Ints
from monitor.changes.withdrawing import withdraw
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.store import imports, surveys
from monitor.store.database import Tx
from monitor.store.imports import Import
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
    kept_out: bool = False
    notes: list[str] = field(default_factory=list)
    bookmark: Bookmark | None = None
    last_us: dict[str, int] = field(default_factory=dict)
    days: dict[str, int] = field(default_factory=dict)

    def set_aside(self, to: Destination, lines: Iterable[BadLine]) -> None:
        by_number = {line.number: line for line in lines}
        for line in list(by_number.values())[: max(3 - self.refused, 0)]:
            self.notes.append(f"Line {line.number} is kept aside: {line.cause.rstrip('.')}.")
        self.refused += len(by_number)
        imports.keep_bad_lines(to.db, to.import_id, [(n, line.text, line.cause) for n, line in by_number.items()])


def store_logger(
    to: Destination, found: LoggerFile, last_us: Mapping[str, int], report: Callable[[int], None], *, afresh: bool
) -> Stored:
    """`last_us` is from the read that this one continues. Channels that are timed together share an entry."""
    if found.relative and to.at_us is None:
        raise InputError(to.file, "its times count from a start that it does not give", "Give the start with --at.")
    stored, loader = Stored(last_us=dict(last_us)), Loader(to.db, to.import_id, to.source, found.units, afresh=afresh)
    steps_back = 0
    for block in _read_ahead(found.blocks):
        if len(block.times) and block.channels:
            previous = stored.last_us.get(block.channels[0])
            time_us = _instants(to, loader, block, previous, relative=found.relative)
            steps_back += int((np.diff(time_us, prepend=time_us[0] if previous is None else previous) < 0).sum())
            stored.last_us[block.channels[0]] = int(time_us[-1])
            loader.add(time_us, block.channels, block.values)
        stored.set_aside(to, block.bad_lines)
        stored.bookmark = block.bookmark
        report(block.bookmark.offset if block.bookmark else 0)
    stored.tally = loader.finish()
    stored.notes += found.notes
    if loader.kept_out:
        stored.kept_out = True
        stored.notes.append(f"{loader.kept_out} of its values were withdrawn before, and stay out.")
    if to.at_us is not None and not found.relative:
        stored.notes.append("It gives its own times, so --at was not used.")
    if steps_back:
        stored.notes.append(f"Its time runs backwards at {steps_back} of its records: was the clock reset?")
    return stored


def _read_ahead(blocks: Iterator[Block]) -> Iterator[Block]:
    """The next block is parsed on another core while this one is stored."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, blocks, None)
        while block := coming.result():
            coming = pool.submit(next, blocks, None)
            yield block


def _instants(to: Destination, loader: Loader, block: Block, previous_us: int | None, *, relative: bool) -> Ints:
    if relative and to.at_us is not None:
        return block.times.astype("datetime64[us]").astype(np.int64) + to.at_us
    time_us = logger_instants(block, to.zone, previous_us, to.file)
    if previous_us is None:  # a file that begins in the repeated hour may follow on from another that ended there
        following = logger_instants(block, to.zone, loader.newest_us(block.channels[0]), to.file)
        if following[0] > time_us[0] and not loader.holds(int(time_us[0]), block.channels, block.values[0]):
            return following
    return time_us


def store_survey(to: Destination, found: SurveyFile, earlier: Sequence[Import], who: str) -> Stored:
    """`earlier` are the imports of this file from before it grew."""
    stored = Stored(notes=list(found.notes))
    stored.set_aside(to, found.bad_lines)
    sightings: dict[tuple[int, str], surveys.Sighting] = {}
    for point, time_us in zip(found.points, _survey_times(to, found, stored), strict=True):
        place = point.easting, point.northing, point.height
        one = surveys.Sighting(time_us, point.name, to.import_id, *place, point.shots, point.spread_mm)
        if not sightings.setdefault((time_us, point.name), one).agrees_with(one):
            _refuse_if_registered(to, point.name, stored)
    arrivals, continues = list(sightings.values()), {entry.id for entry in earlier}
    if continues and surveys.contradict(to.db, arrivals, continues):
        for entry in earlier:
            withdraw(to.db, entry, who, "the file was not yet complete")
        stored.notes.append("It replaces what was read while the file was not yet complete.")
    stored.tally = surveys.add(to.db, arrivals, continues)
    times = sorted({time_us for time_us, _ in sightings})
    if times and to.project.phases and not any(map(to.project.phase_at, times)):
        stored.notes.append(f"Its time, {clock.minute(times[0], to.project.zone)}, lies in no phase yet.")
    return stored


def _survey_times(to: Destination, found: SurveyFile, stored: Stored) -> list[int]:
    """For each point: its own time, else the one given by hand, else the one in the file's name."""
    written = [point.time for point in found.points if point.time]
    if not found.whole_days:
        own = survey_instants(written, to.zone, to.file)
        if written and to.at_us is not None:
            stored.notes.append("It gives its own times, so --at or --phase was not used for them.")
    elif to.at_us is not None and len(set(written)) == 1:
        own = [to.at_us] * len(written)
    else:  # read as midnight, a date would fall in the phase of the night before
        own = [_on_day(to, day, stored) for day in written]
    fallback, times = _time_of_survey(to, stored) if len(written) < len(found.points) else 0, iter(own)
    return [next(times) if point.time else fallback for point in found.points]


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
