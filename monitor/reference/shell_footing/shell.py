"""Donnell's shallow cylindrical shell (SGI eq. 1 and 6, with Poisson's ratio restored), in kN and m.

u runs along, v across and w downward. For one wave, u = U(y) cos, v = V(y) sin and w = W(y) sin.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from monitor.arrays import Floats
from monitor.reference.shell_footing.case import Edges, Footing
from monitor.reference.shell_footing.shapes import Splines

U, V, W = range(3)


class Term(NamedTuple):
    """Part of a strain: factor x λ^power x a derivative across of U, V or W."""

    strain: int  # stretch along, across and in shear; then curvature along, across and (doubled) in twist
    displacement: int
    derivative: int
    power: int
    factor: float


@dataclass(frozen=True)
class Shell:
    width_m: float
    length_m: float
    curvature_per_m: float  # positive when it bulges into the soil
    thickness_m: float
    modulus_kpa: float
    poisson_ratio: float
    subgrade_kn_m3: float
    edges: Edges

    @classmethod
    def of(cls, case: Footing) -> "Shell":
        return cls(
            case.width_m,
            case.length_m,
            (1 if case.bulge == "down" else -1) / case.radius_m,
            case.thickness_m,
            case.youngs_modulus_gpa * 1e6,
            case.poisson_ratio,
            case.subgrade_modulus_mn_m3 * 1e3,
            case.edges,
        )

    @property
    def bending_stiffness_knm(self) -> float:
        return self.modulus_kpa * self.thickness_m**3 / (12 * (1 - self.poisson_ratio**2))

    @property
    def bending_length_m(self) -> float:
        """The shortest distance over which bending dies away: on the soil and the arch action, or between supports."""
        support_kn_m3 = self.subgrade_kn_m3 + self.modulus_kpa * self.thickness_m * self.curvature_per_m**2
        decay_per_m: float = (support_kn_m3 / (4 * self.bending_stiffness_knm)) ** 0.25
        return 1 / max(decay_per_m, np.pi / self.width_m, np.pi / self.length_m)

    @property
    def elasticity(self) -> Floats:
        """Three membrane forces and three moments from the six strains."""
        nu = self.poisson_ratio
        plane_stress = np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
        stiffnesses = self.bending_stiffness_knm * np.diag([12 / self.thickness_m**2, 1])
        return np.asarray(np.kron(stiffnesses, plane_stress), dtype=float)

    @property
    def strain_terms(self) -> tuple[Term, ...]:
        return (
            Term(0, U, 0, 1, -1.0),  # ∂u/∂x
            Term(1, V, 1, 0, 1.0),  # ∂v/∂y + w/R
            Term(1, W, 0, 0, self.curvature_per_m),
            Term(2, U, 1, 0, 1.0),  # ∂u/∂y + ∂v/∂x
            Term(2, V, 0, 1, 1.0),
            Term(3, W, 0, 2, 1.0),  # -∂²w/∂x²
            Term(4, W, 2, 0, -1.0),  # -∂²w/∂y²
            Term(5, W, 1, 1, -2.0),  # -2 ∂²w/∂x∂y
        )


def stiffness(shell: Shell, splines: Splines) -> Floats:
    """Five matrices that add up, times λ⁰ to λ⁴, to one wave's stiffness. Unknowns go spline by spline: U, V, W."""
    integrals, elasticity = splines.products(), shell.elasticity
    matrices = np.zeros((5, 3 * splines.count, 3 * splines.count))
    for a, b in product(shell.strain_terms, repeat=2):
        if weight := a.factor * elasticity[a.strain, b.strain] * b.factor:
            block = matrices[a.power + b.power, a.displacement :: 3, b.displacement :: 3]
            block += weight * integrals[a.derivative][b.derivative]
    matrices[0, W::3, W::3] += shell.subgrade_kn_m3 * integrals[0][0]
    return matrices
