"""What a closed ring does differently from an arch on footings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from monitor.arch.frame import ELEMENTS, Arch, Frame, Terms
from monitor.arch.records import Movements
from monitor.arch.ring.frame import RingFrame
from monitor.arch.ring.mesh import RAYS, mesh_round
from monitor.arch.soil.mesh import Mesh
from monitor.arrays import Floats

LOW_ENOUGH = 0.65  # of the rise: a target above this says too little about the bottom of the ring
FLAT_BOTTOM = 0.75  # of the span: an invert of a larger radius is flat, as in a pipe-arch or an underpass
CORNERS_SINK = 0.005  # of the rise: how far the corners may sink past a flat bottom; simulated ones reach 0.004


@dataclass(frozen=True)
class Ring(Arch):
    terms: ClassVar[Terms] = Terms(
        noun="ring",
        origin="the invert",
        onward="up the left side first",
        supports="the bed",
        grid_point="springline",
        movements={"settlement_mm": ("The whole ring has", "settled", "risen")},
        crown="Crown movement is the change of rise, without the settlement of the whole ring.",
    )
    usual_settlement_m: ClassVar[float] = 0.03  # a bed is meant to yield
    survey_reach: ClassVar[float] = 1 / 16  # the same angle as on an arch, which turns half as far

    def frames(self, elements: int = ELEMENTS) -> tuple[Frame, ...]:
        return (RingFrame(self.geometry, self.section, elements, self.stretches),)

    def mesh(self, rays: int = RAYS) -> Mesh:
        return mesh_round(self.geometry, rays=max(rays, RAYS))

    def figures(self, frame: Frame, found: Mapping[str, Floats]) -> dict[str, Floats]:
        """The change of rise and of span, and apart from them the movement of the whole."""
        ux, uy, (left_m, right_m) = found["ux_mm"], found["uy_mm"], self.geometry.span_stations_m
        weights = frame.share_m / frame.share_m.sum()
        x, y = frame.x_m - weights @ frame.x_m, frame.y_m - weights @ frame.y_m
        return {
            "crown_movement_mm": frame.at(self.geometry.crown_s_m, uy) - uy[0],
            "span_change_mm": frame.at(right_m, ux) - frame.at(left_m, ux),
            "settlement_mm": -uy[0],
            "slide_mm": weights @ ux,
            "turn_mrad": ((weights * x) @ uy - (weights * y) @ ux) / (weights @ (x**2 + y**2)),
        }

    @property
    def crown_stations_m(self) -> tuple[float, ...]:
        return (self.geometry.crown_s_m, 0.0, *self.geometry.span_stations_m, self.geometry.length_m)

    def crown_movement_mm(self, crown_uy_mm: float, movements: Movements) -> float:
        """The change of rise, from the crown and the lowest target on each side of it.

        The invert is often under water or paving. The height above those targets is then taken to change by the same
        share as the whole rise, which is exact for a round pipe that turns oval. A flat bottom does
        not turn oval, so over one the change of that height is given as it is.
        """
        measured = np.isfinite(movements.uy_mm)
        (x, y), uy = self.geometry.xy(movements.s_m[measured]), movements.uy_mm[measured]
        rise_m, aside = self.geometry.rise_m, x - self.geometry.xy(self.geometry.crown_s_m)[0]
        if (in_bed := y <= self.geometry.bed_m).any():
            return crown_uy_mm - float(uy[in_bed].mean())
        sides = [np.flatnonzero(side & (y <= LOW_ENOUGH * rise_m)) for side in (aside < 0, aside > 0)]
        if not all(len(side) for side in sides):
            return float("nan")
        pair = [side[y[side].argmin()] for side in sides]
        under_crown_mm, level_m = (np.interp(0, aside[pair], values[pair]) for values in (uy, y))
        to_whole_rise = 1.0 if self._has_flat_bottom else rise_m / (rise_m - level_m)
        return float((crown_uy_mm - under_crown_mm) * to_whole_rise)

    def crown_overstated_mm(self, movements: Movements) -> float:
        geometry = self.geometry
        levels_m = geometry.xy(movements.s_m[np.isfinite(movements.uy_mm)])[1]
        is_unseen = self._has_flat_bottom and (levels_m > geometry.bed_m).all()
        return 1e3 * CORNERS_SINK * geometry.rise_m if is_unseen else 0.0

    @property
    def _has_flat_bottom(self) -> bool:
        return bool(self.geometry.radius(0.0) > FLAT_BOTTOM * self.geometry.span_m)
