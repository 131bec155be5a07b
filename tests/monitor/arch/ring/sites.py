"""Simulated closed rings of several shapes, on soft and on firm ground."""

import numpy as np

from monitor.arch.ring import Ring, RingGeometry
from monitor.arch.section import Section
from tests.monitor.arch.ring.simulator import RingSite
from tests.monitor.arch.sites import DEEP, SHALLOW

MEDIUM = Section(55, 6, 7.1, 2760, 205, 235)


def round_pipe(diameter_m, section):
    return Ring(RingGeometry.closing([diameter_m / 2], [360]), section, "closed")


def ellipse(span_m, rise_m, section):
    return Ring(RingGeometry.ellipse(span_m, rise_m), section, "closed")


def pipe_arch(top_m, corner_m, top_deg, bottom_deg, section):
    """The radius of the bottom is the one that closes the ring."""
    top, bottom = np.radians([top_deg, bottom_deg]) / 2
    bottom_m, corner_deg = corner_m + (top_m - corner_m) * np.sin(top) / np.sin(bottom), 180 - np.degrees(top + bottom)
    sweeps_deg = [bottom_deg / 2, corner_deg, top_deg, corner_deg, bottom_deg / 2]
    return Ring(RingGeometry.closing([bottom_m, corner_m, top_m, corner_m, bottom_m], sweeps_deg), section, "closed")


RINGS = {
    "Pipe, 3.6 m": RingSite(round_pipe(3.6, SHALLOW), 4, 14, modulus_mpa=25, bed_m=0.25),
    "Pipe, 10 m": RingSite(
        round_pipe(10, DEEP), 3, 18, modulus_mpa=50, finite_rotations=True, bed_m=0.7, ground_stiffer=3
    ),
    "Wide ellipse, 9 m": RingSite(ellipse(9, 6, DEEP), 2.5, 15, modulus_mpa=45, slip=True, bed_m=0.4, ground_stiffer=2),
    "Tall ellipse, 4.5 m": RingSite(ellipse(4.5, 5.5, MEDIUM), 6, 16, modulus_mpa=35, bed_m=0.3, ground_stiffer=0.6),
    "Pipe-arch, 5 m": RingSite(pipe_arch(2.5, 0.8, 160, 30, SHALLOW), 2.5, 12, bed_m=0.25, ground_stiffer=4),
    "Underpass, 6.2 m": RingSite(
        pipe_arch(3.1, 1.3, 200, 44, MEDIUM),
        3,
        14,
        modulus_mpa=20,
        slip=True,
        right_lags_m=0.3,
        bed_m=0.3,
        ground_stiffer=1.5,
    ),
}
