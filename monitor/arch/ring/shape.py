"""The shape of a closed ring. `s` runs from the invert, which is at (0, 0), up the left side and round."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from monitor.arch.geometry import SAME_STATION_M, Geometry, check_arcs
from monitor.arrays import Floats, Ints

# Drawings round their dimensions. A gap up to this size is closed by changing each arc a little.
MOST_GAP = 0.005  # of the span
MOST_GAP_DEG = 0.5
BED = 0.03  # of the rise: the least depth to which a ring lies in its bed


@dataclass(frozen=True)
class RingGeometry(Geometry):
    @classmethod
    def closing(cls, radii_m: Sequence[float], sweeps_deg: Sequence[float]) -> "RingGeometry":
        """Tangent arcs that leave the invert level and come back to it."""
        check_arcs(radii_m, sweeps_deg)
        radii, sweeps = np.array(radii_m, float), np.radians(sweeps_deg)
        drawn = Geometry(tuple(radii.tolist()), tuple(sweeps.tolist()), math.pi)
        gap_m = math.hypot(*map(float, drawn.xy(drawn.length_m)))
        if abs(sum(sweeps_deg) - 360) > MOST_GAP_DEG or gap_m > MOST_GAP * drawn.span_m:
            raise ValueError(
                f"The arcs do not close: they sweep {sum(sweeps_deg):.5g}° and end {1000 * gap_m:.0f} mm from where "
                "they start. Give them from the invert, up the left side and round to the invert, 360° in all."
            )
        sweeps *= math.tau / sweeps.sum()
        slopes = math.pi - np.r_[0, sweeps.cumsum()]
        chords = radii * np.diff([-np.sin(slopes), np.cos(slopes)])
        radii *= 1 - chords.T @ np.linalg.solve(chords @ chords.T + 1e-12 * np.eye(2), chords.sum(axis=1))
        ring = cls(tuple(radii.tolist()), tuple(sweeps.tolist()), math.pi)
        ring._check_upright()
        return ring

    @classmethod
    def ellipse(
        cls, span_m: float, rise_m: float, crown_radius_m: float | None = None, side_radius_m: float | None = None
    ) -> "RingGeometry":
        """Two equal arcs above and below, and two at the sides. With neither radius, the four-centre oval."""
        a, b = span_m / 2, rise_m / 2
        if a == b:
            crown, side, half = a, a, 45.0
        else:
            if crown_radius_m:
                crown = crown_radius_m
            elif side_radius_m:
                crown = _other_radius(b, a, side_radius_m)
            else:
                crown = (a**2 + b**2 + (a - b) * math.hypot(a, b)) / (2 * b)
            side = _other_radius(a, b, crown)
            half = math.degrees(math.atan2(abs(a - side), abs(crown - b)))
        for given, needed, name in ((crown_radius_m, crown, "crown"), (side_radius_m, side, "corner")):
            if given and abs(given - needed) > 2 * MOST_GAP * span_m:
                raise ValueError(
                    f"These sizes need a {name} radius of {needed:.3f} m, not {given:g} m, to close as an ellipse. "
                    "Check them, or give the shape as arcs, as a pipe-arch must be."
                )
        return cls.closing([crown, side, crown, side, crown], [half, 180 - 2 * half, 2 * half, 180 - 2 * half, half])

    @cached_property
    def span_stations_m(self) -> tuple[float, float]:
        return self.grid_stations_m

    @cached_property
    def grid_stations_m(self) -> tuple[float, float]:
        """The springlines, where the ring is widest."""
        left, right = self._s_at_slope([math.pi / 2, -math.pi / 2])
        return float(left), float(right)

    @property
    def bed_m(self) -> float:
        return BED * self.rise_m

    def xy(self, s_m: ArrayLike) -> tuple[Floats, Floats]:
        return super().xy(np.asarray(s_m, float) % self.length_m)

    def with_ends(self, s_m: Floats) -> tuple[Floats, Ints]:
        """The first station's neighbour is the last, across the invert."""
        if len(s_m) < 2 or s_m[0] + self.length_m - s_m[-1] <= SAME_STATION_M:
            return s_m, np.arange(len(s_m))
        stations = np.r_[len(s_m) - 1, np.arange(len(s_m)), 0]
        return np.r_[s_m[-1] - self.length_m, s_m, s_m[0] + self.length_m], stations

    def _check_upright(self) -> None:
        """Refuse a symmetric ring that is listed from the end of its bottom arc: it closes, but lies on its side."""
        arcs = np.column_stack([self.radii_m, self.sweeps_rad])
        leans = abs(float(self.xy(self.crown_s_m)[0])) > MOST_GAP * self.span_m
        if leans and any(np.allclose(rest, rest[::-1], rtol=0.01) for rest in (arcs[1:], arcs[:-1])):
            raise ValueError(
                "These arcs close, but the ring leans. They must start at the invert, the lowest point: "
                "give half of the bottom arc first, and its other half last."
            )


def _other_radius(along_m: float, across_m: float, radius_m: float) -> float:
    """The radius at the end of the half-axis `along_m`, given the one at the end of the half-axis `across_m`."""
    if (along_m - across_m) * (radius_m - along_m) > 0:
        other = (along_m**2 + across_m**2 - 2 * across_m * radius_m) / (2 * (along_m - radius_m))
        if other > 0 and (along_m - across_m) * (across_m - other) > 0:
            return other
    raise ValueError(f"No ellipse of this span and rise has a radius of {radius_m:g} m there. Check the sizes.")
