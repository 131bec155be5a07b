"""Settlement as a rigid plane plus a deflection that vanishes on the supports (SGI eq. 8-10), by Ritz's method."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import solveh_banded

from monitor.arrays import Bools, Floats
from monitor.errors import InputError
from monitor.reference.shell_footing.loads import Line, Load, Ramp
from monitor.reference.shell_footing.resolution import Resolution
from monitor.reference.shell_footing.shapes import DEGREE, Splines, Waves
from monitor.reference.shell_footing.shell import Shell, U, V, W, stiffness

WAVES_AT_ONCE = 64  # few enough to stay in the processor's cache


@dataclass(frozen=True)
class Deflected:
    shell: Shell
    waves: Waves
    splines: Splines
    plane: Floats  # w* of eq. 9: the settlement in the middle (m), its slope along, and its slope across
    amplitudes_m: Floats  # by wave, spline, and U, V or W


def deflect(shell: Shell, loads: Sequence[Load], resolution: Resolution) -> Deflected:
    """The waves are independent but for the plane, so each is solved alone and the plane's three equations last."""
    waves, splines = resolution.waves, resolution.splines
    on_waves, on_plane = _load_work(loads, resolution)
    along, across = _whole(shell.length_m), _whole(shell.width_m)
    soil = np.stack(
        [np.outer(waves.work(along[i]), splines.work(across[j])) for i, j in ((0, 0), (1, 0), (0, 1))], axis=-1
    )
    soil *= shell.subgrade_kn_m3
    responses = _responses(shell, resolution, np.concatenate([on_waves[..., None], soil], axis=-1))
    plane = np.zeros(3)
    if shell.subgrade_kn_m3:
        relief = soil.reshape(-1, 3).T @ responses[:, :, W].reshape(-1, 4)
        plan = shell.width_m * shell.length_m * np.diag([1, shell.length_m**2 / 12, shell.width_m**2 / 12])
        plane[:] = np.linalg.solve(shell.subgrade_kn_m3 * plan - relief[:, 1:], on_plane - relief[:, 0])  # eq. 10
    return Deflected(shell, waves, splines, plane, responses @ np.concatenate([[1.0], -plane]))


def _whole(side_m: float) -> tuple[Ramp, Ramp]:
    """1 and the coordinate, over a whole side."""
    return Ramp(-side_m / 2, side_m / 2), Ramp(-side_m / 2, side_m / 2, -side_m / 2, side_m / 2)


def _load_work(loads: Sequence[Load], resolution: Resolution) -> tuple[Floats, Floats]:
    """The loads' work on each wave and spline, and on the three movements of the plane."""
    waves, splines = resolution.waves, resolution.splines
    count = len(waves.numbers_per_m)
    # An edge's moment and shear follow the series of its line load term for term, and would overshoot at each step
    # in the load. A Gaussian taper rounds the steps instead.
    taper = 1.0 if resolution.truncated else np.exp(-6 * (np.arange(count) / count) ** 2)
    on_wave, on_spline = cache(waves.work), cache(splines.work)  # loads often share a stretch or an edge
    along, across = np.zeros((len(loads), count)), np.zeros((len(loads), splines.count))
    for row, load in enumerate(loads):
        along[row] = on_wave(load.along) * (taper if isinstance(load.across, Line) else 1.0)
        across[row] = on_spline(load.across)
    totals, first_moments = [load.along.total for load in loads], [load.along.first_moment for load in loads]
    forces, moments = across.sum(axis=1), across @ splines.centres_m
    return along.T @ across, np.array([forces @ totals, forces @ first_moments, moments @ totals])


def _responses(shell: Shell, resolution: Resolution, work: Floats) -> Floats:
    """Amplitudes by wave, spline, displacement and load, for vertical loads given by wave, spline and load."""
    waves, splines = resolution.waves, resolution.splines
    free = _free_unknowns(shell, resolution)
    flat = free.ravel()
    bands = _lower_bands(stiffness(shell, splines)[:, flat][:, :, flat], int(free.any(axis=0).sum()) * (DEGREE + 1))
    responses = np.zeros((*work.shape[:2], 3, work.shape[2]))
    responses[:, :, W] = work / waves.square_m
    responses[:, ~free] = 0.0
    for first in range(0, len(work), WAVES_AT_ONCE):
        chunk = slice(first, first + WAVES_AT_ONCE)
        powers = waves.numbers_per_m[chunk, None] ** np.arange(5)
        banded = (powers @ bands.reshape(5, -1)).reshape(-1, bands.shape[2]).T
        loads = responses[chunk, free]
        try:
            solved = solveh_banded(banded, loads.reshape(-1, work.shape[2]), overwrite_ab=True, lower=True)
        except np.linalg.LinAlgError:
            raise InputError(
                "shell footing",
                "its stiffnesses differ too widely to be solved in floating point",
                "Check the units of the sizes and moduli, or shorten the footing.",
            ) from None
        responses[chunk, free] = solved.reshape(loads.shape)
    return responses


def _free_unknowns(shell: Shell, resolution: Resolution) -> Bools:
    """The unknowns that the straight edges (eq. 26) leave free, by spline and displacement."""
    free = np.ones((resolution.splines.count, 3), dtype=bool)
    if shell.edges != "free":
        free[[0, -1]] = False
    elif not resolution.waves.numbers_per_m.any():
        # A strip with free edges has no ends to hold it. These supports only stop it moving as a rigid body.
        free[0] = free[-1, W] = False
    if shell.edges == "clamped":
        free[[1, -2], W] = False
    if shell.curvature_per_m == 0:
        free[:, [U, V]] = False  # a flat plate does not stretch
    return free


def _lower_bands(matrices: Floats, count: int) -> Floats:
    """The lower triangles in banded form: by matrix, column and distance below the diagonal."""
    size = matrices.shape[1]
    bands = np.zeros((len(matrices), size, count))
    for below in range(min(count, size)):
        bands[:, : size - below, below] = np.diagonal(matrices, -below, 1, 2)
    return bands
