"""A long barrel roof by Johansen's beam method (Martínez and Echeverría 2019)."""

from monitor.reference.barrel_roof.case import RoofCase
from monitor.reference.barrel_roof.response import QUANTITIES, predict
from monitor.reference.barrel_roof.results import solve
from monitor.reference.model import Model

__all__ = ["MODEL", "RoofCase"]

MODEL = Model(
    title="Long barrel roof",
    case=RoofCase,
    # The Copenhagen roof's main arc, spans, load and pillars in SI units. An edge beam stands in for its closed cell.
    example=RoofCase(
        radius_m=9.28,
        half_angle_deg=48.62,
        thickness_m=0.12,
        spans_m=(24, 12),
        load_kpa=4.315,
        steel_stress_mpa=117.7,
        modular_ratio=15,
        propped_edge="left",
        edge_beam_depth_m=1.0,
    ),
    solve=solve,
    quantities=QUANTITIES,
    predict=predict,
)
