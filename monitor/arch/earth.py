"""What the fill would do to a shell that did not move."""

import math

import numpy as np

from monitor.arch.geometry import Geometry
from monitor.arch.records import Soil
from monitor.arrays import Floats

Fill = tuple[float, float]  # left and right level, in metres
BANK_SLOPE = 1 / 1.5  # rise over run of the edge of a fill, about its angle of repose


def active_coefficient(soil: Soil) -> float:
    """Coulomb's, for a smooth vertical wall and level fill."""
    return math.tan(math.radians(45 - soil.friction_angle_deg / 2)) ** 2


def at_rest_coefficient(soil: Soil) -> float:
    """Jaky's."""
    return 1 - math.sin(math.radians(soil.friction_angle_deg))


def surface_m(geometry: Geometry, x_m: Floats, left_m: float, right_m: float) -> Floats:
    """Height of the fill's surface at each x.

    Each side has its own level, but fill above the crown cannot stand as a step. Where it covers both sides it slopes
    from one level to the other over the middle half of the span; where it covers one, it ends in a bank at the crown.
    """
    left_m, right_m = max(left_m, geometry.bed_m), max(right_m, geometry.bed_m)
    from_crown = x_m - geometry.xy(geometry.crown_s_m)[0]
    if min(left_m, right_m) > geometry.rise_m:
        return np.interp(from_crown, [-geometry.span_m / 4, geometry.span_m / 4], [left_m, right_m])
    own = np.where(from_crown <= 0, left_m, right_m)
    return np.asarray(np.minimum(own, geometry.rise_m + BANK_SLOPE * np.abs(from_crown)))


def depth_m(geometry: Geometry, s_m: Floats, left_m: float, right_m: float) -> Floats:
    """Depth of the band below the fill, negative above it."""
    x, y = geometry.xy(s_m)
    return surface_m(geometry, x, left_m, right_m) - y


def pressure_on_wall_kpa(vertical_kpa: Floats, coefficient: float, nx: Floats, ny: Floats) -> Floats:
    """Normal stress on a plane, in soil whose horizontal stress is `coefficient` times the vertical."""
    return vertical_kpa * (ny**2 + coefficient * nx**2)
