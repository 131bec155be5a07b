"""The band as a linear elastic curved bar, solved by the force method, and its influence lines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from monitor.arch.geometry import Geometry
from monitor.arch.records import Movements
from monitor.arch.section import Section
from monitor.arch.soil.mesh import RAYS, Mesh, mesh_around
from monitor.arch.stretches import Stretch, section_at, stiffness_between
from monitor.arrays import Floats, Ints

Supports = Literal["pinned", "fixed", "unknown", "closed"]
ELEMENTS = 144
FOOT_ACTIONS = 6  # ux, uy and a turn of the left foot, then of the right
REACTIONS = ("left_horizontal", "left_vertical", "right_horizontal", "right_vertical")


class Terms(NamedTuple):
    """The words that pages and messages use for a kind of structure."""

    noun: str
    origin: str  # of s, and of the fill levels
    onward: str  # the direction of s
    supports: str
    grid_point: str  # left_ and right_ this place the band on the site grid
    movements: Mapping[str, tuple[str, str, str]]  # figures that earn a note: its subject, and the verb for each sign
    crown: str  # what crown movement means, where that needs saying


@dataclass(frozen=True)
class Arch:
    """An arch on two footings. Another kind of structure is a subclass: all that differs by kind is asked here."""

    geometry: Geometry
    section: Section  # wherever no stretch has another
    supports: Supports
    stretches: tuple[Stretch, ...] = ()

    terms: ClassVar[Terms] = Terms(
        noun="arch",
        origin="the left foot",
        onward="toward the right foot",
        supports="the feet",
        grid_point="foot",
        movements={
            "left_settlement_mm": ("The left foot has", "settled", "risen"),
            "right_settlement_mm": ("The right foot has", "settled", "risen"),
            "foot_spread_mm": ("The feet have", "spread", "closed"),
        },
        crown="",
    )
    usual_settlement_m: ClassVar[float] = 0.005  # one standard deviation, over a whole job
    survey_reach: ClassVar[float] = 1 / 8  # of the band: how near two targets either side of a point stand for it

    def section_at(self, s_m: ArrayLike) -> Section:
        return section_at(self.section, self.stretches, s_m)

    def frames(self, elements: int = ELEMENTS) -> tuple["Frame", ...]:
        """The frame. Unknown supports give two: on pins, to which an estimate may add foot moments, and fixed."""
        fixities = (False, True) if self.supports == "unknown" else (self.supports == "fixed",)
        return tuple(Frame(self.geometry, self.section, fixed, elements, self.stretches) for fixed in fixities)

    def mesh(self, rays: int = RAYS) -> Mesh:
        """Of the soil model, with at least so many rays."""
        return mesh_around(self.geometry, rays)

    def figures(self, frame: "Frame", found: Mapping[str, Floats]) -> dict[str, Floats]:
        """The figures of movement and support, from the movements and the total moments and reactions."""
        ux, uy, moment = found["ux_mm"], found["uy_mm"], found["moment_knm_m"]
        left, right = frame.at(self.geometry.span_stations_m, ux)
        return {
            "crown_movement_mm": frame.at(self.geometry.crown_s_m, uy),
            "span_change_mm": right - left,
            **{f"{name}_reaction_kn_m": row for name, row in zip(REACTIONS, found["reactions_kn_m"], strict=True)},
            "left_foot_moment_knm_m": moment[0],
            "right_foot_moment_knm_m": moment[-1],
            "left_settlement_mm": -uy[0],
            "right_settlement_mm": -uy[-1],
            "foot_spread_mm": ux[-1] - ux[0],
        }

    @property
    def crown_stations_m(self) -> tuple[float, ...]:
        """The places that a survey must see for the crown's movement."""
        return (self.geometry.crown_s_m,)

    def crown_movement_mm(self, crown_uy_mm: float, movements: Movements) -> float:
        """The figure that the crown's limit is set on, from one survey in which the crown has risen this much."""
        return crown_uy_mm

    def crown_overstated_mm(self, movements: Movements) -> float:
        """How much too high `crown_movement_mm` may be, because of what this survey does not see."""
        return 0.0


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

    def __init__(
        self,
        geometry: Geometry,
        section: Section,
        fixed: bool,
        elements: int = ELEMENTS,
        stretches: Sequence[Stretch] = (),
    ) -> None:
        self.fixed = fixed
        self.s_m: Floats = np.linspace(0, geometry.length_m, elements + 1)
        self.step_m = geometry.length_m / elements
        self.x_m, self.y_m = geometry.xy(self.s_m)
        self.nx, self.ny = geometry.normal(self.s_m)
        self.share_m = np.full(elements + 1, self.step_m)
        self.share_m[[0, -1]] /= 2
        start_m, end_m = ((self.s_m + side * self.step_m / 2).clip(0, geometry.length_m) for side in (-1, 1))
        self.stiffness = stiffness_between(section, stretches, start_m, end_m)  # of each node's share
        self._weight_kpa = section_at(section, stretches, self.s_m).weight_kpa

    def under_soil(self, pressure_kpa: Floats, shear_kpa: Floats) -> Response:
        """Response to pressure and shear at the nodes, a column for each case."""
        return self.under_forces(*self.forces(pressure_kpa, shear_kpa))

    def forces(self, pressure_kpa: Floats, shear_kpa: Floats) -> tuple[Floats, Floats]:
        """The same loads as x and y forces at the nodes."""
        nx, ny, share = self.nx[:, None], self.ny[:, None], self.share_m[:, None]
        return share * (ny * shear_kpa - nx * pressure_kpa), -share * (ny * pressure_kpa + nx * shear_kpa)

    @property
    def floating(self) -> Ints:
        """Which actions of the supports move the whole band, and are resisted only by the soil. An arch has none."""
        return np.zeros(0, int)

    def out_of_balance(self, pressure_kpa: Floats, shear_kpa: Floats) -> Floats:
        """The resultant of these loads along each floating action."""
        return (pressure_kpa + shear_kpa)[:0]

    def as_carried(self, pressure_kpa: Floats, shear_kpa: Floats) -> tuple[Floats, Floats]:
        """These loads, with whatever the soil must add to balance them."""
        return pressure_kpa, shear_kpa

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
        weight = (self._weight_kpa * self.share_m)[:, None]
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
        axial, bending, axis_m = (values[:, None] for values in self.stiffness)
        bend = (moment - thrust * axis_m) / bending + curvature
        rotation = _running(start[4], self.step_m * _middle(bend))
        chord_turn = _middle(rotation) - self.step_m * np.diff(bend, axis=0) / 12
        strain = _middle(stretch - thrust / axial + bend * axis_m)
        ux = _running(start[2], strain * dx - chord_turn * dy)
        uy = _running(start[3], strain * dy + chord_turn * dx)
        reactions = np.array([start[0], start[1], sum_x[-1], -sum_y[-1]])
        return Response(moment, thrust, 1e3 * ux, 1e3 * uy, rotation, reactions)


def origin_of(arches: Iterable[Arch]) -> str:
    """In words, where s and the fill levels of these bands are measured from."""
    return " or ".join(dict.fromkeys(arch.terms.origin for arch in arches))


def frame_of(arch: Arch) -> Frame:
    """The frame that estimates are made on."""
    return possible_frames(arch)[0]


@lru_cache(maxsize=64)
def possible_frames(arch: Arch) -> tuple[Frame, ...]:
    """The frame, or the two extremes where the supports are unknown."""
    return arch.frames()


def _running(first: Floats, steps: Floats) -> Floats:
    return np.cumsum(np.vstack([first, steps]), axis=0)


def _middle(values: Floats) -> Floats:
    return (values[:-1] + values[1:]) / 2
