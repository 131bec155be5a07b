"""The corrugated plate, per metre of width. Gauges are on its inside face; the crest is the side toward the soil."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from monitor.arrays import Floats

STEEL_KN_M3 = 77.0
RESISTANCE_FACTOR = 0.9
BEND_RADIUS_PER_PITCH = 0.18  # rolled plates have inside radii of 0.16 to 0.26 of the pitch


@dataclass(frozen=True)
class Section:
    depth_mm: float
    thickness_mm: float
    area_mm2_per_mm: float
    inertia_mm4_per_mm: float
    youngs_modulus_gpa: float
    yield_strength_mpa: float
    plastic_modulus_mm3_per_mm: float | None = None

    @property
    def axial_stiffness_kn_m(self) -> float:
        return self.youngs_modulus_gpa * self.area_mm2_per_mm * 1e3

    @property
    def bending_stiffness_knm2_m(self) -> float:
        return self.youngs_modulus_gpa * self.inertia_mm4_per_mm * 1e-3

    @property
    def weight_kpa(self) -> float:
        return STEEL_KN_M3 * self.area_mm2_per_mm * 1e-3

    @property
    def squash_load_kn_m(self) -> float:
        return self.area_mm2_per_mm * self.yield_strength_mpa

    @property
    def plastic_moment_knm_m(self) -> float:
        """Without a data sheet's Z, that of a zigzag of the same A and I. Rounded corrugations have a little more."""
        zigzag = math.sqrt(0.75 * self.area_mm2_per_mm * self.inertia_mm4_per_mm)
        return (self.plastic_modulus_mm3_per_mm or zigzag) * self.yield_strength_mpa * 1e-3


def corrugation_values(
    pitch_mm: float, depth_mm: float, thickness_mm: float, bend_radius_mm: float | None = None
) -> tuple[float, float]:
    """Area in mm²/mm and inertia in mm⁴/mm of a corrugation of arcs and tangents. The bend radius is the inside one."""
    if not all(0 < value < math.inf for value in (pitch_mm, depth_mm, thickness_mm)) or (bend_radius_mm or 0) < 0:
        raise ValueError("The pitch, depth, thickness and bend radius of a corrugation must be above zero.")
    radius = (BEND_RADIUS_PER_PITCH * pitch_mm if bend_radius_mm is None else bend_radius_mm) + thickness_mm / 2
    centre = depth_mm / 2 - radius
    reach = math.hypot(pitch_mm / 4, centre)
    if reach < radius:
        raise ValueError(f"Bends of this radius do not fit a corrugation of {pitch_mm:g} x {depth_mm:g} mm.")
    # A quarter of a wave: an arc from the crest, then a straight down to the neutral axis.
    straight = math.sqrt(reach**2 - radius**2)
    angle = math.atan2(centre, pitch_mm / 4) + math.atan2(radius, straight)
    sine, cosine, own = math.sin(angle), math.cos(angle), thickness_mm**2 / 12
    arc = radius * (centre**2 * angle + 2 * centre * radius * sine + (radius**2 + own) * (angle + sine * cosine) / 2)
    web = straight * ((straight * sine) ** 2 / 3 + own * cosine**2)
    per_width = 4 * thickness_mm / pitch_mm
    return per_width * (radius * angle + straight), per_width * (arc + web)


def strain_at(section: Section, moment_knm_m: ArrayLike, thrust_kn_m: ArrayLike, at_crest: ArrayLike) -> Floats:
    """Microstrain on the inside face, at a crest or in a valley. Tension is positive."""
    outward_m = (np.where(at_crest, section.depth_mm, -section.depth_mm) - section.thickness_mm) / 2e3
    curvature = np.asarray(moment_knm_m, float) / section.bending_stiffness_knm2_m
    return np.asarray(-1e6 * (np.asarray(thrust_kn_m, float) / section.axial_stiffness_kn_m + curvature * outward_m))


def thrust_from_pair(section: Section, crest_microstrain: Floats, valley_microstrain: Floats) -> Floats:
    """Thrust in kN/m (Machelski 2022, eq. 1). The two gauges are not equally far from the neutral axis."""
    f, g = section.depth_mm, section.thickness_mm
    return -section.axial_stiffness_kn_m * 1e-6 * ((f + g) * crest_microstrain + (f - g) * valley_microstrain) / (2 * f)


def moment_from_pair(section: Section, crest_microstrain: Floats, valley_microstrain: Floats) -> Floats:
    """Bending moment in kNm/m (Machelski 2022, eq. 2)."""
    return section.bending_stiffness_knm2_m * 1e-3 * (valley_microstrain - crest_microstrain) / section.depth_mm


def peak_stress_mpa(section: Section, moment_knm_m: Floats, thrust_kn_m: Floats) -> Floats:
    """Size of the elastic stress in the outermost fibre, whichever face that is."""
    fibre_mm = (section.depth_mm + section.thickness_mm) / 2
    bending = 1e3 * np.abs(moment_knm_m) * fibre_mm / section.inertia_mm4_per_mm
    return np.abs(thrust_kn_m) / section.area_mm2_per_mm + bending


def section_use(section: Section, moment_knm_m: Floats, thrust_kn_m: Floats) -> Floats:
    """(T / φAFy)² + |M / φZFy|, the usual construction check; 1 is the limit."""
    thrust_share = thrust_kn_m / (RESISTANCE_FACTOR * section.squash_load_kn_m)
    return thrust_share**2 + np.abs(moment_knm_m) / (RESISTANCE_FACTOR * section.plastic_moment_knm_m)
