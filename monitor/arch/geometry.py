"""The shape of a band: tangent arcs from the left foot to the right. x runs toward the right foot, y up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from monitor.arrays import Floats, Ints

STRAIGHT_RADIUS_M = 1e6  # a straight leg is an arc of this radius: 3 m of it bows by a thousandth of a millimetre
LEVEL_RAD = 0.005  # a leg this near to level, or to upright, is taken to be so
SAME_STATION_M = 0.05
SPAN_TOLERANCE = 0.002  # drawings round their dimensions, so a single arc never has quite the stated span


@dataclass(frozen=True)
class Geometry:
    """The centre line of the corrugation. `s` is the distance along it from the left foot, which is at (0, 0)."""

    radii_m: tuple[float, ...]
    sweeps_rad: tuple[float, ...]
    start_slope_rad: float  # of the tangent at the left foot, from +x; it falls along the band

    @classmethod
    def from_arcs(
        cls, radii_m: Sequence[float], sweeps_deg: Sequence[float], right_foot_above_left_m: float = 0.0
    ) -> "Geometry":
        """Tangent arcs, turned as a whole so that the feet lie as stated."""
        check_arcs(radii_m, sweeps_deg)
        if sum(sweeps_deg) >= 360:
            raise ValueError(
                f"The arcs sweep {sum(sweeps_deg):g}° in all, and an arch must sweep less than 360°. "
                'For a closed ring, write supports = "closed".'
            )
        flat = cls(tuple(map(float, radii_m)), tuple(map(math.radians, sweeps_deg)), 0.0)
        x, y = map(float, flat.xy(flat.length_m))
        if not abs(right_foot_above_left_m) < math.hypot(x, y):
            raise ValueError(
                f"The arcs put the feet {math.hypot(x, y):.3f} m apart, "
                f"so one cannot be {abs(right_foot_above_left_m):g} m above the other."
            )
        start = (math.asin(right_foot_above_left_m / math.hypot(x, y)) - math.atan2(y, x)) % math.tau
        if not (0 < start < math.pi and -math.pi < start - sum(flat.sweeps_rad) < 0):
            raise ValueError("These arcs make no arch: they must rise from one foot to a crown and fall to the other.")
        return cls(flat.radii_m, flat.sweeps_rad, start)

    @classmethod
    def from_drawing(
        cls,
        span_m: float,
        rise_m: float,
        crown_radius_m: float,
        corner_radius_m: float,
        right_foot_above_left_m: float = 0.0,
    ) -> "Geometry":
        """A level crown arc between two corner arcs. The span is the widest; the rise is above the left foot."""
        rises = (rise_m, rise_m - right_foot_above_left_m)
        if not all(0 < value < math.inf for value in (span_m, *rises, crown_radius_m, corner_radius_m)):
            raise ValueError("The span, both radii and the rise above each foot must be numbers above zero.")
        half = _crown_half_angle(span_m, rises, crown_radius_m, corner_radius_m)
        left, right = (_foot_angle(half, rise, crown_radius_m, corner_radius_m) for rise in rises)
        arcs = [(corner_radius_m, left - half), (crown_radius_m, 2 * half), (corner_radius_m, right - half)]
        arcs = [(radius, math.degrees(sweep)) for radius, sweep in arcs if sweep > 1e-7]
        return cls.from_arcs([arc[0] for arc in arcs], [arc[1] for arc in arcs], right_foot_above_left_m)

    @cached_property
    def joints_m(self) -> Floats:
        """s at both ends of every arc."""
        return np.concatenate([[0.0], np.cumsum(np.multiply(self.radii_m, self.sweeps_rad))])

    @cached_property
    def _slopes_rad(self) -> Floats:
        return np.asarray(self.start_slope_rad - np.concatenate([[0.0], np.cumsum(self.sweeps_rad)]))

    @cached_property
    def _centres_m(self) -> Floats:
        normals = np.column_stack([-np.sin(self._slopes_rad), np.cos(self._slopes_rad)])
        radii = np.array(self.radii_m)[:, None]
        ends: Floats = np.cumsum(radii * np.diff(normals, axis=0), axis=0)
        return np.asarray(ends - radii * normals[1:])

    @property
    def length_m(self) -> float:
        return float(self.joints_m[-1])

    @property
    def chord_m(self) -> float:
        """Horizontal distance from foot to foot."""
        return float(self.xy(self.length_m)[0])

    @property
    def span_m(self) -> float:
        """The greatest width."""
        return float(np.ptp(self.xy(self._s_at_slope([math.pi / 2, -math.pi / 2]))[0]))

    @cached_property
    def crown_s_m(self) -> float:
        return float(self._s_at_slope(0.0))

    @cached_property
    def rise_m(self) -> float:
        """Height of the crown above the left foot, which is also where fill levels are measured from."""
        return float(self.xy(self.crown_s_m)[1])

    @cached_property
    def span_stations_m(self) -> tuple[float, float]:
        """s of the two points whose horizontal distance is watched as the span.

        They are the widest points, unless those lie in the lowest quarter of the rise. There the footings hold the
        width whatever the shell does, so the points at half the rise are taken.
        """
        left, right = self._s_at_slope([math.pi / 2, -math.pi / 2])
        base = max(0.0, float(self.xy(self.length_m)[1]))
        if self.xy([left, right])[1].min() < base + (self.rise_m - base) / 4:
            left, right = self.s_at_level((base + self.rise_m) / 2, (base + self.rise_m) / 2)
        return float(left), float(right)

    @cached_property
    def grid_stations_m(self) -> tuple[float, float]:
        """s of the two points that place the band on the site grid."""
        return 0.0, self.length_m

    @property
    def bed_m(self) -> float:
        """The level up to which there is soil against the band before any fill is placed."""
        return -math.inf

    def with_ends(self, s_m: Floats) -> tuple[Floats, Ints]:
        """Stations in order, with each foot that has none added, and which of the given ones each is. A foot is -1."""
        left, right = ([foot] if (np.abs(s_m - foot) > SAME_STATION_M).all() else [] for foot in (0.0, self.length_m))
        return np.r_[left, s_m, right], np.r_[np.full(len(left), -1), np.arange(len(s_m)), np.full(len(right), -1)]

    def s_at_level(self, left_m: float, right_m: float) -> tuple[float, float]:
        """s where each side reaches its level: the foot if the level is below it, the crown if above."""
        rising, falling = np.linspace(0, self.crown_s_m, 400), np.linspace(self.length_m, self.crown_s_m, 400)
        left, right = np.interp(left_m, self.xy(rising)[1], rising), np.interp(right_m, self.xy(falling)[1], falling)
        return float(left), float(right)

    def slope(self, s_m: ArrayLike) -> Floats:
        """Angle of the tangent from +x, in radians."""
        return np.asarray(np.interp(np.asarray(s_m, float), self.joints_m, self._slopes_rad))

    def normal(self, s_m: ArrayLike) -> tuple[Floats, Floats]:
        """The outward unit normal. The tangent toward increasing s is (ny, -nx)."""
        slope = self.slope(s_m)
        return -np.sin(slope), np.cos(slope)

    def radius(self, s_m: ArrayLike) -> Floats:
        return np.asarray(np.array(self.radii_m)[self._arc(s_m)])

    def mean_curvature(self, start_m: ArrayLike, end_m: ArrayLike) -> Floats:
        """Mean of 1/R over a stretch, which may cross from one arc to the next."""
        return np.asarray(
            (self.slope(start_m) - self.slope(end_m)) / (np.asarray(end_m, float) - np.asarray(start_m, float))
        )

    def xy(self, s_m: ArrayLike) -> tuple[Floats, Floats]:
        centre, radius, (nx, ny) = self._centres_m[self._arc(s_m)], self.radius(s_m), self.normal(s_m)
        return centre[..., 0] + radius * nx, centre[..., 1] + radius * ny

    def locate(self, x_m: ArrayLike, y_m: ArrayLike) -> tuple[Floats, Floats]:
        """s of the nearest point of the band, and the distance from it, positive outside the arch."""
        x, y = np.asarray(x_m, float)[..., None], np.asarray(y_m, float)[..., None]
        radii, sweeps = np.array(self.radii_m), np.array(self.sweeps_rad)
        slope = np.arctan2(self._centres_m[:, 0] - x, y - self._centres_m[:, 1])
        past_middle = (self._slopes_rad[:-1] - sweeps / 2 - slope + math.pi) % math.tau - math.pi
        on_each_arc = self.joints_m[:-1] + radii * np.clip(past_middle + sweeps / 2, 0, sweeps)
        (near_x, near_y), (nx, ny) = self.xy(on_each_arc), self.normal(on_each_arc)
        offsets = np.copysign(np.hypot(x - near_x, y - near_y), (x - near_x) * nx + (y - near_y) * ny)
        nearest = np.abs(offsets).argmin(axis=-1)[..., None]
        return np.take_along_axis(on_each_arc, nearest, -1)[..., 0], np.take_along_axis(offsets, nearest, -1)[..., 0]

    def _arc(self, s_m: ArrayLike) -> Ints:
        return np.asarray(np.searchsorted(self.joints_m[1:-1], np.asarray(s_m, float)))

    def _s_at_slope(self, slope_rad: ArrayLike) -> Floats:
        """Where the band has this slope. On a straight leg, that is its middle."""
        wanted = np.asarray(slope_rad, float)
        s_m = np.interp(-wanted, -self._slopes_rad, self.joints_m)
        for leg in np.flatnonzero(np.array(self.radii_m) > STRAIGHT_RADIUS_M / 2):
            s_m = np.where(np.abs(self._slopes_rad[leg] - wanted) < LEVEL_RAD, self.joints_m[leg : leg + 2].mean(), s_m)
        return np.asarray(s_m)


def check_arcs(radii_m: Sequence[float], sweeps_deg: Sequence[float]) -> None:
    if len(radii_m) == 0 or len(radii_m) != len(sweeps_deg):
        raise ValueError("A band needs at least one arc, and one sweep for each radius.")
    if not all(0 < value < math.inf for value in (*radii_m, *sweeps_deg)):
        raise ValueError("Every radius and every sweep must be a number above zero.")


def _foot_angle(half_rad: float, rise_m: float, crown_m: float, corner_m: float) -> float:
    """Angle from the crown's normal to the foot's, for a crown arc of this half-angle."""
    cosine = (crown_m - (crown_m - corner_m) * math.cos(half_rad) - rise_m) / corner_m
    return math.acos(min(1.0, max(-1.0, cosine)))


def _crown_half_angle(span_m: float, rises_m: tuple[float, float], crown_m: float, corner_m: float) -> float:
    """Half the crown arc's sweep, found by bisection: the span changes one way only as that arc grows."""

    def span(half: float) -> float:
        feet = (min(_foot_angle(half, rise, crown_m, corner_m), math.pi / 2) for rise in rises_m)
        return 2 * (crown_m - corner_m) * math.sin(half) + corner_m * sum(map(math.sin, feet))

    low, high = 0.0, math.acos(max(0.0, 1 - min(rises_m) / crown_m))
    least, most = sorted((span(low), span(high)))
    if not least * (1 - SPAN_TOLERANCE) <= span_m <= most * (1 + SPAN_TOLERANCE):
        possible = f"{least:.3f} m" if most - least < 0.001 else f"{least:.3f} to {most:.3f} m"
        raise ValueError(f"This rise and these radii give a span of {possible}, not {span_m:g} m.")
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if (span(middle) < span_m) == (crown_m > corner_m) else (low, middle)
    if any(_foot_angle(low, rise, crown_m, corner_m) >= math.pi for rise in rises_m):
        raise ValueError("The corner arcs curl under before they reach the feet: the rise is too great for the radii.")
    return low
