"""The stress field in the core between the last slip line and the bed: the paper's third boundary problem."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.arrays import Floats
from monitor.reference.bearing_capacity.characteristics import (
    ALPHA,
    Soil,
    X,
    Z,
    advance,
    bed_depth,
    distances,
    first_crossings,
    meet,
)
from monitor.reference.bearing_capacity.net import Net

LINES = 36
EXTRA_LINES = 8
EXTRA_LENGTH = 0.2  # enough to cover a rise of half the width in soil without friction, the worst case


@dataclass(frozen=True)
class Core:
    nodes: Floats  # (node, plus line, minus line); the lines run on past the bed
    bed: Floats  # nodes on the bed, from the edge to the axis
    extended: bool  # the bed rises above the field that the last slip line determines


def core_of(net: Net, soil: Soil, rise: float) -> Core:
    """The core's field, and its stresses where the bed cuts through it."""
    corner = net.boundary[:, 0]
    extended = bool(corner[ALPHA] + soil.mu + np.arctan(8 * rise * corner[X]) > np.pi / 2 + 1e-9)
    with np.errstate(all="ignore"):
        nodes = _field(net, soil, extended)
        # Far above the bed the stress runs out and the lines wander, so only one is kept past the crown.
        nodes = nodes[:, :, : 1 + np.logical_and.accumulate(axis_of(nodes)[Z, 0] > -rise).sum()]
        return Core(nodes, np.hstack([net.contact, _cut_by_bed(nodes, corner[X], rise)]), extended)


def _respaced(boundary: Floats) -> Floats:
    """Nodes crowded toward both ends, since stresses change fastest at the edge and the first reflections reach it."""
    along = distances(boundary)
    wanted = along[-1] * (1 - np.cos(np.linspace(0, np.pi, LINES))) / 2
    return np.array([np.interp(wanted, along, values) for values in boundary])


def _continued(corner: Floats, soil: Soil) -> Floats:
    """The last slip line carried straight on past the edge, which extends the field without a jump in stress."""
    back = EXTRA_LENGTH * np.linspace(1, 0, EXTRA_LINES, endpoint=False) ** 2
    x, z = corner[X] - back * np.sin(corner[ALPHA] - soil.mu), corner[Z] - back * np.cos(corner[ALPHA] - soil.mu)
    alpha = np.full_like(back, corner[ALPHA])
    return np.array([x, z, advance(corner, x, z, alpha, -1, soil), alpha])


@lru_cache(maxsize=16)
def _field(net: Net, soil: Soil, extended: bool) -> Floats:
    """Plus line i rises from the boundary to the axis, where it is reflected as minus line `last - i`."""
    boundary = _respaced(net.boundary)
    if extended:
        boundary = np.hstack([_continued(boundary[:, 0], soil), boundary])
    last = boundary.shape[1] - 1
    nodes = np.full((4, last + 1, last + 1), np.nan)
    nodes[:, :, 0] = boundary
    for diagonal in range(2, 2 * last + 1):
        j = np.arange(max(1, diagonal - last), (diagonal + 1) // 2)
        i = last - diagonal + j
        nodes[:, i, j] = meet(nodes[:, i, j - 1], nodes[:, i + 1, j], soil)
        if diagonal % 2 == 0:
            reflected = diagonal // 2
            nodes[:, last - reflected, reflected] = _on_axis(nodes[:, last - reflected, reflected - 1], soil)
    return nodes


def _on_axis(start: Floats, soil: Soil) -> Floats:
    zero = np.zeros(())
    z = start[Z] - start[X] / np.tan(start[ALPHA] / 2 + soil.mu)
    return np.array([zero, z, advance(start, zero, z, zero, 1, soil), zero])


def axis_of(nodes: Floats) -> Floats:
    """The nodes on the axis, upward, as a family of one line."""
    j = np.arange(nodes.shape[2])
    return nodes[:, None, -1 - j, j]


def _cut_by_bed(nodes: Floats, corner_x: float, rise: float) -> Floats:
    """Where the lines of both families leave the soil, and the crown; the crown is NaN if the field falls short."""
    families = nodes, nodes.transpose(0, 2, 1)[:, :, ::-1], axis_of(nodes)
    *cuts, crown = (first_crossings(lines, lines[Z] - bed_depth(lines[X], rise)) for lines in families)
    cut = np.hstack(cuts)
    cut = cut[:, (cut[X] > 0) & (cut[X] < corner_x)]
    bed = np.hstack([cut[:, np.argsort(-cut[X])], crown])
    bed[Z] = bed_depth(bed[X], rise)
    return bed
