"""The keys of a shell footing. x runs along it and y across, both from the middle of the plan; loads act downward."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from monitor.validation import Table

Edges = Literal["clamped", "hinged", "free"]
Load = Annotated[float, Field(ge=-1e7, le=1e7)]
MOST_LOADS = 100
GREATEST_ASPECT = 2000


class Patch(Table):
    """A pressure on a rectangle, varying as the plane through the values at three of its corners."""

    load_kpa: Load = Field(title="Load (kPa)", description="At the corner (x from, y from).")
    x_from_m: float | None = Field(None, title="x from (m)", description="Empty: the near end.")
    x_to_m: float | None = Field(None, title="x to (m)", description="Empty: the far end.")
    y_from_m: float | None = Field(None, title="y from (m)", description="Empty: the left edge.")
    y_to_m: float | None = Field(None, title="y to (m)", description="Empty: the right edge.")
    load_x_to_kpa: Load | None = Field(
        None, title="Load at x to (kPa)", description="At the corner (x to, y from). Empty: no change along."
    )
    load_y_to_kpa: Load | None = Field(
        None, title="Load at y to (kPa)", description="At the corner (x from, y to). Empty: no change across."
    )


class EdgeLoad(Table):
    """A line load and a line moment on a stretch of a straight edge, each varying linearly."""

    edge: Literal["left", "right", "both"] = Field(title="Edge", description="The left edge is at y = -width / 2.")
    load_kn_m: Load = Field(0.0, title="Load (kN/m)", description="At x from.")
    moment_knm_m: Load = Field(
        0.0, title="Moment (kNm/m)", description="At x from. Positive puts the soil face in tension."
    )
    x_from_m: float | None = Field(None, title="x from (m)", description="Empty: the near end.")
    x_to_m: float | None = Field(None, title="x to (m)", description="Empty: the far end.")
    load_x_to_kn_m: Load | None = Field(None, title="Load at x to (kN/m)", description="Empty: no change along.")
    moment_x_to_knm_m: Load | None = Field(None, title="Moment at x to (kNm/m)", description="Empty: no change along.")

    def places_m(self, width_m: float) -> list[float]:
        """The y of each edge that it loads."""
        return [side * width_m / 2 for side in {"left": (-1,), "right": (1,), "both": (-1, 1)}[self.edge]]


class Footing(Table):
    width_m: float = Field(ge=0.1, le=1000, title="Width (m)", description="In plan, between the straight edges.")
    length_m: float = Field(ge=0.1, le=1e5, title="Length (m)", description="Between the curved ends.")
    radius_m: float = Field(gt=0, title="Radius (m)", description="A very large radius gives a flat plate.")
    thickness_m: float = Field(ge=0.001, title="Thickness (m)")
    youngs_modulus_gpa: float = Field(ge=0.01, le=1e4, title="Young's modulus (GPa)")
    poisson_ratio: float = Field(0.0, gt=-1, le=0.5, title="Poisson's ratio", description="The paper takes 0.")
    subgrade_modulus_mn_m3: float = Field(
        ge=0.01, le=1e5, title="Subgrade modulus (MN/m³)", description="Contact pressure divided by settlement."
    )
    surface_load_kpa: Load = Field(
        0.0, title="Surface load (kPa)", description="Over the whole plan. Include the shell's own weight."
    )
    edge_load_kn_m: Load = Field(0.0, title="Edge load (kN/m)", description="On each straight edge.")
    edges: Edges = Field(
        "clamped", title="Straight edges", description="Clamped and hinged edges are held by rigid walls or beams."
    )
    edge_moment_knm_m: Load = Field(
        0.0, title="Edge moment (kNm/m)", description="On each straight edge. Positive puts the soil face in tension."
    )
    bulge: Literal["down", "up"] = Field(
        "down", title="Bulge", description="Down is an inverted arch, which the soil puts in compression."
    )
    harmonics: int | None = Field(
        None, ge=1, le=200, title="Harmonics", description="Cosine terms along the shell. The paper keeps 1. "
        "Empty: as many as it takes to converge.",
    )  # fmt: skip
    plate_thickness_m: float | None = Field(
        None,
        ge=0.001,
        le=1000,
        title="Flat plate to compare (m)",
        description="Empty: 2.5 times the shell's thickness.",
    )
    patches: tuple[Patch, ...] = Field(
        (), max_length=MOST_LOADS, title="Patch loads", description="Added to the surface load. x runs along the "
        "footing and y across it, both from the middle.",
    )  # fmt: skip
    edge_loads: tuple[EdgeLoad, ...] = Field(
        (), max_length=MOST_LOADS, title="Further edge loads", description="Added to the edge load and edge moment."
    )

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.radius_m < self.width_m / 2:
            raise ValueError(f"no arc of radius_m {self.radius_m:g} spans width_m {self.width_m:g}: raise the radius")
        if self.thickness_m > min(self.width_m, self.length_m) / 2:
            raise ValueError("thickness_m is over half the width or length, which makes a block: check its unit")
        if max(self.length_m / self.width_m, self.width_m / self.length_m) > GREATEST_ASPECT:
            raise ValueError(f"one side is over {GREATEST_ASPECT} times the other: check width_m and length_m")
        for number, patch in enumerate(self.patches, 1):
            _check_stretch(f"patches[{number}]", "x", patch.x_from_m, patch.x_to_m, self.length_m)
            _check_stretch(f"patches[{number}]", "y", patch.y_from_m, patch.y_to_m, self.width_m)
        for number, load in enumerate(self.edge_loads, 1):
            _check_stretch(f"edge_loads[{number}]", "x", load.x_from_m, load.x_to_m, self.length_m)
        return self

    @property
    def half_angle_rad(self) -> float:
        return math.asin(self.width_m / 2 / self.radius_m)

    @property
    def rise_m(self) -> float:
        return self.width_m / 2 * math.tan(self.half_angle_rad / 2)

    @property
    def concrete_m3(self) -> float:
        return 2 * self.half_angle_rad * self.radius_m * self.length_m * self.thickness_m


def stretch(from_m: float | None, to_m: float | None, side_m: float) -> tuple[float, float]:
    """The ends of a load, which reaches the boundary wherever an end is not given."""
    return -side_m / 2 if from_m is None else from_m, side_m / 2 if to_m is None else to_m


def _check_stretch(place: str, axis: str, from_m: float | None, to_m: float | None, side_m: float) -> None:
    start, end = stretch(from_m, to_m, side_m)
    if max(abs(start), abs(end)) > side_m / 2:
        raise ValueError(
            f"{place} is off the footing: {axis} is measured from the middle, so keep it between "
            f"{-side_m / 2:g} and {side_m / 2:g} m"
        )
    if start >= end:
        raise ValueError(f"{place} covers nothing: make {axis}_to_m greater than {axis}_from_m")


EXAMPLE = Footing(
    width_m=8.0,
    length_m=20.0,
    radius_m=9.16,
    thickness_m=0.1,
    youngs_modulus_gpa=50.0,
    poisson_ratio=0.0,
    subgrade_modulus_mn_m3=20.0,
    surface_load_kpa=2.4,
    edge_load_kn_m=20.0,
    edges="clamped",
)
