"""One value for each sensor under a test load, just before it and just after it.

The unloaded phase may have lasted a year, so only its readings nearest to the test count.
"""

from collections.abc import Sequence

import numpy as np

from monitor.analysis.levels import Level
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.positions import of_rounds
from monitor.clock import DAY, HOUR, LATEST, MINUTE
from monitor.project.folder import Project
from monitor.project.loads import LoadPosition, LoadTest, Span
from monitor.project.registers import Phase
from monitor.sensors import quality
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.record import Sensors
from monitor.sensors.targets import Round
from monitor.store import surveys

NEAR_US, FEWEST_READINGS, FARTHEST_US = 2 * HOUR, 6, 12 * HOUR  # a slow logger is read for longer, to have that many
AFTER_US = 3 * DAY  # later readings say more about the weather than about the test
RECOVERY_US = 15 * MINUTE  # for the load to leave, where no phase says when it had
OLDEST_SURVEY_US = 30 * DAY  # from the test: over a longer time the structure moves by itself
_MOST_READINGS = 1000


def under_load(sensors: Sensors, load: LoadPosition) -> PhaseValues:
    """A reading at the very end may already be without the load, so it counts only where it is the only one."""
    window = _window(sensors.project, load.phase)
    sooner = window[0], min(window[1], load.phase.end_us or LATEST)
    levels = {name: _level(one, sooner, ()) or _level(one, window, ()) for name, one in sensors.logged.items()}
    return _values(sensors, load.phase, levels, sensors.surveys.rounds(*window))


def unloaded_for(sensors: Sensors, load: LoadPosition) -> PhaseValues:
    start, stop = _window(sensors.project, load.unloaded)
    if start < load.phase.start_us:
        return nearest(sensors, load.unloaded, (start, min(stop, load.phase.start_us)), backward=True)
    return nearest(sensors, load.unloaded, (start, stop), backward=False)


def after_test(sensors: Sensors, test: LoadTest) -> PhaseValues | None:
    """From the first phase that follows, or else from the readings that follow. None if fill was placed first."""
    project, last = sensors.project, test.positions[-1].phase
    if last.end_us is None:
        return None
    loaded, stop = [load.phase for load in project.loads], last.end_us + AFTER_US
    later = [p for p in project.every_phase if p not in loaded and _window(project, p)[1] > last.stop_us]
    begun = [phase for phase in later if phase.start_us < stop]
    if begun and not test.has_the_fill_of(begun[0]):
        return None
    phase = next((phase for phase in begun if phase.start_us >= last.end_us), begun[0] if begun else None)
    if phase and phase.start_us >= last.end_us and test.has_the_fill_of(phase):
        start, end = _window(project, phase)
    else:
        phase = begun[0] if begun else Phase("", last.end_us, None, *test.fill)
        start, end = last.end_us + RECOVERY_US, _window(project, phase)[1] if begun else LATEST
    return nearest(sensors, phase, (start, min(end, stop)), backward=False)


def _window(project: Project, phase: Phase) -> Span:
    """As for any phase, a reading at the end belongs to the next row if that starts there."""
    rows = project.phases if phase in project.phases else project.every_phase
    return phase.start_us, min([phase.stop_us, *(row.start_us for row in rows if row.start_us > phase.start_us)])


def nearest(sensors: Sensors, phase: Phase, window: Span, *, backward: bool) -> PhaseValues:
    """The last unloaded readings and surveys of this window, or its first."""
    loaded, levels = sensors.project.loaded_spans, {}
    for name, record in sensors.logged.items():
        time_us, _ = record.series.raw_except(loaded, *window, -FEWEST_READINGS if backward else FEWEST_READINGS)
        if len(time_us):
            reach_us = int(np.clip(np.ptp(time_us), NEAR_US, FARTHEST_US))
            first = int(time_us[-1]) - reach_us if backward else int(time_us[0])
            levels[name] = _level(record, (max(first, window[0]), min(first + reach_us + 1, window[1])), loaded)
    return _values(sensors, phase, levels, _nearest_surveys(sensors, window, backward=backward))


def _nearest_surveys(sensors: Sensors, window: Span, *, backward: bool) -> list[Round]:
    start, stop = window
    if surveys.first_time_from(sensors.db, start) is None:
        return []
    for reach_us in (FARTHEST_US, AFTER_US, OLDEST_SURVEY_US):
        part = (max(start, stop - reach_us), stop) if backward else (start, min(stop, start + reach_us))
        if rounds := sensors.surveys.unloaded(sensors.surveys.rounds(*part)):
            nearest_us = rounds[-1 if backward else 0].time_us
            return [one for one in rounds if abs(one.time_us - nearest_us) <= NEAR_US]
    return []


def _level(record: GaugeRecord, window: Span, skip: Sequence[Span]) -> Level | None:
    time_us, readings, _, _ = record.series.typical(*window, _MOST_READINGS, skip)
    strain = record.strain(time_us, readings).usable()
    if not len(strain.time_us):
        return None
    run = int(strain.run[-1])
    values, times = strain.microstrain[strain.run == run], strain.time_us[strain.run == run]
    third = len(values) // 3
    drift = quality.median(values[-third:]) - quality.median(values[:third]) if third >= 3 else 0.0
    return Level(quality.robust_mean(values), run, len(values), int(times[0]), int(times[-1]), 1.0, drift)


def _values(sensors: Sensors, phase: Phase, levels: dict[str, Level | None], rounds: list[Round]) -> PhaseValues:
    return PhaseValues.of(phase, {name: one for name, one in levels.items() if one}, of_rounds(sensors.project, rounds))
