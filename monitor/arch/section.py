"""The corrugated plate, per metre of width. The crest and the outside face are toward the soil."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from monitor.arrays import Floats, Ints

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
    rib_side: Values = 0.0  # 1 for ribs on the outside, -1 on the inside, and 0 for none
    rib_seat_mm: Values = 0.0  # outward from the axis that a rib bends about, to its side that lies on the plate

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


class Fibres(NamedTuple):
    """Those that gauges lie on."""

    outward_mm: Floats  # from the axis that each bends about
    axial_share: Floats  # of the strain that thrust gives: 0 on a rib that slides on the plate, and otherwise 1

    def of(self, gauges: Ints) -> "Fibres":
        return Fibres(self.outward_mm[gauges], self.axial_share[gauges])


def fibres_at(
    section: Section, at_crest: ArrayLike, outside: ArrayLike = False, rib_mm: ArrayLike = math.nan
) -> Fibres:
    """At a crest or in a valley, on either face; or, where `rib_mm` is given, on the rib so far from the plate."""
    face_mm = np.where(outside, section.thickness_mm, -section.thickness_mm)
    plate_mm = (np.where(at_crest, section.depth_mm, -section.depth_mm) + face_mm) / 2 - section.axis_mm
    on_rib = np.isfinite(rib_mm)
    outward_mm = np.where(on_rib, section.rib_seat_mm + section.rib_side * np.asarray(rib_mm, float), plate_mm)
    return Fibres(outward_mm, np.ones_like(outward_mm) - (on_rib & (section.loose_area_mm2_per_mm > 0)))


def strain_at(
    section: Section,
    moment_knm_m: ArrayLike,
    thrust_kn_m: ArrayLike,
    at_crest: ArrayLike,
    outside: ArrayLike = False,
    rib_mm: ArrayLike = math.nan,
) -> Floats:
    """Microstrain under gauges that lie as `fibres_at` says. Tension is positive."""
    outward_mm, axial_share = fibres_at(section, at_crest, outside, rib_mm)
    shortening = np.asarray(thrust_kn_m, float) / section.axial_stiffness_kn_m
    curvature = section.bending_knm_m(moment_knm_m, thrust_kn_m) / section.bending_stiffness_knm2_m
    return np.asarray(-1e6 * (axial_share * shortening + curvature * outward_mm / 1e3))


def on_inside_face(
    section: Section, crest: Floats, valley: Floats, of_crest: Fibres, of_valley: Fibres
) -> tuple[Floats, Floats]:
    """A pair's strains as they are on the plate's inside face, which the formulas for pairs assume."""
    (crest_mm, crest_share), (valley_mm, valley_share) = of_crest, of_valley
    apart_mm = crest_mm * valley_share - valley_mm * crest_share
    at_axis = (valley * crest_mm - crest * valley_mm) / apart_mm
    per_mm = (crest * valley_share - valley * crest_share) / apart_mm
    inner_crest, inner_valley = (at_axis + per_mm * fibres_at(section, one).outward_mm for one in (True, False))
    return inner_crest, inner_valley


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
