"""`[[bands]]`: the instrumented rings, and the mechanical model of each."""

import math
from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from monitor.arch.frame import Arch, Supports
from monitor.arch.stretches import Stretch
from monitor.arrays import Floats
from monitor.project.limits import Name
from monitor.project.profiles import OtherSection, Profile, Rib
from monitor.project.shapes import KINDS, Arc, Drawing
from monitor.validation import Table

GRID_TOLERANCE = 0.02  # of the span: more than erection explains, so a slip in the coordinates or the arcs
END_M = 0.05  # a section that stops this near the end of the band is taken to reach it
# Stands in where a shape is wanted before its plate is known.
ANY_PLATE = {"name": "152x51x5", "yield_strength_mpa": 1000}
_PLACING = [f"{side}_{what}" for what in ("foot", "footing", "springline") for side in ("left", "right")]


class GridPoint(Table):
    easting: float
    northing: float
    height: float


def _other_unit(grid_per_shape: float, keys: str) -> str:
    """The end of a sentence that names the unit which would make the grid and the shape disagree by this ratio."""
    for unit, per_metre in (("millimetres", 1000), ("centimetres", 100), ("feet", 1 / 0.3048)):
        if math.isclose(grid_per_shape, per_metre, rel_tol=GRID_TOLERANCE):
            return f": {keys} seem to be in {unit}, not metres"
        if math.isclose(grid_per_shape, 1 / per_metre, rel_tol=GRID_TOLERANCE):
            return f": each radius seems to be in {unit}, not metres"
    return ""


class Band(Table):
    name: Name
    supports: Supports = "unknown"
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
    diameter_m: float | None = Field(None, gt=0)
    left_springline: GridPoint | None = None
    right_springline: GridPoint | None = None
    sections: tuple[OtherSection, ...] = ()
    radius_m: float | None = Field(None, gt=0)

    @field_validator("sections", mode="before")
    @classmethod
    def _of_the_same_steel(cls, tables: Any, info: ValidationInfo) -> Any:
        usual = info.data.get("profile")
        if not (usual and isinstance(tables, list | tuple)):
            return tables
        return [
            table | {"profile": usual.filled_in(table["profile"])}
            if isinstance(table, dict) and "profile" in table
            else table
            for table in tables
        ]

    @property
    def profiles(self) -> list[Profile]:
        return [self.profile, *(other.profile for other in self.sections if other.profile)]

    @property
    def changes_of_section_m(self) -> list[float]:
        ends_m = {end_m for stretch in self.arch.stretches for end_m in stretch[:2]}
        return sorted(end_m for end_m in ends_m if 0 < end_m < self.arch.geometry.length_m)

    @property
    def drawing(self) -> Drawing:
        return Drawing(*(getattr(self, key) for key in Drawing._fields))

    @property
    def grid_keys(self) -> str:
        """The two keys that place this kind of band on the site grid, for messages."""
        return f"left_{self._grid_point} and right_{self._grid_point}"

    @property
    def on_grid(self) -> tuple[GridPoint, GridPoint] | None:
        """The left point and the right that place the band on the site grid."""
        left, right = (getattr(self, f"{side}_{self._grid_point}") for side in ("left", "right"))
        return (left, right) if left and right else None

    @property
    def _grid_point(self) -> str:
        return KINDS[self.supports].structure.terms.grid_point

    @cached_property
    def arch(self) -> Arch:
        kind, step_m = KINDS[self.supports], self.on_grid[1].height - self.on_grid[0].height if self.on_grid else 0.0
        geometry = kind.geometry(self.drawing, step_m)
        return kind.structure(geometry, self.profile.section, self.supports, self._stretches(geometry.length_m))

    def rib_at(self, s_m: float) -> Rib | None:
        """Where two sections meet, that of the later one, as in `Arch.section_at`."""
        in_order = zip(sorted(self.sections, key=lambda other: other.from_s_m), self.arch.stretches, strict=True)
        ribs = [other.rib for other, stretch in in_order if stretch.from_s_m <= s_m <= stretch.to_s_m]
        return ribs[-1] if ribs else None

    def _stretches(self, length_m: float) -> tuple[Stretch, ...]:
        stretches: list[Stretch] = []
        for other in sorted(self.sections, key=lambda other: other.from_s_m):
            if other.to_s_m > length_m + END_M:
                raise ValueError(f"a section reaches to_s_m = {other.to_s_m:g}, but the band is {length_m:.3f} m long")
            if stretches and other.from_s_m < stretches[-1].to_s_m:
                raise ValueError(f"two sections overlap at s = {other.from_s_m:g} m. Give that stretch one of its own")
            end_m = length_m if other.to_s_m > length_m - END_M else other.to_s_m
            stretches.append(Stretch(other.from_s_m, end_m, other.section(self.profile)))
        return tuple(stretches)

    @model_validator(mode="after")
    def _has_keys_of_its_kind(self) -> Self:
        given = [key for key in _PLACING if getattr(self, key)]
        if others := [key for key in given if self._grid_point not in key]:
            raise ValueError(
                f'{others[0]} does not go with supports = "{self.supports}". '
                f"Such a band is placed by {self.grid_keys}. Remove it, or change supports"
            )
        if sum(key.endswith(self._grid_point) for key in given) == 1:
            raise ValueError(f"only one {self._grid_point} is given. Give both {self.grid_keys}")
        return self

    @model_validator(mode="after")
    def _fits_its_place(self) -> Self:
        geometry = self.arch.geometry
        if not self.on_grid:
            return self
        (left, right), (across_m, up_m) = self.on_grid, np.diff(geometry.xy(geometry.grid_stations_m))[:, 0]
        apart_m = math.dist((left.easting, left.northing), (right.easting, right.northing))
        if abs(apart_m / across_m - 1) > GRID_TOLERANCE:
            raise ValueError(
                f"{self.grid_keys} are {apart_m:.3f} m apart on the grid, but the shape puts them {across_m:.3f} m "
                f"apart. Check the coordinates and the shape{_other_unit(apart_m / across_m, self.grid_keys)}"
            )
        if abs(right.height - left.height - up_m) > GRID_TOLERANCE * across_m:
            raise ValueError(
                f"{self.grid_keys} differ in height by {right.height - left.height:.3f} m on the grid, but by "
                f"{up_m:z.3f} m in the shape. Check the heights, and that the arcs start at {self.arch.terms.origin}"
            )
        return self

    def in_plane(self, grid_m: Floats) -> Floats:
        """Easting, northing and height as metres from where s is zero: to the right, up, and off the plane."""
        assert self.on_grid, "a band with targets is checked for its place on the grid"
        left, right = (np.array([point.easting, point.northing, point.height]) for point in self.on_grid)
        east, north = (right - left)[:2] / np.hypot(*(right - left)[:2])
        de, dn, dh = np.moveaxis(grid_m - left, -1, 0)
        x_m, y_m = self._left_point_m
        return np.stack([x_m + de * east + dn * north, y_m + dh, dn * east - de * north], axis=-1)

    @cached_property
    def _left_point_m(self) -> tuple[float, float]:
        x_m, y_m = self.arch.geometry.xy(self.arch.geometry.grid_stations_m[0])
        return round(float(x_m), 9), round(float(y_m), 9)
