"""What instruments on the roof would read: strain along it, and the deflection of the cracked beam."""

from collections.abc import Sequence

import numpy as np

from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.reference.barrel_roof.beam import sag
from monitor.reference.barrel_roof.case import RoofCase
from monitor.reference.barrel_roof.roof import LEAST_LOAD_KN_M, Roof, roof_of
from monitor.reference.barrel_roof.section import section_of
from monitor.reference.model import Probe
from monitor.reference.probes import place_of

QUANTITIES = dict.fromkeys(("steel_strain_microstrain", "concrete_strain_microstrain", "deflection_mm"), ("x_m", "s_m"))
POINTS = 401


def strain_microstrain(case: RoofCase, roof: Roof, s_m: float) -> Floats:
    """(span, point). Where the concrete has cracked, this is the mean strain across the cracks."""
    stresses = [np.interp(s_m, roof.section.s_m, zone.state.stress_kpa) for zone in roof.zones]
    return 1e6 * _along(roof, stresses) / case.concrete_modulus_kpa


def deflection_mm(case: RoofCase, roof: Roof, s_m: float) -> Floats:
    """(span, point), downward. The section drops and turns but keeps its shape, and shear strain is left out."""
    y_m = np.interp(s_m, roof.section.s_m, roof.section.points_m[0])
    # A rigid section that rises by v and turns by θ strains by -(v'' z + θ'' ω), and its point y rises by v + θ y.
    rises = [(roof.basis.to_plain @ zone.state.mix)[2:] @ (1, y_m) for zone in roof.zones]
    return -1e3 * sag(roof.beam.diagram(POINTS)[0], _along(roof, rises)) / case.concrete_modulus_kpa


def predict(case: RoofCase, probes: Sequence[Probe]) -> list[float]:
    """Readings at `x_m` from the first support and `s_m` from the section's left end."""
    if not case.steel:
        raise InputError(
            "key steel",
            "a prediction needs the steel as built, since steel that is sized anew for each load always strains alike",
            "List the bars under steel, each with s_m and area_cm2.",
        )
    section = section_of(case)
    places = [(_on_roof(case, probe), section.on_section(probe.at["s_m"], "s_m")) for probe in probes]
    if section.load_kn_m < LEAST_LOAD_KN_M:
        return [0.0] * len(probes)
    # Chosen support moments describe collapse. A roof in service follows the elastic ones.
    roof = roof_of(case.model_copy(update={"support_moments_knm": ()}))
    along_m, values = roof.beam.diagram(POINTS)[0].ravel(), []
    for probe, (x_m, s_m) in zip(probes, places, strict=True):
        reading = deflection_mm if probe.quantity == "deflection_mm" else strain_microstrain
        values.append(float(np.interp(x_m, along_m, reading(case, roof, s_m).ravel())))
    return values


def _along(roof: Roof, per_moment: Sequence[float | Floats]) -> Floats:
    """A quantity along the roof, from its value in each zone under a moment of 1 m²."""
    moment = roof.beam.diagram(POINTS)[1]
    return np.abs(moment) * np.where(moment >= 0, per_moment[0], per_moment[-1])


def _on_roof(case: RoofCase, probe: Probe) -> float:
    if probe.quantity == "deflection_mm" and case.propped_edge != "none":
        raise InputError(
            "deflection_mm",
            "the method picks a prop's force by equilibrium alone, so it gives no deflection for a propped roof",
            "Tie a strain instead.",
        )
    return place_of(probe, {"x_m": (0.0, sum(case.spans_m))})[0]
