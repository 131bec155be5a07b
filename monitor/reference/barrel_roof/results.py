"""A solved roof as figures and tables."""

import math
from collections.abc import Sequence

import numpy as np

from monitor.arrays import Floats
from monitor.reference.barrel_roof.case import RoofCase
from monitor.reference.barrel_roof.formulas import buckling_use
from monitor.reference.barrel_roof.response import POINTS, deflection_mm
from monitor.reference.barrel_roof.roof import Roof, Zone, roof_of
from monitor.reference.barrel_roof.transverse import by_formulas, longest_vault, misfit, slice_of, stringers_of
from monitor.reference.barrel_roof.validity import NOTES, warnings_for
from monitor.reference.model import Solution

Columns = dict[str, Floats | Sequence[str]]
EVERY = 8  # of the points along a span, for the table


def solve(case: RoofCase) -> Solution:
    roof = roof_of(case)
    summary = _summary(case, roof)
    tables = {
        "stringers": _stacked([_stringers(roof, zone) for zone in roof.zones]),
        "section": _section(roof),
        "along_the_roof": _along(case, roof),
        "supports": _supports(roof),
    }
    if (vault := longest_vault(roof.section)) is not None:
        tables["arc_formulas"] = _arc_formulas(roof, vault)
    return Solution(summary, tables, warnings_for(case, roof, summary), NOTES)


def _summary(case: RoofCase, roof: Roof) -> dict[str, float]:
    section, (span, *supports) = roof.section, roof.zones
    summary = {"span_moment_knm": span.moment_m2 * section.load_kn_m, **_zone_figures(roof, span)}
    for zone in supports:
        summary["support_moment_knm"] = zone.moment_m2 * section.load_kn_m
        summary |= {f"support_{key}": value for key, value in _zone_figures(roof, zone).items()}
    summary["beam_load_kn_m"] = section.load_kn_m
    summary["load_tilt_deg"] = math.degrees(math.atan2(section.load[1], -section.load[2]))
    if case.propped_edge == "none":
        summary["beam_deflection_mm"] = _middle_deflection_mm(case, roof).max()
    else:
        summary["prop_force_kn_m"] = np.hypot(*section.props_kn_m).sum()
    if use := _buckling_use(case, roof):
        summary["buckling_factor"] = 1 / use
    misfits = np.max([misfit(section, slice_of(section, zone.state)) for zone in roof.zones], axis=0)
    summary["unbalanced_force_kn_m"], summary["unbalanced_moment_knm_m"] = misfits
    return {key: float(value) for key, value in summary.items()}


def _zone_figures(roof: Roof, zone: Zone) -> dict[str, float]:
    section, state, moment = roof.section, zone.state, zone.moment_m2
    cut = slice_of(section, state)
    _, across, up, _ = roof.basis.to_plain[:, :3] @ state.mix[:3]
    return {
        "steel_area_cm2": 1e4 * state.steel.area_m2.sum(),
        "concrete_stress_mpa": max(0.0, -state.stress_kpa.min()) * moment / 1e3,
        "lever_arm_m": section.load_kn_m / state.tension_kn,
        "tension_kn": state.tension_kn * moment,
        "steel_stress_mpa": state.steel_stress_kpa.max() * moment / 1e3,
        "neutral_axis_tilt_deg": round((math.degrees(math.atan2(-across, up)) + 90) % 180 - 90, 4) + 0.0,
        "neutral_axis_depth_m": max(0.0, -(state.mix[:3] @ roof.basis.shapes[:3]).min()) / math.hypot(across, up),
        "warping_percent": round(100 * abs(state.twist), 2),
        "max_shear_flow_kn_m": np.abs(cut.gradient_kn_m2).max() * _greatest_shear_m(roof, zone),
        "max_transverse_moment_knm_m": cut.moment_knm_m[np.abs(cut.moment_knm_m).argmax()],
    }


def _greatest_shear_m(roof: Roof, zone: Zone) -> float:
    """The greatest shear under a unit load, over the stretches that sag or hog as the zone does."""
    _, moment, shear = roof.beam.diagram(POINTS)
    return float(np.abs(shear[zone.state.sign * moment > -1e-9]).max(initial=0.0))


def _buckling_use(case: RoofCase, roof: Roof) -> float:
    """The worst of the arcs, each taken as a whole cylinder under its own greatest compression."""
    compression = np.max([-zone.state.stress_kpa * zone.moment_m2 for zone in roof.zones], axis=0)
    uses = [
        buckling_use(
            compression[start : end + 1].max(initial=0.0),
            part.load_kpa if part.curvature_1_m > 0 else 0.0,
            case.concrete_modulus_kpa,
            part.thickness_m,
            1 / abs(part.curvature_1_m),
            max(case.spans_m),
        )
        for part, start, end in zip(roof.section.parts, roof.section.joints, roof.section.joints[1:], strict=False)
        if part.curvature_1_m
    ]
    return worst if (worst := max(uses, default=0.0)) > 1e-12 else 0.0


def _middle_deflection_mm(case: RoofCase, roof: Roof) -> Floats:
    return deflection_mm(case, roof, roof.section.s_m[-1] / 2)


def _stringers(roof: Roof, zone: Zone) -> Columns:
    found = stringers_of(roof.section, zone.state)
    y_m, z_m = (roof.section.points_m @ roof.section.shares(found.s_m).T).round(9) + 0.0
    return {
        "zone": [zone.name] * len(found.s_m),
        "material": ["steel" if area else "concrete" for area in found.steel_m2],
        "s_m": found.s_m,
        "y_m": y_m,
        "z_m": z_m,
        "force_kn": found.force_kn * zone.moment_m2,
        "area_cm2": 1e4 * found.steel_m2,
        "shear_gradient_to_next_kn_m2": found.gradient_kn_m2,
        "shear_flow_to_next_kn_m": found.gradient_kn_m2 * _greatest_shear_m(roof, zone),
    }


def _section(roof: Roof) -> Columns:
    section = roof.section
    columns: Columns = {"s_m": section.s_m, "y_m": section.points_m[0], "z_m": section.points_m[1]}
    for zone in roof.zones:
        cut = slice_of(section, zone.state)
        at_nodes = np.convolve(np.pad(cut.gradient_kn_m2, 1, mode="edge"), [0.5, 0.5], "valid")
        columns[f"{zone.name}_concrete_stress_mpa"] = np.maximum(-zone.state.stress_kpa, 0) * zone.moment_m2 / 1e3
        columns[f"{zone.name}_shear_flow_kn_m"] = at_nodes * _greatest_shear_m(roof, zone)
        columns[f"{zone.name}_transverse_moment_knm_m"] = cut.moment_knm_m
    return columns


def _along(case: RoofCase, roof: Roof) -> Columns:
    x_m, moment, shear = roof.beam.diagram(POINTS)
    columns = {"x_m": x_m, "moment_knm": moment * roof.section.load_kn_m, "shear_kn": shear * roof.section.load_kn_m}
    if case.propped_edge == "none":
        columns["deflection_mm"] = _middle_deflection_mm(case, roof)
    return {key: values[:, ::EVERY].ravel() for key, values in columns.items()}


def _supports(roof: Roof) -> Columns:
    beam, load = roof.beam, roof.section.load_kn_m
    return {"x_m": beam.supports_m, "reaction_kn": beam.reactions * load, "moment_knm": beam.support_moments * load}


def _arc_formulas(roof: Roof, vault: int) -> Columns:
    state = roof.zones[0].state
    cut, stringers = slice_of(roof.section, state), stringers_of(roof.section, state)
    ends = {end: by_formulas(roof.section, cut, stringers, vault, end == "right") for end in ("left", "right")}
    return _stacked([{"from_end": [end] * len(columns["s_m"]), **columns} for end, columns in ends.items()])


def _stacked(tables: list[Columns]) -> Columns:
    joined = {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
    return {key: values.tolist() if values.dtype.kind == "U" else values for key, values in joined.items()}
