"""The test simulator for a closed ring, which lies in a bed on ground that yields."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay

from tests.monitor.arch.simulator import BEAMS, RIGID, Site, _Model


@dataclass(frozen=True)
class RingSite(Site):
    ground_stiffer: float = 1.0  # the modulus of the ground and the bed, against that of fill at the same depth

    def model(self):
        return _InItsBed(self)


class Closed(_Model):
    """The last beam ends on the first node, and the ground reaches a span below the invert."""

    def __init__(self, site):
        super().__init__(site)
        self.beam_dofs[-1, 3:], self.tie_dofs[-1] = self.beam_dofs[0, :3], self.tie_dofs[0]

    @staticmethod
    def levels_m(site, step_m):
        """Of the rows of points round the ring."""
        geometry = site.arch.geometry
        return np.arange(geometry.rise_m + site.cover_m, -0.2 * geometry.span_m, -1.4 * step_m)

    def mesh(self, site, shell):
        geometry = site.arch.geometry
        step, half = geometry.length_m / BEAMS, geometry.span_m / 2 + 1
        reach = np.cumsum(2 * step * 1.5 ** np.arange(7))
        middle = np.linspace(-half, half, int(2 * half / step / 1.3))
        levels = np.r_[-geometry.span_m * np.array([1, 0.7, 0.45, 0.3]), self.levels_m(site, step)]
        x, y = np.meshgrid(np.r_[-half - reach, middle, half + reach], levels)
        outside = geometry.locate(x, y)[1] > 0.4 * step
        points = np.vstack([shell, np.column_stack([x[outside], y[outside]])])
        used = np.delete(np.arange(len(points)), BEAMS)
        triangles = used[Delaunay(points[used]).simplices]
        return points, triangles[(triangles > BEAMS).any(axis=1)]

    def _supports(self, phase):
        springs, (x, y) = np.zeros(self.size), self.points.T
        soil = springs[self.first_soil :].reshape(-1, 2)
        soil[y == y.min()] = soil[BEAMS] = springs[3 * BEAMS : 3 * BEAMS + 3] = RIGID
        soil[(x == x.min()) | (x == x.max()), 0] = RIGID
        return springs, np.zeros(self.size)

    def curves(self):
        self.u[3 * BEAMS : 3 * BEAMS + 3] = self.u[:3]
        return super().curves()


class _InItsBed(Closed):
    """The ground and the bed are there before the first lift, so their weight moves nothing."""

    def __init__(self, site):
        super().__init__(site)
        self.placed = self.centres[:, 1] < site.bed_m
        self.patchiness = self.patchiness * np.where(self.placed, site.ground_stiffer, 1)

    @staticmethod
    def levels_m(site, step_m):
        """A row lies on the surface of every lift."""
        geometry = site.arch.geometry
        top = geometry.rise_m + site.cover_m
        rows = site.lifts * int(np.ceil((top - site.bed_m) / site.lifts / step_m / 1.5))
        below = np.arange(site.bed_m, -0.2 * geometry.span_m, -1.4 * step_m)[1:]
        return np.r_[below, np.linspace(site.bed_m, top, rows + 1)]
