"""A truck on a finished arch or ring, by the simulator, which shares no mechanics with the product."""

from functools import cache

import numpy as np
from scipy.spatial import Delaunay

from tests.monitor.arch.simulator import BEAMS, RIGID, Truth, _Model

LORRY = ((-3.6, 0.26), (0.0, 0.37), (1.4, 0.37))  # each axle's place in metres, and its share of the weight


class _Arch(_Model):
    """Only the truck loads it, so its curves are what the truck adds."""

    axles = ()

    def _load(self, phase, new, level):
        x, y = self.points.T
        on_top = np.flatnonzero(y > level - 1e-6)
        crown_m = self.site.arch.geometry.xy(self.site.arch.geometry.crown_s_m)[0]
        load = np.zeros(self.size)
        for from_crown_m, kn_m in self.axles:
            shares = [np.interp(crown_m + from_crown_m, x[on_top], unit) for unit in np.eye(len(on_top))]
            load[self.first_soil + 2 * on_top + 1] -= kn_m * np.array(shares)
        return load


class _Ring(_Arch):
    """The last beam ends on the first node, and the ground reaches a span below the invert."""

    def __init__(self, site):
        super().__init__(site)
        self.beam_dofs[-1, 3:], self.tie_dofs[-1] = self.beam_dofs[0, :3], self.tie_dofs[0]

    @staticmethod
    def mesh(site, shell):
        geometry = site.arch.geometry
        step, half = geometry.length_m / BEAMS, geometry.span_m / 2 + 1
        reach, top = np.cumsum(2 * step * 1.5 ** np.arange(7)), geometry.rise_m + site.cover_m
        middle = np.linspace(-half, half, int(2 * half / step / 1.3))
        levels = np.r_[
            -geometry.span_m * np.array([1, 0.7, 0.45, 0.3]), np.arange(top, -0.2 * geometry.span_m, -1.4 * step)
        ]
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


@cache
def under_truck(site, axles, *, paved=False, softened=False):
    """What these axles add: each is its distance from the crown and its load in kN/m.

    A `paved` road has a stiff top layer. Soil that is `softened` gives way under each axle, as it does near failure.
    """
    model = (_Ring if site.arch.supports == "closed" else _Arch)(site)
    geometry, (x, y) = site.arch.geometry, model.centres.T
    top, model.axles = geometry.rise_m + site.cover_m, axles
    if paved:
        model.patchiness = model.patchiness * np.where(y > top - 0.4, 15, 1)
    for from_crown_m, _ in axles if softened else ():
        away_m = np.hypot(x - geometry.xy(geometry.crown_s_m)[0] - from_crown_m, y - top)
        model.patchiness = model.patchiness * (1 - 0.7 * np.exp(-((away_m / 1.2) ** 2)))
    model.place(0, top, top + 1e-9)
    return Truth(top, top, model.curves())


def five_positions(site, kn_m=100.0, truck=LORRY, shift=0.0):
    """The axles at each of five positions across the span."""
    centres_m = site.arch.geometry.span_m * (np.linspace(-0.35, 0.35, 5) + shift)
    return [tuple((float(centre + place), kn_m * share) for place, share in truck) for centre in centres_m]
