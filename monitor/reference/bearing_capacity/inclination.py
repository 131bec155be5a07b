"""The capacity of a strip under an inclined load, by the factors of Vesić (1975)."""

import math

from monitor.reference.bearing_capacity.case import BearingCase
from monitor.reference.bearing_capacity.net import limit_force_kpa, net_of

INCLINATION_NOTE = (
    "The capacity is the equilibrium force reduced for the load's inclination by the factors of Vesić (1975) for a "
    "strip. It is an ultimate value with no safety factor; eccentricity, sliding and settlement are not checked."
)


def prandtl_factors(friction_rad: float) -> tuple[float, float]:
    """Nq and Nc of a weightless soil."""
    tan = math.tan(friction_rad)
    growth = math.expm1(math.pi * tan + 2 * math.atanh(math.sin(friction_rad)))
    return 1 + growth, growth / tan if tan else 2 + math.pi


def inclined_capacity_kn_m(case: BearingCase, vertical_kn_m: float, horizontal_kn_m: float) -> float:
    """The vertical force that the strip can carry while the load has these two parts (downward is positive).

    With m = 2 and r = |H| / (V + b c cot φ): iq = (1 - r)^m, iγ = (1 - r)^(m+1) and ic = iq - (1 - iq) / (Nc tan φ).
    Prandtl's terms take iq and ic, and the rest of the force, which comes from the soil's weight, takes iγ.
    The result is 0 for a soil too weak to hold its bed, and for a load that is not finite.
    """
    soil, rise = case.soil, case.relative_rise
    net = net_of(soil, rise)
    if net is None or not math.isfinite(vertical_kn_m + horizontal_kn_m):
        return 0.0
    grip_kn_m = max(vertical_kn_m, 0.0) * soil.tan + case.width_m * soil.cohesion_kpa
    if horizontal_kn_m and abs(horizontal_kn_m) * soil.tan >= grip_kn_m:
        return 0.0
    push = abs(horizontal_kn_m) / grip_kn_m if horizontal_kn_m else 0.0  # r / tan φ, which is finite at φ = 0
    kept = 1 - push * soil.tan
    nq, nc = prandtl_factors(soil.friction_rad)
    iq, ic = kept**2, kept**2 - push * (1 + kept) / nc
    mound_kpa = soil.weight_kpa * 2 * rise / 3
    from_weight_kpa = limit_force_kpa(net, soil, rise) + mound_kpa - soil.surcharge_kpa * nq - soil.cohesion_kpa * nc
    pressure_kpa = soil.surcharge_kpa * nq * iq + soil.cohesion_kpa * nc * ic + from_weight_kpa * kept**3 - mound_kpa
    return max(0.0, case.width_m * pressure_kpa)
