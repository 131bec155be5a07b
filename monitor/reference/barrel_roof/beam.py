"""The roof as a continuous beam under a uniform load of 1. Sagging is positive, and moments are in m²."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats


def elastic_support_moments(spans_m: Floats) -> Floats:
    """At every support, the two ends included, by the three-moment equation with one stiffness throughout."""
    left, right = spans_m[:-1], spans_m[1:]
    moments = np.zeros(len(spans_m) + 1)
    if left.size:
        matrix = np.diag(2 * (left + right)) + np.diag(right[:-1], 1) + np.diag(right[:-1], -1)
        moments[1:-1] = np.linalg.solve(matrix, -(left**3 + right**3) / 4)
    return moments


@dataclass(frozen=True)
class Beam:
    spans_m: Floats
    support_moments: Floats

    @property
    def supports_m(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self.spans_m)])

    @property
    def start_shears(self) -> Floats:
        return self.spans_m / 2 + np.diff(self.support_moments) / self.spans_m

    @property
    def span_moments(self) -> Floats:
        """The greatest in each span."""
        peak_m = np.clip(self.start_shears, 0, self.spans_m)
        moments: Floats = self.support_moments[:-1] + peak_m * (self.start_shears - peak_m / 2)
        return moments

    @property
    def reactions(self) -> Floats:
        return np.pad(self.start_shears, (0, 1)) + np.pad(self.spans_m - self.start_shears, (1, 0))

    def diagram(self, points: int) -> tuple[Floats, Floats, Floats]:
        """Place, moment and shear, each as (span, point)."""
        x_m = self.spans_m[:, None] * np.linspace(0, 1, points)
        shear = self.start_shears[:, None]
        moment = self.support_moments[:-1, None] + x_m * (shear - x_m / 2)
        return self.supports_m[:-1, None] + x_m, moment, shear - x_m


def sag(x_m: Floats, curvature: Floats) -> Floats:
    """The movement w with w'' = -curvature that is zero at both ends of each span; arrays are (span, point)."""

    def integral(values: Floats) -> Floats:
        steps = (values[:, 1:] + values[:, :-1]) / 2 * np.diff(x_m)
        return np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))

    free = -integral(integral(curvature))
    return free - free[:, -1:] * np.linspace(0, 1, x_m.shape[1])
