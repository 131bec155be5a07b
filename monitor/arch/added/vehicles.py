"""What may be standing on the fill, as loads on the points of its surface.

A plane model sees the load per metre of width at the band. How much of an axle that is depends on how the load spreads
along the structure, which the model does not know. So the readings find the size, and declared axles give the shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.arch.records import Axle
from monitor.arrays import Floats

# The usual test loads: each axle's place along the vehicle in metres, and its share of the weight.
_LORRIES = (
    {-4.0: 0.35, 0.0: 0.65},
    {-3.9: 0.25, 0.0: 0.375, 1.35: 0.375},
    {-4.4: 0.2, -2.6: 0.2, 0.0: 0.3, 1.35: 0.3},
    {-9.0: 0.17, -5.4: 0.26, 0.0: 0.19, 1.3: 0.19, 2.6: 0.19},
)
_SAME_BOTH_WAYS = (
    {0.0: 1.0},  # one axle, or ballast
    dict.fromkeys((0.0, 1.35), 1 / 2),  # a tandem
    dict.fromkeys((0.0, 3.0), 1 / 2),  # a loader or a roller
    dict.fromkeys((0.0, 1.0, 2.0, 3.0), 1 / 4),  # tracks, or a bogie
    dict.fromkeys((0.0, 1.35, 4.5, 5.85), 1 / 4),  # two lorries back to back
    dict.fromkeys((0.0, 2.0, 4.0, 6.0, 8.0, 10.0), 1 / 6),  # a locomotive
)
USUAL = (*_SAME_BOTH_WAYS, *_LORRIES, *({-place: share for place, share in one.items()} for one in _LORRIES))
SIZE_STEP = 1.5  # between the sizes that are tried; each stands for those within SIZE_SD of it
SIZE_SD = 0.2
SIZES_KN_M = np.r_[0.0, 4.0 * SIZE_STEP ** np.arange(15)]  # all axles together, up to a locomotive on thin cover
USUAL_KN_M, USUAL_LOG_SD = 100.0, 1.2  # with no axles declared
# How far the axles may stand from their declared place, with the chance of each: a driver stops near a mark.
OFF_THE_MARK_M = {0.0: 0.3, 0.1: 0.2, 0.2: 0.09, 0.35: 0.04, 0.55: 0.015, 0.8: 0.005}
AXLE_WIDTH_M, SPREAD = (
    2.5,
    1.15,
)  # an axle acts on its own width and so many times the cover (AASHTO's live-load spread)
WIDTH_LOG_SD = 0.7  # of that width: the vehicle may stand beside the band, and the shell spreads load too


@dataclass(frozen=True, eq=False)
class Fleet:
    """Vehicles at each of their possible stands."""

    shapes: Floats  # the share of the load on each point of the surface, by point, vehicle and stand
    log_prior: Floats  # of each stand
    scale: float = 1.0  # on the sizes, for a declared load that is heavier or lighter than those of the other positions


def usual_fleet(from_crown_m: Floats) -> Fleet:
    """Each usual vehicle with its centre of gravity on each point of the surface. Points are densest over the shell."""
    shapes = []
    for vehicle in USUAL:
        places_m, shares = np.array(list(vehicle)), np.array(list(vehicle.values()))
        shapes.append(_on_points(from_crown_m, from_crown_m[:, None] + places_m - places_m @ shares, shares))
    return Fleet(np.stack(shapes, axis=1), np.full(len(from_crown_m), -np.log(len(from_crown_m))))


def declared_fleet(from_crown_m: Floats, axles: Sequence[Axle], usual_kn: float) -> Fleet:
    """The declared axles, at and beside their declared place. `usual_kn` is the mean weight in the whole test."""
    loads_kn, places_m = np.array([(axle.load_kn, axle.from_crown_m) for axle in axles]).T
    offsets = {side * offset_m: chance for offset_m, chance in OFF_THE_MARK_M.items() for side in (1, -1)}
    shapes = _on_points(from_crown_m, np.array(list(offsets))[:, None] + places_m, loads_kn / max(loads_kn.sum(), 1e-9))
    return Fleet(shapes[:, None], np.log(list(offsets.values())), float(loads_kn.sum()) / usual_kn)


def log_prior_of_sizes(declared_kn: float, cover_m: float) -> Floats:
    """Of each of `SIZES_KN_M`. `declared_kn` is zero if no axles are declared."""
    middle_kn_m, log_sd = USUAL_KN_M, USUAL_LOG_SD
    if declared_kn:
        middle_kn_m, log_sd = declared_kn / (AXLE_WIDTH_M + SPREAD * max(cover_m, 0)), WIDTH_LOG_SD
    away = np.log(SIZES_KN_M.clip(1) / middle_kn_m) / log_sd
    return _normalised(np.maximum(-(away**2) / 2, -4.0))  # no size is ruled out


def _on_points(points_m: Floats, places_m: Floats, shares: Floats) -> Floats:
    """Each axle shared between the two nearest points. One beyond the last point is too far away to be felt."""
    return np.array([np.interp(places_m, points_m, unit, left=0, right=0) @ shares for unit in np.eye(len(points_m))])


def _normalised(log_weights: Floats) -> Floats:
    return np.asarray(log_weights - np.log(np.exp(log_weights).sum()))
