"""Checks straight from readings, with no estimate, so that an alarm can follow a single reading."""

import numpy as np
from numpy.typing import ArrayLike

from monitor.arch.frame import Arch, possible_frames
from monitor.arch.records import Movements, Spots
from monitor.arch.section import moment_from_pair, peak_stress_mpa, section_use, strain_at, thrust_from_pair
from monitor.arrays import Floats

AT_THE_POINT = 1 / 36  # of the band's length: how near a lone target must be to stand for a point


def station_checks(
    arch: Arch, s_m: ArrayLike, crest_microstrain: ArrayLike, valley_microstrain: ArrayLike
) -> tuple[Floats, Floats]:
    """Total stress in MPa and use of the section from inside-face pairs. Stations run along the last axis."""
    crest, valley = np.asarray(crest_microstrain, float), np.asarray(valley_microstrain, float)
    section = arch.section_at(s_m)
    moment, thrust = moment_from_pair(section, crest, valley), thrust_from_pair(section, crest, valley)
    totals = [(moment + own_moment, thrust + own_thrust) for own_moment, own_thrust in _self_weights(arch, s_m)]
    return (
        np.max([peak_stress_mpa(section, *total) for total in totals], axis=0),
        np.max([section_use(section, *total) for total in totals], axis=0),
    )


def gauge_stress_mpa(arch: Arch, s_m: ArrayLike, spots: Spots, microstrain: ArrayLike) -> Floats:
    """Size of the total stress under a lone gauge. The other face may be working harder."""
    change, section = np.asarray(microstrain, float), arch.section_at(s_m)
    totals = [change + strain_at(section, *own, *spots) for own in _self_weights(arch, s_m)]
    return np.asarray(np.abs(totals).max(axis=0) * section.youngs_modulus_gpa * 1e-3)


def crown_and_span_mm(arch: Arch, movements: Movements) -> tuple[float, float]:
    """Movement of the crown, and widening between the geometry's `span_stations_m`. NaN where no targets are near."""
    geometry = arch.geometry
    crown = _movement_at(arch, geometry.crown_s_m, movements.s_m, movements.uy_mm)
    left, right = (_movement_at(arch, s, movements.s_m, movements.ux_mm) for s in geometry.span_stations_m)
    return arch.crown_movement_mm(crown, movements), right - left


def least_crown_movement_mm(crown_mm: float, overstated_mm: float) -> float:
    """Of the movements that a survey allows whose value may be so much too high, the one nearest to none."""
    return float(np.clip(0.0, crown_mm - overstated_mm, crown_mm))


def _self_weights(arch: Arch, s_m: ArrayLike) -> list[tuple[Floats, Floats]]:
    """Moment and thrust of the bare arch, for each way it may be supported; a check takes the worse."""
    return [
        (frame.at(s_m, frame.self_weight.moment_knm_m[:, 0]), frame.at(s_m, frame.self_weight.thrust_kn_m[:, 0]))
        for frame in possible_frames(arch)
    ]


def _movement_at(arch: Arch, s_m: float, targets_m: Floats, values_mm: Floats) -> float:
    measured = np.isfinite(values_mm)
    away, values = (targets_m[measured] - s_m) / arch.geometry.length_m, values_mm[measured]
    near = np.abs(away) <= arch.survey_reach
    if (away[near] < 0).any() and (away[near] > 0).any():
        # A straight line between two targets would cut off the peak, so a parabola is used where there are more.
        # Weights fall with distance: a target at the point itself decides alone.
        degree = min(2, len(np.unique(away[near].round(2))) - 1)
        return float(np.polyfit(away[near], values[near], degree, w=1 / (away[near] ** 2 + 1e-5))[-1])
    if (np.abs(away) <= AT_THE_POINT).any():
        return float(values[np.abs(away).argmin()])
    return float("nan")
