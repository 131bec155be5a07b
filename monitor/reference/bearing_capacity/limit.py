"""The limit state of one case: its net, the stresses on its bed, and the forces that follow."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.reference.bearing_capacity.case import BearingCase
from monitor.reference.bearing_capacity.characteristics import (
    P,
    Soil,
    X,
    distances,
    strength_kpa,
    stresses_kpa,
    vertical_force,
)
from monitor.reference.bearing_capacity.core import Core, core_of
from monitor.reference.bearing_capacity.net import Net, limit_force_kpa, net_of

CLOSURE = 0.03  # the stresses on the bed are of no use if they miss the force by more than this


@dataclass(frozen=True)
class Limit:
    """The forces at failure, each divided by the width to give a mean pressure."""

    net: Net
    core: Core
    equilibrium_kpa: float
    published_kpa: float
    flat_kpa: float
    closure: float  # the resultant of the stresses on the bed over the equilibrium force, less 1
    arc: float  # the bed's length over its width


@lru_cache(maxsize=16)
def limit_of(case: BearingCase) -> Limit:
    """The limit state, or an InputError if the soil is too weak to have one."""
    soil, rise = case.soil, case.relative_rise
    net, flat = net_of(soil, rise), net_of(soil, 0.0)
    if net is None or flat is None:
        raise _too_weak(rise)
    core = core_of(net, soil, rise)
    force = limit_force_kpa(net, soil, rise)
    on_bed = 2 * vertical_force(core.bed, soil)
    if not (abs(on_bed - force) < CLOSURE * force and strength_kpa(core.bed[P], soil).min() > 0):
        raise _too_weak(rise)
    along = distances(core.bed)
    # Only the excess is taken from the coarser core, so that the two forces are equal on a flat bed.
    excess = 2 * float(np.trapezoid(stresses_kpa(core.bed, soil)[1], along)) - on_bed
    return Limit(net, core, force, force + excess, limit_force_kpa(flat, soil, 0.0), on_bed / force - 1, 2 * along[-1])


def bed_stresses_kpa(bed: Floats, soil: Soil, rise: float, x: Floats) -> dict[str, Floats]:
    """The stresses at `x` widths from the axis, on either side. Shear on the soil is positive toward the axis."""
    horizontal, vertical, shear = (np.interp(np.abs(x), bed[X, ::-1], part[::-1]) for part in stresses_kpa(bed, soil))
    twice_slope = 2 * np.arctan(8 * rise * np.abs(x))
    mean, deviator = (vertical + horizontal) / 2, (vertical - horizontal) / 2
    return {
        "normal_stress_kpa": mean + deviator * np.cos(twice_slope) - shear * np.sin(twice_slope),
        "shear_stress_kpa": -deviator * np.sin(twice_slope) - shear * np.cos(twice_slope),
        "vertical_stress_kpa": vertical,
        "horizontal_stress_kpa": horizontal,
    }


def _too_weak(rise: float) -> InputError:
    if rise:
        return InputError(
            "key rise_m",
            "this soil is too weak to stay against a bed this steep: the mound under it would slump, so there is no "
            "limit state to find",
            "Lower rise_m, or raise surcharge_kpa or cohesion_kpa.",
        )
    return InputError(
        "key friction_angle_deg",
        "with so little friction, cohesion and surcharge the soil is nearly a liquid, and no slip-line net forms",
        "Give cohesion_kpa or surcharge_kpa.",
    )
