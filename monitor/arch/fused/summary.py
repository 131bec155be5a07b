"""From the distribution of the actions to the curves and figures that an engineer decides from."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from monitor.arch.checks import gauge_stress_mpa
from monitor.arch.earth import Fill, depth_m
from monitor.arch.frame import possible_frames
from monitor.arch.fused.basis import ACTIONS, NODES, PRESSURE, SECOND_ORDER, Basis, Effects
from monitor.arch.fused.modelled import buried
from monitor.arch.fused.readings import Readings
from monitor.arch.records import MAIN_CURVES, Z_95, Curve, Figure, Soil
from monitor.arch.section import Section, peak_stress_mpa, section_use
from monitor.arrays import Bools, Floats

PULL_KPA = 5.0  # what moist, compacted soil may hold on to the shell with
WIDENING = 2.0  # times, when the model does not fit: a warning, and not a probability
FRAME_ERROR = 0.015  # of a curve's RMS: what a plane frame leaves out, and an error that all gauge factors share
CROWN_STRETCH = 1 / 36  # of the band, either side of the crown, over which its pressure is averaged
LEAST_COVER_M = 0.05  # for an arching ratio: levels are not known better than this
CURVES = (*MAIN_CURVES, "ux_mm", "uy_mm")


@dataclass(frozen=True)
class Posterior:
    """Uncertain quantities are arrays whose first column is the mean and whose others are independent spreads.

    Any linear combination of their rows is then another such quantity.
    """

    basis: Basis
    shortening: Effects
    actions: Floats  # the last rows may be missing, when only the carried actions act
    least_stress_mpa: Floats | float = 0.0

    def widened(self) -> "Posterior":
        """With wider ranges, for a model that does not fit."""
        mean, spreads = self.actions[:, 0], self.actions[:, 1:]
        shared = np.sqrt(WIDENING**2 - 1) * FRAME_ERROR * mean  # so that this part of a range grows as the rest does
        return replace(self, actions=np.column_stack([mean, WIDENING * spreads, shared]))

    def at_least_as_measured(self, readings: Readings, kept: Bools) -> "Posterior":
        """Keep the stress at least what each gauge measures, for when the reason that it reads more is in doubt."""
        frame, gauges = self.basis.frame, kept & readings.is_gauge
        s_m, least = readings.s_m[gauges], np.zeros(len(frame.s_m))
        measured = gauge_stress_mpa(self.basis.arch, s_m, readings.spots.of(gauges), readings.value[gauges])
        np.maximum.at(least, np.rint(s_m / frame.step_m).astype(int).clip(0, len(least) - 1), measured)
        return replace(self, least_stress_mpa=least)

    def without_pull(self, baseline: Fill) -> "Posterior":
        """Move the mean to where the soil does not pull on the shell, as far as the spread allows.

        Each node with a pull is told that its pressure is zero. The spread stays as it was.
        """
        pressure, pulled = self.actions[PRESSURE], np.zeros(NODES, bool)
        unloaded, shift = buried(self.basis, baseline) == 0, np.zeros(self.actions.shape[1] - 1)
        while (found := unloaded & ~pulled & (pressure[:, 0] + pressure[:, 1:] @ shift < -PULL_KPA)).any():
            pulled |= found
            spread = pressure[pulled, 1:]
            covariance = spread @ spread.T + PULL_KPA**2 * np.eye(len(spread))
            shift = -spread.T @ np.linalg.solve(covariance, pressure[pulled, 0])
        spreads = self.actions[:, 1:]
        return replace(self, actions=np.column_stack([self.actions[:, 0] + spreads @ shift, spreads]))

    @property
    def likeliest(self) -> Floats:
        return np.pad(self.actions[:, 0], (0, ACTIONS - len(self.actions)))

    def of(self, name: str) -> Floats:
        effects = self.basis.effects[name][:, : len(self.actions)].copy()
        effects[:, [SECOND_ORDER]] = self.shortening[name]
        return effects @ self.actions

    def with_self_weight(self, name: str, change: Floats) -> Floats:
        """Add the bare arch's weight. With unknown supports, the range covers both the pinned and the fixed arch."""
        own = np.hstack([getattr(frame.self_weight, name) for frame in possible_frames(self.basis.arch)])
        return np.column_stack([change[:, 0] + own.mean(axis=1), change[:, 1:], np.ptp(own, axis=1) / 2 / Z_95])


def summarise(
    posterior: Posterior, soil: Soil, fill: Fill, baseline: Fill
) -> tuple[dict[str, Curve], dict[str, Figure]]:
    frame, arch = posterior.basis.frame, posterior.basis.arch
    found = {name: posterior.of(name) for name in CURVES}
    found["radial_mm"] = frame.nx[:, None] * found["ux_mm"] + frame.ny[:, None] * found["uy_mm"]
    curves = {name: curve_of(values) for name, values in found.items()}
    bent = _second_order_kpa(posterior)
    curves["pressure_kpa"] = curve_of(found["pressure_kpa"], also=-bent)
    moment, thrust = (posterior.with_self_weight(name, found[name]) for name in ("moment_knm_m", "thrust_kn_m"))
    reactions = posterior.with_self_weight("reactions_kn_m", posterior.of("reactions_kn_m"))
    totals = found | {"moment_knm_m": moment, "reactions_kn_m": reactions}
    figures = {name: figure_of(values) for name, values in arch.figures(frame, totals).items()}
    for name, curve in _steel(posterior, moment, thrust).items():
        curves[name], figures[name] = curve, _peak(curve, frame.s_m)
    return curves, figures | _arching(posterior.basis, soil, fill, baseline, found["pressure_kpa"], bent)


def _steel(posterior: Posterior, moment: Floats, thrust: Floats) -> dict[str, Curve]:
    """Stress and use of the section. At a kink they follow the curvature, up to the steel's strength."""
    section = posterior.basis.arch.section_at(posterior.basis.frame.s_m)
    moment = section.bending_knm_m(moment.T, thrust.T).T
    section = replace(section, axis_mm=0.0, rib_fibre_mm=section.fibre_mm)  # as seen from its neutral axis
    kink = posterior.basis.effects["kink_knm_m"] @ posterior.likeliest
    apparent = moment.copy()
    apparent[:, 0] = (moment[:, 0] + kink).clip(-section.plastic_moment_knm_m, section.plastic_moment_knm_m)
    moment = np.where(np.abs(apparent[:, :1]) > np.abs(moment[:, :1]), apparent, moment)
    checks = {
        "steel_stress_mpa": (peak_stress_mpa, posterior.least_stress_mpa),
        "section_use": (section_use, 0.0),
    }
    curves = {}
    for name, (formula, least) in checks.items():
        values = _check(formula, section, moment, thrust)
        value, half = np.maximum(values[:, 0], least), _half_width(values)
        curves[name] = Curve(value, (values[:, 0] - half).clip(0), value + half)
    return curves


def _check(
    formula: Callable[[Section, Floats, Floats], Floats], section: Section, moment: Floats, thrust: Floats
) -> Floats:
    """Evaluate a check of the steel, and its spread from its slopes in M and in T."""
    m, t = np.abs(moment[:, 0]), np.abs(thrust[:, 0])
    value = formula(section, m, t)
    by_moment = (formula(section, m + 1, t) - value) * np.copysign(1, moment[:, 0])
    by_thrust = (formula(section, m, t + 1) - value) * np.copysign(1, thrust[:, 0])
    return np.column_stack([value, by_moment[:, None] * moment[:, 1:] + by_thrust[:, None] * thrust[:, 1:]])


def _second_order_kpa(posterior: Posterior) -> Floats:
    """How far the pressure on the bent shell may fall short of the one reported, which is for the unbent shell."""
    share = figure_of(posterior.actions[SECOND_ORDER]).high or 0.0
    return min(max(share, 0), 1) * posterior.basis.second_order_pressure_kpa(posterior.likeliest)


def _arching(basis: Basis, soil: Soil, fill: Fill, baseline: Fill, pressure: Floats, bent: Floats) -> dict[str, Figure]:
    """Pressure on the crown over the weight of the fill above it, both since the baseline."""
    geometry = basis.arch.geometry
    s = geometry.crown_s_m + geometry.length_m * np.linspace(-CROWN_STRETCH, CROWN_STRETCH, 9)
    now = depth_m(geometry, s, *fill)
    added = now - depth_m(geometry, s, *baseline).clip(0)
    if added.min() < LEAST_COVER_M:
        return {}
    weight = soil.unit_weight_kn_m3 * added.mean()
    ratio, shortfall = (basis.frame.at(s, values).mean(axis=0) / weight for values in (pressure, bent))
    return {"arching_ratio": figure_of(ratio, also=-float(shortfall))}


def _half_width(values: Floats) -> Floats:
    variance = np.einsum("ij,ij->i", values[:, 1:], values[:, 1:])
    return np.asarray(Z_95 * np.sqrt(variance + FRAME_ERROR**2 * np.mean(values[:, 0] ** 2)))


def curve_of(values: Floats, also: Floats | float = 0.0) -> Curve:
    """A curve with its 95% range. `also` stretches the range on one side, to hold a second value."""
    value, half = values[:, 0].copy(), _half_width(values)
    return Curve(value, value - half + np.minimum(also, 0), value + half + np.maximum(also, 0))


def figure_of(values: Floats, also: float = 0.0) -> Figure:
    value, half = float(values[0]) + 0.0, float(_half_width(values[None])[0])
    return Figure(value, value - half + min(also, 0), value + half + max(also, 0))


def _peak(curve: Curve, s_m: Floats) -> Figure:
    low, high = (None if edge is None else float(edge.max()) for edge in (curve.low, curve.high))
    return Figure(float(curve.value.max()), low, high, float(s_m[curve.value.argmax()]))
