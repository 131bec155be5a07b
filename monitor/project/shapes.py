"""The shape of a band as `[[bands]]` gives it, and the kind of structure that each `supports` stands for."""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

from pydantic import Field, model_validator

from monitor.arch.frame import Arch, Supports
from monitor.arch.geometry import STRAIGHT_RADIUS_M, Geometry
from monitor.arch.ring import Ring, RingGeometry
from monitor.validation import Table

_SAME_SIZE = 0.001  # drawings round their dimensions


class Arc(Table):
    """An arc, or a straight leg."""

    radius_m: float | None = Field(None, gt=0)
    sweep_deg: float | None = Field(None, gt=0, le=360)
    straight_m: float | None = Field(None, ge=0.001, le=100)

    @property
    def radius_and_sweep(self) -> tuple[float, float]:
        if self.radius_m and self.sweep_deg and not self.straight_m:
            return self.radius_m, self.sweep_deg
        if self.straight_m and not (self.radius_m or self.sweep_deg):
            return STRAIGHT_RADIUS_M, math.degrees(self.straight_m / STRAIGHT_RADIUS_M)
        raise ValueError("give radius_m and sweep_deg for an arc, or straight_m alone for a straight leg")

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        _ = self.radius_and_sweep
        return self


class Drawing(NamedTuple):
    """The keys of a band that give its shape."""

    arcs: tuple[Arc, ...]
    span_m: float | None
    rise_m: float | None
    crown_radius_m: float | None
    corner_radius_m: float | None
    diameter_m: float | None
    radius_m: float | None = None

    @property
    def given(self) -> set[str]:
        return {key for key, value in self._asdict().items() if value}

    @property
    def radii_and_sweeps(self) -> tuple[list[float], list[float]]:
        return [arc.radius_and_sweep[0] for arc in self.arcs], [arc.radius_and_sweep[1] for arc in self.arcs]


def _on_footings(drawing: Drawing, right_above_left_m: float) -> Geometry:
    arcs, span_m, rise_m, crown_m, corner_m, diameter_m, radius_m = drawing
    if diameter_m:
        raise ValueError('diameter_m is for a round pipe. Add supports = "closed", or give radius_m for a semicircle')
    if drawing.given == {"arcs"}:
        return Geometry.from_arcs(*drawing.radii_and_sweeps, right_above_left_m)
    radii_m = [radius for radius in (crown_m, corner_m, radius_m) if radius]
    if not arcs and _is_a_semicircle(radii_m, span_m, rise_m):
        return Geometry.from_arcs(radii_m or [rise_m or 0.0], [180], right_above_left_m)
    if span_m and rise_m and crown_m and corner_m and not (arcs or radius_m):
        return Geometry.from_drawing(span_m, rise_m, crown_m, corner_m, right_above_left_m)
    if span_m and rise_m and len(radii_m) == 1 and not arcs:
        try:
            return Geometry.from_drawing(span_m, rise_m, radii_m[0], radii_m[0], right_above_left_m)
        except ValueError as error:
            raise ValueError(f"{error} If the arch has two radii, give crown_radius_m and corner_radius_m") from None
    raise ValueError(
        "give either arcs, or radius_m alone for a semicircle, or span_m, rise_m and radius_m for one arc, or span_m, "
        "rise_m, crown_radius_m and corner_radius_m"
    )


def _is_a_semicircle(radii_m: list[float], span_m: float | None, rise_m: float | None) -> bool:
    """Whether one radius is given, or the span and the rise, and all that is given suits a half circle."""
    sizes_m = [size for size in (*radii_m, rise_m, span_m and span_m / 2) if size]
    is_enough = len(radii_m) == 1 or (not radii_m and len(sizes_m) == 2)
    return is_enough and math.isclose(min(sizes_m), max(sizes_m), rel_tol=_SAME_SIZE)


def _closed(drawing: Drawing, _right_above_left_m: float) -> Geometry:
    arcs, span_m, rise_m, crown_m, corner_m, diameter_m, radius_m = drawing
    if drawing.given == {"arcs"}:
        return RingGeometry.closing(*drawing.radii_and_sweeps)
    if diameter_m and len(drawing.given) == 1:
        return RingGeometry.closing([diameter_m / 2], [360])
    if radius_m and len(drawing.given) == 1:
        return RingGeometry.closing([radius_m], [360])
    if span_m and rise_m and not (arcs or diameter_m or radius_m):
        return RingGeometry.ellipse(span_m, rise_m, crown_m, corner_m)
    raise ValueError(
        "give a closed ring in one way: as arcs, by diameter_m if it is round, or by span_m, rise_m and "
        "crown_radius_m if it is an ellipse"
    )


class Kind(NamedTuple):
    structure: type[Arch]
    geometry: Callable[[Drawing, float], Geometry]  # from the drawing, and the step between the points on the grid


_ARCH = Kind(Arch, _on_footings)
KINDS: dict[Supports, Kind] = {"pinned": _ARCH, "fixed": _ARCH, "unknown": _ARCH, "closed": Kind(Ring, _closed)}
