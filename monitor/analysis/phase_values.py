"""One value for each sensor in each phase, kept until a reading in that phase or a setting changes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from monitor import clock
from monitor.analysis.fingerprint import fingerprint
from monitor.project.registers import Phase
from monitor.sensors import quality
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.record import Sensors
from monitor.sensors.targets import median_position
from monitor.site import Progress
from monitor.store import results, surveys
from monitor.store.database import Row, Tx

_MOST_READINGS = 1000  # beyond this a phase is averaged from its hourly or daily medians
_OPENING = 12
_RECENT = 48  # so that a gauge which freezes late in a long phase is noticed
_SLACK = 2 * clock.HOUR  # a temperature this far outside a phase can still bear on it


class Level(NamedTuple):
    """A gauge in a phase."""

    microstrain: float  # from the gauge's own zero
    run: int
    samples: int
    first_us: int
    last_us: int
    changing: float  # the share of its recent readings that differ from the one before
    drift_microstrain: float  # from the first third of the phase to the last


class Position(NamedTuple):
    """A point in a phase."""

    easting: float
    northing: float
    height: float | None
    run: int
    first_us: int
    last_us: int

    @property
    def grid_m(self) -> list[float]:
        return [self.easting, self.northing, math.nan if self.height is None else self.height]


@dataclass(frozen=True)
class PhaseValues:
    phase: Phase
    levels: dict[str, Level]
    positions: dict[str, Position]
    survey_notes: list[str]
    moved_references: list[str]


def stored_values(db: Tx, phases: Sequence[Phase]) -> list[PhaseValues]:
    strains, places = results.cached(db, "strain"), results.cached(db, "survey")
    return [
        PhaseValues(
            phase,
            {name: Level(*level) for name, level in (strains[phase.name].content if known else {}).items()},
            {name: Position(*place) for name, place in survey.get("positions", {}).items()},
            survey.get("notes", []),
            survey.get("moved_references", []),
        )
        for phase in phases
        for known in [phase.name in strains]
        for survey in [places[phase.name].content if known else {}]
    ]


def update_values(sensors: Sensors, changes: Sequence[Row], progress: Progress) -> list[PhaseValues]:
    db, project = sensors.db, sensors.project
    clocks = [event for event in sensors.events if event.kind == "clock-corrected"]
    slack = _SLACK + round(max((abs(event.details["fast_s"]) for event in clocks), default=0) * clock.SECOND)
    gauges = [(r.gauge, r.pieces, r.series.fault_codes, r.series.identity, r.problem) for r in sensors.gauges.values()]
    moves = [(move.point, move.time_us, move.by_m.tolist(), move.measured) for move in sensors.surveys.moves]
    datum = {name: place.tolist() for name, place in sensors.surveys.datum.items()}
    recipes: dict[str, tuple[str, Callable[[Sensors, int, int], Any]]] = {
        "strain": (fingerprint(gauges, clocks, [s.fault_codes for s in project.settings.sources]), _levels),
        "survey": (fingerprint(project.targets, moves, datum, project.settings.accuracy, project.zone), _positions),
    }
    for kind, (inputs, compute) in recipes.items():
        kept = results.cached(db, kind)
        results.drop_cached_except(db, kind, [phase.name for phase in project.phases])
        for done, phase in enumerate(project.phases):
            start, stop = project.window(phase)
            if not done and phase.end_us is None:
                stop = _end_of_opening(sensors, kind, start)
            mark = fingerprint(inputs, start, stop)
            touched = any(c.kind == kind and c.first_us < stop + slack and c.last_us >= start - slack for c in changes)
            if touched or phase.name not in kept or kept[phase.name].fingerprint != mark:
                progress(f"Averaging {phase.name}", done / len(project.phases))
                results.cache(db, kind, phase.name, compute(sensors, start, stop), mark)
    return stored_values(db, project.phases)


def _end_of_opening(sensors: Sensors, kind: str, start: int) -> int:
    """A baseline that was left open counts only as far as its first readings, or it would follow the load."""
    if kind == "survey":
        first = surveys.first_time_from(sensors.db, start)
        return clock.DOOM if first is None else first + 2 * clock.HOUR
    firsts = [record.series.raw(start, clock.DOOM, _OPENING)[0] for record in sensors.gauges.values()]
    return min((int(times[-1]) + 1 for times in firsts if len(times) == _OPENING), default=clock.DOOM)


def _levels(sensors: Sensors, start: int, stop: int) -> dict[str, Level]:
    return {name: level for name, record in sensors.gauges.items() if (level := _level(record, start, stop))}


def _level(record: GaugeRecord, start: int, stop: int) -> Level | None:
    time_us, readings, changed, summarised = record.series.typical(start, stop, _MOST_READINGS)
    strain = record.strain(time_us, readings)
    usable = np.isfinite(strain.microstrain)
    if not usable.any():
        return None
    run = int(strain.run[usable][-1])
    usable &= strain.run == run
    values, times, third = strain.microstrain[usable], time_us[usable], int(usable.sum()) // 3
    drift = quality.median(values[-third:]) - quality.median(values[:third]) if third >= 3 else 0.0
    changing = float(changed[usable][1:][-_RECENT:].mean()) if len(values) > 1 else 1.0
    if summarised:  # a period's middle is no reading's time
        ends = record.series.raw(start, stop, 1)[0], record.last_usable(stop, 1, start).time_us
        times = np.concatenate(ends) if len(ends[1]) else times
    return Level(quality.robust_mean(values), run, len(values), int(times[0]), int(times[-1]), changing, drift)


def _positions(sensors: Sensors, start: int, stop: int) -> dict[str, Any]:
    rounds, positions = sensors.surveys.rounds(start, stop), {}
    for name in (target.point for target in sensors.project.targets):
        if seen := [survey for survey in rounds if name in survey.grid_m]:
            seen = [survey for survey in seen if survey.run[name] == seen[-1].run[name]]
            east, north, height = median_position([survey.grid_m[name] for survey in seen]).tolist()
            times = seen[0].time_us, seen[-1].time_us
            positions[name] = Position(east, north, None if math.isnan(height) else height, seen[-1].run[name], *times)
    moved = [name for survey in rounds for name in survey.moved_references]
    return {
        "positions": positions,
        "notes": [survey.note for survey in rounds if survey.note][-3:],
        "moved_references": sorted({name for name in moved if 2 * moved.count(name) >= len(rounds)}),
    }
