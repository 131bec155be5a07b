"""A case's limit state as figures, tables and warnings."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.reference.bearing_capacity.case import BearingCase
from monitor.reference.bearing_capacity.characteristics import EDGE, X, Z, bed_depth
from monitor.reference.bearing_capacity.limit import Limit, bed_stresses_kpa, limit_of
from monitor.reference.bearing_capacity.slip_lines import slip_lines
from monitor.reference.model import Probe, Solution
from monitor.reference.probes import place_of

STRESSES = ("normal_stress_kpa", "shear_stress_kpa", "vertical_stress_kpa", "horizontal_stress_kpa")
NOTES = (
    "Use the equilibrium force. The published force (Naumkina et al. 2016) is higher on all but the shallowest beds "
    "because it sums the vertical stress along the arc instead of across the width, and leaves out the shear on the "
    "bed. That gain does not satisfy vertical equilibrium, so it is on the unsafe side.",
    "These are ultimate values for a long, rough strip under a central vertical load on uniform soil. They hold no "
    "safety factor, and settlement is not checked.",
)


def solve(case: BearingCase) -> Solution:
    limit = limit_of(case)
    x = np.linspace(-EDGE, EDGE, 101)
    stresses = bed_stresses_kpa(limit.core.bed, case.soil, case.relative_rise, x)
    bed = {"x_m": x * case.width_m, "height_m": -bed_depth(x, case.relative_rise) * case.width_m, **stresses}
    return Solution(
        summary=_summary(case, limit),
        tables={"bed": bed, "slip_lines": slip_lines(case, limit)},
        warnings=_warnings(limit, stresses["normal_stress_kpa"]),
        notes=NOTES,
    )


def against_rise(case: BearingCase) -> list[dict[str, float]]:
    """The summary for the same soil and width at rises up to half the width, as far as the soil can hold them."""
    rows = []
    for rise_m in sorted({case.rise_m, *(np.linspace(0, 0.5, 6) * case.width_m).tolist()}):
        other = case.model_copy(update={"rise_m": rise_m})
        with suppress(InputError):
            rows.append({"rise_m": rise_m, **_summary(other, limit_of(other))})
    return rows


def predict(case: BearingCase, probes: Sequence[Probe]) -> list[float]:
    """The stresses on the bed at failure, `x_m` from its middle. A working load gives less."""
    bed, values = limit_of(case).core.bed, []
    for probe in probes:
        (x_m,) = place_of(probe, {"x_m": (-case.width_m / 2, case.width_m / 2)})
        stresses = bed_stresses_kpa(bed, case.soil, case.relative_rise, np.array(x_m / case.width_m))
        values.append(float(stresses[probe.quantity.removeprefix("limit_")]))
    return values


def _summary(case: BearingCase, limit: Limit) -> dict[str, float]:
    soil, width = case.soil, case.width_m
    # The paper's reduced forces, times tan φ so that their ratio k has a value at φ = 0 too.
    equilibrium = limit.equilibrium_kpa * soil.tan + soil.cohesion_kpa
    published = limit.published_kpa * soil.tan + soil.cohesion_kpa * limit.arc
    flat = limit.flat_kpa * soil.tan + soil.cohesion_kpa
    outer = limit.net.nodes[:, -1]
    summary = {
        "equilibrium_force_kn_m": limit.equilibrium_kpa * width,
        "published_force_kn_m": limit.published_kpa * width,
        "flat_bed_force_kn_m": limit.flat_kpa * width,
        "mean_pressure_kpa": limit.equilibrium_kpa,
        "equilibrium_gain_factor": equilibrium / flat,
        "published_gain_factor": published / flat,
        "bed_length_m": limit.arc * width,
        "failure_reach_m": 2 * (outer[X, 0] - EDGE) * width,
        "failure_depth_m": outer[Z].max() * width,
        "equilibrium_error_percent": 100 * abs(limit.closure),
    }
    if (unit := soil.weight_kpa * soil.tan) > 1e-9:
        summary["relative_surcharge"] = (case.surcharge_kpa * soil.tan + soil.cohesion_kpa) / unit
        summary["equilibrium_relative_force"] = equilibrium / unit
        summary["published_relative_force"] = published / unit
    return {key: float(value) for key, value in summary.items()}


def _warnings(limit: Limit, normal_kpa: Floats) -> tuple[str, ...]:
    warnings = []
    if limit.core.extended:
        warnings.append(
            "Near its edges the bed rises above the slip-line net, so the stress field was extended there. The "
            "stresses near the edges and the published force depend on that extension; the equilibrium force does not."
        )
    if normal_kpa.min() < -1e-3 * limit.equilibrium_kpa:
        warnings.append(
            "Part of the bed is in tension, which needs the soil to stick to it. Without that bond the capacity is "
            "lower than shown."
        )
    if abs(limit.closure) > 0.005:
        warnings.append(
            f"The stresses on the bed miss the equilibrium force by {abs(limit.closure):.1%}, because the soil is "
            "barely able to hold this bed. Treat them and the published force as rough."
        )
    return tuple(warnings)
