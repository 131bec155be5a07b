"""Bearing capacity of soil under a curved bed, by the method of characteristics (Naumkina et al. 2016)."""

from monitor.reference.bearing_capacity.case import BearingCase
from monitor.reference.bearing_capacity.inclination import INCLINATION_NOTE, inclined_capacity_kn_m
from monitor.reference.bearing_capacity.results import STRESSES, predict, solve
from monitor.reference.model import Model

__all__ = ["INCLINATION_NOTE", "MODEL", "BearingCase", "inclined_capacity_kn_m"]

MODEL = Model(
    title="Bearing capacity under a curved bed",
    case=BearingCase,
    # The paper's Figure 5b (φ = 30°, q' = 1, a rise of a quarter of the width), on a strip 4 m wide.
    example=BearingCase(
        width_m=4, rise_m=1, friction_angle_deg=30, cohesion_kpa=0, unit_weight_kn_m3=18, surcharge_kpa=72
    ),
    solve=solve,
    quantities={f"limit_{stress}": ("x_m",) for stress in STRESSES},
    predict=predict,
)
