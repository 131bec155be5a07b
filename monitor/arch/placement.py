"""Where a band stands on the site grid, fitted to surveyed points on it. Method: docs/methods.md."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from monitor.arch.geometry import Geometry
from monitor.arch.records import Z_95
from monitor.arrays import Bools, Floats

FEWEST_POINTS = 3
IN_PLANE_M = 0.4  # targets of one band lie within about one corrugation of its plane
ON_SHAPE_M = 0.5  # a prism's bracket and the erection tolerance
BRACKET_SD_M = 0.15  # of the common distance of the prisms from the centre line, before the survey tells more
LEAST_SCATTER_M = 0.02  # no band is built closer to its drawing
_MOST_TRIED = 40  # points whose pairs are tried as the band's plane


@dataclass(frozen=True)
class Placement:
    left_m: Floats  # easting, northing and height of the left foot, or of a ring's left springline
    right_m: Floats
    s_m: Floats  # of each point
    miss_m: Floats  # each point's distance from the fitted shape, after the bracket is allowed for
    bracket_m: float  # how far inside the centre line the points lie, on average
    range_m: float  # half the 95% range of the position, in its worst direction


def fit_placement(geometry: Geometry, grid_m: Floats, leftward: int) -> Placement:
    """Shift the upright shape onto the points, by least squares on their distances from it.

    A survey cannot tell left from right, so `leftward` is the index of a point on the left half.
    """
    if len(grid_m) < FEWEST_POINTS:
        raise ValueError(f"A fit needs {FEWEST_POINTS} or more targets with a position and a height.")
    middle, direction = _plan_line(grid_m)
    along_m = (grid_m[:, :2] - middle) @ direction
    if np.ptp(along_m) < geometry.span_m / 4:
        raise ValueError("The targets are too close together to show where the band is. It needs some on each side.")
    if along_m[leftward] > (along_m.min() + along_m.max()) / 2:
        direction, along_m = -direction, -along_m
    (dx, dy, bracket_m), covariance = _fit_in_plane(geometry, along_m, grid_m[:, 2])
    s_m, offset_m = geometry.locate(along_m + dx, grid_m[:, 2] + dy)
    x, y = geometry.xy(geometry.grid_stations_m)
    left_m, right_m = (np.r_[middle + (x[end] - dx) * direction, y[end] - dy] for end in (0, 1))
    aside_m = (grid_m[:, :2] - middle) @ [-direction[1], direction[0]]
    range_m = Z_95 * math.sqrt(np.linalg.eigvalsh(covariance[:2, :2])[-1])
    return Placement(left_m, right_m, s_m, np.hypot(offset_m + bracket_m, aside_m), float(bracket_m), range_m)


def points_on_band(geometry: Geometry, grid_m: Floats) -> Bools:
    """The largest group of points that lie in one upright plane and on this shape. None, if there are too few."""
    plan_m, tried = grid_m[:, :2], np.unique(np.linspace(0, len(grid_m) - 1, _MOST_TRIED).astype(int))
    groups: set[tuple[int, ...]] = set()
    for first, second in combinations(tried if len(grid_m) else (), 2):
        east, north = step = plan_m[second] - plan_m[first]
        if geometry.span_m / 4 < (apart_m := math.hypot(*step)) < geometry.span_m + 2 * ON_SHAPE_M:
            in_plane = np.abs((plan_m - plan_m[first]) @ [-north, east]) < IN_PLANE_M * apart_m
            near = np.hypot(*(plan_m - plan_m[first] - step / 2).T) < geometry.span_m
            groups.add(tuple(np.flatnonzero(in_plane & near).tolist()))
    best: list[int] = []
    for group in sorted(groups, key=lambda group: (-len(group), group)):
        if len(group) > len(best):
            best = max(best, _on_shape(geometry, grid_m, list(group)), key=len)
    return np.isin(np.arange(len(grid_m)), best)


def off_the_structure_m(geometry: Geometry, targets_m: Floats, others_m: Floats) -> Floats:
    """How far other points lie from the steel, if the band that `targets_m` are on ran on without end."""
    fits = [fit_placement(geometry, targets_m, end) for end in ends_of(targets_m)]
    fit = min(fits, key=lambda fit: float(fit.miss_m.max()))
    x, y = geometry.xy(geometry.grid_stations_m[0])
    direction = (fit.right_m - fit.left_m)[:2] / math.dist(fit.right_m[:2], fit.left_m[:2])
    from_left_m = others_m - fit.left_m
    return np.abs(geometry.locate(x + from_left_m[:, :2] @ direction, y + from_left_m[:, 2])[1])


def ends_of(grid_m: Floats) -> tuple[int, int]:
    """The indices of the two points that lie farthest apart along the band's plane."""
    along_m = grid_m[:, :2] @ _plan_line(grid_m)[1]
    first, last = sorted((int(along_m.argmin()), int(along_m.argmax())))
    return first, last


def _on_shape(geometry: Geometry, grid_m: Floats, group: list[int]) -> list[int]:
    """The group, with its worst point dropped until the rest fit, seen from either side."""
    while len(group) >= FEWEST_POINTS:
        try:
            fits = [fit_placement(geometry, grid_m[group], end) for end in ends_of(grid_m[group])]
        except ValueError:
            break
        fit = min(fits, key=lambda fit: float(fit.miss_m.max()))
        if fit.miss_m.max() <= ON_SHAPE_M:
            return group if abs(fit.bracket_m) <= ON_SHAPE_M else []
        del group[int(fit.miss_m.argmax())]
    return []


def _plan_line(grid_m: Floats) -> tuple[Floats, Floats]:
    """A point and a direction of the straight line that fits best in plan."""
    middle = grid_m[:, :2].mean(axis=0)
    return middle, np.linalg.svd(grid_m[:, :2] - middle, full_matrices=False)[2][0]


def _fit_in_plane(geometry: Geometry, along_m: Floats, height_m: Floats) -> tuple[Floats, Floats]:
    """The shift across and up that takes the points onto the shape, and the bracket; then their covariance."""
    from scipy.optimize import least_squares

    def misses(shift: Floats, start: Floats, scatter_m: float) -> Floats:
        dx, dy, bracket_m = start + shift
        offset_m = geometry.locate(along_m + dx, height_m + dy)[1]
        return np.asarray(np.r_[(offset_m + bracket_m) / scatter_m, bracket_m / BRACKET_SD_M])

    # The highest point may be anywhere on the band, so it is tried at several places.
    top, no_shift = int(height_m.argmax()), np.zeros(3)
    x, y = geometry.xy(np.linspace(0, geometry.length_m, 41))
    starts = np.column_stack([x - along_m[top], y - height_m[top], np.zeros_like(x)])
    start = starts[np.argmin([np.square(misses(no_shift, one, 1.0)).sum() for one in starts])]
    rough = least_squares(misses, no_shift, args=(start, LEAST_SCATTER_M))
    spare = max(len(along_m) - FEWEST_POINTS, 1)
    scatter_m = LEAST_SCATTER_M * max(1.0, math.sqrt(np.square(rough.fun[:-1]).sum() / spare))
    fitted = least_squares(misses, rough.x, args=(start, scatter_m))
    slopes = np.asarray(fitted.jac, float)
    return start + fitted.x, np.linalg.inv(slopes.T @ slopes + 1e-6 * np.eye(3))
