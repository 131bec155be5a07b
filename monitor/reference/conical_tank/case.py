"""The keys of a tank: a cone that widens upward from a flat floor, with or without a cylinder on top."""

from typing import Self

from pydantic import Field, model_validator

from monitor.validation import Table

TALLEST_M = 1000.0


class Tank(Table):
    base_radius_m: float = Field(
        ge=0.01, le=1000, title="Base radius (m)", description="The wall stands on this circle, so it cannot be 0."
    )
    height_m: float = Field(ge=0.01, le=TALLEST_M, title="Cone height (m)", description="Without the cylinder on top.")
    inclination_deg: float = Field(
        ge=0, le=89, title="Inclination (°)", description="Of the wall, outward from the vertical. 0 is a cylinder."
    )
    unit_weight_kn_m3: float = Field(9.81, ge=0.01, le=1000, title="Liquid weight (kN/m³)")
    cylinder_height_m: float = Field(
        0.0, ge=0, le=TALLEST_M, title="Cylinder on top (m)", description="Its height. 0 is a pure cone."
    )
    liquid_depth_m: float | None = Field(None, ge=0, title="Liquid depth (m)", description="Empty: full.")
    thickness_m: float | None = Field(
        None, ge=1e-5, le=10, title="Wall thickness (m)", description="Needed for stresses, strains and self-weight."
    )
    youngs_modulus_gpa: float | None = Field(
        None, ge=0.01, le=1e4, title="Young's modulus (GPa)", description="Needed for strains and movements."
    )
    poisson_ratio: float = Field(0.3, gt=-1, le=0.5, title="Poisson's ratio", description="Steel 0.3, concrete 0.2.")
    wall_unit_weight_kn_m3: float = Field(
        0.0, ge=0, le=1000, title="Wall weight (kN/m³)", description="Steel 78.5, concrete 25. 0 leaves it out."
    )
    wanted_volume_m3: float | None = Field(
        None, gt=0, le=1e12, title="Wanted volume (m³)", description="For the sizing chart. Empty: this tank's own."
    )

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.liquid_depth_m is not None and self.liquid_depth_m > self.rim_m + 1e-9:
            raise ValueError(
                f"liquid_depth_m is {self.liquid_depth_m:g} but the rim is at {self.rim_m:g} m: lower the depth"
            )
        if self.thickness_m is None and self.wall_unit_weight_kn_m3:
            raise ValueError("the wall's weight needs its thickness: add thickness_m")
        if self.thickness_m is not None and self.thickness_m > self.base_radius_m:
            raise ValueError("thickness_m is greater than the base radius: check that it is in metres")
        return self

    @property
    def rim_m(self) -> float:
        return self.height_m + self.cylinder_height_m

    @property
    def depth_m(self) -> float:
        return self.rim_m if self.liquid_depth_m is None else min(self.liquid_depth_m, self.rim_m)

    @property
    def wall_kpa(self) -> float:
        """The wall's weight on each square metre of itself."""
        return self.wall_unit_weight_kn_m3 * (self.thickness_m or 0.0)


# The paper's tank. It gives forces only, so the steel wall is ours.
EXAMPLE = Tank(
    base_radius_m=4.0,
    height_m=9.0,
    inclination_deg=45.0,
    unit_weight_kn_m3=10.0,
    cylinder_height_m=0.0,
    liquid_depth_m=None,
    thickness_m=0.02,
    youngs_modulus_gpa=210.0,
)
