"""A truck on a finished arch or ring, by the simulator, which shares no mechanics with the product."""

from functools import cache

import numpy as np

from tests.monitor.arch.ring.simulator import Closed
from tests.monitor.arch.simulator import Truth, _Model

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


class _Ring(Closed, _Arch):
    """A closed ring that only the truck loads."""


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
