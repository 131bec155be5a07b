"""The stress characteristics of a Mohr-Coulomb soil (Naumkina et al. 2016, eq. 1-3).

Lengths are in widths of the bed: x from its axis, z downward from its edges. Compression is positive. A node is
(x, z, p, α): p is the mean stress in kPa, and α the angle from the vertical to the major stress. The paper's reduced
stress p + c cot φ is avoided, because it is infinite when there is no friction.

A plus line runs at α + μ to the vertical and a minus line at α - μ.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from monitor.arrays import Floats

X, Z, P, ALPHA = range(4)
EDGE = 0.5


@dataclass(frozen=True)
class Soil:
    friction_rad: float
    cohesion_kpa: float
    weight_kpa: float  # unit weight times the width of the bed
    surcharge_kpa: float

    @cached_property
    def tan(self) -> float:
        return math.tan(self.friction_rad)

    @cached_property
    def mu(self) -> float:
        """The angle between the major stress and a slip line."""
        return math.pi / 4 - self.friction_rad / 2


def bed_depth(x: Floats, rise: float) -> Floats:
    """The parabola z = 4h x² - h. The paper's a = 4h/b lacks a power of b."""
    return rise * (4 * x**2 - 1)


def strength_kpa(mean_kpa: Floats, soil: Soil) -> Floats:
    """The radius of Mohr's circle at yield, over cos φ (eq. 1)."""
    return mean_kpa * soil.tan + soil.cohesion_kpa


def stresses_kpa(nodes: Floats, soil: Soil) -> tuple[Floats, Floats, Floats]:
    """Horizontal, vertical and shear stress (eq. 3)."""
    radius = strength_kpa(nodes[P], soil) * math.cos(soil.friction_rad)
    deviator = radius * np.cos(2 * nodes[ALPHA])
    return nodes[P] - deviator, nodes[P] + deviator, radius * np.sin(2 * nodes[ALPHA])


def distances(line: Floats) -> Floats:
    """How far along a line each of its points is. A gap in the line adds nothing."""
    return np.concatenate([[0.0], np.nancumsum(np.hypot(np.diff(line[X]), np.diff(line[Z])))])


def vertical_force(line: Floats, soil: Soil) -> float:
    """The downward force across a line that runs from the edge toward the axis, in kPa times widths."""
    _, vertical, shear = stresses_kpa(line, soil)
    return float(np.trapezoid(shear, line[Z]) - np.trapezoid(vertical, line[X]))


def advance(start: Floats, x: Floats, z: Floats, alpha: Floats, sign: int, soil: Soil) -> Floats:
    """The mean stress at the end of a step along a plus (1) or minus (-1) line (eq. 2).

    The turn is integrated exactly, so a weightless soil has no error from the size of the step.
    """
    turn = sign * (start[ALPHA] - alpha)
    half = np.tanh(soil.tan * turn) / soil.tan if soil.tan else turn
    weight = soil.weight_kpa * (z - start[Z] - sign * soil.tan * (x - start[X]))
    mean: Floats = start[P] + (2 * half * strength_kpa(start[P], soil) + weight) / (1 - half * soil.tan)
    return mean


def meet(on_plus: Floats, on_minus: Floats, soil: Soil) -> Floats:
    """The nodes where the plus lines through `on_plus` meet the minus lines through `on_minus`."""
    dx, dz = on_minus[X] - on_plus[X], on_minus[Z] - on_plus[Z]

    def trial(alpha: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        plus, minus = (on_plus[ALPHA] + alpha) / 2 + soil.mu, (on_minus[ALPHA] + alpha) / 2 - soil.mu
        length = (dx * np.cos(minus) - dz * np.sin(minus)) / np.sin(plus - minus)
        x, z = on_plus[X] + length * np.sin(plus), on_plus[Z] + length * np.cos(plus)
        mean = advance(on_plus, x, z, alpha, 1, soil)
        return x, z, mean, mean - advance(on_minus, x, z, alpha, -1, soil)

    # The secant method on α, begun with the slope that a weightless soil would have.
    alpha = (on_plus[ALPHA] + on_minus[ALPHA]) / 2
    slope = -2 * strength_kpa(on_plus[P] + on_minus[P], soil) - 2 * soil.cohesion_kpa
    x, z, mean, gap = trial(alpha)
    for _ in range(3):
        step = -gap / slope
        alpha, before = alpha + step, gap
        x, z, mean, gap = trial(alpha)
        slope = np.where(np.abs(step) > 1e-9, (gap - before) / step, slope)
    return np.array([x, z, mean, alpha])


def first_crossings(lines: Floats, gap: Floats) -> Floats:
    """For each line (node, line, step), the node where `gap` falls to zero; NaN unless it starts above and does."""
    line, step = np.arange(len(gap)), np.maximum((gap <= 0).argmax(axis=1) - 1, 0)
    before, after = gap[line, step], gap[line, step + 1]
    share = np.where((before > 0) & (after <= 0), before / (before - after), np.nan)
    found: Floats = lines[:, line, step] * (1 - share) + lines[:, line, step + 1] * share
    return found
