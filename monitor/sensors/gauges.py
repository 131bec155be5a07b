"""A gauge's strain through its whole life.

Each event starts a new piece, whose offset carries the strain across. Where lifts may have been placed while the
gauge was not reading, the carry is only a guess: the piece starts a new run, and each run needs a zero of its own.

An instrument's record is kept in the same way. What is called microstrain here is then in the unit of its kind.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.arrays import Bools, Floats, Ints
from monitor.clock import EARLIEST, HOUR, LATEST
from monitor.project.folder import Project
from monitor.project.registers import Gauge
from monitor.sensors import calibration, quality
from monitor.sensors.channels import Channels
from monitor.sensors.thermal import Correction
from monitor.store.journal import Event

_NEAR = 5  # readings on each side of an event, from which its jump is measured
_SHORT_GAP = 2 * HOUR
_TEMPERATURE_GAP = 2 * HOUR


@dataclass(frozen=True)
class Piece:
    start_us: int
    factor: float
    offset_microstrain: float = 0.0
    run: int = 0
    in_service: bool = True
    carry_due: bool = False  # its zero has changed, and it has had no reading since from which to measure the jump


@dataclass(frozen=True)
class Strain:
    time_us: Ints
    microstrain: Floats  # from the gauge's own zero; NaN where the flag rules the reading out
    run: Ints
    flags: Ints

    def usable(self) -> "Strain":
        keep = np.isfinite(self.microstrain)
        return Strain(*(column[keep] for column in vars(self).values()))


class GaugeRecord:
    def __init__(self, gauge: Gauge, project: Project, channels: Channels, events: Sequence[Event]) -> None:
        self.gauge, self._project = gauge, project
        self.series = channels.series(gauge.channel, gauge.source)
        self.problem = channels.problem(gauge.channel, gauge.source)
        self._temperature = None
        self.fitted: Correction | None = None  # for `auto`; it is set after the pieces, which must not depend on it
        if heat := gauge.temperature_channel:
            # Each logger may have a channel of this name, and the gauge's own is the one meant.
            own = [c.source for c in self.series.channels if not channels.problem(heat, c.source)]
            source = own[-1] if own and channels.problem(heat) else ""
            self._temperature = channels.series(heat, source)
            self.problem = self.problem or channels.problem(heat, source)
        self.pieces = [Piece(EARLIEST, gauge.factor)]
        mine = [event for event in events if event.subject == gauge.channel and event.kind != "clock-corrected"]
        for event, stop in zip(mine, [*(later.time_us for later in mine[1:]), LATEST], strict=False):
            self.pieces.append(self._after(event, stop))

    def strain(self, time_us: Ints, readings: Floats, *, ranged: bool = True, fitted: bool = True) -> Strain:
        """The readings as strain.

        Unless `ranged`, those outside the register's range are taken as they are. Unless `fitted`, a fitted correction
        for temperature is left out.
        """
        at, codes = self._piece_at(time_us), self.gauge.fault_codes + self.series.fault_codes
        flags = quality.invalid(readings, codes, *self.valid_range(ranged=ranged))
        strain = self._heat_microstrain(time_us, self.fitted if fitted else None) + np.zeros(len(at))
        for index, piece in enumerate(self.pieces):
            here = at == index if len(self.pieces) > 1 else slice(None)
            own = calibration.microstrain(readings[here], self.gauge.unit, piece.factor)
            strain[here] += own + piece.offset_microstrain
            if not piece.in_service:
                flags[here] = quality.OUT_OF_SERVICE
        flags[np.isnan(strain) & (flags == quality.GOOD)] = quality.NO_TEMPERATURE
        strain[flags != quality.GOOD] = np.nan
        return Strain(time_us, strain, np.array([piece.run for piece in self.pieces])[at], flags)

    def valid_range(self, *, ranged: bool) -> tuple[float, float]:
        low, high = (self.gauge.min_reading, self.gauge.max_reading) if ranged else (-np.inf, np.inf)
        return max(low, 1e-9) if self.gauge.unit == "hz" else low, high  # a silent wire reads 0 Hz

    def in_service(self, time_us: Ints) -> Bools:
        return np.array([piece.in_service for piece in self.pieces])[self._piece_at(time_us)]

    def last_usable(self, stop: int, count: int, start: int = EARLIEST) -> Strain:
        """Up to `count` usable readings from before `stop`, looking back past a period of fault codes."""
        for reach in (count, 5000):
            time_us, readings = self.series.raw(start, stop, -reach)
            found = self.strain(time_us, readings).usable()
            if len(found.time_us) >= count or len(time_us) < reach:
                break
        return Strain(*(column[-count:] for column in vars(found).values()))

    def _piece_at(self, time_us: Ints) -> Ints:
        return np.array([piece.start_us for piece in self.pieces]).searchsorted(time_us, "right") - 1

    def _heat_microstrain(self, time_us: Ints, fitted: Correction | None = None) -> Floats | float:
        if self._temperature is None:
            return 0.0
        if fitted:
            return fitted.slope.microstrain_per_c * (self.celsius(time_us) - fitted.reference_c)
        return (self.gauge.microstrain_per_c or 0.0) * self.celsius(time_us)

    def celsius(self, time_us: Ints) -> Floats:
        """The gauge's temperature at these times. NaN where none was read near enough."""
        if self._temperature is None or not len(time_us):
            return np.full(len(time_us), np.nan)
        window = int(time_us[0]) - _TEMPERATURE_GAP, int(time_us[-1]) + _TEMPERATURE_GAP
        times, values, *_ = self._temperature.typical(*window, max(4 * len(time_us), 20_000))
        degrees = calibration.celsius(values, self.gauge.temperature_unit)
        good = np.isfinite(degrees) & ~np.isin(values, self._temperature.fault_codes)
        if not good.any():
            return np.full(len(time_us), np.nan)
        times, degrees = times[good], degrees[good]
        after = np.minimum(np.searchsorted(times, time_us), len(times) - 1)
        away = np.minimum(np.abs(times[after] - time_us), np.abs(times[np.maximum(after - 1, 0)] - time_us))
        near = away <= max(_TEMPERATURE_GAP, np.median(np.diff(times)) if len(times) > 1 else 0)
        return np.where(near, np.interp(time_us, times, degrees), np.nan)

    def _after(self, event: Event, stop: int) -> Piece:
        old = self.pieces[-1]
        new = replace(old, start_us=event.time_us, factor=event.details.get("factor", old.factor))
        if event.kind != "new-factor":
            due = old.carry_due or event.kind in ("rezeroed", "replaced")
            new = replace(new, in_service=event.kind != "out-of-service", carry_due=due)
        before = self._last_in_service(event.time_us)
        if not new.carry_due:
            return self._refactored(old, new, before)
        self.pieces.append(new)
        after = self.strain(*self.series.raw_except(self._project.loaded_spans, event.time_us, stop, 2000)).usable()
        self.pieces.pop()
        after = Strain(*(column[:_NEAR] for column in vars(after).values()))
        if not len(before.time_us) or not len(after.time_us):
            return replace(new, carry_due=not len(after.time_us))
        last, first = int(before.time_us[-1]), int(after.time_us[0])
        interval = np.median(np.diff(before.time_us)) if len(before.time_us) > 1 else 0
        brief = first - last <= max(_SHORT_GAP, 1.5 * interval)
        phase = self._project.phase_at(last)
        still = phase is not None and phase is self._project.phase_at(first)
        jump = _jump(before, after, trend=bool(brief and not still))
        offset, run = new.offset_microstrain - jump, old.run + (not brief and not still)
        return replace(new, offset_microstrain=offset, run=run, carry_due=False)

    def _last_in_service(self, stop: int) -> Strain:
        found = self.last_usable(stop, 1, stop)
        for piece in reversed(self.pieces):
            if piece.in_service and len((found := self.last_usable(stop, _NEAR, piece.start_us)).time_us):
                break
            stop = piece.start_us
        return found

    def _refactored(self, old: Piece, new: Piece, before: Strain) -> Piece:
        """Strain up to the event stands; only what follows is scaled by the new factor."""
        if not len(before.time_us):
            return new
        indicated = before.microstrain - old.offset_microstrain - self._heat_microstrain(before.time_us)
        level = float(np.median(indicated - _slope(before) * (before.time_us - before.time_us[-1])))
        return replace(new, offset_microstrain=old.offset_microstrain + level * (1 - new.factor / old.factor))


def _slope(*sides: Strain) -> float:
    rates = np.concatenate([np.diff(side.microstrain) / np.maximum(np.diff(side.time_us), 1) for side in sides])
    return float(np.median(rates)) if len(rates) > 2 else 0.0


def _jump(before: Strain, after: Strain, *, trend: bool) -> float:
    """The step between two stretches. With `trend` the strain may be climbing, and the climb is no part of it."""
    slope = _slope(before, after) if trend else 0.0
    first, second = (np.median(s.microstrain - slope * (s.time_us - after.time_us[0])) for s in (before, after))
    return float(second - first)


def problems(records: Iterable[GaugeRecord]) -> list[str]:
    """Why the first few of these gauges cannot be read, and how many more cannot."""
    found = [record.problem for record in records if record.problem]
    if len(found) > 3:
        return [*found[:3], f"{len(found) - 3} more gauges cannot be read either."]
    return found
