"""One value for each sensor in each period. Many periods are read at once, since a query costs more than a row."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from monitor.analysis import temperature
from monitor.analysis.levels import Level, Thermal, level_from
from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.periods.calendar import Calendar
from monitor.analysis.phase_values import PhaseValues, Position, uncorrected_levels
from monitor.analysis.positions import of_rounds
from monitor.arrays import Bools, Floats, Ints
from monitor.clock import DAY, EARLIEST, HOUR, LATEST
from monitor.project.loads import Span, outside
from monitor.project.registers import Phase
from monitor.sensors import quality
from monitor.sensors.channels import Series
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.record import Sensors
from monitor.sensors.thermal import Correction, slope_within_phase
from monitor.store import surveys

_AT_A_TIME_US = 366 * DAY
_MOST_IN_AN_HOUR = 6  # readings; an hour with more counts as one, its median
_FIT_US = 28 * DAY  # the first days of a long phase, which join the earlier phases in fitting slopes on temperature
_USUAL_C = 10.0  # from which a gauge is corrected that began later than that
_DECIMALS = 4


class Corrections:
    """The fitted corrections for temperature. Later readings never change that of a period."""

    def __init__(self, sensors: Sensors, anchor: Phase) -> None:
        project = sensors.project
        auto = {name: record for name, record in sensors.gauges.items() if record.gauge.microstrain_per_c is None}
        count = project.phases.index(anchor) + 1
        start = project.phases[count].start_us
        self._change_us = start + _FIT_US
        earlier = uncorrected_levels(sensors.db, project.phases[:count]) if auto else []
        unfitted = {name: _fit(record, None) for name, record in auto.items()}
        fitted = {name: _fit(record, (start, self._change_us), project.loaded_spans) for name, record in auto.items()}
        self._early, self._late = (temperature.corrected([*earlier, own])[1] for own in (unfitted, fitted))

    def at(self, start_us: int) -> Mapping[str, Correction]:
        return self._early if start_us < self._change_us else self._late


def _fit(record: GaugeRecord, window: Span | None, loaded: Sequence[Span] = ()) -> Level:
    """A level that holds nothing but a gauge's slope on temperature in this window, if any."""
    slope = None
    if window:
        time_us, readings, _ = _samples(record.series, *window, loaded)
        strain = record.strain(time_us, readings, fitted=False).usable()
        slope = slope_within_phase(strain.time_us, strain.microstrain, record.celsius(strain.time_us))
    return Level(0.0, 0, 0, 0, 0, 0.0, 0.0, Thermal(record.gauge.band, _USUAL_C, slope))


def period_values(
    sensors: Sensors, phase: Phase, start: int, corrections: Corrections
) -> Iterator[tuple[Span, PhaseValues]]:
    """Each period of the phase that has data, from the one that holds `start`."""
    calendar, (begins, ends) = Calendar.of(sensors.project), sensors.project.window(phase)
    if begins < start < ends:
        start = calendar.start_us(calendar.number(start))
    start = max(start, begins)
    while start < ends and (first := _next_data(sensors, start)) < ends:
        numbers = range(calendar.number(first) - 1, calendar.number(_last_data(sensors, first, ends)) + 2)
        edges = np.clip([calendar.start_us(number) for number in numbers], begins, ends)
        # The period before the first is read too, for `_levels`, but not given.
        levels = {name: _levels(record, edges, sensors.project.loaded_spans) for name, record in sensors.logged.items()}
        surveyed = _surveyed(sensors, edges[1:])
        for index, (begin, end) in enumerate(pairwise(edges[1:].tolist())):
            own = {name: found[index + 1] for name, found in levels.items() if index + 1 in found}
            own = {name: temperature.applied(one, corrections.at(begin).get(name)) for name, one in own.items()}
            if own or index in surveyed:
                yield (begin, end), PhaseValues.of(phase, own, surveyed.get(index, {}))
        start = int(edges[-1])


def newest_values(sensors: Sensors, values: Sequence[PhaseValues]) -> list[PhaseValues]:
    """The phases' values, where those of a long phase are each sensor's in the last period in which it read."""
    long = stored_anchors(sensors.db)
    return [_newest(sensors, one) if one.phase.name in long else one for one in values]


def _newest(sensors: Sensors, whole: PhaseValues) -> PhaseValues:
    project, calendar = sensors.project, Calendar.of(sensors.project)

    def edges_to(last_us: int) -> Ints:
        numbers = range(calendar.number(last_us) - 1, calendar.number(last_us) + 2)
        return np.clip([calendar.start_us(number) for number in numbers], *project.window(whole.phase))

    levels, positions = dict[str, Level](), dict[str, Position]()
    for name, level in whole.levels.items():
        record = sensors.logged[name]
        edges = edges_to(min(level.last_us, record.series.horizon_us - 1))
        for newest in _levels(record, edges, project.loaded_spans).values():
            levels[name] = temperature.applied(newest, record.fitted)
    last_seen = {calendar.number(position.last_us): position.last_us for position in whole.positions.values()}
    for last_us in sorted(last_seen.values()):
        for survey in _surveyed(sensors, edges_to(last_us)[1:]).values():
            positions |= PhaseValues.of(whole.phase, {}, survey).positions
    return replace(whole, levels=levels, positions=positions)


def _next_data(sensors: Sensors, start: int) -> int:
    series = [record.series for record in sensors.logged.values()]
    times = [int(time_us) for one in series for time_us in one.raw(start, one.horizon_us, 1)[0]]
    if (surveyed := surveys.first_time_from(sensors.db, start)) is not None and surveyed < sensors.survey_horizon_us:
        times.append(surveyed)
    return min(times, default=LATEST)


def _last_data(sensors: Sensors, first: int, stop: int) -> int:
    """The last time that is read together with `first`."""
    ends = [min(record.series.stop_us, record.series.horizon_us) for record in sensors.logged.values()]
    last = max([*ends, surveys.last_time_before(sensors.db, sensors.survey_horizon_us) or EARLIEST])
    return max(first, min(last, stop - 1, first + _AT_A_TIME_US))


def _samples(series: Series, start: int, stop: int, loaded: Sequence[Span]) -> tuple[Ints, Floats, Bools]:
    """Times, readings, and whether each changed. An hour of many readings is given by its median, at its middle."""
    stop, horizon = min(stop, series.stop_us), series.horizon_us
    is_fast = (series.summary(DAY, start - DAY + 1, stop).count > 24 * _MOST_IN_AN_HOUR).any()
    hours = series.summary(HOUR, start - HOUR + 1, min(stop, horizon) if is_fast else EARLIEST)
    dense = hours.count > _MOST_IN_AN_HOUR
    begins = hours.time_us[dense]
    middles = np.minimum(begins + HOUR // 2, min(series.stop_us, horizon) - 1)
    kept = (middles >= start) & (middles < stop) & outside(begins, loaded, HOUR)
    parts = [(middles[kept], hours.median[dense][kept], (hours.high > hours.low)[dense][kept])]
    for first, end in zip([start, *(begins + HOUR)], [*begins, min(stop, horizon)], strict=True):
        if first < end:
            time_us, readings = series.raw_except(loaded, int(first), int(end))
            parts.append((time_us, readings, np.diff(readings, prepend=np.nan) != 0))
    time_us, readings, changed = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(time_us, kind="stable")
    return time_us[order], readings[order], changed[order]


def _levels(record: GaugeRecord, edges: Ints, loaded: Sequence[Span]) -> dict[int, Level]:
    """By the index of the period's first edge.

    A period that has only just begun borrows the last readings of the one before, so that no spike decides it.
    """
    time_us, readings, changed = _samples(record.series, int(edges[0]), int(edges[-1]), loaded)
    strain = record.strain(time_us, readings, fitted=False)
    changes, strain = np.r_[0, changed[np.isfinite(strain.microstrain)].cumsum()], strain.usable()
    celsius = record.celsius(strain.time_us) if record.gauge.microstrain_per_c is None else None
    at, levels = np.searchsorted(strain.time_us, edges).tolist(), {}
    for index in (index for index in range(1, len(at) - 1) if at[index] < at[index + 1]):
        before, own, end = at[index - 1 : index + 2]
        run = int(strain.run[end - 1])
        first = min(own, end - min(quality.FLAT_READINGS, (own - before) // 2))
        first = max(first, int(np.searchsorted(strain.run, run)))
        microstrain = round(quality.robust_mean(strain.microstrain[first:end]), _DECIMALS)
        changing = round(float(changes[end] - changes[first + 1]) / (end - first - 1), 2) if end - first > 1 else 1.0
        thermal = None
        if celsius is not None:
            thermal = Thermal(record.gauge.band, round(float(celsius[first:end].mean()), _DECIMALS), None)
        times = int(strain.time_us[max(first, own)]), int(strain.time_us[end - 1])
        levels[index] = Level(microstrain, run, end - first, *times, changing, 0.0, thermal)
    return levels


def _surveyed(sensors: Sensors, edges: Ints) -> dict[int, dict[str, Any]]:
    """By the index of the period's first edge. A round belongs to the period in which it starts."""
    rounds = sensors.surveys.rounds(int(edges[0]), min(int(edges[-1]), sensors.survey_horizon_us))
    by_period = groupby(sensors.surveys.unloaded(rounds), lambda one: np.searchsorted(edges, one.time_us, "right") - 1)
    return {int(index): of_rounds(sensors.project, list(found)) for index, found in by_period}


def plain(values: PhaseValues) -> dict[str, Any]:
    """For JSON."""
    return {
        "levels": values.levels,
        "positions": values.positions,
        "notes": values.survey_notes,
        "moved_references": values.moved_references,
    }


def values_from(phase: Phase, stored: Mapping[str, Any]) -> PhaseValues:
    return PhaseValues.of(phase, {name: level_from(level) for name, level in stored["levels"].items()}, stored)
