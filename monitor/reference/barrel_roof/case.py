"""The keys of a barrel-roof case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from monitor.validation import Table

Span = Annotated[float, Field(ge=0.5, le=500, strict=True)]
Moment = Annotated[float, Field(ge=0, le=1e8, strict=True)]


class Piece(Table):
    length_m: float = Field(ge=0.01, le=200, title="Length (m)", description="Along the piece's middle surface.")
    slope_deg: float | None = Field(
        default=None,
        ge=-180,
        le=180,
        title="Slope at start (°)",
        description="0 runs to the right, 90 straight up, -90 straight down. Empty carries on from the piece before.",
    )
    radius_m: float | None = Field(
        default=None,
        ge=-1e4,
        le=1e4,
        title="Radius (m)",
        description="Positive curves like a vault, negative like a gutter. Empty for a straight piece.",
    )
    thickness_m: float | None = Field(
        default=None, ge=0.005, le=5, title="Thickness (m)", description="Empty takes the roof's thickness."
    )
    load_kpa: float | None = Field(
        default=None, ge=0, le=1000, title="Load (kPa)", description="Empty takes the roof's load."
    )

    @model_validator(mode="after")
    def _is_open(self) -> Self:
        if self.radius_m is not None and self.length_m > 5 * abs(self.radius_m):
            raise ValueError("this arc all but closes on itself: check radius_m, or leave it out for a straight piece")
        return self


class Bars(Table):
    s_m: float = Field(ge=0, title="Place (m)", description="Along the section from its left end.")
    area_cm2: float = Field(ge=0.01, le=1e5, title="Area (cm²)", description="Of the bars that run along the roof.")


class RoofCase(Table):
    radius_m: float | None = Field(
        default=None, ge=0.1, le=200, title="Radius (m)", description="Of a circular barrel's middle surface."
    )
    half_angle_deg: float | None = Field(
        default=None, ge=5, le=120, title="Half angle (°)", description="Of a circular barrel, from crown to edge."
    )
    thickness_m: float = Field(ge=0.005, le=5, title="Thickness (m)", description="Of the shell.")
    spans_m: tuple[Span, ...] = Field(
        min_length=1, max_length=30, title="Spans (m)", description="Between the cross walls, in order: 24, 12."
    )
    load_kpa: float = Field(
        ge=0, le=1000, title="Load (kPa)", description="Vertical, per area of shell surface, with the shell's weight."
    )
    steel_stress_mpa: float = Field(
        ge=10, le=2000, title="Steel stress (MPa)", description="The working stress that the steel is sized for."
    )
    modular_ratio: float = Field(
        default=15.0, ge=1, le=50, title="Modular ratio", description="The steel's modulus over the concrete's."
    )
    propped_edge: Literal["none", "left", "right"] = Field(
        default="none", title="Propped edge", description="An edge that stands on a wall or on close pillars."
    )
    prop_force_kn_m: float | None = Field(
        default=None,
        ge=0,
        le=1e5,
        title="Prop force (kN/m)",
        description="Along the shell's tangent. Empty takes the membrane force p r cos α, which needs an arc.",
    )
    edge_beam_depth_m: float = Field(
        default=0.0, ge=0, le=20, title="Edge beam depth (m)", description="Hangs below each free edge. 0 for none."
    )
    edge_beam_width_m: float | None = Field(
        default=None, ge=0.005, le=5, title="Edge beam width (m)", description="Empty takes the shell's thickness."
    )
    concrete_weight_kn_m3: float = Field(
        default=25.0, ge=0, le=100, title="Beam weight (kN/m³)", description="Adds the edge beams' own weight."
    )
    support_moments_knm: tuple[Moment, ...] = Field(
        default=(),
        title="Support moments (kNm)",
        description="The hogging moment chosen at each inner support, as a positive number. Empty takes elastic ones.",
    )
    concrete_limit_mpa: float = Field(
        default=15.0, gt=0, title="Concrete limit (MPa)", description="A higher compression gives a warning."
    )
    steel_modulus_gpa: float = Field(
        default=200.0, ge=10, le=1000, title="Steel modulus (GPa)", description="For strain, deflection and buckling."
    )
    pieces: tuple[Piece, ...] = Field(
        default=(),
        max_length=40,
        title="Pieces of any other section",
        description="Arcs and straight pieces from the left edge to the right, in place of radius and half angle.",
    )
    steel: tuple[Bars, ...] = Field(
        default=(),
        max_length=200,
        title="Steel as built",
        description="Bars that run the roof's whole length. Empty has the steel sized instead.",
    )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        circle = (self.radius_m, self.half_angle_deg)
        if self.pieces and circle != (None, None):
            raise ValueError("the section is given twice: keep either pieces, or radius_m and half_angle_deg")
        if not self.pieces and None in circle:
            raise ValueError("the section is missing: give radius_m and half_angle_deg, or pieces")
        if self.pieces and self.pieces[0].slope_deg is None:
            raise ValueError("the first of the pieces needs slope_deg")
        if len(self.support_moments_knm) not in (0, len(self.spans_m) - 1):
            raise ValueError(
                f"support_moments_knm needs one value for each inner support, and there are {len(self.spans_m) - 1}"
            )
        if self.prop_force_kn_m is not None and self.propped_edge == "none":
            raise ValueError("prop_force_kn_m is given, but propped_edge does not say which edge it holds")
        if self.edge_beam_width_m is not None and not self.edge_beam_depth_m:
            raise ValueError("edge_beam_width_m is given without edge_beam_depth_m")
        return self

    @property
    def concrete_modulus_kpa(self) -> float:
        return 1e6 * self.steel_modulus_gpa / self.modular_ratio
