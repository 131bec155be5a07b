"""Times as a file writes them, turned into instants."""

from collections.abc import Sequence
from datetime import date, datetime, time, tzinfo

import numpy as np
import pandas as pd

from ingest.readers.records import Block
from monitor import clock
from monitor.arrays import Ints
from monitor.errors import InputError
from monitor.project.folder import Project

_WORKING_DAY = time(7), time(21)


def logger_instants(block: Block, zone: tzinfo, previous_us: int | None, place: str) -> Ints:
    """The instants of a block's records. At a change to winter time, only their order tells the two hours apart."""
    stamps = block.times.astype("datetime64[us]")
    if block.utc_offsets_s is not None:
        return stamps.astype(np.int64) - block.utc_offsets_s * clock.SECOND
    if (fixed := zone.utcoffset(None)) is not None:
        return stamps.astype(np.int64) - round(fixed.total_seconds()) * clock.SECOND
    either = [
        pd.DatetimeIndex(stamps).tz_localize(zone, ambiguous=np.full(len(stamps), summer), nonexistent="NaT")
        for summer in (True, False)
    ]
    if len(skipped := stamps[either[0].isna()]):
        cause = f"it has a record at {skipped[0].astype('datetime64[s]')}, an hour that {zone} skips"
        remedy = 'The logger does not follow summer time. Give its source a fixed timezone, such as "+01:00".'
        raise InputError(place, cause, remedy)
    instants, later = np.sort([times.as_unit("us").asi8 for times in either], axis=0)
    twice = np.flatnonzero(instants != later)
    for run in np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1) if len(twice) else ():
        second = run[_before_the_change(block, instants, run, int(instants[run[0] - 1]) if run[0] else previous_us) :]
        instants[second] = later[second]
    return np.asarray(instants)


def _before_the_change(block: Block, first_pass: Ints, run: Ints, previous_us: int | None) -> int:
    """How many of these records, all stamped in the repeated hour, came before the clocks went back."""
    if previous_us is not None and 0 <= previous_us - first_pass[run[0]] < 2 * clock.HOUR:
        return 0
    for count, index in enumerate(run[1:], 1):
        if first_pass[index] <= first_pass[index - 1]:
            # A record that the logger merely sent again has its twin among the earlier ones.
            twins = run[:count][first_pass[run[:count]] == first_pass[index]]
            again = any(np.array_equal(block.values[twin], block.values[index], equal_nan=True) for twin in twins)
            if not again or _fills_both_hours(first_pass, run):
                return count
    # With no step back: a file that begins in that hour and runs on past it began after the change.
    return 0 if previous_us is None and run[-1] + 1 < len(first_pass) else len(run)


def _fills_both_hours(first_pass: Ints, run: Ints) -> bool:
    """Whether every stamp is there exactly twice, as when a steady channel logs straight through the change."""
    return bool((np.unique(first_pass[run], return_counts=True)[1] == 2).all())


def survey_instants(moments: Sequence[datetime], zone: tzinfo, place: str) -> list[int]:
    """As `logger_instants`, for the points of a survey file. A time in the repeated hour needs others to decide it."""
    found: list[int] = []
    for index, moment in enumerate(moments):
        passes = [moment if moment.tzinfo else moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1)]
        first, second = (clock.instant(one, zone, place) for one in passes)
        if second < first or (first != second and len(set(moments)) == 1):
            clock.instant(moment, zone, place)  # refuses it, with the remedy
        found.append(second if index and first < found[-1] else first)
    return found


def instant_on(day: date, project: Project, place: str) -> int:
    """The instant of a survey with a date but no time: in the one phase that holds part of that day, else noon."""
    start, stop = (clock.instant(datetime.combine(day, edge), project.zone, place) for edge in _WORKING_DAY)
    phases = [phase for phase in project.every_phase if phase.start_us < stop and phase.stop_us > start + 1]
    if len(phases) > 1:
        cause = f"it is dated {day} with no time, and both {phases[0].name} and {phases[1].name} lie on that day"
        raise InputError(place, cause, "Give --at or --phase, or put the time in its name: survey_2025-10-13_1730.csv.")
    noon = clock.instant(datetime.combine(day, time(12)), project.zone, place)
    return min(max(noon, phases[0].start_us), phases[0].stop_us - 1) if phases else noon
