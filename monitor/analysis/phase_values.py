"""One value for each sensor in each phase, kept until a reading in that phase or a setting changes."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from monitor import clock
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.levels import Level, Thermal, level_from
from monitor.analysis.positions import Positions, survey_inputs
from monitor.analysis.temperature import corrected
from monitor.project.loads import Span
from monitor.project.registers import Phase
from monitor.sensors import quality
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.record import Sensors
from monitor.sensors.thermal import Correction, slope_within_phase
from monitor.site import Progress
from monitor.store import results, surveys
from monitor.store.database import Row, Tx

_MOST_READINGS = 1000  # beyond this a phase is averaged from its hourly or daily medians
_OPENING = 12
_RECENT = 48  # so that a gauge which freezes late in a long phase is noticed
SLACK_US = 2 * clock.HOUR  # a temperature this far outside a phase can still bear on it


class Position(NamedTuple):
    """A point in a phase."""

    easting: float | None  # None, as is the northing, if it was only levelled
    northing: float | None
    height: float | None
    run: int
    first_us: int
    last_us: int

    @property
    def grid_m(self) -> list[float]:
        return [math.nan if metres is None else metres for metres in (self.easting, self.northing, self.height)]


@dataclass(frozen=True)
class PhaseValues:
    phase: Phase
    levels: dict[str, Level]  # of gauges and instruments
    positions: dict[str, Position]
    survey_notes: list[str]
    moved_references: list[str]

    @classmethod
    def of(cls, phase: Phase, levels: dict[str, Level], survey: Mapping[str, Any]) -> "PhaseValues":
        """`survey` is as `Positions.in_phase` gives it, or empty."""
        positions = {name: Position(*place) for name, place in survey.get("positions", {}).items()}
        return cls(phase, levels, positions, survey.get("notes", []), survey.get("moved_references", []))


def stored_values(db: Tx, phases: Sequence[Phase]) -> list[PhaseValues]:
    return _stored(db, phases)[0]


def _stored(db: Tx, phases: Sequence[Phase]) -> tuple[list[PhaseValues], dict[str, Correction]]:
    """The phases' values, corrected for temperature, and the newest fitted corrections."""
    levels, corrections = corrected(uncorrected_levels(db, phases))
    parts = zip(phases, levels, _kept(db, "survey", phases), strict=True)
    return [PhaseValues.of(phase, own, survey) for phase, own, survey in parts], corrections


def uncorrected_levels(db: Tx, phases: Sequence[Phase]) -> list[dict[str, Level]]:
    return [{name: level_from(level) for name, level in kept.items()} for kept in _kept(db, "strain", phases)]


def _kept(db: Tx, kind: str, phases: Sequence[Phase]) -> list[dict[str, Any]]:
    rows = results.cached(db, kind, [phases[0].name] if len(phases) == 1 else None)
    return [rows[phase.name].content if phase.name in rows else {} for phase in phases]


def update_values(sensors: Sensors, changes: Sequence[Row], progress: Progress) -> list[PhaseValues]:
    db, project = sensors.db, sensors.project
    sensors.channels.past_days.open(changes)
    clocks = [event for event in sensors.events if event.kind == "clock-corrected"]
    slack = SLACK_US + round(max((abs(event.details["fast_s"]) for event in clocks), default=0) * clock.SECOND)
    gauges = [(r.gauge, r.pieces, r.series.fault_codes, r.series.identity, r.problem) for r in sensors.logged.values()]
    of_surveys = survey_inputs(sensors)
    positions = Positions(sensors, of_surveys, changes)
    recipes: dict[str, tuple[str, Callable[[Sensors, int, int], Any]]] = {
        "strain": (fingerprint(gauges, clocks, [s.fault_codes for s in project.settings.sources]), _levels),
        "survey": (of_surveys, lambda _, start, stop: positions.in_phase(start, stop)),
    }
    for kind, (inputs, compute) in recipes.items():
        kept = results.cached(db, kind)
        results.drop_cached_except(db, kind, [phase.name for phase in project.phases])
        for done, phase in enumerate(project.phases):
            start, stop = project.window(phase)
            if not done and phase.end_us is None:
                stop = _end_of_opening(sensors, kind, start)
            loaded = [span for span in project.loaded_spans if span[0] < stop and span[1] > start]
            noise_mm = sensors.surveys.noise_mm(stop) if kind == "survey" else None
            mark = fingerprint(inputs, start, stop, noise_mm, loaded)
            touched = any(c.kind == kind and c.first_us < stop + slack and c.last_us >= start - slack for c in changes)
            if touched or phase.name not in kept or kept[phase.name].fingerprint != mark:
                progress(f"Averaging {phase.name}", done / len(project.phases))
                results.cache(db, kind, phase.name, compute(sensors, start, stop), mark)
    values, corrections = _stored(db, project.phases)
    results.cache(db, "thermal", "", corrections)
    for name, record in sensors.gauges.items():
        record.fitted = corrections.get(name)
    return values


def _end_of_opening(sensors: Sensors, kind: str, start: int) -> int:
    """A baseline that was left open counts only as far as its first readings, or it would follow the load."""
    if kind == "survey":
        first = surveys.first_time_from(sensors.db, start)
        return clock.LATEST if first is None else first + 2 * clock.HOUR
    firsts = [record.series.raw(start, clock.LATEST, _OPENING)[0] for record in sensors.logged.values()]
    return min((int(times[-1]) + 1 for times in firsts if len(times) == _OPENING), default=clock.LATEST)


def _levels(sensors: Sensors, start: int, stop: int) -> dict[str, Level]:
    loaded = sensors.project.loaded_spans
    return {name: level for name, record in sensors.logged.items() if (level := _level(record, start, stop, loaded))}


def _level(record: GaugeRecord, start: int, stop: int, loaded: Sequence[Span]) -> Level | None:
    time_us, readings, changed, summarised = record.series.typical(start, stop, _MOST_READINGS, loaded)
    strain = record.strain(time_us, readings, fitted=False)
    usable = np.isfinite(strain.microstrain)
    if not usable.any():
        return None
    run = int(strain.run[usable][-1])
    usable &= strain.run == run
    values, times, third = strain.microstrain[usable], time_us[usable], int(usable.sum()) // 3
    drift = quality.median(values[-third:]) - quality.median(values[:third]) if third >= 3 else 0.0
    changing = float(changed[usable][1:][-_RECENT:].mean()) if len(values) > 1 else 1.0
    thermal = None
    if record.gauge.microstrain_per_c is None:
        celsius = record.celsius(times)
        thermal = Thermal(record.gauge.band, float(celsius.mean()), slope_within_phase(times, values, celsius))
    if summarised:  # a period's middle is no reading's time
        ends = record.series.raw(start, stop, 1)[0], record.last_usable(stop, 1, start).time_us
        times = np.concatenate(ends) if len(ends[1]) else times
    return Level(quality.robust_mean(values), run, len(values), int(times[0]), int(times[-1]), changing, drift, thermal)
