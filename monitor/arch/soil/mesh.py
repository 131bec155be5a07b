"""The soil around a band as quadrilaterals, on rays that run from the shell's nodes out to a box."""

from dataclasses import dataclass

import numpy as np

from monitor.arch.geometry import Geometry
from monitor.arrays import Floats, Ints

REACH = 1.5  # spans, from the shell to the sides and the top of the box; there the soil no longer feels the arch
RAYS = 49
LAYERS = 8  # of elements along each ray


@dataclass(frozen=True, eq=False)
class Mesh:
    """One mesh serves every lift: an element counts as far as the fill has reached it.

    Equations are numbered ray by ray, which keeps the stiffness matrix banded. The first point of each ray lies on
    the shell's node, and the two are tied by the interface.
    """

    s_m: Floats  # of the shell's nodes
    points_m: Floats  # x and y, by ray and by place along it
    quads: Ints  # four corners, anticlockwise, as indices into the flattened points
    shell_dofs: Ints  # ux, uy and rotation of each of the shell's nodes
    soil_dofs: Ints  # ux and uy, shaped as the points
    held: Ints  # the equations of the movements that the ground, the box and the footings prevent
    top_m: float  # fill above this level acts as a surcharge
    feet: Ints  # the shell's nodes that stand on footings
    joined: Ints  # pairs of equations that move as one

    @property
    def equations(self) -> int:
        return self.shell_dofs.size + self.soil_dofs.size


def mesh_around(geometry: Geometry, rays: int, layers: int = LAYERS) -> Mesh:
    """The mesh for an arch on footings. It stands on firm ground at the level of each foot."""
    s_m = np.linspace(0, geometry.length_m, rays)
    start = np.column_stack(geometry.xy(s_m))
    turned = (geometry.slope(0.0) - geometry.slope(s_m)) / sum(geometry.sweeps_rad)
    # Halfway between the shell's normals and an even fan: the rays never cross, and leave no wide gap at a haunch.
    angle = np.pi * (1 - (turned + s_m / s_m[-1]) / 2)
    direction = np.column_stack([np.cos(angle), np.sin(angle)])
    reach_m = REACH * max(geometry.span_m, geometry.rise_m)
    side_m = np.where(direction[:, 0] < 0, start[:, 0].min() - reach_m, start[:, 0].max() + reach_m)
    top_m = geometry.rise_m + reach_m
    to_side = np.abs(side_m - start[:, 0]) / np.abs(direction[:, 0]).clip(1e-9)
    to_top = (top_m - start[:, 1]) / direction[:, 1].clip(1e-9)
    points = start[:, None] + graded(np.minimum(to_side, to_top), s_m[-1], layers)[:, :, None] * direction[:, None]
    dofs = np.arange(rays * (3 + 2 * (layers + 1))).reshape(rays, -1)
    shell, soil = dofs[:, :3], dofs[:, 3:].reshape(points.shape)
    held = np.r_[soil[[0, -1]].ravel(), soil[to_side < to_top, -1, 0], shell[[0, -1], :2].ravel()]
    feet, unjoined = np.array([0, rays - 1]), np.zeros((0, 2), int)
    return Mesh(s_m, points, quads_of(rays, layers), shell, soil, held, top_m, feet, unjoined)


def quads_of(rays: int, layers: int) -> Ints:
    index = np.arange(rays * (layers + 1)).reshape(rays, -1)
    return np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)


def graded(length_m: Floats, band_m: float, layers: int) -> Floats:
    """Distances along each ray. They grow geometrically, from a first layer about as thick as a shell element."""
    near_m = band_m / 60
    return np.asarray(near_m * ((1 + length_m[:, None] / near_m) ** np.linspace(0, 1, layers + 1) - 1))
