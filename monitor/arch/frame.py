"""The band as a linear elastic curved bar, solved by the force method, and its influence lines."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from monitor.arch.geometry import Geometry
from monitor.arch.section import Section
from monitor.arrays import Floats

Supports = Literal["pinned", "fixed", "unknown"]
ELEMENTS = 144
FOOT_ACTIONS = 6  # ux, uy and a turn of the left foot, then of the right


@dataclass(frozen=True)
class Arch:
    geometry: Geometry
    section: Section
    supports: Supports


@dataclass(frozen=True)
class Response:
    """A row for each node and a column for each load case."""

    moment_knm_m: Floats
    thrust_kn_m: Floats
    ux_mm: Floats
    uy_mm: Floats
    rotation_rad: Floats  # anticlockwise
    reactions_kn_m: Floats  # four rows: left horizontal and vertical, then right; inward and upward are positive


class Frame:
    """Nodes at equal steps along the band, with loads lumped at them. Errors fall as the square of the step."""

    def __init__(self, geometry: Geometry, section: Section, fixed: bool, elements: int = ELEMENTS) -> None:
        self.section = section
        self.fixed = fixed
        self.s_m: Floats = np.linspace(0, geometry.length_m, elements + 1)
        self.step_m = geometry.length_m / elements
        self.x_m, self.y_m = geometry.xy(self.s_m)
        self.nx, self.ny = geometry.normal(self.s_m)
        self.share_m = np.full(elements + 1, self.step_m)
        self.share_m[[0, -1]] /= 2

    def under_soil(self, pressure_kpa: Floats, shear_kpa: Floats) -> Response:
        """Response to pressure and shear at the nodes, a column for each case."""
        nx, ny, share = self.nx[:, None], self.ny[:, None], self.share_m[:, None]
        return self.under_forces(
            share * (ny * shear_kpa - nx * pressure_kpa), -share * (ny * pressure_kpa + nx * shear_kpa)
        )

    def under_forces(self, fx_kn_m: Floats, fy_kn_m: Floats) -> Response:
        """Response to forces at the nodes, a column for each case."""
        none = np.zeros_like(fx_kn_m)
        return self._solve(fx_kn_m, fy_kn_m, none, none, none[:FOOT_ACTIONS])

    def under_strain(self, curvature_per_m: Floats, stretch: Floats) -> Response:
        """Response to deformation that needs no force, such as yield. Curvature has the sign of the moment."""
        none = np.zeros_like(stretch)
        return self._solve(none, none, curvature_per_m, stretch, none[:FOOT_ACTIONS])

    @cached_property
    def foot_influence(self) -> Response:
        """Response to 1 m of ux and uy at each foot, and to 1 rad of turn if it is fixed, else to 1 kNm/m."""
        none = np.zeros((len(self.s_m), FOOT_ACTIONS))
        return self._solve(none, none, none, none, np.eye(FOOT_ACTIONS))

    @cached_property
    def pressure_influence(self) -> Response:
        """Response to 1 kPa at each node in turn. Row k over `share_m` is the influence line of eq. 10."""
        unit = np.eye(len(self.s_m))
        return self.under_soil(unit, 0 * unit)

    @cached_property
    def self_weight(self) -> Response:
        weight = self.section.weight_kpa * self.share_m[:, None]
        return self.under_forces(0 * weight, -weight)

    def at(self, s_m: ArrayLike, values: Floats) -> Floats:
        """Rows of nodal values, interpolated to other stations."""
        place = np.clip(np.asarray(s_m, float) / self.step_m, 0, len(self.s_m) - 1)
        before = np.minimum(place.astype(int), len(self.s_m) - 2)
        part = (place - before).reshape(place.shape + (1,) * (values.ndim - 1))
        return np.asarray((1 - part) * values[before] + part * values[before + 1])

    def _solve(self, fx: Floats, fy: Floats, curvature: Floats, stretch: Floats, feet: Floats) -> Response:
        """March from the left foot with its three unknowns at zero, then choose them to suit the right foot."""
        start = np.zeros((6, fx.shape[1]))
        start[[2, 3, 4 if self.fixed else 5]] = feet[:3]
        trial = self._march(fx, fy, curvature, stretch, start)
        start[self._unknowns] = np.linalg.solve(self._flexibility, feet[3:] - self._right_foot(trial))
        return self._march(fx, fy, curvature, stretch, start)

    @property
    def _unknowns(self) -> list[int]:
        return [0, 1, 5 if self.fixed else 4]

    @cached_property
    def _flexibility(self) -> Floats:
        none = np.zeros((len(self.s_m), 3))
        return self._right_foot(self._march(none, none, none, none, np.eye(6)[:, self._unknowns]))

    def _right_foot(self, response: Response) -> Floats:
        turn = response.rotation_rad if self.fixed else response.moment_knm_m
        return np.array([response.ux_mm[-1] / 1e3, response.uy_mm[-1] / 1e3, turn[-1]])

    def _march(self, fx: Floats, fy: Floats, curvature: Floats, stretch: Floats, start: Floats) -> Response:
        """Integrate equilibrium, then compatibility. `start` is H, V, ux, uy, rotation and M at the left foot."""
        dx, dy = np.diff(self.x_m)[:, None], np.diff(self.y_m)[:, None]
        sum_x, sum_y = start[0] + np.cumsum(fx, axis=0), start[1] + np.cumsum(fy, axis=0)
        moment = _running(start[5], sum_y[:-1] * dx - sum_x[:-1] * dy)
        behind = np.full((len(fx), 1), 0.5)  # the part of a node's own load that lies before the node
        behind[0], behind[-1] = 0, 1
        thrust = (sum_x - (1 - behind) * fx) * self.ny[:, None] - (sum_y - (1 - behind) * fy) * self.nx[:, None]
        bend = moment / self.section.bending_stiffness_knm2_m + curvature
        rotation = _running(start[4], self.step_m * _middle(bend))
        chord_turn = _middle(rotation) - self.step_m * np.diff(bend, axis=0) / 12
        strain = _middle(stretch - thrust / self.section.axial_stiffness_kn_m)
        ux = _running(start[2], strain * dx - chord_turn * dy)
        uy = _running(start[3], strain * dy + chord_turn * dx)
        reactions = np.array([start[0], start[1], sum_x[-1], -sum_y[-1]])
        return Response(moment, thrust, 1e3 * ux, 1e3 * uy, rotation, reactions)


@lru_cache(maxsize=64)
def frame_of(arch: Arch) -> Frame:
    """Unknown supports are modelled as pins, to which an estimate may add foot moments."""
    return Frame(arch.geometry, arch.section, fixed=arch.supports == "fixed")


def possible_frames(arch: Arch) -> tuple[Frame, ...]:
    """The frame, or the two extremes where the supports are unknown."""
    if arch.supports == "unknown":
        return frame_of(arch), frame_of(Arch(arch.geometry, arch.section, "fixed"))
    return (frame_of(arch),)


def _running(first: Floats, steps: Floats) -> Floats:
    return np.cumsum(np.vstack([first, steps]), axis=0)


def _middle(values: Floats) -> Floats:
    return (values[:-1] + values[1:]) / 2
