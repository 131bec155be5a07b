"""Membrane theory of a liquid-filled cone and cylinder. Heights are above the floor, and tension is positive.

The paper's eq. 5 and 6 measure from the apex, which a cylinder lacks. These forms measure from the floor.
"""

import math

import numpy as np

from monitor.arrays import Floats
from monitor.reference.conical_tank.case import Tank


def radius_m(tank: Tank, height_m: Floats | float) -> Floats:
    return np.asarray(tank.base_radius_m + np.minimum(height_m, tank.height_m) * _spread(tank))


def volume_m3(tank: Tank, depth_m: float) -> float:
    """A frustum, and the cylinder above it."""
    base, top, in_cone_m = tank.base_radius_m, float(radius_m(tank, depth_m)), min(depth_m, tank.height_m)
    return math.pi * (in_cone_m * (base**2 + base * top + top**2) / 3 + (depth_m - in_cone_m) * top**2)


def wall_area_m2(tank: Tank, above_m: Floats | float) -> Floats:
    top = radius_m(tank, tank.height_m)
    slant_m = np.maximum(tank.height_m - above_m, 0) / math.cos(math.radians(tank.inclination_deg))
    upright_m = np.clip(tank.rim_m - above_m, 0, tank.cylinder_height_m)
    return np.asarray(np.pi * ((radius_m(tank, above_m) + top) * slant_m + 2 * top * upright_m))


def hoop_kn_m(tank: Tank, height_m: Floats | float) -> Floats:
    """Eq. 3 and 5: the outward pressure times r / cos θ."""
    tilt = _tilt_rad(tank, height_m)
    outward_kpa = tank.unit_weight_kn_m3 * np.maximum(tank.depth_m - height_m, 0) + tank.wall_kpa * np.sin(tilt)
    return np.asarray(outward_kpa * radius_m(tank, height_m) / np.cos(tilt))


def meridional_kn_m(tank: Tank, height_m: Floats | float) -> Floats:
    """Eq. 4 and 6: -W / (2π r cos θ), where W is the wall above this height and the liquid that stands over it."""
    radius, wet_m = radius_m(tank, height_m), np.maximum(min(tank.depth_m, tank.height_m) - height_m, 0)
    overhang_m, in_cylinder_m = wet_m * _spread(tank), max(tank.depth_m - tank.height_m, 0)
    liquid_m3 = np.pi * overhang_m * (wet_m * (radius + overhang_m / 3) + in_cylinder_m * (2 * radius + overhang_m))
    weight_kn = tank.unit_weight_kn_m3 * liquid_m3 + tank.wall_kpa * wall_area_m2(tank, height_m)
    return np.asarray(0.0 - weight_kn / (2 * np.pi * radius * np.cos(_tilt_rad(tank, height_m))))


def peak_hoop_height_m(tank: Tank) -> float:
    """The top of the wet wall's parabola, the base, or the top of a dry cone under its own weight."""
    heights_m = [0.0, tank.height_m]
    if spread := _spread(tank):
        head_m = tank.depth_m + tank.wall_kpa * math.sin(math.radians(tank.inclination_deg)) / tank.unit_weight_kn_m3
        heights_m.append(min(max((head_m - tank.base_radius_m / spread) / 2, 0.0), tank.height_m))
    return max(heights_m, key=lambda height_m: float(hoop_kn_m(tank, height_m)))


def ring_forces_kn(tank: Tank) -> tuple[float, float]:
    """The forces in a ring at the base and one at the top, if each takes the wall's whole horizontal thrust."""
    heights_m = np.array([0.0, tank.height_m])
    thrust_kn_m = meridional_kn_m(tank, heights_m) * math.sin(math.radians(tank.inclination_deg))
    base, top = thrust_kn_m * radius_m(tank, heights_m)
    return float(base) + 0.0, 0.0 - float(top)


def bending_zone_m(tank: Tank, height_m: float, thickness_m: float) -> float:
    """The height over which bending at an edge of the cone falls to 4%: π / β along the wall."""
    cos = math.cos(math.radians(tank.inclination_deg))
    hoop_radius_m = float(radius_m(tank, height_m)) / cos
    return math.pi * math.sqrt(hoop_radius_m * thickness_m / math.sqrt(3 * (1 - tank.poisson_ratio**2))) * cos


def wall(tank: Tank, height_m: Floats) -> dict[str, Floats]:
    """The forces, then the stresses if there is a thickness, then the strains and movement if there is a modulus."""
    hoop, meridional = hoop_kn_m(tank, height_m), meridional_kn_m(tank, height_m)
    values = {"hoop_kn_m": hoop, "meridional_kn_m": meridional}
    if tank.thickness_m is None:
        return values
    hoop_mpa, meridional_mpa = hoop / tank.thickness_m / 1e3, meridional / tank.thickness_m / 1e3
    values |= {"hoop_stress_mpa": hoop_mpa, "meridional_stress_mpa": meridional_mpa}
    if tank.youngs_modulus_gpa is None:
        return values
    hoop_microstrain = 1e3 * (hoop_mpa - tank.poisson_ratio * meridional_mpa) / tank.youngs_modulus_gpa
    meridional_microstrain = 1e3 * (meridional_mpa - tank.poisson_ratio * hoop_mpa) / tank.youngs_modulus_gpa
    return values | {
        "hoop_strain_microstrain": hoop_microstrain,
        "meridional_strain_microstrain": meridional_microstrain,
        "radial_movement_mm": hoop_microstrain * radius_m(tank, height_m) / 1e3,
    }


def _spread(tank: Tank) -> float:
    return math.tan(math.radians(tank.inclination_deg))


def _tilt_rad(tank: Tank, height_m: Floats | float) -> Floats:
    """The junction itself counts as cone, where the forces are the greater."""
    return np.where(np.less_equal(height_m, tank.height_m), math.radians(tank.inclination_deg), 0.0)
