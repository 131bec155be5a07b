"""What each sensor would have read at the baseline.

For most that was measured. One that started later, or whose record has a break, takes its zero from the estimate that
the other sensors give in its first phase, and carries that estimate's uncertainty from then on.
"""

import copy
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from monitor.analysis.phase_values import PhaseValues
from monitor.arch.records import Z_95, Curve, Estimate, Figure, Movements
from monitor.arch.section import strain_at
from monitor.arrays import Floats, Ints
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.project.registers import Gauge, Target

OFF_THE_ARCH_M = 1.5  # more than a prism's bracket and the erection tolerance explain
NEEDS_S_M = "it is only levelled, so it needs s_m in the list of targets"


class Zero(NamedTuple):
    sensor: str
    run: int
    value: list[float]  # microstrain, an instrument's own unit, or x and y in the band's plane in metres
    sd: float = 0.0  # in the same unit, but mm for a target
    s_m: float = 0.0  # of a target
    phase: str = ""  # in which it was estimated; empty if it was measured at the baseline

    @property
    def is_levelled(self) -> bool:
        """Whether it is a target of which only the height is known."""
        return math.isnan(self.value[0])


class Zeros:
    """For one band, or with no band for the gauges that have none."""

    def __init__(self, project: Project, band: Band | None, baseline: PhaseValues, late: Sequence[Zero] = ()) -> None:
        self.band, self.late = band, list(late)
        self.gauges = [gauge for gauge in project.gauges if gauge.band == (band.name if band else "")]
        self.targets = [target for target in project.targets if band and target.band == band.name]
        self.instruments = [one for one in project.instruments if band and one.band == band.name]
        self.logged = [*self.gauges, *self.instruments]
        self.misplaced: dict[str, str] = {}
        measured = [
            Zero(gauge.channel, level.run, [level.microstrain])
            for gauge in self.logged
            if (level := baseline.levels.get(gauge.channel))
        ]
        for target in self.targets:
            if (position := baseline.positions.get(target.point)) and (place := self._place(target, position.grid_m)):
                measured.append(Zero(target.point, position.run, place[:2], s_m=place[2]))
        self._known = {(zero.sensor, zero.run): zero for zero in [*measured, *late]}

    def with_late(self, late: Sequence[Zero]) -> "Zeros":
        """A copy with these late zeros too. It saves placing the targets again."""
        other = copy.copy(self)
        other.late, other.misplaced = list(late), dict(self.misplaced)
        other._known = self._known | {(zero.sensor, zero.run): zero for zero in late}
        return other

    def exact(self, sensor: str, run: int) -> Zero | None:
        return self._known.get((sensor, run))

    def first(self, sensor: str) -> Zero | None:
        """The sensor's earliest zero, of whichever run."""
        return next((zero for zero in self._known.values() if zero.sensor == sensor), None)

    def best(self, sensor: str, run: int) -> Zero | None:
        """The run's own zero, or else an earlier run's, which takes it that nothing changed during the break."""
        return next(filter(None, (self.exact(sensor, earlier) for earlier in range(run, -1, -1))), None)

    def since_baseline(self, channel: str, microstrain: Floats, run: Ints) -> Floats:
        zeros = [self.best(channel, number) for number in range(int(run.max(initial=0)) + 1)]
        return np.asarray(microstrain - np.take([zero.value[0] if zero else math.nan for zero in zeros], run))

    def movements(self, grid_m: Mapping[str, Sequence[float] | Floats], zeros: Sequence[Zero]) -> Movements:
        """Of the targets that these zeros belong to."""
        assert self.band, "only a band has targets"
        zeros = sorted(zeros, key=lambda zero: zero.s_m)
        now = self.band.in_plane(np.array([grid_m[z.sensor] for z in zeros]))[:, :2] if zeros else np.empty((0, 2))
        ux_mm, uy_mm = 1000 * (now - np.array([zero.value for zero in zeros]).reshape(-1, 2)).T
        s_m, sd_mm = np.array([zero.s_m for zero in zeros]), np.array([zero.sd for zero in zeros])
        return Movements(tuple(zero.sensor for zero in zeros), s_m, ux_mm, uy_mm, sd_mm)

    def adopt(self, values: PhaseValues, estimate: Estimate | None) -> None:
        """Give a zero to each sensor of this phase that lacks one. With no estimate the arch is taken as unmoved."""
        for gauge in self.gauges:
            if (level := values.levels.get(gauge.channel)) and not self.exact(gauge.channel, level.run):
                change, sd = self._strain_change(gauge, estimate) if estimate else (0.0, 0.0)
                self._add(Zero(gauge.channel, level.run, [level.microstrain - change], sd, phase=values.phase.name))
        for one in self.instruments:
            expected = estimate.expected.get(one.channel) if estimate else Figure(0.0, 0.0, 0.0)
            if expected and (level := values.levels.get(one.channel)) and not self.exact(one.channel, level.run):
                change, sd = expected.value, ((expected.high or 0.0) - expected.value) / Z_95
                self._add(Zero(one.channel, level.run, [level.microstrain - change], sd, phase=values.phase.name))
        for target in self.targets:
            position = values.positions.get(target.point)
            if position and not self.exact(target.point, position.run) and (at := self._place(target, position.grid_m)):
                moved = [_at(estimate, key, at[2]) if estimate else (0.0, 0.0) for key in ("ux_mm", "uy_mm")]
                start = [now - mm / 1000 for now, (mm, _) in zip(at[:2], moved, strict=True)]
                sd = moved[1][1] if math.isnan(at[0]) else max(sd for _, sd in moved)
                self._add(Zero(target.point, position.run, start, sd, at[2], values.phase.name))

    def _add(self, zero: Zero) -> None:
        if np.isfinite([zero.value[-1], zero.sd]).all():
            self.late.append(zero)
            self._known[zero.sensor, zero.run] = zero

    def _strain_change(self, gauge: Gauge, estimate: Estimate) -> tuple[float, float]:
        assert self.band, "only a band has an estimate"
        moment, thrust = (_at(estimate, key, gauge.s_m) for key in ("moment_knm_m", "thrust_kn_m"))
        moments, thrusts = np.array([*moment, 0.0]), np.array([thrust[0], 0.0, thrust[1]])
        section = self.band.arch.section_at(gauge.s_m)
        change, *spread = strain_at(section, moments, thrusts, gauge.at_crest, gauge.outside, gauge.rib_mm)
        return float(change), math.hypot(*spread)

    def _place(self, target: Target, grid_m: Sequence[float]) -> list[float] | None:
        """x, y and s of a target, or None with the reason in `misplaced`."""
        assert self.band, "only a band has targets"
        geometry = self.band.arch.geometry
        x, y, aside = self.band.in_plane(np.array(grid_m)).tolist()
        if math.isnan(x):  # levelling, whose heights may be from any datum, since only their changes count
            if target.s_m is None:
                self.misplaced[target.point] = NEEDS_S_M
            return None if target.s_m is None else [x, y, target.s_m]
        if math.isnan(y):
            self.misplaced[target.point] = "its first survey has no height"
            return [x, y, target.s_m] if target.s_m is not None else None
        s_m, offset = (float(np.squeeze(part)) for part in geometry.locate(np.array([x]), np.array([y])))
        if target.s_m is not None:
            s_m, offset = target.s_m, math.dist((x, y), np.ravel(geometry.xy(np.array([target.s_m]))))
        if abs(offset) > OFF_THE_ARCH_M or abs(aside) > geometry.span_m / 2:
            self.misplaced[target.point] = f"it lies {math.hypot(offset, aside):.1f} m from its place on the band"
            return None
        return [x, y, s_m]


def _at(estimate: Estimate, key: str, s_m: float) -> tuple[float, float]:
    """A curve's value and standard deviation at one place."""
    curve: Curve = estimate.curves[key]
    assert curve.low is not None and curve.high is not None, "zeros come from the fused estimate, which has bands"
    sd = (curve.high - curve.low) / (2 * Z_95)
    return float(np.interp(s_m, estimate.s_m, curve.value)), float(np.interp(s_m, estimate.s_m, sd))
