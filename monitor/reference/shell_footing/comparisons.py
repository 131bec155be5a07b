"""What the paper sets beside the shell: its two simplified methods (section 1) and a flat plate (Table 2)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from scipy.optimize import brentq

from monitor.reference.shell_footing.fields import relative_deflection_mm
from monitor.reference.shell_footing.loads import Load, Ramp
from monitor.reference.shell_footing.resolution import resolution
from monitor.reference.shell_footing.shapes import Waves
from monitor.reference.shell_footing.shell import Shell
from monitor.reference.shell_footing.solver import Deflected, deflect

SECTION_FINENESS = 0.25  # enough for deflections, and for forces away from the ends


def strip(shell: Shell, loads: Sequence[Load]) -> Deflected:
    """Method 1: a slice of an endless shell, which is an arch on the soil, under the loads' mean along the length."""
    across = resolution(shell, loads, harmonics=1)
    return deflect(shell, loads, replace(across, waves=Waves.constant(shell.length_m)))


def uniform_pressure(shell: Shell, loads: Sequence[Load], harmonics: int | None) -> Deflected:
    """Method 2: a shell roof under the loads and a uniform pressure ΣP / F from below. Its supports do not move."""
    pressure_kpa = sum(load.force_kn for load in loads) / (shell.width_m * shell.length_m)
    half_length_m, half_width_m = shell.length_m / 2, shell.width_m / 2
    soil = Load(Ramp(-half_length_m, half_length_m, -pressure_kpa, -pressure_kpa), Ramp(-half_width_m, half_width_m))
    return roughly(replace(shell, subgrade_kn_m3=0.0), [*loads, soil], harmonics)


def flat_plate(shell: Shell, loads: Sequence[Load], harmonics: int | None, thickness_m: float) -> Deflected:
    return roughly(replace(shell, curvature_per_m=0.0, thickness_m=thickness_m), loads, harmonics)


def roughly(shell: Shell, loads: Sequence[Load], harmonics: int | None) -> Deflected:
    return deflect(shell, loads, resolution(shell, loads, harmonics, SECTION_FINENESS))


def equal_stiffness_thickness_m(
    shell: Shell, loads: Sequence[Load], harmonics: int | None, deflection_mm: float
) -> float | None:
    """The flat plate with this relative deflection, sought from a quarter of the shell's thickness to its width."""

    @cache
    def excess(log_thickness: float) -> float:
        plate_mm = relative_deflection_mm(flat_plate(shell, loads, harmonics, math.exp(log_thickness)))
        return math.log(max(plate_mm / deflection_mm, 1e-30))

    near = math.log(shell.thickness_m)
    step = math.copysign(math.log(2), excess(near))
    while shell.thickness_m / 3 < math.exp(near) < shell.width_m:
        if excess(near) * excess(near + step) <= 0:
            return math.exp(brentq(excess, near, near + step, xtol=1e-4))
        near += step
    return None
