"""A tape or wire extensometer, or a laser, between two points of the band."""

import numpy as np

from monitor.arch.frame import Frame
from monitor.arch.instruments.kind import Along, Kind
from monitor.arrays import Floats


def _reads(frame: Frame, along: Along, s_m: Floats, to_s_m: Floats) -> Floats:
    """How far the two ends move apart along the chord between them."""

    def difference(values: Floats) -> Floats:
        return frame.at(to_s_m, values) - frame.at(s_m, values)

    dx, dy = difference(frame.x_m[:, None]), difference(frame.y_m[:, None])
    return np.asarray((dx * difference(along["ux_mm"]) + dy * difference(along["uy_mm"])) / np.hypot(dx, dy))


DISTANCE = Kind(
    name="distance",
    noun="tape",
    title="Tape distance",
    quantity="distance_mm",
    unit="mm",
    units={"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8},
    positive="longer",
    reads=_reads,
    factor_sd=0.02,  # its anchors are a little off their stated places
    scatter=0.01,  # its chord turns as the band bends
    most=2000.0,
    mishap="it may have been knocked, or an anchor may have slipped, or it may have a wrong factor",
    has_two_ends=True,
)
