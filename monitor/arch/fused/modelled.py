"""The soil model's results, as actions on the frame."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.arch.earth import Fill, depth_m
from monitor.arch.fused.basis import (
    ACTIONS,
    CARRIED,
    FEET,
    FOOT_TURNS,
    LOADS,
    PRESSURE,
    SECOND_ORDER,
    SHEAR,
    Basis,
)
from monitor.arch.reaction import reaction
from monitor.arch.records import Soil
from monitor.arch.soil.ensemble import FillHistory, model_of, solved
from monitor.arrays import Floats, interpolation

MATCH_MM_PER_KPA = 0.1  # a load is changed by 1 kPa sooner than leave the frame this far from the model's shell
FLOATING_MM = 100.0  # and a ring is moved this far as a whole


@dataclass(frozen=True)
class Modelled:
    history: FillHistory
    actions: Floats  # the carried actions since the bare arch; a column for each soil
    resisted: Floats  # turns any action into itself plus the usual soil's reaction to it

    @property
    def fill(self) -> Fill:
        return self.history[-1]


@lru_cache(maxsize=4)
def modelled(basis: Basis, soil: Soil, history: FillHistory) -> Modelled:
    model, found = model_of(basis.arch, soil), solved(basis.arch, soil, history)
    s_m, actions = model.mesh.s_m, np.zeros((CARRIED, len(found.stage.moved)))
    spread = interpolation(basis.s_m, s_m)
    for rows, loads in zip((PRESSURE, SHEAR), model.loads_kpa(found.stage), strict=True):
        loads[:, [0, -1]] = loads[:, [1, -2]]  # the ground holds the soil at a foot, so the mesh gives no load there
        actions[rows] = spread @ loads.T
    actions += _to_match(basis, history[-1], actions, s_m, 1e3 * found.stage.moved[:, :, :2])
    actions[SECOND_ORDER] = model.soils.second_order[:, 0]
    gather = spread.T / spread.sum(axis=0)[:, None]
    pushed_back = np.kron(np.eye(2), spread) @ found.stiffness_kpa_m @ (np.kron(np.eye(2), gather) @ basis.yielding_m)
    resisted = np.eye(ACTIONS)
    floating = FEET.start + basis.frame.floating
    resisted[np.r_[LOADS, floating]] += reaction(pushed_back, floating, basis.out_of_balance)
    return Modelled(history, actions, resisted)


def buried(basis: Basis, fill: Fill, higher_m: float = 0.0) -> Floats:
    """The share of each node's stretch of the band that is under the fill, were that so much higher."""
    climb_m = basis.s_m[1] * np.maximum(np.abs(basis.frame.nx[::2]), 0.05)  # a level stretch still has some height
    share: Floats = ((depth_m(basis.arch.geometry, basis.s_m, *fill) + higher_m) / climb_m + 0.5).clip(0, 1)
    share[[0, -1]] = (2 * share[[0, -1]] - 1).clip(0)
    return share


def _to_match(basis: Basis, fill: Fill, actions: Floats, s_m: Floats, moved_mm: Floats) -> Floats:
    """The least change of the loads under the fill that makes the frame move as the model's shell does.

    The two have different nodes, and a bare arch is so flexible that this alone would move it by millimetres. Where
    the supports are unknown, this also finds the moments at the feet.
    """
    moves = np.vstack([basis.frame.at(s_m, basis.effects[name][:, :CARRIED]) for name in ("ux_mm", "uy_mm")])
    freedom = np.zeros(CARRIED)
    freedom[LOADS] = np.tile(buried(basis, fill), 2)
    freedom[FEET.start + basis.frame.floating] = FLOATING_MM**2
    if basis.arch.supports == "unknown":
        freedom[FOOT_TURNS] = basis.s_m[-1] ** 4
    gap = moved_mm.T.reshape(len(moves), -1) - moves @ actions
    scaled = moves * freedom
    return np.asarray(scaled.T @ np.linalg.solve(scaled @ moves.T + MATCH_MM_PER_KPA**2 * np.eye(len(moves)), gap))
