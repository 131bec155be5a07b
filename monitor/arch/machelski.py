"""The three ways to soil pressure in Machelski 2022, as published. None gives a range or leaves out a bad sensor."""

from dataclasses import replace
from typing import Literal

import numpy as np

from monitor.arch.earth import active_coefficient, depth_m, pressure_on_wall_kpa
from monitor.arch.frame import Arch, frame_of
from monitor.arch.records import Accuracy, Curve, Estimate, Figure, Observed, Soil
from monitor.arch.stations import Stations, measured_stations
from monitor.arrays import Floats, interpolation

Shape = Literal["polyline", "stepwise"]
ITERATIVE_NODES = 37
MOST_ITERATIONS = 40
ON_A_BED = (
    "The paper is about arches on footings. Here the bed carries what does not balance, and moments say almost nothing "
    "of an even pressure all round, so thrust and pressure may be far off."
)
NO_SHEAR = "Shear on the shell is taken as zero, as in the paper; during side filling it can exceed the pressure."


def difference(arch: Arch, soil: Soil, accuracy: Accuracy, observed: Observed) -> Estimate:
    """Pressure and shear from the equilibrium of each station (eq. 3-5, 9 and 26), at any spacing."""
    stations = measured_stations(arch, accuracy, observed)
    s, thrust = stations.s_m, stations.thrust_kn_m
    extended_s, extended_moment = _with_ends(arch, stations)
    own = np.searchsorted(extended_s, s)
    middle = own.clip(1, len(extended_s) - 2) - 1  # an end station borrows the parabola through its neighbours
    curvature = 1 / three_point_radius_m(*arch.geometry.xy(extended_s))[middle]
    from_moment = -second_difference(extended_s, extended_moment)[middle]
    from_thrust = thrust * curvature
    curves = {
        "moment_knm_m": stations.moment_knm_m,
        "thrust_kn_m": thrust,
        "pressure_kpa": from_moment + from_thrust,
        "shear_kpa": np.gradient(thrust, s) + np.gradient(extended_moment, extended_s)[own] * curvature,
        "pressure_from_moment_kpa": from_moment,
        "pressure_from_thrust_kpa": from_thrust,
    }
    notes = [stations.note]
    if np.isnan(thrust).all():
        notes.append("A survey gives no thrust, so only the moment's share of the pressure is known.")
    return Estimate(s, {name: Curve(values) for name, values in curves.items()}, {}, notes=tuple(notes))


def direct(arch: Arch, soil: Soil, accuracy: Accuracy, observed: Observed, shape: Shape = "polyline") -> Estimate:
    """Solve F p = m (eq. 11-12) for one pressure at each station."""
    stations = measured_stations(arch, accuracy, observed)
    spread = _spread(arch, stations.s_m, shape)
    matrix = influence_matrix(arch, stations.s_m, stations.s_m, shape)
    pressure = np.linalg.lstsq(matrix, stations.moment_knm_m)[0]
    condition = float(min(np.linalg.cond(matrix), 1 / np.finfo(float).eps))
    times = f"up to {condition:,.0f} times" if condition < 1e6 else "more than a million times"
    warning = (
        f"This method may magnify errors in the moments {times} (the condition number of its matrix). "
        "Do not decide from this pressure: the paper itself finds the method ineffective."
    )
    return _estimate(arch, stations, spread @ pressure, {"condition_number": Figure(condition)}, [warning])


def iterative(arch: Arch, soil: Soil, accuracy: Accuracy, observed: Observed) -> Estimate:
    """From Coulomb's pressure, correct p until F p matches the moments to their noise (eq. 20-25)."""
    stations = measured_stations(arch, accuracy, observed)
    nodes = np.linspace(0, arch.geometry.length_m, ITERATIVE_NODES)
    depth = depth_m(arch.geometry, nodes, observed.fill_left_m, observed.fill_right_m)
    before = depth_m(arch.geometry, nodes, observed.baseline_fill_left_m, observed.baseline_fill_right_m)
    vertical = soil.unit_weight_kn_m3 * (depth.clip(0) - before.clip(0)).clip(0)
    start = pressure_on_wall_kpa(vertical, active_coefficient(soil), *arch.geometry.normal(nodes))
    matrix = influence_matrix(arch, stations.s_m, nodes)
    sd = np.maximum(stations.moment_sd_knm_m, 1e-6)
    # Pressure above the fill is the last resort, for what the missing shear leaves unexplained.
    freedom = np.where(depth > 0, 1.0, 0.01)
    scaled, steps, converged = _correct(matrix * freedom / sd[:, None], stations.moment_knm_m / sd, start / freedom)
    pressure = scaled * freedom
    figures = {
        "convergence_index_percent": Figure(convergence_index_percent(matrix @ pressure, stations.moment_knm_m)),
        "iterations": Figure(steps),
    }
    notes = [] if converged else ["No pressure without suction reproduces the measured moments to their noise."]
    estimate = _estimate(arch, stations, _spread(arch, nodes, "polyline") @ pressure, figures, notes)
    return replace(estimate, model_fits=converged)


def influence_matrix(arch: Arch, stations_m: Floats, nodes_m: Floats, shape: Shape = "polyline") -> Floats:
    """F: the moment at each station from 1 kPa at each node, spread stepwise (eq. 15) or as a polyline (eq. 19)."""
    frame = frame_of(arch)
    return frame.at(stations_m, frame.pressure_influence.moment_knm_m) @ _spread(arch, nodes_m, shape)


def convergence_index_percent(fitted_knm_m: Floats, measured_knm_m: Floats) -> float:
    """Eq. 22 as a ratio of RMS values, since at a single station it is unbounded where the moment changes sign."""
    size = float(np.linalg.norm(measured_knm_m))
    return 100 * float(np.linalg.norm(fitted_knm_m - measured_knm_m)) / size if size else 0.0


def second_difference(s_m: Floats, values: Floats) -> Floats:
    """Second derivative at all points but the first and last: the bracket of eq. 5, for unequal spacing."""
    return 2 * np.diff(np.diff(values) / np.diff(s_m)) / (s_m[2:] - s_m[:-2])


def three_point_radius_m(x_m: Floats, y_m: Floats) -> Floats:
    """Radius of the circle through each point and its two neighbours: eq. 6, for unequal spacing."""
    dx, dy = np.diff(x_m), np.diff(y_m)
    chords = np.hypot(dx, dy)
    twice_area = dy[:-1] * dx[1:] - dx[:-1] * dy[1:]
    return np.asarray(chords[:-1] * chords[1:] * np.hypot(dx[:-1] + dx[1:], dy[:-1] + dy[1:]) / (2 * twice_area))


def _with_ends(arch: Arch, stations: Stations) -> tuple[Floats, Floats]:
    """The stations and their moments, with the neighbours whose moment is known: a pin's is zero."""
    s_m, station = arch.geometry.with_ends(stations.s_m)
    known = (station >= 0) | (arch.supports == "pinned")
    return s_m[known], np.r_[stations.moment_knm_m, 0.0][station[known]]


def _spread(arch: Arch, nodes_m: Floats, shape: Shape) -> Floats:
    """Pressure at the frame's nodes from 1 kPa at each of these."""
    frame = frame_of(arch)
    if shape == "polyline":
        return interpolation(frame.s_m, nodes_m)
    edges = np.r_[-np.inf, (nodes_m[:-1] + nodes_m[1:]) / 2, np.inf]
    return np.asarray(np.diff(((edges - frame.s_m[:, None]) / frame.step_m + 0.5).clip(0, 1)))


def _correct(matrix: Floats, target: Floats, pressure: Floats) -> tuple[Floats, int, bool]:
    """Damped least-squares steps that keep p >= 0, each bolder than the last, until the RMS misfit is 1."""
    from scipy.optimize import nnls  # slow to import, and only this method needs it

    damping = float(np.linalg.norm(matrix, 2))
    for step in range(MOST_ITERATIONS):
        if np.mean((matrix @ pressure - target) ** 2) <= 1:
            return pressure, step, True
        stacked = np.vstack([matrix, damping * np.eye(len(pressure))])
        pressure = nnls(stacked, np.r_[target, damping * pressure], maxiter=100 * len(pressure))[0]
        damping *= 0.7
    return pressure, MOST_ITERATIONS, False


def _estimate(
    arch: Arch, stations: Stations, pressure_kpa: Floats, figures: dict[str, Figure], notes: list[str]
) -> Estimate:
    frame = frame_of(arch)
    curves = {
        "moment_knm_m": frame.pressure_influence.moment_knm_m @ pressure_kpa,
        "thrust_kn_m": frame.pressure_influence.thrust_kn_m @ pressure_kpa,
        "pressure_kpa": frame.as_carried(pressure_kpa[:, None], 0 * pressure_kpa[:, None])[0][:, 0],
        "shear_kpa": np.full_like(pressure_kpa, np.nan),
    }
    pins = ["The supports are unknown, and this method takes them as pinned."] if arch.supports == "unknown" else []
    bed = [ON_A_BED] if len(frame.floating) else []
    return Estimate(
        frame.s_m,
        {name: Curve(values) for name, values in curves.items()},
        figures,
        notes=(stations.note, *notes, NO_SHEAR, *pins, *bed),
    )
