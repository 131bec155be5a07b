"""A tank's case solved: its figures, tables and warnings, and its value at a sensor."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.reference.conical_tank import membrane, sizing
from monitor.reference.conical_tank.case import TALLEST_M, Tank
from monitor.reference.model import Probe, Solution
from monitor.reference.probes import place_of

QUANTITIES = (
    "hoop_strain_microstrain",
    "meridional_strain_microstrain",
    "radial_movement_mm",
    "hoop_kn_m",
    "meridional_kn_m",
    "hoop_stress_mpa",
    "meridional_stress_mpa",
)
PLACES = dict.fromkeys(QUANTITIES, ("height_m",))
YIELD_MICROSTRAIN = 1700  # structural steel of 355 MPa
NOTES = (
    "Buckling is not checked. Steel cones have collapsed by buckling near the base as they were filled.",
    "Edge bending is not checked. Near the base and the top of the cone, a gauge will not read these membrane values.",
    "Tension is positive. The sweeps and the sizing chart are for full tanks.",
)


def solve(tank: Tank) -> Solution:
    heights_m = _heights_m(tank)
    wall = membrane.wall(tank, heights_m)
    capacity_m3 = membrane.volume_m3(tank, tank.rim_m)
    wanted_m3 = tank.wanted_volume_m3 or capacity_m3
    base_ring_kn, junction_ring_kn = membrane.ring_forces_kn(tank)
    summary = sizing.figures(tank) | {
        "capacity_m3": capacity_m3,
        "top_radius_m": float(membrane.radius_m(tank, tank.rim_m)),
        "base_ring_force_kn": base_ring_kn,
    }
    if tank.cylinder_height_m:
        summary["junction_ring_force_kn"] = junction_ring_kn
    summary |= _wall_figures(tank, wall)
    holding = sizing.tanks_holding(tank, wanted_m3)
    warnings = list(_warnings(tank, summary, wall))
    if not len(holding["height_m"]):
        warnings.append(
            f"The sizing chart is empty: no cone up to {TALLEST_M:g} m high holds just {wanted_m3:g} m³ "
            "on this base and under this cylinder."
        )
    tables = {
        "wall": {"height_m": heights_m, "radius_m": membrane.radius_m(tank, heights_m), **wall},
        **sizing.sweeps(tank),
        "sizing": holding,
        "design_chart": sizing.design_chart(tank),
    }
    missing = ("Give the wall's thickness for stresses.",) if tank.thickness_m is None else ()
    return Solution(summary, tables, tuple(warnings), NOTES + missing)


def predict(tank: Tank, probes: Sequence[Probe]) -> list[float]:
    heights_m = np.array([place_of(probe, {"height_m": (0.0, tank.rim_m)})[0] for probe in probes])
    wall = membrane.wall(tank, heights_m)
    for probe in probes:
        if probe.quantity not in wall:
            key = "thickness_m" if tank.thickness_m is None else "youngs_modulus_gpa"
            raise InputError(probe.quantity, f"the tank has no {key}", "Add it to the case.")
    return [float(wall[probe.quantity][index]) for index, probe in enumerate(probes)]


def _heights_m(tank: Tank) -> Floats:
    """Even steps, with the peak, the surface, and both sides of the junction, where the hoop force jumps."""
    marks = [membrane.peak_hoop_height_m(tank), tank.depth_m, tank.height_m]
    if tank.cylinder_height_m:
        marks.append(min(tank.height_m + 1e-4, tank.rim_m))
    steps = np.linspace(0, tank.rim_m, 91)
    return np.union1d(steps[np.abs(steps[:, None] - marks).min(axis=1) > 1e-9], marks)


def _wall_figures(tank: Tank, wall: Mapping[str, Floats]) -> dict[str, float]:
    if tank.thickness_m is None:
        return {}
    figures = {
        "max_hoop_stress_mpa": float(wall["hoop_stress_mpa"].max()),
        "base_meridional_stress_mpa": float(wall["meridional_stress_mpa"][0]),
        "base_bending_zone_m": membrane.bending_zone_m(tank, 0.0, tank.thickness_m),
    }
    if tank.cylinder_height_m and tank.inclination_deg:
        figures["junction_bending_zone_m"] = membrane.bending_zone_m(tank, tank.height_m, tank.thickness_m)
    peaks = ("hoop_strain_microstrain", "radial_movement_mm")
    return figures | {f"max_{name}": float(wall[name].max()) for name in peaks if name in wall}


def _warnings(tank: Tank, summary: Mapping[str, float], wall: Mapping[str, Floats]) -> Iterator[str]:
    if tank.inclination_deg > sizing.PAPER_STEEPEST_DEG:
        yield (
            f"The wall leans more than the paper's {sizing.PAPER_STEEPEST_DEG:g}°. Forces rise steeply beyond that, "
            "and so flat a cone also carries load by bending."
        )
    if tank.thickness_m is not None and tank.thickness_m > tank.base_radius_m / 10:
        yield "The wall is not thin: it is over a tenth of the base radius, so the stress varies through it."
    if 0 < tank.depth_m < 2 * summary.get("base_bending_zone_m", 0.0):
        yield (
            f"Bending at the base reaches {summary['base_bending_zone_m']:.3g} m up, over half the liquid's depth. "
            "Membrane theory is a poor guide here."
        )
    strain = max((np.abs(values).max() for name, values in wall.items() if name.endswith("_microstrain")), default=0)
    if strain > YIELD_MICROSTRAIN:
        yield f"A strain reaches {strain:.0f} microstrain, past the yield of structural steel. The model is elastic."
