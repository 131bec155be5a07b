"""How many waves and splines a case needs, judged from its bending length and its smallest load."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from monitor.reference.shell_footing.loads import Load, Ramp
from monitor.reference.shell_footing.shapes import Splines, Waves, graded_mesh
from monitor.reference.shell_footing.shell import Shell

WAVES_PER_BENDING_LENGTH = 20
WAVES_PER_PATCH = 8
MOST_INTERVALS = 80
MOST_UNKNOWNS = 80_000  # waves x splines, which bounds the time and the memory


@dataclass(frozen=True)
class Resolution:
    waves: Waves
    splines: Splines
    truncated: bool = False  # the case fixes the number of waves
    too_coarse: bool = False  # the limits above left less than a third of the waves or intervals wanted


def resolution(shell: Shell, loads: Sequence[Load], harmonics: int | None, fineness: float = 1.0) -> Resolution:
    """A `fineness` of 1 resolves shear forces. Deflections need far less."""
    bending_m = shell.bending_length_m
    mesh = partial(
        graded_mesh, shell.width_m, _details_across(shell, loads, fineness), shell.width_m / (6 + 10 * fineness)
    )
    splines = Splines(mesh(MOST_INTERVALS))
    too_coarse = len(mesh(4 * MOST_INTERVALS)) > 3 * MOST_INTERVALS
    if harmonics is not None:
        return Resolution(Waves.sines(shell.length_m, 2 * harmonics - 1), splines, True, too_coarse)
    shortest_m = max(min((load.along.length_m for load in loads), default=shell.length_m), _least_patch_m(shell))
    wanted = fineness * shell.length_m * max(WAVES_PER_BENDING_LENGTH / bending_m, WAVES_PER_PATCH / shortest_m)
    count = int(np.clip(wanted, 40, max(fineness, 0.2) * MOST_UNKNOWNS / splines.count))
    return Resolution(Waves.sines(shell.length_m, count), splines, False, too_coarse or wanted > 3 * count)


def _details_across(shell: Shell, loads: Sequence[Load], fineness: float) -> list[tuple[float, float]]:
    """The edges of the footing and of each patch, with the interval wanted there."""
    details = {(side * shell.width_m / 2, shell.bending_length_m / (12 * fineness)) for side in (-1, 1)}
    for patch in (load.across for load in loads if isinstance(load.across, Ramp)):
        interval_m = min(max(patch.length_m, _least_patch_m(shell)), shell.bending_length_m) / (8 * fineness)
        details |= {(patch.from_m, interval_m), (patch.to_m, interval_m)}
    return sorted(details)


def _least_patch_m(shell: Shell) -> float:
    """Thin-shell theory says nothing of detail finer than the thickness, so none is sought."""
    return max(shell.thickness_m, shell.bending_length_m / 50)
