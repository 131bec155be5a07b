"""The cross-section as a chain of short straight strips, with the loads on a metre of roof.

y runs to the right and z upward, from the section's left end; s runs along it.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.reference.barrel_roof.case import RoofCase
from monitor.reference.barrel_roof.formulas import membrane_reaction

STRIPS = 400
END_SLACK_M = 0.01  # so that the far edge can be named by a rounded length


@dataclass(frozen=True)
class Part:
    length_m: float
    slope_rad: float
    curvature_1_m: float  # positive turns clockwise
    thickness_m: float
    load_kpa: float

    @property
    def end_slope_rad(self) -> float:
        return self.slope_rad - self.curvature_1_m * self.length_m


@dataclass(frozen=True)
class Section:
    parts: tuple[Part, ...]
    joints: tuple[int, ...]  # the node at which each part starts, then the last node
    s_m: Floats  # at each node
    points_m: Floats  # (y or z, node)
    area_m2: Floats  # that each node stands for
    weight_kn_m: Floats  # on each strip
    props_kn_m: Floats  # (y or z, left or right edge)

    @property
    def middles_m(self) -> Floats:
        return (self.points_m[:, 1:] + self.points_m[:, :-1]) / 2

    @cached_property
    def shapes(self) -> Floats:
        """1, y, z and the sectorial coordinate ω at each node: the ways in which a rigid section can strain."""
        swept = cross(self.points_m[:, :-1], self.points_m[:, 1:])
        return np.array([np.ones_like(self.s_m), *self.points_m, np.concatenate([[0.0], np.cumsum(swept)])])

    @cached_property
    def load(self) -> Floats:
        """The load on a metre of roof, as in `shapes`: none along it, forces in y and z, and torque about s = 0."""
        across, up = self.props_kn_m.sum(axis=1)
        torque = cross(self.points_m[:, [0, -1]], self.props_kn_m).sum() - self.middles_m[0] @ self.weight_kn_m
        return np.array([0.0, across, up - self.weight_kn_m.sum(), torque])

    @cached_property
    def load_kn_m(self) -> float:
        return math.hypot(*self.load[1:3])

    def on_section(self, s_m: float, place: str) -> float:
        """`s_m`, or an InputError if it is past an end."""
        if not 0 <= s_m <= self.s_m[-1] + END_SLACK_M:
            raise InputError(place, f"{s_m:g} is off the section", f"Keep from 0 to {self.s_m[-1]:.3f} m.")
        return min(s_m, float(self.s_m[-1]))

    def shares(self, s_m: Floats) -> Floats:
        """(place, node): each place split between the two nodes beside it."""
        node = np.arange(len(self.s_m))
        shares: Floats = np.maximum(0.0, 1 - np.abs(np.interp(s_m, self.s_m, node)[:, None] - node))
        return shares


def cross(first: Floats, second: Floats) -> Floats:
    """The anticlockwise moment of plane vectors (y or z, ...)."""
    product: Floats = first[0] * second[1] - first[1] * second[0]
    return product


def section_of(case: RoofCase) -> Section:
    parts = _with_edge_beams(_shell(case), case)
    total_m = sum(part.length_m for part in parts)
    # An even count puts a node on the crown of a symmetric arc.
    counts = [2 * max(4, math.ceil(STRIPS / 2 * part.length_m / total_m)) for part in parts]
    lengths = np.repeat([part.length_m / count for part, count in zip(parts, counts, strict=True)], counts)
    turns = lengths * np.repeat([part.curvature_1_m for part in parts], counts)
    within = np.concatenate([np.arange(count) + 0.5 for count in counts])
    slopes = np.repeat([part.slope_rad for part in parts], counts) - turns * within
    chords = lengths * np.sinc(turns / (2 * np.pi)) * np.array([np.cos(slopes), np.sin(slopes)])
    areas = lengths * np.repeat([part.thickness_m for part in parts], counts)
    section = Section(
        parts=tuple(parts),
        joints=(0, *np.cumsum(counts).tolist()),
        s_m=np.concatenate([[0.0], np.cumsum(lengths)]),
        points_m=np.hstack([np.zeros((2, 1)), np.cumsum(chords, axis=1)]),
        area_m2=np.convolve(areas, [0.5, 0.5]),
        weight_kn_m=lengths * np.repeat([part.load_kpa for part in parts], counts),
        props_kn_m=_props(parts, case),
    )
    _refuse_if_closed(section)
    return section


def _shell(case: RoofCase) -> list[Part]:
    if case.radius_m is not None and case.half_angle_deg is not None:
        half = math.radians(case.half_angle_deg)
        return [Part(2 * half * case.radius_m, half, 1 / case.radius_m, case.thickness_m, case.load_kpa)]
    parts: list[Part] = []
    for piece in case.pieces:
        slope = parts[-1].end_slope_rad if piece.slope_deg is None else math.radians(piece.slope_deg)
        load = case.load_kpa if piece.load_kpa is None else piece.load_kpa
        curvature = 1 / piece.radius_m if piece.radius_m else 0.0
        parts.append(Part(piece.length_m, slope, curvature, piece.thickness_m or case.thickness_m, load))
    return parts


def _with_edge_beams(shell: list[Part], case: RoofCase) -> list[Part]:
    if case.edge_beam_depth_m < 0.001:
        return shell
    width_m = case.edge_beam_width_m or case.thickness_m
    weight = width_m * case.concrete_weight_kn_m3
    left, right = (
        [] if case.propped_edge == side else [Part(case.edge_beam_depth_m, slope, 0.0, width_m, weight)]
        for side, slope in (("left", math.pi / 2), ("right", -math.pi / 2))
    )
    return left + shell + right


def _props(parts: list[Part], case: RoofCase) -> Floats:
    forces = np.zeros((2, 2))
    if case.propped_edge == "none":
        return forces
    right = case.propped_edge == "right"
    part = parts[-1] if right else parts[0]
    slope = part.end_slope_rad if right else part.slope_rad
    force = case.prop_force_kn_m
    if force is None:
        if part.curvature_1_m <= 0 or math.cos(slope) < -1e-9:
            raise InputError(
                "key prop_force_kn_m",
                "the propped edge is not on a vault that leans on it, so the membrane rule gives no force for it",
                "Give the force that the prop carries.",
            )
        force = membrane_reaction(part.load_kpa, 1 / part.curvature_1_m, slope)
    forces[:, int(right)] = (-force if right else force) * np.array([math.cos(slope), math.sin(slope)])
    return forces


def _refuse_if_closed(section: Section) -> None:
    start, run = section.points_m[:, :-1], np.diff(section.points_m)
    # (strip, node): how far the node is to the left of the strip's line.
    side = cross(run[:, :, None], section.points_m[:, None, :] - start[:, :, None])
    straddles = side[:, :-1] * side[:, 1:] < -1e-24 * section.s_m[-1] ** 4
    ends_meet = math.hypot(*section.points_m[:, -1]) < 1e-3 * section.s_m[-1]
    if ends_meet or np.triu(straddles & straddles.T, 2).any():
        raise InputError(
            "key pieces" if len(section.parts) > 1 else "key radius_m",
            "the section crosses or closes on itself, and only an open section can be solved",
            "Check each slope and the sign of each radius.",
        )
