"""`[[bands]]`: the instrumented rings, and the mechanical model of each."""

import math
from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from monitor.arch.frame import Arch
from monitor.arch.geometry import Geometry
from monitor.arch.section import Section, corrugation_values
from monitor.arrays import Floats
from monitor.project.limits import Name
from monitor.validation import Table

FEET_TOLERANCE = 0.02  # of the span: more than erection explains, so a slip in the coordinates or the arcs


class GridPoint(Table):
    easting: float
    northing: float
    height: float


class Arc(Table):
    radius_m: float = Field(gt=0)
    sweep_deg: float = Field(gt=0, lt=360)


class Profile(Table):
    pitch_mm: float = Field(gt=0)
    depth_mm: float = Field(ge=5, le=1000)
    thickness_mm: float = Field(ge=0.3, le=50)
    yield_strength_mpa: float = Field(ge=50, le=2000)
    youngs_modulus_gpa: float = Field(205, ge=10, le=500)
    area_mm2_per_mm: float | None = Field(None, gt=0)
    inertia_mm4_per_mm: float | None = Field(None, gt=0)
    plastic_modulus_mm3_per_mm: float | None = Field(None, gt=0)
    bend_radius_mm: float | None = Field(None, gt=0)

    @cached_property
    def section(self) -> Section:
        area, inertia = corrugation_values(self.pitch_mm, self.depth_mm, self.thickness_mm, self.bend_radius_mm)
        for key, computed in (("area_mm2_per_mm", area), ("inertia_mm4_per_mm", inertia)):
            given = getattr(self, key)
            if given is not None and not 0.5 < given / computed < 2:
                raise ValueError(
                    f"{key} is {given:g}, but this corrugation gives about {computed:.4g}. Check the data sheet's unit"
                )
        return Section(
            self.depth_mm,
            self.thickness_mm,
            self.area_mm2_per_mm or area,
            self.inertia_mm4_per_mm or inertia,
            self.youngs_modulus_gpa,
            self.yield_strength_mpa,
            self.plastic_modulus_mm3_per_mm,
        )

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        _ = self.section
        return self


class Band(Table):
    name: Name
    supports: Literal["pinned", "fixed", "unknown"] = "unknown"
    profile: Profile
    arcs: tuple[Arc, ...] = ()
    span_m: float | None = Field(None, gt=0)
    rise_m: float | None = Field(None, gt=0)
    crown_radius_m: float | None = Field(None, gt=0)
    corner_radius_m: float | None = Field(None, gt=0)
    left_foot: GridPoint | None = None
    right_foot: GridPoint | None = None
    left_footing: Name | None = None
    right_footing: Name | None = None

    @cached_property
    def arch(self) -> Arch:
        step_m = self.right_foot.height - self.left_foot.height if self.left_foot and self.right_foot else 0.0
        drawn = [self.span_m, self.rise_m, self.crown_radius_m, self.corner_radius_m]
        given = [size for size in drawn if size is not None]
        if self.arcs and not given:
            radii, sweeps = [arc.radius_m for arc in self.arcs], [arc.sweep_deg for arc in self.arcs]
            geometry = Geometry.from_arcs(radii, sweeps, step_m)
        elif len(given) == len(drawn) and not self.arcs:
            geometry = Geometry.from_drawing(given[0], given[1], given[2], given[3], step_m)
        else:
            raise ValueError("give either arcs, or all of span_m, rise_m, crown_radius_m and corner_radius_m")
        return Arch(geometry, self.profile.section, self.supports)

    @model_validator(mode="after")
    def _stands_on_its_feet(self) -> Self:
        chord_m = self.arch.geometry.chord_m
        if (self.left_foot is None) != (self.right_foot is None):
            raise ValueError("only one foot is given. Give both left_foot and right_foot")
        if self.left_foot and self.right_foot:
            apart_m = math.dist(*((foot.easting, foot.northing) for foot in (self.left_foot, self.right_foot)))
            if abs(apart_m / chord_m - 1) > FEET_TOLERANCE:
                raise ValueError(
                    f"the feet are {apart_m:.3f} m apart on the grid, but the shape puts them {chord_m:.3f} m apart. "
                    "Check the coordinates and the shape"
                )
        return self

    def in_plane(self, grid_m: Floats) -> Floats:
        """Easting, northing and height as metres from the left foot: toward the right foot, up, and off the plane."""
        assert self.left_foot and self.right_foot, "a band with targets is checked for its feet"
        left, right = (np.array([f.easting, f.northing, f.height]) for f in (self.left_foot, self.right_foot))
        east, north = (right - left)[:2] / np.hypot(*(right - left)[:2])
        de, dn, dh = np.moveaxis(grid_m - left, -1, 0)
        return np.stack([de * east + dn * north, dh, dn * east - de * north], axis=-1)
