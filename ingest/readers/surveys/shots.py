"""From a survey's shots to its points: polar reduction, and the mean of faces and repeats."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from statistics import fmean, median

from ingest.readers.options import option
from ingest.readers.records import BadLine, Point, Station, SurveyFile
from ingest.readers.surveys.heights import is_null
from monitor.errors import InputError
from monitor.words import listed

BLUNDER_M = 0.05  # a shot further than this from the median of its repeats is of another point
SET_OF_SHOTS = timedelta(minutes=30)  # polar shots this close in time are faces and repeats of one survey
FURTHEST_M = 1e9
FAR_FROM_SITE_M = 500.0  # with every other point further than this from the grid's origin, no point lies on it
FAR_FROM_LEVEL_M = 30.0  # and with every other height further than this from zero, no height is zero


def polar_point(name: str, station: Station, hz_deg: float, across_m: float, rise_m: float | None) -> Point:
    """The point `across_m` from the station on the level, and `rise_m` above the instrument's axis.

    For a slope distance s at zenith angle z, to a prism ht above the point, these are s sin z and s cos z - ht. In the
    second face sin z is negative and the circle reads 180° more, so the same formula holds.
    """
    bearing = math.radians(hz_deg + station.orientation_deg)
    height = None if rise_m is None else station.height + station.instrument_height + rise_m
    return Point(
        name,
        station.easting + across_m * math.sin(bearing),
        station.northing + across_m * math.cos(bearing),
        None if height is None or math.isnan(height) else height,
    )


def station_on(point: Point, instrument_height_m: float) -> Station | None:
    """A station on a known point, or None if its place is not known."""
    if point.easting is None or point.northing is None or math.isnan(point.easting + point.northing):
        return None
    return Station(
        point.easting, point.northing, math.nan if point.height is None else point.height, instrument_height_m
    )


def across_and_rise(slope_m: float, zenith_deg: float) -> tuple[float, float]:
    zenith = math.radians(zenith_deg)
    return slope_m * math.sin(zenith), slope_m * math.cos(zenith)


@dataclass(frozen=True)
class Shot:
    point: Point
    line: int
    text: str
    polar: bool = False


@dataclass
class Survey:
    """What a reader collects from a file."""

    format: str
    name: str
    notes: list[str]
    shots: list[Shot] = field(default_factory=list)
    bad_lines: list[BadLine] = field(default_factory=list)
    stationless: int = 0
    null_heights: dict[str, list[str]] = field(default_factory=dict)  # the points with each code for no height

    def add(self, point: Point, line: int, text: str, *, polar: bool = False) -> None:
        if not point.name:
            self.reject(line, text, "the point has no name")
            return
        if point.height is not None and is_null(point.height):
            self.null_heights.setdefault(f"{point.height:.10g}", []).append(point.name)
            point = replace(point, height=None)
        plan = [value for value in (point.easting, point.northing) if value is not None]
        if not all(abs(value) < FURTHEST_M for value in plan) or (
            plan and all(v < 0 and is_null(v) and v == plan[0] for v in plan)
        ):
            self.reject(line, text, f"point {point.name} lacks an easting or a northing, or has one beyond any grid")
        elif not plan and point.height is None:
            self.reject(line, text, f"point {point.name} has no height")
        else:
            self.shots.append(Shot(point, line, text, polar))

    def reject(self, line: int, text: str, cause: str) -> None:
        self.bad_lines.append(BadLine(line, text[:2000], cause))

    def reject_stationless(self, line: int, text: str) -> None:
        self.stationless += 1
        self.reject(line, text, "this polar shot has no station")

    def result(self, *, may_be_empty: bool = False) -> SurveyFile:
        self._set_zeros_aside()
        remedy = f"Give it as easting,northing,height with {option('station')}, or export coordinates."
        if self.stationless and not self.shots:
            raise InputError(self.name, "the file has polar shots but no coordinates for their station", remedy)
        if self.stationless:
            self.notes.append(f"{self.stationless} polar shots have no station and were left out. {remedy}")
        if not self.shots and self.bad_lines:
            first = self.bad_lines[0]
            raise InputError(
                f"{self.name}, line {first.number}", f"no point can be read; here {first.cause}", "Correct the file."
            )
        if not self.shots and not may_be_empty:
            raise InputError(
                self.name, f"this {self.format} file holds no point with coordinates", "Export the points."
            )
        points, singly = [], [shot for shot in self.shots if not shot.polar]
        for repeats in _repeats(self.shots):
            points += self._agreed(repeats)
            if polar := [shot for shot in repeats if shot.polar]:
                kept = _near_median(polar)
                singly += [replace(kept[0], point=_mean(kept))] if kept else polar
        self._note_spread(points)
        self._note_missing_heights(points)
        in_order = tuple(shot.point for shot in sorted(singly, key=lambda shot: shot.line))
        bad_lines = tuple(sorted(self.bad_lines, key=lambda bad: bad.number))
        return SurveyFile(self.format, tuple(points), bad_lines, tuple(self.notes), in_order)

    def _set_zeros_aside(self) -> None:
        """Take zeros for a failed measurement where the other points show that they cannot be a place or a height."""
        zeros = [shot for shot in self.shots if shot.point.easting == shot.point.northing == 0]
        others = [shot for shot in self.shots if shot.point.easting or shot.point.northing]
        if zeros and others and all(_distance_m(shot.point, zeros[0].point) > FAR_FROM_SITE_M for shot in others):
            for shot in zeros:
                self.reject(
                    shot.line, shot.text, f"point {shot.point.name} has zeros for its coordinates, as a failed shot has"
                )
            self.shots = others
        heights = [abs(shot.point.height) for shot in self.shots if shot.point.height]
        if heights and min(heights) > FAR_FROM_LEVEL_M:
            for at, shot in enumerate(self.shots):
                if shot.point.height == 0:
                    self.null_heights.setdefault("0", []).append(shot.point.name)
                    self.shots[at] = replace(shot, point=replace(shot.point, height=None))
            for shot in self.shots:
                if shot.point.height is None and shot.point.easting is None:
                    self.reject(shot.line, shot.text, f"point {shot.point.name} has no height")
            self.shots = [shot for shot in self.shots if (shot.point.height, shot.point.easting) != (None, None)]

    def _note_missing_heights(self, points: Sequence[Point]) -> None:
        for code, names in self.null_heights.items():
            self.notes.append(f"A height of {code} was read as no height: {listed(list(dict.fromkeys(names)))}.")
        named = {name for names in self.null_heights.values() for name in names}
        without = list(
            dict.fromkeys(point.name for point in points if point.height is None and point.name not in named)
        )
        if without and "No column of heights was found." not in self.notes:
            self.notes.append(f"These points have no height: {listed(without)}.")

    def _agreed(self, repeats: list[Shot]) -> list[Point]:
        kept = _near_median(repeats)
        lines = {id(shot) for shot in kept}
        for shot in repeats:
            if id(shot) not in lines:
                where = listed([str(other.line) for other in repeats[:8] if other is not shot], 5)
                cause = f"point {shot.point.name} is also on line {where}, too far away to be averaged with this"
                self.reject(shot.line, shot.text, cause)
        return [_mean(kept)] if kept else []

    def _note_spread(self, points: Sequence[Point]) -> None:
        if repeated := [point for point in points if point.shots > 1]:
            worst = max(repeated, key=lambda point: point.spread_mm or 0)
            self.notes.append(
                f"Faces and repeats of {len(repeated)} points are averaged. "
                f"The largest spread is {worst.spread_mm:.1f} mm, at {worst.name}."
            )


def _repeats(shots: Iterable[Shot]) -> list[list[Shot]]:
    """The shots of each point in each survey, in the order of their first."""
    groups: list[list[Shot]] = []
    by_time: dict[tuple[str, datetime | None], list[Shot]] = {}
    latest_polar: dict[str, list[Shot]] = {}
    for shot in shots:
        name, time = shot.point.name, shot.point.time
        group = by_time.get((name, time))
        if group is None and shot.polar and time and name in latest_polar:
            first = latest_polar[name][0].point.time
            group = latest_polar[name] if first and abs(time - first) <= SET_OF_SHOTS else None
        if group is None:
            groups.append(group := by_time.setdefault((name, time), []))
        group.append(shot)
        if shot.polar:
            latest_polar[name] = group
    return groups


def _near_median(shots: list[Shot]) -> list[Shot]:
    """The shots that agree, if they are most of them."""
    if len(shots) == 1:
        return shots
    points = [shot.point for shot in shots]
    middle = _centre(points, median)
    kept = [shot for shot in shots if _distance_m(shot.point, middle) <= BLUNDER_M]
    return kept if 2 * len(kept) > len(shots) else []


def _mean(shots: list[Shot]) -> Point:
    points = [shot.point for shot in shots]
    if len(points) == 1:
        return points[0]
    mean = _centre(points, fmean)
    return replace(mean, shots=len(points), spread_mm=1000 * max(_distance_m(point, mean) for point in points))


def _coordinates(point: Point) -> tuple[float | None, ...]:
    return point.easting, point.northing, point.height


def _centre(points: Sequence[Point], average: Callable[[list[float]], float]) -> Point:
    """The first point, moved to the average of each coordinate over the points that have it."""
    axes = ([value for value in axis if value is not None] for axis in zip(*map(_coordinates, points), strict=True))
    east, north, height = (average(values) if values else None for values in axes)
    return replace(points[0], easting=east, northing=north, height=height)


def _distance_m(one: Point, other: Point) -> float:
    """The distance in the coordinates that both have."""
    pairs = zip(_coordinates(one), _coordinates(other), strict=True)
    return math.hypot(*(a - b for a, b in pairs if a is not None and b is not None))
