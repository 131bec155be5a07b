"""The closed formulas of Johansen's beam method (Martínez and Echeverría 2019), in any consistent units.

On an arc of radius r, α is the slope at the edge and φ the angle from the edge. p is the vertical load per area of
shell, and t the change of the shear flow per length of roof. A positive moment puts the inside face in tension.
"""

import math

import numpy as np

from monitor.arrays import Floats

POISSON = 0.2


def membrane_reaction(p: float, r: float, alpha: float) -> float:
    """The force along the tangent at a propped edge (eq. 1)."""
    return p * r * math.cos(alpha)


def reaction_moment(phi: Floats, r: float, along: float, inward: float) -> Floats:
    """The transverse moment from an edge force with parts along the tangent and toward the centre (eq. 10)."""
    moment: Floats = r * (along * (1 - np.cos(phi)) - inward * np.sin(phi))
    return moment


def arc_moment(phi: Floats, r: float, alpha: float, p: float, t: float, along: float, inward: float) -> Floats:
    """The transverse moment from the shear flow, the load and the edge force (eq. 8-12)."""
    from_shear = t * r**2 * (phi - np.sin(phi))
    from_load = p * r**2 * (math.cos(alpha) - np.cos(alpha - phi) + phi * np.sin(alpha - phi))
    return from_shear + from_load + reaction_moment(phi, r, along, inward)


def arc_moment_series(phi: Floats, r: float, alpha: float, p: float, t: float, along: float, inward: float) -> Floats:
    """Eq. 13, which assumes the membrane reaction, plus eq. 10 for whatever the edge force differs from that."""
    from_shear = t * (phi**3 / 6 - phi**5 / 120)
    from_load = p * (phi**4 / 12 * math.cos(alpha) - (phi**3 / 3 - phi**5 / 30) * math.sin(alpha))
    return r**2 * (from_shear + from_load) + reaction_moment(phi, r, along - membrane_reaction(p, r, alpha), inward)


def axial_buckling_stress(modulus: float, thickness: float, r: float) -> float:
    """0.2 E h / r: about a third of a perfect cylinder's classical stress, to allow for imperfections."""
    return 0.2 * modulus * thickness / r


def radial_buckling_pressure(modulus: float, thickness: float, r: float, span: float) -> float:
    """The radial pressure that buckles the shell.

    Of a whole cylinder held round at both ends, from Donnell's equations; a very long one buckles as a ring.
    """
    held = 0.855 / math.pow(1 - POISSON**2, 0.75) * math.pow(thickness / r, 2.5) * r / span
    ring = (thickness / r) ** 3 / (4 * (1 - POISSON**2))
    return modulus * max(held, ring)


def buckling_use(stress: float, p: float, modulus: float, thickness: float, r: float, span: float) -> float:
    """The share of the buckling load that is used, with the two causes added as Dunkerley does."""
    axial = stress / axial_buckling_stress(modulus, thickness, r)
    return axial + p / radial_buckling_pressure(modulus, thickness, r, span)
