"""From the posterior of what a load adds to curves and figures: on their own, and with what the band bore before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from monitor.arch.frame import Arch, frame_of, possible_frames
from monitor.arch.fused.readings import QUANTITIES, Readings
from monitor.arch.fused.summary import CURVES, curve_of, figure_of
from monitor.arch.records import Z_95, Curve, Estimate, Figure, Fit
from monitor.arch.section import peak_stress_mpa, section_use
from monitor.arrays import Bools, Floats

LOAD_STRESS = "load_stress_mpa"  # |T|/A + |M|c/I of the added forces alone
STEEL = {"steel_stress_mpa": peak_stress_mpa, "section_use": section_use}
PEAKS = {  # a figure, the curve that it is the extreme of, and the sign of that extreme
    "largest_moment_knm_m": ("moment_knm_m", 1),
    "least_moment_knm_m": ("moment_knm_m", -1),
    "largest_thrust_kn_m": ("thrust_kn_m", 1),
    "largest_pressure_kpa": ("pressure_kpa", 1),
    **{name: (name, 1) for name in (LOAD_STRESS, *STEEL)},
}
# The model holds the feet, so it cannot say how they move.
_OF_THE_FEET = "left_settlement_mm", "right_settlement_mm", "foot_spread_mm"
# One standard deviation more than the draws show, since the departures trade against the load's size and place.
SIZE_DOUBT, PLACE_DOUBT_M = 0.15, 0.3
_SAMPLES = 400  # for the range of a stress, which is not linear in the forces


@dataclass(frozen=True)
class Added:
    """The first column of each quantity is its mean, and the others are independent spreads."""

    arch: Arch
    found: Mapping[str, Floats]  # at the nodes of the frame
    readings: Readings
    fitted: Floats
    sd: Floats  # of each reading's own error
    outlying: Bools  # the readings that were given less weight
    load_kn_m: Floats = field(default_factory=lambda: np.zeros(0))  # draws of the whole load on the surface
    centre_m: Floats = field(default_factory=lambda: np.zeros(0))  # and of its centre of gravity, from the crown
    as_declared: bool = True


def alone(added: Added, before: Estimate | None) -> Estimate:
    """Loaded minus unloaded. The change of the steel's stress and use needs the forces `before` the load."""
    frame, found, readings = frame_of(added.arch), dict(added.found), added.readings
    found["radial_mm"] = frame.nx[:, None] * found["ux_mm"] + frame.ny[:, None] * found["uy_mm"]
    curves = {name: curve_of(found[name]) for name in (*CURVES, "radial_mm")}
    section, forces = added.arch.section_at(frame.s_m), _sampled(added)
    if before:
        earlier = _sampled_before(added.arch, before)
        for name, check in STEEL.items():
            curves[name] = _ranged(check(section, *(earlier + forces)) - check(section, *earlier))
    curves[LOAD_STRESS] = _ranged(peak_stress_mpa(section, *forces))
    figures = {name: figure_of(v) for name, v in added.arch.figures(frame, found).items() if name not in _OF_THE_FEET}
    figures |= {name: extreme(curves[of], frame.s_m, sign) for name, (of, sign) in PEAKS.items() if of in curves}
    columns = (part.tolist() for part in (readings.s_m, readings.value, added.fitted, added.sd, ~added.outlying))
    fits = zip(readings.sensors, [QUANTITIES[kind] for kind in readings.quantity], *columns, strict=True)
    return Estimate(frame.s_m, curves, figures | _of_the_load(added), tuple(Fit(*fit) for fit in fits))


def with_before(added: Added, before: Estimate) -> Estimate:
    """The state under the load, as changes since the baseline like any phase's. Stress and use are totals."""
    own = alone(added, None)
    section, forces = added.arch.section_at(own.s_m), _sampled_before(added.arch, before) + _sampled(added)
    curves = {name: Curve(*_summed(before.curves[name], own.curves[name])) for name in (*CURVES, "radial_mm")}
    curves |= {name: _ranged(check(section, *forces)) for name, check in STEEL.items()}
    figures = {
        name: Figure(*map(float, _summed(figure, own.figures[name])))
        for name, figure in before.figures.items()
        if name in own.figures
    }
    return Estimate(own.s_m, curves, figures | {name: extreme(curves[name], own.s_m, 1) for name in STEEL})


def as_at_the_baseline(arch: Arch) -> Estimate:
    """No change yet. The reactions and foot moments are those of the steel's own weight."""
    frame = frame_of(arch)
    none = np.zeros(len(frame.s_m))
    found = {name: getattr(frame.self_weight, name)[:, 0] for name in ("moment_knm_m", "reactions_kn_m")}
    values = arch.figures(frame, found | {"ux_mm": none, "uy_mm": none})
    curves = dict.fromkeys((*CURVES, "radial_mm"), Curve(none, none, none))
    return Estimate(frame.s_m, curves, {name: Figure(*[float(value)] * 3) for name, value in values.items()})


def envelope(curves: Sequence[Curve], sign: int) -> Curve:
    """The largest value of several curves at each place, or with a negative sign the least. So too for each edge."""
    lines = zip(*(_lines(curve) for curve in curves), strict=True)
    return Curve(*(sign * (sign * np.array(line)).max(axis=0) for line in lines))


def extreme(curve: Curve, s_m: Floats, sign: int) -> Figure:
    """The same along one curve."""
    value, low, high = (float(sign * (sign * line).max()) for line in _lines(curve))
    return Figure(value, low, high, float(s_m[(sign * curve.value).argmax()]))


def _lines(ranged: Curve | Figure) -> tuple[Floats, Floats, Floats]:
    assert ranged.low is not None and ranged.high is not None, "every estimate of a load test has its range"
    return np.asarray(ranged.value), np.asarray(ranged.low), np.asarray(ranged.high)


def _summed(first: Curve | Figure, second: Curve | Figure) -> tuple[Floats, Floats, Floats]:
    """Their errors are taken as independent."""
    (one, one_low, one_high), (other, low, high) = _lines(first), _lines(second)
    value = one + other
    return value, value - np.hypot(one - one_low, other - low), value + np.hypot(one_high - one, high - other)


def _sampled(added: Added) -> Floats:
    """The added moment and thrust, by sample and node. The first sample is the mean."""
    both = np.array([added.found["moment_knm_m"], added.found["thrust_kn_m"]])
    weights = np.random.RandomState(0).standard_normal((_SAMPLES, both.shape[2]))
    weights[0], weights[:, 0] = 0, 1
    return np.asarray(weights @ both.transpose(0, 2, 1))


def _sampled_before(arch: Arch, before: Estimate) -> Floats:
    """The same before the load, with the steel's own weight."""
    noise, found = np.random.RandomState(1).standard_normal((2, _SAMPLES, 1)), []
    noise[:, 0] = 0
    for name, normal in zip(("moment_knm_m", "thrust_kn_m"), noise, strict=True):
        value, low, high = _lines(before.curves[name])
        weight = np.hstack([getattr(frame.self_weight, name) for frame in possible_frames(arch)])
        found.append(value + weight.mean(axis=1) + normal * np.hypot(high - low, np.ptp(weight, axis=1)) / 2 / Z_95)
    return np.array(found)


def _ranged(samples: Floats) -> Curve:
    low, high = np.quantile(samples, [0.025, 0.975], axis=0)
    return Curve(samples[0], np.minimum(low, samples[0]), np.maximum(high, samples[0]))


def _of_the_load(added: Added) -> dict[str, Figure]:
    """The load that the band feels and, if there clearly is one, its place."""
    if not len(added.load_kn_m):
        return {}
    size = figure_of(np.array([added.load_kn_m.mean(), added.load_kn_m.std(), SIZE_DOUBT * added.load_kn_m.mean()]))
    if size.low is None or size.low <= 0:
        return {"load_kn_m": replace(size, low=0.0)}
    place = figure_of(np.array([added.centre_m.mean(), added.centre_m.std(), PLACE_DOUBT_M]))
    return {"load_kn_m": size, "load_from_crown_m": place}
