"""Surveyed positions, round by round: carried across moved prisms, and corrected where the whole survey shifted."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, groupby

import numpy as np

from monitor import clock
from monitor.arch.survey import grid_shift, learned_noise_mm
from monitor.arrays import Floats
from monitor.project.folder import Project
from monitor.project.loads import outside
from monitor.store import surveys
from monitor.store.database import Tx
from monitor.store.journal import Event

_ROUND_GAP = 2 * clock.HOUR
_TEACHING_ROUNDS = 15  # the first so many show how noisy the surveys are
_NEWEST_SIGHTINGS = 5000  # 250 rounds of 20 points, so that years of hourly surveys cost no more than weeks
_LOOK = 400 * clock.DAY  # how far from a prism's move its neighbouring surveys are sought


@dataclass
class Round:
    """One survey: each registered point at most once."""

    time_us: int
    grid_m: dict[str, Floats] = field(default_factory=dict)  # easting, northing, height; NaN if not measured
    run: dict[str, int] = field(default_factory=dict)  # goes up where a prism's move could not be measured
    note: str = ""
    moved_references: tuple[str, ...] = ()


@dataclass(frozen=True)
class Move:
    point: str
    time_us: int
    by_m: Floats
    measured: bool


def median_position(places: Sequence[Floats] | Floats) -> Floats:
    if len(places) == 1:
        return np.asarray(places[0])
    stack = np.array(places)
    measured = [axis[np.isfinite(axis)] for axis in stack.T]
    return np.array([np.median(axis) if len(axis) else np.nan for axis in measured])


class SurveyRecord:
    def __init__(self, db: Tx, project: Project, events: Sequence[Event]) -> None:
        self._db, self._project = db, project
        self._names = {target.point for target in project.targets}
        loose = [loosely(name) for name in self._names]
        self._aliases = {loosely(name): name for name in self._names if loose.count(loosely(name)) == 1}
        references = {target.point for target in project.targets if target.role == "reference"}
        moved = [event for event in events if event.kind == "prism-moved"]
        self.moves: list[Move] = []
        self._recent: dict[tuple[int, int], list[Round]] = {}
        self.datum: dict[str, Floats] = {}  # the reference points at the baseline
        for event in moved:
            if event.subject in references:
                self.moves.append(self._move(event, moved, steady=True))
        baseline = self.rounds(*project.window(project.phases[0])) if project.phases else []
        seen = {name: [r.grid_m[name] for r in baseline if name in r.grid_m] for name in sorted(references)}
        self.datum = {name: median_position(places) for name, places in seen.items() if places}
        for event in moved:
            if event.subject not in references:
                self.moves.append(self._move(event, moved, steady=False))

    def registered(self, name: str) -> str | None:
        """The register's name for a point in a file."""
        return name if name in self._names else self._aliases.get(loosely(name))

    def rounds(self, start: int, stop: int) -> list[Round]:
        """The rounds in order of time. None spans two files, since each may have its own set-up of the instrument."""
        files = surveys.sightings_by_file(self._db, start, stop) if self._names else []
        found = [self._corrected(one) for sightings in files for one in self._split(sightings)]
        return sorted(found, key=lambda one: one.time_us)

    def newest_round_times(self, start: int, stop: int) -> list[int]:
        """The times of the newest few hundred rounds outside load tests, oldest first."""
        since = surveys.start_of_newest(self._db, _NEWEST_SIGHTINGS, start, stop)
        files = surveys.sightings_by_file(self._db, since, stop)
        return sorted({one.time_us for sightings in files for one in self.unloaded(self._split(sightings))})

    def unloaded(self, rounds: Sequence[Round]) -> list[Round]:
        """Those of the rounds that were not made during a load test."""
        clear = outside(np.array([one.time_us for one in rounds], np.int64), self._project.loaded_spans)
        return list(compress(rounds, clear))

    def _split(self, sightings: Sequence[surveys.Sighting]) -> list[Round]:
        found: list[Round] = []
        last_us = clock.EARLIEST
        for time_us, together in groupby(sightings, key=lambda sighting: sighting.time_us):
            seen = {name: sighting for sighting in together if (name := self.registered(sighting.point))}
            if seen and (time_us - last_us > _ROUND_GAP or seen.keys() & found[-1].grid_m.keys()):
                found.append(Round(time_us))
            for name, sighting in seen.items():
                moves = [move for move in self.moves if move.point == name and move.time_us <= time_us]
                found[-1].grid_m[name] = np.array(sighting.grid_m) - sum(move.by_m for move in moves)
                found[-1].run[name], last_us = sum(not move.measured for move in moves), time_us
        return found

    def rounds_from_before(self, start: int, stop: int, points: Sequence[str]) -> list[Round]:
        """`rounds`, reaching back to the last one before `start` that holds most of these points."""
        earlier = surveys.last_time_before(self._db, start)
        for look in (_ROUND_GAP, 10 * clock.DAY, _LOOK):
            window = start if earlier is None else earlier - look, stop
            if window not in self._recent:  # each band asks for the same
                self._recent[window] = self.rounds(*window)
            found = self._recent[window]
            held = [sum(name in one.grid_m for name in points) for one in found if one.time_us < start]
            if earlier is None or not points or 2 * max(held, default=0) > len(points):
                break
        return found

    def noise_mm(self, time_us: int) -> float:
        """The error of one coordinate, as the reference points of the rounds before this time show it."""
        times, noise_mm = self._learned_noise
        return noise_mm[bisect_left(times, time_us)]

    @cached_property
    def _learned_noise(self) -> tuple[list[int], list[float]]:
        """The times of the first rounds, and the noise that is learned from none of them, from one, and so on."""
        first: list[Round] = []
        start = self._project.phases[0].start_us if len(self.datum) > 1 else clock.LATEST
        for _ in range(_TEACHING_ROUNDS):
            if len(first) >= _TEACHING_ROUNDS or (found := surveys.first_time_from(self._db, start)) is None:
                break
            start = found + _ROUND_GAP
            files = surveys.sightings_by_file(self._db, found, start)
            first += self.unloaded([one for file in files for one in self._split(file)])
        first = sorted(first, key=lambda one: one.time_us)[:_TEACHING_ROUNDS]
        places = [np.array([one.grid_m.get(name, np.full(3, np.nan)) for name in self.datum]) for one in first]
        stated_mm = self._project.settings.accuracy.survey_mm
        noise_mm = [learned_noise_mm(places[:count], stated_mm) for count in range(len(first) + 1)]
        return [one.time_us for one in first], noise_mm

    def _corrected(self, survey: Round) -> Round:
        if names := [name for name in self.datum if name in survey.grid_m]:
            then, now = (np.array([places[name] for name in names]) for places in (self.datum, survey.grid_m))
            noise_mm = self.noise_mm(survey.time_us)
            if np.isnan(now[:, 0]).all():
                noise_mm = max(noise_mm, self._project.settings.accuracy.levelling_mm)
            shift = grid_shift(then, now, noise_mm)
            survey.grid_m = dict(zip(survey.grid_m, shift.apply(np.array(list(survey.grid_m.values()))), strict=True))
            survey.moved_references = tuple(names[index] for index in shift.outliers)
            if shift.note:
                survey.note = f"Survey of {clock.minute(survey.time_us, self._project.zone)}: {shift.note}"
        return survey

    def _move(self, event: Event, moved: Sequence[Event], *, steady: bool) -> Move:
        """How far a prism was moved. A `steady` point does not move with the arch, so all its jump is the prism's."""
        name = event.subject
        if "by_mm" in event.details:
            return Move(name, event.time_us, np.array(event.details["by_mm"]) / 1000, True)
        again = [other.time_us for other in moved if other.subject == name and other.time_us > event.time_us]
        for look in (clock.DAY, 20 * clock.DAY, _LOOK):
            before = [r for r in self.rounds(event.time_us - look, event.time_us) if name in r.grid_m]
            after = [r for r in self.rounds(event.time_us, min([event.time_us + look, *again])) if name in r.grid_m]
            before, after = self.unloaded(before), self.unloaded(after)
            if before and after:
                phase = self._project.phase_at(before[-1].time_us)
                still = phase is not None and phase is self._project.phase_at(after[0].time_us)
                by_m = np.nan_to_num(after[0].grid_m[name] - before[-1].grid_m[name])
                return Move(name, event.time_us, by_m, steady or still)
        return Move(name, event.time_us, np.zeros(3), True)


def loosely(name: str) -> str:
    """A point's name without leading zeros or case, since instruments change both."""
    return name.casefold().lstrip("0")
