"""Each prism's movement through time, with the same corrections and the same zero as in the results."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from monitor.analysis.positions import LONGEST_ROUND_US, Positions, survey_inputs
from monitor.analysis.zeros import Zero, Zeros
from monitor.arrays import Floats, Ints
from monitor.project.registers import Target
from monitor.sensors import quality
from monitor.sensors.record import Sensors
from monitor.store import surveys

IN_PLANE = ("ux_mm", "uy_mm")
ON_GRID = ("east_mm", "north_mm", "height_mm")
_MOST_SIGHTINGS = 12_000  # that are read one by one; beyond this a long phase gives its daily medians


def zero_of(target: Target, zeros: Mapping[str, Zeros]) -> Zero | None:
    """The target's first zero. A reference point has none, and nor has a target that is not placed on its band."""
    if not target.band or target.band not in zeros:
        return None
    return zeros[target.band].first(target.point)


def directions(target: Target, zeros: Mapping[str, Zeros]) -> tuple[str, ...]:
    """A target on a band moves in the band's plane, and any other point on the grid."""
    if zero := zero_of(target, zeros):
        return IN_PLANE[1:] if zero.is_levelled else IN_PLANE
    return ON_GRID


class Prisms:
    """The surveys of one window, read once for any number of prisms."""

    def __init__(self, sensors: Sensors, zeros: Mapping[str, Zeros], start: int, stop: int) -> None:
        self._sensors, self._zeros = sensors, zeros
        self._surveys = list(Positions(sensors, survey_inputs(sensors), ()).through_time(start, stop, _MOST_SIGHTINGS))

    def movement(self, target: Target, direction: str) -> pd.DataFrame:
        """`since_us`, `until_us`, `value` in mm, `count` and `flag`. A `count` above 1 marks the median of a day."""
        seen = [one for one in self._surveys if target.point in one["positions"]]
        rows = np.array([one["positions"][target.point] for one in seen], float).reshape(-1, 6)
        grid_m, run, (since_us, until_us) = rows[:, :3], rows[:, 3].astype(int), rows[:, 4:].astype(np.int64).T
        if direction in IN_PLANE:
            moved_m = self._in_plane(target, grid_m, run)[:, IN_PLANE.index(direction)]
        else:
            moved_m = (grid_m - self._first_place(target.point))[:, ON_GRID.index(direction)]
        count = np.array([one["rounds"] for one in seen], np.int64)
        frame = pd.DataFrame({"since_us": since_us, "until_us": until_us, "value": 1000 * moved_m, "count": count})
        frame = frame.dropna().reset_index(drop=True)
        noise_mm = self._sensors.project.settings.accuracy.survey_mm
        spikes = quality.spikes(frame["since_us"].to_numpy(), frame["value"].to_numpy(), noise_mm)
        return frame.assign(flag=np.where(spikes & (frame["count"] == 1), quality.FLAGS[quality.SPIKE], ""))

    def _in_plane(self, target: Target, grid_m: Floats, run: Ints) -> Floats:
        zeros = [self._zeros[target.band].best(target.point, number) for number in range(run.max(initial=0) + 1)]
        start_m = np.array([zero.value if zero else [np.nan, np.nan] for zero in zeros])
        return np.asarray(self._sensors.project.band(target.band).in_plane(grid_m)[:, :2] - start_m[run])

    def _first_place(self, point: str) -> Floats:
        """A reference point's place at the baseline, or else where the point was first seen."""
        record = self._sensors.surveys
        if point in record.datum:
            return record.datum[point]
        first_us = surveys.first_seen(self._sensors.db, lambda name: record.registered(name) == point)
        near = record.rounds(first_us - LONGEST_ROUND_US, first_us + LONGEST_ROUND_US) if first_us is not None else []
        return next((one.grid_m[point] for one in near if point in one.grid_m), np.full(3, np.nan))
