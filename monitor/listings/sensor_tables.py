"""The measurements themselves: each sensor's reading at two times, with its factor and the change."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitor.analysis.levels import Level
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Movements
from monitor.listings.table import table
from monitor.project.instruments import Instrument
from monitor.project.registers import Gauge
from monitor.sensors import calibration, quality
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.record import Sensors

_MOST_READINGS = 1000
_LOGGED = "sensor kind s_m place unit factor then reading change since_baseline change_unit decimals remark"
_TARGETS = "sensor s_m surveyed_us easting northing height ux_change uy_change ux_mm uy_mm radial_mm remark"


def logged_table(sensors: Sensors, zeros: Zeros, then: PhaseValues, now: PhaseValues) -> pd.DataFrame:
    """The gauges and instruments of a band. `then` and `reading` are raw, and need so many `decimals`."""
    rows = []
    for gauge in zeros.logged:
        record, levels = sensors.logged[gauge.channel], [one.levels.get(gauge.channel) for one in (then, now)]
        first, last = (_since_baseline(zeros, gauge.channel, level) for level in levels)
        raw = [_raw(sensors, record, level) for level in levels]
        at_us = levels[1].last_us if levels[1] else now.phase.start_us
        factor = next(piece.factor for piece in reversed(record.pieces) if piece.start_us <= at_us)
        kind, unit, accuracy = "gauge", "µε", sensors.project.settings.accuracy.strain_microstrain
        if isinstance(gauge, Instrument):
            kind, unit = gauge.kind.noun, gauge.kind.unit
            accuracy = getattr(sensors.project.settings.accuracy, gauge.kind.quantity)
        remark = " ".join(_remarks(record, zeros, *levels))
        numbers = factor, *raw, last - first, last, unit, _decimals(gauge, factor, raw[1], accuracy)
        rows.append((gauge.channel, kind, gauge.s_m, _place(gauge), gauge.unit, *numbers, remark))
    return table(_LOGGED, rows)


def _since_baseline(zeros: Zeros, name: str, level: Level | None) -> float:
    zero = zeros.best(name, level.run) if level else None
    return level.microstrain - zero.value[0] if level and zero else math.nan


def _raw(sensors: Sensors, record: GaugeRecord, level: Level | None) -> float:
    """The average of the usable readings behind a level, as the logger wrote them."""
    if not level:
        return math.nan
    loaded = [span for span in sensors.project.loaded_spans if not span[0] <= level.first_us < span[1]]
    time_us, readings, _, _ = record.series.typical(level.first_us, level.last_us + 1, _MOST_READINGS, loaded)
    usable = readings[np.isfinite(record.strain(time_us, readings).microstrain)]
    return quality.robust_mean(usable) if len(usable) else math.nan


def _decimals(gauge: Gauge, factor: float, reading: float, accuracy: float) -> int:
    """So that the last digit of a reading is worth a tenth of the sensor's accuracy, or a little less."""
    near = np.nan_to_num(reading) + np.array([0.0, 1.0])
    per_unit = abs(float(np.diff(calibration.microstrain(near, gauge.unit, factor))[0]))
    return min(max(math.ceil(math.log10(max(10 * per_unit / max(accuracy, 1e-3), 1))), 0), 8)


def _place(gauge: Gauge) -> str:
    if isinstance(gauge, Instrument):
        return gauge.kind.noun + (f", to {gauge.to_s_m:.2f} m" if gauge.kind.has_two_ends else "")
    if gauge.position == "rib":
        return f"rib, {gauge.rib_mm:g} mm from the plate"
    return gauge.position + (", outside" if gauge.outside else "")


def _remarks(record: GaugeRecord, zeros: Zeros, then: Level | None, now: Level | None) -> Iterator[str]:
    """Whatever makes the change differ from the difference of the readings times the factor."""
    gauge = record.gauge
    if not now:
        yield "No usable reading."
        return
    zero = zeros.best(gauge.channel, now.run)
    if not zero or zero.phase:
        yield "Its zero is estimated." if zero else "It has no zero."
    if then and any(then.first_us < piece.start_us <= now.last_us for piece in record.pieces):
        yield "See its events."
    if gauge.temperature_channel:
        fitted = now.thermal.slope if now.thermal else record.fitted and record.fitted.slope
        yield f"{fitted.microstrain_per_c if fitted else gauge.microstrain_per_c or 0:+z.1f} µε/°C."
    if gauge.batch_factor != 1:
        yield f"With the batch factor {gauge.batch_factor:g}."


def target_table(sensors: Sensors, zeros: Zeros, then: PhaseValues, now: PhaseValues) -> pd.DataFrame:
    """A band's targets: where each stood, how far it moved since `then`, and how far since the baseline."""
    assert zeros.band, "only a band has targets"
    first, last = (_moved(zeros, one) for one in (then, now))
    rows = []
    for target in zeros.targets:
        name, position = target.point, now.positions.get(target.point)
        s_m, ux_mm, uy_mm = last.get(name, (_s_m(zeros, name), math.nan, math.nan))
        _, ux_then, uy_then = first.get(name, (math.nan,) * 3)
        if position == then.positions.get(name):  # one survey shows no change
            ux_then = uy_then = math.nan
        nx, ny = zeros.band.arch.geometry.normal(np.nan_to_num(s_m))
        zero = zeros.best(name, position.run) if position else None
        remark = "Not surveyed." if not position else "It has no zero." if not zero else ""
        if zero and zero.phase:
            remark = "Its zero is estimated."
        grid_m = position.grid_m if position else [math.nan] * 3
        moves = ux_mm - ux_then, uy_mm - uy_then, ux_mm, uy_mm, float(ux_mm * nx + uy_mm * ny)
        rows.append((name, s_m, position.last_us if position else None, *grid_m, *moves, remark))
    return table(_TARGETS, rows, sensors.project.zone).sort_values("s_m", kind="stable")


def _s_m(zeros: Zeros, name: str) -> float:
    return zero.s_m if (zero := zeros.best(name, 0)) else math.nan


def _moved(zeros: Zeros, values: PhaseValues) -> dict[str, tuple[float, ...]]:
    """By target: s, and its movement since the baseline."""
    seen = {t.point: values.positions[t.point] for t in zeros.targets if t.point in values.positions}
    starts = [zero for name, position in seen.items() if (zero := zeros.best(name, position.run))]
    moved: Movements = zeros.movements({name: position.grid_m for name, position in seen.items()}, starts)
    return {name: tuple(rest) for name, *rest in zip(moved.names, moved.s_m, moved.ux_mm, moved.uy_mm, strict=True)}
