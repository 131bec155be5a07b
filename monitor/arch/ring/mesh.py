"""The soil model's mesh round a closed ring: fill beside and above it, and the ground under it."""

import numpy as np

from monitor.arch.geometry import Geometry
from monitor.arch.soil.mesh import LAYERS, REACH, Mesh, graded, quads_of
from monitor.arrays import Ints

RAYS = 73  # one for each node that the estimate has: the tight corners of a pipe-arch need them
GROUND = 0.75  # spans, from the invert down to firm ground. Deeper ground settles under ring and fill alike


def mesh_round(geometry: Geometry, reach: float = REACH, ground: float = GROUND, rays: int = RAYS) -> Mesh:
    """The first ray and the last both run down from the invert, and are joined."""
    layers = LAYERS
    s_m = np.linspace(0, geometry.length_m, rays)
    start = np.column_stack(geometry.xy(s_m))
    # Halfway between the shell's normals and an even fan, as for an arch.
    angle = (geometry.slope(s_m) + np.pi * (1 - 2 * s_m / s_m[-1])) / 2
    direction = np.column_stack([-np.sin(angle), np.cos(angle)])
    size_m = max(geometry.span_m, geometry.rise_m)
    low = np.array([start[:, 0].min() - reach * size_m, -ground * size_m])
    high = np.array([start[:, 0].max(), geometry.rise_m]) + reach * size_m
    to_side, to_level = (np.abs(np.where(direction < 0, low, high) - start) / np.abs(direction).clip(1e-9)).T
    along = graded(np.minimum(to_side, to_level), s_m[-1] * 2 / 3, layers)
    points = start[:, None] + along[:, :, None] * direction[:, None]
    dofs = np.arange(rays * (3 + 2 * (layers + 1))).reshape(rays, -1)[_from_both_sides(rays)]
    shell, soil = dofs[:, :3], dofs[:, 3:].reshape(points.shape)
    on_ground = (to_level <= to_side) & (direction[:, 1] < 0)
    held = np.r_[soil[on_ground, -1].ravel(), soil[to_side < to_level, -1, 0]]
    no_feet = np.zeros(0, int)
    return Mesh(s_m, points, quads_of(rays, layers), shell, soil, held, float(high[1]), no_feet, dofs[[0, -1]].T)


def _from_both_sides(rays: int) -> Ints:
    """Each ray's place among the equations. Left and right take turns, so that the matrix of a loop stays banded."""
    ray = np.arange(rays)
    return np.minimum(2 * ray, 2 * (rays - 1 - ray) + 1)
