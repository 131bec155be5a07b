"""Where each point stood in a phase: the median of its surveys or, in a long phase of many, of its daily medians.

Each day's medians are kept, and past days once more in blocks that are quick to read. So one more survey costs the same
after ten years of them as after a week.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from monitor.analysis import survey_summaries as summaries
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.survey_summaries import Stack, Summary
from monitor.clock import DAY, EARLIEST, HOUR
from monitor.project.folder import Project
from monitor.sensors.record import Sensors
from monitor.sensors.targets import Round
from monitor.store import results, surveys
from monitor.store.database import Row

_MOST_SIGHTINGS = 2000  # beyond this a phase is averaged from its daily medians
_FEWEST_DAYS = 6  # for a median of days to be robust
LONGEST_ROUND_US = 2 * HOUR  # a round belongs to the day on which it starts, and is read whole
_BLOCK_US = 64 * DAY
_DAYS, _BLOCKS = "survey day", "survey days"  # the kinds of what is kept


def survey_inputs(sensors: Sensors) -> str:
    """The fingerprint of all that a position depends on, except the surveys themselves."""
    project = sensors.project
    moves = [(move.point, move.time_us, move.by_m.tolist(), move.measured) for move in sensors.surveys.moves]
    datum = {name: place.tolist() for name, place in sensors.surveys.datum.items()}
    return fingerprint(project.targets, moves, datum, project.settings.accuracy, project.zone, project.loaded_spans)


class Positions:
    def __init__(self, sensors: Sensors, inputs: str, changes: Sequence[Row]) -> None:
        """`inputs` is the fingerprint of all but the surveys themselves, and `changes` say which of those changed."""
        self._sensors, self._inputs = sensors, inputs
        self._changed = [(change.first_us, change.last_us) for change in changes if change.kind == "survey"]
        for kind in (_DAYS, _BLOCKS) if self._changed else ():
            marks = results.fingerprints(sensors.db, kind, _name(min(self._changed)[0] - _BLOCK_US - DAY))
            results.drop_cached(sensors.db, kind, [name for name in marks if not self._holds(name, marks[name])])

    def in_phase(self, start: int, stop: int) -> dict[str, Any]:
        """The points' positions, the last notes on the surveys, and the reference points that mostly had moved."""
        if self._is_long(start, stop):
            return _registered(self._sensors.project, summaries.joined(list(self._blocks(start, stop))))
        return of_rounds(self._sensors.project, self._rounds(start, stop))

    def through_time(self, start: int, stop: int, most_sightings: int) -> Iterator[Summary]:
        """Each round in the window. Where there are too many, a long phase gives its kept days. Nothing is written."""
        project = self._sensors.project
        too_many = surveys.are_more_than(self._sensors.db, most_sightings, start, stop)
        for first, end in map(project.window, project.phases if too_many else ()):
            days = range(-(-max(first, start) // DAY), min(end, stop) // DAY)
            kept = sorted(day for day in self._whole_days if day in days) if self._is_long(first, end) else []
            if kept:
                yield from self._each_round(start, kept[0] * DAY)
                yield from (self._whole_days[day] for day in kept)
                start = (kept[-1] + 1) * DAY
        yield from self._each_round(start, stop)

    def _each_round(self, start: int, stop: int) -> list[Summary]:
        near = self._sensors.surveys.rounds(start - LONGEST_ROUND_US, stop + LONGEST_ROUND_US)
        return [summaries.of_round(one) for one in near if start <= one.time_us < stop]

    @cached_property
    def _whole_days(self) -> dict[int, Summary]:
        """By the number of the day since 1970."""
        days = self._kept(_DAYS)
        windows = {name: _edges(name) for name in days}
        return {first // DAY: days[name] for name, (first, end) in windows.items() if end - first == DAY}

    def _rounds(self, start: int, stop: int) -> list[Round]:
        return self._sensors.surveys.unloaded(self._sensors.surveys.rounds(start, stop))

    def _holds(self, name: str, inputs: str) -> bool:
        """Whether a kept day or block is still right."""
        start, stop = _edges(name)
        touched = any(a < stop + LONGEST_ROUND_US and b >= start - LONGEST_ROUND_US for a, b in self._changed)
        return inputs == self._inputs and not touched

    def _kept(self, kind: str, names: Sequence[str] | None = None) -> dict[str, Any]:
        rows = results.cached(self._sensors.db, kind, names)
        return {name: row.content for name, row in rows.items() if self._holds(name, row.fingerprint)}

    def _is_long(self, start: int, stop: int) -> bool:
        db = self._sensors.db
        if not surveys.are_more_than(db, _MOST_SIGHTINGS, start, stop):
            return False
        return (surveys.last_time_before(db, stop) or 0) - (
            surveys.first_time_from(db, start) or 0
        ) > _FEWEST_DAYS * DAY

    def _blocks(self, start: int, stop: int) -> Iterator[Stack]:
        db, kept = self._sensors.db, self._kept(_BLOCKS)
        last_us = surveys.last_time_before(db, stop) or start
        for (first, end), name in _windows(start, stop, _BLOCK_US, kept, partial(surveys.first_time_from, db)):
            if name in kept:
                yield summaries.unpacked(kept[name])
                continue
            yield (block := summaries.stacked(list(self._daily(first, end, (start, stop)))))
            if end < last_us:
                results.cache(db, _BLOCKS, name, summaries.packed(block), self._inputs)

    def _daily(self, start: int, stop: int, phase: tuple[int, int]) -> Iterator[Summary]:
        db, edges = self._sensors.db, [start, *range(start // DAY * DAY + DAY, stop, DAY), stop]
        kept = self._kept(_DAYS, [_name(first, end) for first, end in pairwise(edges)])
        for (first, end), name in _windows(start, stop, DAY, kept, partial(surveys.first_time_from, db)):
            if name not in kept:
                near = self._rounds(max(first - LONGEST_ROUND_US, phase[0]), min(end + LONGEST_ROUND_US, phase[1]))
                kept[name] = _of_rounds([one for one in near if first <= one.time_us < end])
                results.cache(db, _DAYS, name, kept[name], self._inputs)
            yield kept[name]


def _name(*edges: int) -> str:
    """Of a kept day or block, from its first and last instant. Names sort in order of time."""
    return " ".join(f"{edge - EARLIEST:019d}" for edge in edges)


def _edges(name: str) -> list[int]:
    return [int(edge) + EARLIEST for edge in name.split()]


def _windows(
    start: int, stop: int, length_us: int, kept: Container[str], next_survey: Callable[[int], int | None]
) -> Iterator[tuple[tuple[int, int], str]]:
    """The days or blocks that have a survey, each with its name."""
    while start < stop:
        end = min(start // length_us * length_us + length_us, stop)
        following = start if (name := _name(start, end)) in kept else next_survey(start)
        if following is None:
            return
        if following < end:
            yield (start, end), name
        start = max(end, following // length_us * length_us)


def _of_rounds(rounds: Sequence[Round]) -> Summary:
    return summaries.joined([summaries.stacked([summaries.of_round(one) for one in rounds])])


def of_rounds(project: Project, rounds: Sequence[Round]) -> dict[str, Any]:
    """As `Positions.in_phase`."""
    return _registered(project, _of_rounds(rounds))


def _registered(project: Project, whole: Summary) -> dict[str, Any]:
    names = [target.point for target in project.targets if target.point in whole["positions"]]
    return {
        "positions": {name: whole["positions"][name] for name in names},
        "notes": whole["notes"],
        "moved_references": sorted(name for name, count in whole["moved"].items() if 2 * count >= whole["rounds"]),
    }
