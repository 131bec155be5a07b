"""What a reader found, put into the store under one import's number."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime, tzinfo

import numpy as np

from ingest.arrivals import FileEnd
from ingest.readers.loggers.believable import TimeOrder
from ingest.readers.records import BadLine, Block, Bookmark, LoggerFile, ReadAgain, SurveyFile
from ingest.stamps import instant_on, logger_instants, survey_instants
from ingest.superseding import Chain
from monitor import clock
from monitor.arrays import Ints
from monitor.changes.withdrawing import withdraw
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
    kept_out: bool = False
    notes: list[str] = field(default_factory=list)
    bookmark: Bookmark | None = None
    last_us: dict[str, int] = field(default_factory=dict)
    days: dict[str, int] = field(default_factory=dict)
    _last_refused: int = 0

    def set_aside(self, to: Destination, lines: Iterable[BadLine]) -> None:
        # With the dates across the top, one line can end a block and start the next.
        by_number = {line.number: line for line in lines if line.number != self._last_refused}
        self._last_refused = max(by_number, default=self._last_refused)
        for line in list(by_number.values())[: max(3 - self.refused, 0)]:
            self.notes.append(f"Line {line.number} is kept aside: {line.cause.rstrip('.')}.")
        self.refused += len(by_number)
        imports.keep_bad_lines(to.db, to.import_id, [(n, line.text, line.cause) for n, line in by_number.items()])


def store_logger(
    to: Destination, found: LoggerFile, last_us: Mapping[str, int], report: Callable[[int], None], *, afresh: bool
) -> Stored:
    """Store a logger file's readings.

    `last_us` is from the read that this one continues. Channels that are timed together share an entry.
    """
    if found.relative and to.at_us is None:
        raise InputError(to.file, "its times count from a start that it does not give", "Give the start with --at.")
    stored, loader = Stored(last_us=dict(last_us)), Loader(to.db, to.import_id, to.source, found.units, afresh=afresh)
    order, end = TimeOrder(stored.last_us), FileEnd(to.db, to.source, to.file)
    for block in _read_ahead(found.blocks):
        if len(block.times) and block.channels:
            previous = stored.last_us.get(block.channels[0])
            time_us = _instants(to, loader, block, previous, relative=found.relative)
            order.see(block.channels[0], time_us)
            loader.add(time_us, block.channels, block.values)
            end.see_records(block.channels, time_us)
        end.see_refusals(block)
        stored.set_aside(to, block.bad_lines)
        stored.bookmark = block.bookmark
        report(block.bookmark.offset if block.bookmark else 0)
    stored.tally = loader.finish()
    end.store(stored.tally)
    stored.notes += found.notes
    if loader.kept_out:
        stored.kept_out = True
        stored.notes.append(f"{loader.kept_out} of its values were withdrawn before, and stay out.")
    if to.at_us is not None and not found.relative:
        stored.notes.append("It gives its own times, so --at was not used.")
    if order.runs_backwards:
        stored.notes.append(f"Its time runs backwards at {order.back} of its records: was the clock reset?")
    return stored


def _read_ahead(blocks: Iterator[Block]) -> Iterator[Block]:
    """The blocks, each parsed on another core while the one before it is stored."""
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


def store_survey(to: Destination, found: SurveyFile, earlier: Chain, who: str, *, whole: bool = True) -> Stored:
    """Store a survey file's points: the `whole` file, or its end. `earlier` are its imports from before it grew."""
    stored = Stored(notes=list(found.notes), bookmark=found.bookmark)
    stored.set_aside(to, found.bad_lines)
    sightings: dict[tuple[int, str], surveys.Sighting] = {}
    for point, time_us in zip(found.points, _survey_times(to, found, stored), strict=True):
        place = point.easting, point.northing, point.height
        one = surveys.Sighting(time_us, point.name, to.import_id, *place, point.shots, point.spread_mm)
        if not sightings.setdefault((time_us, point.name), one).agrees_with(one):
            _refuse_if_registered(to, point.name, stored)
    arrivals = list(sightings.values())
    if earlier.first_import and surveys.contradict(to.db, arrivals, earlier.holds):
        if not whole:
            raise ReadAgain
        for entry in earlier.entries():
            if entry.state == "imported":
                withdraw(to.db, entry, who, "the file was not yet complete")
        stored.notes.append("It replaces what was read while the file was not yet complete.")
    stored.tally = surveys.add(to.db, arrivals, earlier.holds)
    if any(one.easting is None for one in arrivals):
        stored.notes.append("It has heights alone, so it counts as levelling. Its targets need `s_m` in targets.csv.")
    times = sorted({time_us for time_us, _ in sightings})
    in_a_row = (phase.start_us <= time_us < phase.stop_us for phase in to.project.every_phase for time_us in times)
    if times and to.project.phases and not any(in_a_row):
        stored.notes.append(f"Its time, {clock.minute(times[0], to.project.zone)}, lies in no phase yet.")
    return stored


def _survey_times(to: Destination, found: SurveyFile, stored: Stored) -> list[int]:
    """The instant of each point: its own time, else the one given by hand, else the one in the file's name."""
    written = [point.time for point in found.points if point.time]
    if not found.whole_days:
        own = survey_instants(written, to.zone, to.file)
        if written and to.at_us is not None:
            stored.notes.append("It gives its own times, so --at or --phase was not used for them.")
    elif to.at_us is not None and len(set(written)) == 1:
        own = [to.at_us] * len(written)
    else:  # read as midnight, a date would fall in the phase of the night before
        own = [_on_day(to, day, stored) for day in written]
    fallback, times = _time_of_survey(to, found, stored) if len(written) < len(found.points) else 0, iter(own)
    return [next(times) if point.time else fallback for point in found.points]


def _refuse_if_registered(to: Destination, name: str, stored: Stored) -> None:
    if any(target.point == name for target in to.project.targets):
        raise InputError(
            to.file, f"point {name} is there twice, in different places", "Rename or remove the wrong one."
        )
    stored.refused += 1
    if stored.refused <= 3:
        stored.notes.append(f"Point {name} is there twice, in different places; the first is stored.")


def _time_of_survey(to: Destination, found: SurveyFile, stored: Stored) -> int:
    """The time given by hand, else the one in the file's name, else the one in a title above its points."""
    if to.at_us is not None:
        return to.at_us
    named, titled = time_in_name(to.file.rpartition("/")[2], to.date_order), found.heading_time
    if named and titled and named[0].date() != titled.date():
        stored.notes.append(f"Its title says {titled.date()}, but the date in its name is used. Check which is right.")
    if titled and not named:
        named = titled, not found.heading_day_only
    if not named:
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
