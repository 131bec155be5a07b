"""The few lines of a net that are worth drawing, as a table."""

from collections.abc import Iterator, Sequence

import numpy as np

from monitor.arrays import Floats
from monitor.reference.bearing_capacity.case import BearingCase
from monitor.reference.bearing_capacity.characteristics import EDGE, X, Z, bed_depth, distances
from monitor.reference.bearing_capacity.limit import Limit

LINES_SHOWN = 10


def slip_lines(case: BearingCase, limit: Limit) -> dict[str, Floats | Sequence[str]]:
    """Points along each line in the right half, with heights above the bed's edges."""
    rise = case.relative_rise
    lines = [("Passive zone", line) for line in _passive(limit.net.nodes[:2, :, 0])]
    lines += [("Fan", line) for line in _spread(limit.net.nodes[:2])]
    lines += [("Core", _below_bed(line, rise)) for line in _spread(limit.core.nodes[:2])]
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


def _spread(points: Floats) -> Iterator[Floats]:
    """Lines of both families, chosen by where they cross the longest line of the other."""
    for family in (points, points.transpose(0, 2, 1)):
        across = np.nansum(np.hypot(*np.diff(family, axis=1)), axis=0).argmax()
        yield from (family[:, line] for line in _evenly(family[:, :, across]))


def _below_bed(line: Floats, rise: float) -> Floats:
    """The part of a line that lies in the soil under the bed, ending on the bed."""
    gap = line[Z] - bed_depth(line[X], rise)
    crossing = np.flatnonzero(gap[:-1] * gap[1:] < 0)
    share = gap[crossing] / (gap[crossing] - gap[crossing + 1])
    cuts = line[:, crossing] * (1 - share) + line[:, crossing + 1] * share
    whole = np.insert(line, crossing + 1, cuts, axis=1)
    return whole[:, np.insert(gap >= 0, crossing + 1, True)]
