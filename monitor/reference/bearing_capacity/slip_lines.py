"""The few lines of a net that are worth drawing, as a table."""

from collections.abc import Iterator, Sequence

import numpy as np

from monitor.arrays import Floats
from monitor.reference.bearing_capacity.case import BearingCase
from monitor.reference.bearing_capacity.characteristics import EDGE, X, Z, bed_depth, distances, first_crossings
from monitor.reference.bearing_capacity.core import axis_of
from monitor.reference.bearing_capacity.limit import Limit

LINES_SHOWN = 10


def slip_lines(case: BearingCase, limit: Limit) -> dict[str, Floats | Sequence[str]]:
    """Points along each line in the right half, with heights above the bed's edges."""
    fan, core = limit.net.nodes[:2], limit.core.nodes[:2]
    lines = [("Passive zone", line) for line in _passive(fan[:, :, 0])]
    lines += [("Fan", line) for line in _spread(fan, fan[:, -1])]
    # Reversed, so that lines of both families run from inside the soil toward the bed.
    lines += [("Core", _to_bed(line, case.relative_rise)) for line in _spread(core[:, ::-1], axis_of(core)[:, 0])]
    lines = [(zone, line[:, line[X] >= -1e-9]) for zone, line in lines]
    lines = [(zone, line) for zone, line in lines if line.shape[1] > 1]
    sizes = [line.shape[1] for _, line in lines]
    points = np.hstack([line for _, line in lines]) * case.width_m
    return {
        "zone": np.repeat([zone for zone, _ in lines], sizes).tolist(),
        "line": np.repeat(np.arange(1.0, len(lines) + 1), sizes),
        "x_m": points[X],
        "height_m": -points[Z],
    }


def _evenly(ends: Floats) -> list[int]:
    """Which of these points lie at about equal distances along the path through them."""
    along = distances(ends)
    return sorted({int(np.abs(along - wanted).argmin()) for wanted in np.linspace(0, along[-1], LINES_SHOWN)})


def _passive(side: Floats) -> Iterator[Floats]:
    """The straight lines of Rankine's zone, from its side against the fan and from the ground."""
    far = side[:, -1]
    for x, z in side[:, _evenly(side)].T:
        ground = 2 * x - EDGE
        yield np.array([[x, ground], [z, 0.0]])
        yield np.array([[ground, far[X] + x - EDGE], [0.0, far[Z] - z]])


def _spread(points: Floats, across_minus: Floats) -> list[Floats]:
    """Plus lines spaced evenly along the first minus line, and minus lines along a path that crosses them all."""
    return [points[:, i] for i in _evenly(points[:, :, 0])] + [points[:, :, j] for j in _evenly(across_minus)]


def _to_bed(line: Floats, rise: float) -> Floats:
    """A line as far as it stays in the soil. What lies beyond has no meaning."""
    gap = line[Z] - bed_depth(line[X], rise)
    inside = np.logical_and.accumulate(~(gap <= 0))
    with np.errstate(all="ignore"):
        return np.hstack([line[:, inside], first_crossings(line[:, None], gap[None])])
