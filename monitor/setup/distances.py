"""Other ways in which people measure `s_m`, each turned back into the distance along the band."""

from collections.abc import Iterator

import numpy as np

from monitor.arch.geometry import Geometry
from monitor.arrays import Floats

FROM_THE_RIGHT = "from the right, so that left and right are mirrored"
FROM_THE_CROWN = "from the crown"
FROM_A_SPRINGLINE = "from a springline"
HORIZONTALLY = "horizontally"
FOOT_M = 0.3048
SLACK = 1.03  # a tape and a drawing do not quite agree


def other_readings(geometry: Geometry, entered_m: Floats) -> Iterator[tuple[str, Floats]]:
    """How the distances may have been measured, and where the sensors then are. They come in the register's order."""
    if not len(entered_m):
        return
    length, crown = geometry.length_m, geometry.crown_s_m
    yield FROM_THE_RIGHT, length - entered_m
    yield FROM_THE_CROWN, (crown + entered_m) % length  # on from the left foot once the right foot is reached
    yield from ((FROM_A_SPRINGLINE, (s + entered_m) % length) for s in geometry.grid_stations_m if 0 < s < length)
    if entered_m.max() <= SLACK * max(crown, length - crown):
        for side in _sides(entered_m):
            yield FROM_THE_CROWN, (crown + side * entered_m).clip(0, length)
    if entered_m.max() <= SLACK * geometry.span_m:
        yield from ((HORIZONTALLY, s_m) for s_m in _from_horizontal(geometry, entered_m))


def _from_horizontal(geometry: Geometry, entered_m: Floats) -> Iterator[Floats]:
    """From the left foot, or from the widest point. Where a wall leans out, one distance fits two places on it."""
    s_m = np.linspace(0, geometry.length_m, 400)
    x_m = geometry.xy(s_m)[0]
    left, right = int(x_m.argmin()), int(x_m.argmax())
    for origin_m in dict.fromkeys([0.0, round(float(x_m[left]), 2)]):
        x = origin_m + entered_m
        upper = np.interp(x, x_m[left : right + 1], s_m[left : right + 1])
        yield upper
        under_left, under_right = x <= 0, x >= x_m[-1]
        if left > 0 and (under_left | under_right).any():
            lower = np.where(under_left, np.interp(x, x_m[left::-1], s_m[left::-1]), upper)
            lower = np.where(under_right, np.interp(x, x_m[right:][::-1], s_m[right:][::-1]), lower)
            yield np.where((entered_m == entered_m[0]) | (entered_m == entered_m[-1]), lower, upper)


def _sides(from_crown_m: Floats) -> Iterator[Floats]:
    """Which side of the crown each sensor may be on: -1 is the left. A register runs from one foot to the other."""
    yield from (np.full(len(from_crown_m), side) for side in (-1.0, 1.0))
    steps = np.sign(np.diff(from_crown_m, prepend=np.inf))
    moving = np.maximum.accumulate(np.where(steps != 0, np.arange(len(steps)), 0))  # a pair shares its distance
    if len(set(steps[moving])) > 1:
        yield from (side * steps[moving] for side in (1.0, -1.0))
