"""The corrugated plate, per metre of width. The crest and the outside face are toward the soil."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from monitor.arrays import Floats

STEEL_KN_M3 = 77.0
RESISTANCE_FACTOR = 0.9


Values = float | Floats


@dataclass(frozen=True)
class Section:
    """Its values are arrays where it stands for several places on a band. Moments are about the plate's centre line."""

    depth_mm: Values
    thickness_mm: Values
    area_mm2_per_mm: Values
    inertia_mm4_per_mm: Values  # about the neutral axis
    youngs_modulus_gpa: Values
    yield_strength_mpa: Values
    plastic_modulus_mm3_per_mm: Values | None = None
    axis_mm: Values = 0.0  # how far ribs move the neutral axis outward from the plate's centre line
    rib_fibre_mm: Values = 0.0  # from the axis that a rib bends about to its farthest fibre
    loose_area_mm2_per_mm: Values = 0.0  # of ribs that take no thrust

    @property
    def axial_stiffness_kn_m(self) -> Values:
        return self.youngs_modulus_gpa * self.area_mm2_per_mm * 1e3

    @property
    def bending_stiffness_knm2_m(self) -> Values:
        return self.youngs_modulus_gpa * self.inertia_mm4_per_mm * 1e-3

    @property
    def weight_kpa(self) -> Values:
        return STEEL_KN_M3 * (self.area_mm2_per_mm + self.loose_area_mm2_per_mm) * 1e-3

    @property
    def squash_load_kn_m(self) -> Values:
        return self.area_mm2_per_mm * self.yield_strength_mpa

    @property
    def fibre_mm(self) -> Values:
        """From the neutral axis to the farthest fibre."""
        return np.maximum((self.depth_mm + self.thickness_mm) / 2 + np.abs(self.axis_mm), self.rib_fibre_mm)

    @property
    def z_mm3_per_mm(self) -> Values:
        """Without a data sheet, Z is that of a zigzag of the same A and I; rounded plates have a little more."""
        if self.plastic_modulus_mm3_per_mm is None:
            return np.sqrt(0.75 * self.area_mm2_per_mm * self.inertia_mm4_per_mm)
        return self.plastic_modulus_mm3_per_mm

    @property
    def plastic_moment_knm_m(self) -> Values:
        return self.z_mm3_per_mm * self.yield_strength_mpa * 1e-3

    def bending_knm_m(self, moment_knm_m: ArrayLike, thrust_kn_m: ArrayLike) -> Floats:
        """The moment about the neutral axis, which is what bends the section."""
        return np.asarray(np.asarray(moment_knm_m, float) - np.asarray(thrust_kn_m, float) * self.axis_mm / 1e3)


def strain_at(
    section: Section, moment_knm_m: ArrayLike, thrust_kn_m: ArrayLike, at_crest: ArrayLike, outside: ArrayLike = False
) -> Floats:
    """Microstrain at a crest or in a valley, on the inside face or the outside one. Tension is positive."""
    face_mm = np.where(outside, section.thickness_mm, -section.thickness_mm)
    outward_m = (np.where(at_crest, section.depth_mm, -section.depth_mm) + face_mm) / 2e3 - section.axis_mm / 1e3
    curvature = section.bending_knm_m(moment_knm_m, thrust_kn_m) / section.bending_stiffness_knm2_m
    return np.asarray(-1e6 * (np.asarray(thrust_kn_m, float) / section.axial_stiffness_kn_m + curvature * outward_m))


def on_inside_face(
    section: Section, crest: Floats, valley: Floats, crest_outside: ArrayLike, valley_outside: ArrayLike
) -> tuple[Floats, Floats]:
    """A pair's strains as they are on the inside face, which the formulas for pairs assume. Sections stay plane."""
    crest_mm, valley_mm = (section.thickness_mm * np.asarray(face, float) for face in (crest_outside, valley_outside))
    per_mm = (crest - valley) / (section.depth_mm + crest_mm - valley_mm)
    return crest - per_mm * crest_mm, valley - per_mm * valley_mm


def thrust_from_pair(section: Section, crest_microstrain: Floats, valley_microstrain: Floats) -> Floats:
    """Thrust in kN/m from inside-face strains (Machelski 2022, eq. 1), which are not equally far from the axis."""
    f, g = section.depth_mm, section.thickness_mm + 2 * section.axis_mm
    return -section.axial_stiffness_kn_m * 1e-6 * ((f + g) * crest_microstrain + (f - g) * valley_microstrain) / (2 * f)


def moment_from_pair(section: Section, crest_microstrain: Floats, valley_microstrain: Floats) -> Floats:
    """Bending moment in kNm/m (Machelski 2022, eq. 2)."""
    bending = section.bending_stiffness_knm2_m * 1e-3 * (valley_microstrain - crest_microstrain) / section.depth_mm
    return bending + thrust_from_pair(section, crest_microstrain, valley_microstrain) * section.axis_mm / 1e3


def peak_stress_mpa(section: Section, moment_knm_m: Floats, thrust_kn_m: Floats) -> Floats:
    """Size of the elastic stress in the outermost fibre, whichever face that is."""
    bending = (
        1e3 * np.abs(section.bending_knm_m(moment_knm_m, thrust_kn_m)) * section.fibre_mm / section.inertia_mm4_per_mm
    )
    return np.abs(thrust_kn_m) / section.area_mm2_per_mm + bending


def section_use(section: Section, moment_knm_m: Floats, thrust_kn_m: Floats) -> Floats:
    """(T / φAFy)² + |M / φZFy|, the usual construction check; 1 is the limit."""
    thrust_share = thrust_kn_m / (RESISTANCE_FACTOR * section.squash_load_kn_m)
    bending = section.bending_knm_m(moment_knm_m, thrust_kn_m)
    return thrust_share**2 + np.abs(bending) / (RESISTANCE_FACTOR * section.plastic_moment_knm_m)
