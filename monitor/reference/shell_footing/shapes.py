"""The shapes that a displacement is built from: waves along the footing, and splines across it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import BSpline
from scipy.special import spherical_jn

from monitor.arrays import Floats
from monitor.reference.shell_footing.loads import Line, Ramp

DEGREE = 5  # shear forces are third derivatives, and still come out smooth
GROWTH = 0.25  # a mesh interval grows by this share of its distance from the nearest detail
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(DEGREE + 1)


@dataclass(frozen=True)
class Waves:
    """sin(λx + φ) for each wave number λ."""

    numbers_per_m: Floats
    phases_rad: Floats
    square_m: float  # the integral of each one's square over the length

    @classmethod
    def sines(cls, length_m: float, count: int) -> "Waves":
        """Whole half-waves between the ends. The odd ones are the paper's cosines (eq. 12), up to sign."""
        halves = np.arange(1.0, count + 1)
        return cls(halves * np.pi / length_m, halves * np.pi / 2, length_m / 2)

    @classmethod
    def constant(cls, length_m: float) -> "Waves":
        return cls(np.zeros(1), np.full(1, np.pi / 2), length_m)

    def angles(self, x_m: Floats) -> Floats:
        return np.outer(x_m, self.numbers_per_m) + self.phases_rad

    def work(self, ramp: Ramp) -> Floats:
        """The integral of the ramp times each wave. Bessel's functions keep it exact for short ramps and λ = 0."""
        middle, half = self.numbers_per_m * ramp.middle_m + self.phases_rad, self.numbers_per_m * ramp.length_m / 2
        work: Floats = ramp.total * np.sin(middle) * np.sinc(half / np.pi)
        if ramp.last != ramp.first:
            work += (ramp.last - ramp.first) * ramp.length_m / 2 * np.cos(middle) * spherical_jn(1, half)
        return work


class Splines:
    """B-splines on a mesh. Only the first has a value at the left edge, and only the first two a slope."""

    def __init__(self, mesh_m: Floats) -> None:
        knots = np.pad(mesh_m, DEGREE, mode="edge")
        self.mesh_m = mesh_m
        self.count = len(knots) - DEGREE - 1
        self._splines = BSpline(knots, np.eye(self.count), DEGREE)
        # With these as coefficients the splines add up to y itself.
        self.centres_m: Floats = np.convolve(knots[1:-1], np.full(DEGREE, 1 / DEGREE), "valid")

    def at(self, y_m: Floats, derivative: int = 0) -> Floats:
        """One row a place, one column a spline."""
        return np.asarray(self._splines(y_m, derivative), dtype=float)

    def products(self) -> list[list[Floats]]:
        """[a][b] holds the integrals of one spline's a-th derivative times another's b-th."""
        y_m, weights = _quadrature(self.mesh_m)
        values = [self.at(y_m, derivative) for derivative in range(3)]
        return [[(left.T * weights) @ right for right in values] for left in values]

    def work(self, action: Ramp | Line) -> Floats:
        """The work of the action on each spline."""
        if isinstance(action, Line):
            sign = -np.sign(action.y_m) if action.is_moment else 1.0
            return np.asarray(sign * self.at(np.array([action.y_m]), int(action.is_moment))[0])
        y_m, weights = _quadrature(np.unique(self.mesh_m.clip(action.from_m, action.to_m)))
        return (weights * np.interp(y_m, (action.from_m, action.to_m), (action.first, action.last))) @ self.at(y_m)


def graded_mesh(side_m: float, details_m: Sequence[tuple[float, float]], widest_m: float, most: int) -> Floats:
    """Points from -side/2 to side/2, in at most `most` intervals. Each detail is a place and the interval there."""
    places_m, wanted_m = np.array(details_m).T
    reach = np.geomspace(side_m * 1e-6, side_m, 40)
    samples = np.append(places_m[:, None] + np.concatenate([-reach, [0], reach]), side_m * np.linspace(-0.5, 0.5, 201))
    at_m = np.unique(samples.clip(-side_m / 2, side_m / 2))
    intervals_m = np.full_like(at_m, widest_m)
    np.minimum.at(intervals_m, np.searchsorted(at_m, places_m), wanted_m)
    for way in (1, -1):  # each detail's interval grows to its right, then to its left
        grown = GROWTH * way * at_m
        intervals_m = grown + np.minimum.accumulate((intervals_m - grown)[::way])[::way]
    passed = cumulative_trapezoid(1 / intervals_m, at_m, initial=0)
    count = min(int(np.ceil(passed[-1])), most)
    return np.asarray(np.interp(np.linspace(0, passed[-1], count + 1), passed, at_m))


def _quadrature(mesh_m: Floats) -> tuple[Floats, Floats]:
    halves = np.diff(mesh_m)[:, None] / 2
    return (mesh_m[:-1, None] + halves * (1 + _GAUSS_POINTS)).ravel(), (halves * _GAUSS_WEIGHTS).ravel()
