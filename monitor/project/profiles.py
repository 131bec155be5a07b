"""`[bands.profile]` and `[[bands.sections]]`: the plate, and the stretches where it is thicker or has ribs."""

from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from monitor.arch.corrugations import PlateValues, plate_values, sizes_named
from monitor.arch.ribs import Ribs, with_ribs
from monitor.arch.section import Section
from monitor.validation import Table

_SIZES = ("pitch_mm", "depth_mm", "thickness_mm")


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
    name: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _sizes_from_its_name(cls, keys: Any) -> Any:
        if isinstance(keys, str):
            raise ValueError(
                f'the steel\'s strength is needed too. Write it like {{ name = "{keys}", yield_strength_mpa = … }}'
            )
        if not (isinstance(keys, dict) and isinstance(keys.get("name"), str)):
            return keys
        if twice := [key for key in _SIZES if key in keys]:
            raise ValueError(f"both name and {twice[0]} are given. Keep the name, or the three sizes")
        return keys | dict(zip(_SIZES, sizes_named(keys["name"]), strict=True))

    @cached_property
    def _standard(self) -> PlateValues:
        return plate_values(self.pitch_mm, self.depth_mm, self.thickness_mm, self.bend_radius_mm)

    def source_of(self, key: str) -> str:
        """Where the area, the inertia or the plastic modulus comes from. Empty if it was entered."""
        if getattr(self, key) is not None:
            return ""
        return "from the table" if self._standard.tabulated and key in PlateValues._fields else "computed"

    @cached_property
    def section(self) -> Section:
        area, inertia, _ = self._standard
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

    def section_beside(self, usual: "Profile") -> Section:
        """Computed values are scaled by the data sheet of the usual plate, if that has the same corrugation."""
        if (self.pitch_mm, self.depth_mm, self.bend_radius_mm) != (
            usual.pitch_mm,
            usual.depth_mm,
            usual.bend_radius_mm,
        ):
            return self.section
        scaled = {
            key: getattr(self.section, key) * getattr(usual.section, key) / getattr(usual._standard, key)
            for key in ("area_mm2_per_mm", "inertia_mm4_per_mm")
            if self.source_of(key) == "computed"
        }
        return replace(self.section, **scaled)

    def filled_in(self, other: Any) -> Any:
        """Another profile's keys, with this one's steel and corrugation where it gives none. Never its A, I or Z."""
        other = {"name": other} if isinstance(other, str) else other
        if not isinstance(other, dict):
            return other
        shared = ["yield_strength_mpa", "youngs_modulus_gpa"]
        if not {"name", "pitch_mm", "depth_mm"} & set(other):
            shared += [*_SIZES, "bend_radius_mm"]
        return {key: getattr(self, key) for key in shared} | other


class Rib(Table):
    """One rib, as its data sheet gives it."""

    area_mm2: float = Field(gt=0, le=1e6)
    inertia_mm4: float = Field(gt=0)
    height_mm: float = Field(ge=5, le=2000)
    centroid_mm: float | None = Field(None, gt=0)
    spacing_mm: float = Field(ge=50, le=10_000)
    composite: bool
    face: Literal["outside", "inside"] = "outside"

    @cached_property
    def ribs(self) -> Ribs:
        area, inertia = self.area_mm2 / self.spacing_mm, self.inertia_mm4 / self.spacing_mm
        centroid_mm = self.centroid_mm or self.height_mm / 2
        return Ribs(area, inertia, self.height_mm, centroid_mm, self.face == "outside", self.composite)

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        centroid_mm = self.ribs.centroid_mm
        if centroid_mm >= self.height_mm:
            raise ValueError("centroid_mm is not within height_mm. Measure it from the side that lies on the plate")
        most = self.area_mm2 * centroid_mm * (self.height_mm - centroid_mm)  # with all the steel at the two edges
        if not most / 20 < self.inertia_mm4 <= most or self.area_mm2 < self.height_mm:
            raise ValueError(
                f"no rib {self.height_mm:g} mm high has an area_mm2 of {self.area_mm2:g} and an inertia_mm4 of "
                f"{self.inertia_mm4:g}. Check the data sheet's units: 1 cm² is 100 mm², and 1 cm⁴ is 10,000 mm⁴"
            )
        return self


class OtherSection(Table):
    from_s_m: float = Field(ge=0)
    to_s_m: float = Field(gt=0)
    profile: Profile | None = None
    rib: Rib | None = None

    def section(self, usual: Profile) -> Section:
        plate = self.profile.section_beside(usual) if self.profile else usual.section
        return with_ribs(plate, self.rib.ribs) if self.rib else plate

    @model_validator(mode="after")
    def _changes_a_stretch(self) -> Self:
        if self.to_s_m <= self.from_s_m:
            raise ValueError("to_s_m is not beyond from_s_m. A stretch across a ring's invert is given as two")
        if not (self.profile or self.rib):
            raise ValueError("nothing is changed. Give a profile, a rib or both")
        return self
