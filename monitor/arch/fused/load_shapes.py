"""Random smooth loads along the band. A load is a column: pressure at each node, then shear."""

import math
from functools import cache

import numpy as np

from monitor.arch.fused.basis import NODES, Basis
from monitor.arrays import Floats

SHEARING = 0.7  # shear against pressure: about the soil's coefficient of friction


def carried_by_thrust(basis: Basis, thrust_kn_m: Floats) -> Floats:
    """Loads that the shell carries by these thrusts alone: p = T/R, which jumps where the radius does, and t = T'."""
    s, half = basis.s_m, basis.s_m[1] / 2
    curvature = basis.arch.geometry.mean_curvature((s - half).clip(0), (s + half).clip(0, s[-1]))
    return np.vstack([thrust_kn_m * curvature[:, None], np.gradient(thrust_kn_m, s, axis=0)])


@cache
def modes_of(length: float, count: int) -> Floats:
    """The leading modes of a Matérn 3/2 process of unit variance along the band."""
    place = np.linspace(0, 1, NODES)
    apart = math.sqrt(3) * np.abs(place[:, None] - place) / length
    variances, shapes = np.linalg.eigh((1 + apart) * np.exp(-apart))
    # An eigenvector's sign is arbitrary, and weights stored on one machine must mean the same on another.
    return np.asarray(shapes * np.sign(shapes[0]) * np.sqrt(variances.clip(0)))[:, ::-1][:, :count]


def pressure_and_shear(size_kpa: Floats, modes: tuple[float, int], lopsided: float = 1.0) -> Floats:
    shapes = size_kpa[:, None] * modes_of(*modes)
    return np.hstack([symmetric(shapes), lopsided * antisymmetric(shapes)])


def symmetric(shapes: Floats) -> Floats:
    """Modes are even and odd about the middle in turn. A symmetric load has even pressure and odd shear."""
    return np.hstack([as_pressure(shapes[:, ::2]), as_shear(SHEARING * shapes[:, 1::2])])


def antisymmetric(shapes: Floats) -> Floats:
    return np.hstack([as_pressure(shapes[:, 1::2]), as_shear(SHEARING * shapes[:, ::2])])


def as_pressure(shapes: Floats) -> Floats:
    return np.vstack([shapes, np.zeros_like(shapes)])


def as_shear(shapes: Floats) -> Floats:
    return np.vstack([np.zeros_like(shapes), shapes])
