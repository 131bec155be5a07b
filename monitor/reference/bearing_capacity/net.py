"""The slip-line net outside the core: the passive zone, the fan at the edge, and any slip along the bed.

The paper searches for the fan's angle and the length of the surface. Every such trial is part of one larger net, so
that net is built once and the minus line that meets the axis with α = 0 is read from it.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.arrays import Floats
from monitor.reference.bearing_capacity.characteristics import (
    ALPHA,
    EDGE,
    P,
    Soil,
    X,
    Z,
    advance,
    bed_depth,
    first_crossings,
    meet,
    strength_kpa,
    vertical_force,
)

# Doubling all three changes the force by under 0.1% at friction angles of 10° and more.
FAN_STEP_RAD = 0.03
EVEN_LINES = 40
LINES_A_LOG = 10
CLOSURE = 0.01  # a net that misses equilibrium by more than this has folded over


@dataclass(frozen=True, eq=False)
class Net:
    nodes: Floats  # (node, plus line, minus line); NaN outside the failure mechanism
    contact: Floats  # nodes from the edge along the part of the bed where the soil slips; the edge alone if none
    boundary: Floats  # the last minus line, from the end of `contact` to the axis: the paper's AC

    @property
    def slips(self) -> bool:
        return len(self.contact[X]) > 1


def limit_force_kpa(net: Net, soil: Soil, rise: float) -> float:
    """The vertical force on the bed over its width, from the equilibrium of the core."""
    return _force_above(np.hstack([net.contact, net.boundary]), soil, rise)


def _force_above(outline: Floats, soil: Soil, rise: float) -> float:
    """The force on the bed that balances the soil above a line from the edge to the axis."""
    area = float(np.trapezoid(outline[X], outline[Z])) + rise / 3
    return 2 * (vertical_force(outline, soil) - soil.weight_kpa * area)


def _holds(net: Net, soil: Soil, rise: float) -> bool:
    """Whether the soil has strength at every node, and the mechanism's outline balances the force on its core."""
    force = limit_force_kpa(net, soil, rise)
    outline = np.hstack([net.nodes[:, :-1, 0], net.nodes[:, -1]])
    return bool(
        np.nanmin(strength_kpa(net.nodes[P], soil)) > 0
        and (np.diff(net.contact[X]) <= 0).all()
        and abs(_force_above(outline, soil, rise) - force) < CLOSURE * force
    )


@lru_cache(maxsize=32)
def net_of(soil: Soil, rise: float, fineness: float = 1.0) -> Net | None:
    """The net for a rough bed, or None if the soil is too weak to form one."""
    if rise and (flat := net_of(soil, 0.0, fineness)) and not flat.slips:
        return flat  # the bed's shape matters only where the net touches it
    with np.errstate(all="ignore"):
        nodes, rays = _seeded(soil, rise, fineness)
        last = rays + 2 * nodes.shape[1] - 3
        for diagonal in range(2, last + 1):
            _fill(nodes, diagonal, rays, soil, rise)
            if (last - diagonal) % 16 == 0 and (net := _cut_at_axis(nodes, rays)):
                return net if _holds(net, soil, rise) else None
    return None


def _surface_lengths(soil: Soil, fineness: float) -> Floats:
    """Where the plus lines start, from the edge. They crowd toward it as the soil's strength there falls."""
    reach = 1.3 * math.exp(math.pi / 2 * soil.tan) / math.tan(soil.mu)  # Prandtl's length, which weight only shortens
    crowding = reach * soil.weight_kpa * soil.tan / (soil.cohesion_kpa + soil.surcharge_kpa * soil.tan)
    lengths = np.concatenate([[0.0], np.geomspace(1e-3 / (1 + crowding), 1, 600)])
    # The field soon forgets the error of the lines that start nearest the edge, so they need only half as many.
    graded = (np.log1p(crowding * lengths) + np.log1p(min(crowding, 1e3) * lengths)) / 2
    count = fineness * (EVEN_LINES * lengths + LINES_A_LOG * graded)
    spaced: Floats = np.interp(np.linspace(0, count[-1], math.ceil(count[-1]) + 1), count, lengths)
    return reach * spaced


def _slip_angle(x: Floats, soil: Soil, rise: float) -> Floats:
    """The α at which a minus line is tangent to the bed: the paper's lower limit for the fan."""
    return soil.mu - math.pi / 2 - np.arctan(8 * rise * x)


def _seeded(soil: Soil, rise: float, fineness: float) -> tuple[Floats, int]:
    """An empty net with the passive zone's side and the singular point in place, and the number of rays."""
    lengths = _surface_lengths(soil, fineness)
    last = float(_slip_angle(np.array(EDGE), soil, rise))
    fan = np.linspace(math.pi / 2, last, math.ceil(fineness * (math.pi / 2 - last) / FAN_STEP_RAD))
    nodes = np.full((4, len(lengths), len(fan) + len(lengths) - 1), np.nan)
    depth = lengths / 2 * math.tan(soil.mu)
    vertical = soil.surcharge_kpa + soil.weight_kpa * depth
    mean = (vertical + soil.cohesion_kpa * math.cos(soil.friction_rad)) / (1 - math.sin(soil.friction_rad))
    nodes[:, :, 0] = EDGE + lengths / 2, depth, mean, np.full_like(depth, math.pi / 2)
    x, z = np.full_like(fan, EDGE), np.zeros_like(fan)
    nodes[:, 0, : len(fan)] = x, z, advance(nodes[:, 0, 0], x, z, fan, 1, soil), fan
    return nodes, len(fan)


def _fill(nodes: Floats, diagonal: int, rays: int, soil: Soil, rise: float) -> None:
    """Solve the nodes with i + j = `diagonal`. Plus line i ends on the bed, where minus line `rays - 1 + i` starts."""
    landing, between = divmod(diagonal - rays + 1, 2)
    i = np.arange(max(1, landing + 1), min(nodes.shape[1], diagonal))
    j = diagonal - i
    nodes[:, i, j] = meet(nodes[:, i, j - 1], nodes[:, i - 1, j], soil)
    if landing > 0 and not between:
        nodes[:, landing, diagonal - landing] = _on_bed(nodes[:, landing, diagonal - landing - 1], soil, rise)


def _on_bed(start: Floats, soil: Soil, rise: float) -> Floats:
    """Where a plus line reaches the bed, with the soil's full friction acting along it."""
    x = start[X]
    for _ in range(3):
        alpha = _slip_angle(x, soil, rise)
        lean = np.tan((start[ALPHA] + alpha) / 2 + soil.mu)
        x = x - (x - start[X] - lean * (bed_depth(x, rise) - start[Z])) / (1 - 8 * rise * x * lean)
    z, alpha = bed_depth(x, rise), _slip_angle(x, soil, rise)
    return np.array([x, z, advance(start, x, z, alpha, 1, soil), alpha])


def _cut_at_axis(nodes: Floats, rays: int) -> Net | None:
    """The part of the net that fails, once it has grown past the point on the axis where α = 0."""
    minus_lines = nodes.transpose(0, 2, 1)
    on_axis = first_crossings(minus_lines, minus_lines[X])[ALPHA]
    upright = np.flatnonzero((on_axis[:-1] > 0) & (on_axis[1:] <= 0))
    if not upright.size:
        return None
    j = int(upright[0])
    share = on_axis[j] / (on_axis[j] - on_axis[j + 1])
    line = (1 - share) * nodes[:, :, j] + share * nodes[:, :, j + 1]
    landed = np.arange(max(0, j + 2 - rays))
    first = max(0, j + 1 - rays)
    if landed.size:
        line[:, first] = (1 - share) * nodes[:, first, j] + share * nodes[:, first + 1, j + 1]
    end = int(np.argmax(line[X] <= 0))
    apex = first_crossings(line[:, None], line[None, X])
    boundary = np.hstack([line[:, first:end], apex])
    contact = np.hstack([nodes[:, landed, landed + rays - 1], boundary[:, :1]])
    if not (np.isfinite(boundary).all() and np.isfinite(contact).all()):
        return None
    kept = np.concatenate([nodes[:, : end + 1, : j + 1], line[:, : end + 1, None]], axis=2)
    back = line[X, end] / (line[X, end] - line[X, end - 1])
    kept[:, end] += back * (kept[:, end - 1] - kept[:, end])
    return Net(kept, contact, boundary)
