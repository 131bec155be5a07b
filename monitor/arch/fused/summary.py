"""From a belief about the actions to the curves and figures that an engineer decides from."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from monitor.arch.checks import gauge_stress_mpa
from monitor.arch.earth import depth_m
from monitor.arch.frame import possible_frames
from monitor.arch.fused.basis import ACTIONS, SECOND_ORDER, Basis, Effects
from monitor.arch.fused.readings import Readings
from monitor.arch.records import MAIN_CURVES, Z_95, Curve, Figure, Observed, Soil
from monitor.arch.section import Section, peak_stress_mpa, section_use
from monitor.arrays import Bools, Floats

WIDENING = 2.0
FRAME_ERROR = 0.005  # of a curve's RMS: what a plane frame of this many nodes cannot represent
CROWN_STRETCH = 1 / 36  # of the band, either side of the crown, over which its pressure is averaged
LEAST_COVER_M = 0.05
CURVES = (*MAIN_CURVES, "ux_mm", "uy_mm")
REACTIONS = ("left_horizontal", "left_vertical", "right_horizontal", "right_vertical")


@dataclass(frozen=True)
class Posterior:
    """Uncertain quantities are arrays whose first column is the mean and whose others are independent spreads.

    Any linear combination of their rows is then another such quantity.
    """

    basis: Basis
    shortening: Effects
    actions: Floats  # the last rows may be missing, when only the carried actions act
    least_stress_mpa: Floats | float = 0.0

    def widened(self, readings: Readings, kept: Bools) -> "Posterior":
        """For when the model does not fit. A gauge is then a better witness of the stress under it than the model."""
        frame, gauges = self.basis.frame, kept & readings.is_gauge
        s_m, least = readings.s_m[gauges], np.zeros(len(frame.s_m))
        measured = gauge_stress_mpa(self.basis.arch, s_m, readings.at_crest[gauges], readings.value[gauges])
        np.maximum.at(least, np.rint(s_m / frame.step_m).astype(int).clip(0, len(least) - 1), measured)
        actions = np.column_stack([self.actions[:, 0], WIDENING * self.actions[:, 1:]])
        return replace(self, actions=actions, least_stress_mpa=least)

    @property
    def likeliest(self) -> Floats:
        return np.pad(self.actions[:, 0], (0, ACTIONS - len(self.actions)))

    def of(self, name: str) -> Floats:
        effects = self.basis.effects[name][:, : len(self.actions)].copy()
        effects[:, [SECOND_ORDER]] = self.shortening[name]
        return effects @ self.actions

    def with_self_weight(self, name: str, change: Floats) -> Floats:
        """Where the supports are unknown, the band reaches from the pinned arch's value to the fixed one's."""
        own = np.hstack([getattr(frame.self_weight, name) for frame in possible_frames(self.basis.arch)])
        return np.column_stack([change[:, 0] + own.mean(axis=1), change[:, 1:], np.ptp(own, axis=1) / 2 / Z_95])


def summarise(posterior: Posterior, soil: Soil, observed: Observed) -> tuple[dict[str, Curve], dict[str, Figure]]:
    frame, geometry = posterior.basis.frame, posterior.basis.arch.geometry
    found = {name: posterior.of(name) for name in CURVES}
    found["radial_mm"] = frame.nx[:, None] * found["ux_mm"] + frame.ny[:, None] * found["uy_mm"]
    curves = {name: _curve(values) for name, values in found.items()}
    bent = _second_order_kpa(posterior)
    curves["pressure_kpa"] = _curve(found["pressure_kpa"], also=-bent)
    moment, thrust = (posterior.with_self_weight(name, found[name]) for name in ("moment_knm_m", "thrust_kn_m"))
    reactions = posterior.with_self_weight("reactions_kn_m", posterior.of("reactions_kn_m"))
    left, right = frame.at(geometry.span_stations_m, found["ux_mm"])
    figures = {
        "crown_movement_mm": _figure(frame.at(geometry.crown_s_m, found["uy_mm"])),
        "span_change_mm": _figure(right - left),
        **{f"{name}_reaction_kn_m": _figure(values) for name, values in zip(REACTIONS, reactions, strict=True)},
        "left_foot_moment_knm_m": _figure(moment[0]),
        "right_foot_moment_knm_m": _figure(moment[-1]),
        "left_settlement_mm": _figure(-found["uy_mm"][0]),
        "right_settlement_mm": _figure(-found["uy_mm"][-1]),
        "foot_spread_mm": _figure(found["ux_mm"][-1] - found["ux_mm"][0]),
    }
    for name, curve in _steel(posterior, moment, thrust).items():
        curves[name], figures[name] = curve, _peak(curve, frame.s_m)
    return curves, figures | _arching(posterior.basis, soil, observed, found["pressure_kpa"], bent)


def _steel(posterior: Posterior, moment: Floats, thrust: Floats) -> dict[str, Curve]:
    """Where the shell has kinked, the steel is taken to work as hard as its curvature says, up to its strength."""
    section = posterior.basis.arch.section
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
    """A check grows with the sizes of M and T, so its spread follows from its slope in each."""
    m, t = np.abs(moment[:, 0]), np.abs(thrust[:, 0])
    value = formula(section, m, t)
    by_moment = (formula(section, m + 1, t) - value) * np.copysign(1, moment[:, 0])
    by_thrust = (formula(section, m, t + 1) - value) * np.copysign(1, thrust[:, 0])
    return np.column_stack([value, by_moment[:, None] * moment[:, 1:] + by_thrust[:, None] * thrust[:, 1:]])


def _second_order_kpa(posterior: Posterior) -> Floats:
    """How far the pressure on the bent shell may fall short of the one reported, which is for the unbent shell."""
    share = _figure(posterior.actions[SECOND_ORDER]).high or 0.0
    return min(max(share, 0), 1) * posterior.basis.second_order_pressure_kpa(posterior.likeliest)


def _arching(basis: Basis, soil: Soil, observed: Observed, pressure: Floats, bent: Floats) -> dict[str, Figure]:
    """Pressure on the crown over the weight of the fill above it, both since the baseline."""
    geometry = basis.arch.geometry
    s = geometry.crown_s_m + geometry.length_m * np.linspace(-CROWN_STRETCH, CROWN_STRETCH, 9)
    now = depth_m(geometry, s, observed.fill_left_m, observed.fill_right_m)
    added = now - depth_m(geometry, s, observed.baseline_fill_left_m, observed.baseline_fill_right_m).clip(0)
    if added.min() < LEAST_COVER_M:
        return {}
    weight = soil.unit_weight_kn_m3 * added.mean()
    ratio, shortfall = (basis.frame.at(s, values).mean(axis=0) / weight for values in (pressure, bent))
    return {"arching_ratio": _figure(ratio, also=-float(shortfall))}


def _half_width(values: Floats) -> Floats:
    variance = np.einsum("ij,ij->i", values[:, 1:], values[:, 1:])
    return np.asarray(Z_95 * np.sqrt(variance + FRAME_ERROR**2 * np.mean(values[:, 0] ** 2)))


def _curve(values: Floats, also: Floats | float = 0.0) -> Curve:
    """`also` stretches the band on one side, to hold a second reading of the same quantity."""
    value, half = values[:, 0].copy(), _half_width(values)
    return Curve(value, value - half + np.minimum(also, 0), value + half + np.maximum(also, 0))


def _figure(values: Floats, also: float = 0.0) -> Figure:
    value, half = float(values[0]) + 0.0, float(_half_width(values[None])[0])
    return Figure(value, value - half + min(also, 0), value + half + max(also, 0))


def _peak(curve: Curve, s_m: Floats) -> Figure:
    low, high = (None if edge is None else float(edge.max()) for edge in (curve.low, curve.high))
    return Figure(float(curve.value.max()), low, high, float(s_m[curve.value.argmax()]))
