"""The keys of a bearing-capacity case."""

import math
from typing import Self

from pydantic import Field, model_validator

from monitor.reference.bearing_capacity.characteristics import Soil
from monitor.validation import Table

LEAST_RELATIVE_SURCHARGE = 1e-6
LEAST_FRICTION_DEG = 1e-6


class BearingCase(Table):
    width_m: float = Field(ge=0.01, le=1000, title="Width (m)", description="The strip's whole width, b.")
    rise_m: float = Field(
        default=0.0,
        ge=0,
        title="Rise (m)",
        description="How far the middle of the bed stands above its edges, h. From 0 (flat) to half the width.",
    )
    friction_angle_deg: float = Field(
        ge=0, le=50, title="Friction angle (°)", description="From 0 (undrained clay) to 50."
    )
    cohesion_kpa: float = Field(
        default=0.0, ge=0, le=1e5, title="Cohesion (kPa)", description="With no friction, the undrained strength."
    )
    unit_weight_kn_m3: float = Field(
        ge=0, le=100, title="Unit weight (kN/m³)", description="Of the soil below; submerged, if under water."
    )
    surcharge_kpa: float = Field(
        default=0.0,
        ge=0,
        le=1e5,
        title="Surcharge (kPa)",
        description="The pressure on the ground beside the strip, at the level of its edges.",
    )

    @model_validator(mode="after")
    def _within_the_method(self) -> Self:
        if self.rise_m > self.width_m / 2:
            raise ValueError("rise_m is more than half of width_m, which is as far as the method goes")
        soil = self.soil
        if soil.cohesion_kpa + soil.surcharge_kpa * soil.tan < 1e-12:
            raise ValueError(
                "this soil has no strength: it needs cohesion_kpa, or friction_angle_deg with weight or surcharge"
            )
        return self

    @property
    def relative_rise(self) -> float:
        return self.rise_m / self.width_m

    @property
    def soil(self) -> Soil:
        """The soil as the net sees it. A trace of surcharge lets the fan open at an edge that has no stress."""
        weight_kpa = self.unit_weight_kn_m3 * self.width_m
        friction_rad = math.radians(self.friction_angle_deg) if self.friction_angle_deg > LEAST_FRICTION_DEG else 0.0
        surcharge_kpa = max(self.surcharge_kpa, LEAST_RELATIVE_SURCHARGE * weight_kpa)
        return Soil(friction_rad, self.cohesion_kpa, weight_kpa, surcharge_kpa)
