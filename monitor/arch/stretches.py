"""A section that changes along the band: a thicker plate, or stiffening ribs."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from monitor.arch.section import Section
from monitor.arrays import Floats

SAMPLES = 16  # of the section along one element, which may hold the end of a stretch


class Stretch(NamedTuple):
    from_s_m: float
    to_s_m: float
    section: Section


class Stiffness(NamedTuple):
    """Of pieces of the band, each about its own neutral axis."""

    axial_kn_m: Floats
    bending_knm2_m: Floats
    axis_m: Floats  # outward from the centre line of the plate


def section_at(usual: Section, stretches: Sequence[Stretch], s_m: ArrayLike) -> Section:
    """The section at these places. Where it changes along the band, each of its values is shaped as they are."""
    if not stretches:
        return usual
    s, chosen = np.asarray(s_m, float), np.zeros(np.shape(s_m), int)
    for number, stretch in enumerate(stretches, 1):
        chosen[(stretch.from_s_m <= s) & (s <= stretch.to_s_m)] = number
    sections = [usual, *(stretch.section for stretch in stretches)]
    values = np.array([astuple(replace(one, plastic_modulus_mm3_per_mm=one.z_mm3_per_mm)) for one in sections])
    return Section(*values.T[:, chosen])


def stiffness_between(usual: Section, stretches: Sequence[Stretch], start_m: Floats, end_m: Floats) -> Stiffness:
    """That of even pieces which stretch and bend as much as the real ones do."""
    s_m = start_m[:, None] + np.outer(end_m - start_m, np.arange(SAMPLES) + 0.5) / SAMPLES
    section, one = section_at(usual, stretches, s_m), np.ones_like(s_m)
    bending = 1 / np.mean(one / section.bending_stiffness_knm2_m, axis=1)
    axis_m = bending * np.mean(one * section.axis_mm / 1e3 / section.bending_stiffness_knm2_m, axis=1)
    return Stiffness(1 / np.mean(one / section.axial_stiffness_kn_m, axis=1), bending, axis_m)
