"""A metre-wide slice of the roof, hung on the change of its shear flow (eq. 5 and 7-13)."""

import math
from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats
from monitor.reference.barrel_roof.cracked import Cracked
from monitor.reference.barrel_roof.formulas import arc_moment, arc_moment_series
from monitor.reference.barrel_roof.section import Section, cross


@dataclass(frozen=True)
class Slice:
    gradient_kn_m2: Floats  # on each strip: the paper's t, toward increasing s
    force_kn_m: Floats  # (y or z, node): the sum of all that acts to the left of the node
    moment_knm_m: Floats  # at each node; positive puts the inside face in tension


@dataclass(frozen=True)
class Stringers:
    """The steel, and each compressed zone gathered at its centre, in order along the section."""

    s_m: Floats
    steel_m2: Floats  # 0 for a zone of concrete
    force_kn: Floats  # for a beam moment of 1 m² in size
    gradient_kn_m2: Floats  # the constant t from each stringer to the next


def slice_of(section: Section, state: Cracked) -> Slice:
    """Statics from the left edge. Nothing makes the far edge come out free, so that is a check."""
    gradient = state.sign * np.cumsum(state.forces_kn)[:-1]
    on_strips = gradient * np.diff(section.points_m)
    on_strips[1] -= section.weight_kn_m
    force = np.cumsum(np.hstack([section.props_kn_m[:, :1], on_strips]), axis=1)
    about_start = np.concatenate([[0.0], np.cumsum(cross(section.middles_m, on_strips))])
    return Slice(gradient, force, cross(section.points_m, force) - about_start)


def misfit(section: Section, cut: Slice) -> tuple[float, float]:
    """The force and the moment left over at the far edge."""
    return math.hypot(*(cut.force_kn_m[:, -1] + section.props_kn_m[:, 1])), abs(float(cut.moment_knm_m[-1]))


def stringers_of(section: Section, state: Cracked) -> Stringers:
    compressed = np.flatnonzero(state.concrete_kn < 0)
    zones = np.split(compressed, np.flatnonzero(np.diff(compressed) > 1) + 1) if compressed.size else []
    centres = [np.average(section.s_m[zone], weights=state.concrete_kn[zone]) for zone in zones]
    s_m = np.append(state.steel.s_m, centres)
    force = np.append(state.steel_stress_kpa * state.steel.area_m2, [state.concrete_kn[zone].sum() for zone in zones])
    order = np.argsort(s_m)
    gradient = np.append(state.sign * np.cumsum(force[order])[:-1], 0.0)
    return Stringers(s_m[order], np.pad(state.steel.area_m2, (0, len(zones)))[order], force[order], gradient)


def longest_vault(section: Section) -> int | None:
    """Which part is the longest arc that curves like a vault."""
    vaults = [index for index, part in enumerate(section.parts) if part.curvature_1_m > 0]
    return max(vaults, key=lambda index: section.parts[index].length_m, default=None)


def by_formulas(section: Section, cut: Slice, stringers: Stringers, vault: int, from_right: bool) -> dict[str, Floats]:
    """Eq. 12 and 13 from one end of an arc to the next stringer, beside the statics that spread the compression."""
    part, way = section.parts[vault], -1 if from_right else 1
    nodes = np.arange(section.joints[vault], section.joints[vault + 1] + 1)[::way]
    along_m = np.abs(section.s_m[nodes] - section.s_m[nodes[0]])
    ahead_m = way * (stringers.s_m - section.s_m[nodes[0]])
    behind = ahead_m < along_m[1]
    reach_m = ahead_m[~behind].min(initial=along_m[-1])
    nodes, along_m = (values[along_m <= reach_m + 1e-9][::4] for values in (nodes, along_m))
    # The right end is the left end seen in a mirror, and the force on it comes from the other side of the cut.
    alpha = -part.end_slope_rad if from_right else part.slope_rad
    across, up = cut.force_kn_m[:, nodes[0]] * (1, way)
    edge = across * math.cos(alpha) + up * math.sin(alpha), across * math.sin(alpha) - up * math.cos(alpha)
    t = float(stringers.force_kn[behind].sum())
    given = along_m * part.curvature_1_m, 1 / part.curvature_1_m, alpha, part.load_kpa, t, *edge
    return {
        "s_m": section.s_m[nodes],
        "angle_deg": np.degrees(given[0]),
        "eq_12_knm_m": cut.moment_knm_m[nodes[0]] + arc_moment(*given),
        "eq_13_knm_m": cut.moment_knm_m[nodes[0]] + arc_moment_series(*given),
        "statics_knm_m": cut.moment_knm_m[nodes],
    }
