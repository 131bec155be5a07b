"""Everything that can act on the band, as one vector, and what each entry does to the frame."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.arch.frame import ELEMENTS, FOOT_ACTIONS, Arch, Frame, Response, frame_of
from monitor.arrays import Floats, interpolation

NODES = ELEMENTS // 2 + 1

# The actions. Those before CARRIED pass from phase to phase; the rest are found afresh each time.
PRESSURE = slice(0, NODES)  # kPa
SHEAR = slice(NODES, 2 * NODES)  # kPa
LOADS = slice(0, 2 * NODES)
FEET = slice(LOADS.stop, LOADS.stop + FOOT_ACTIONS)  # mm, mm and mrad (fixed) or kNm/m, left then right
SECOND_ORDER = FEET.stop  # 1 if finite rotations have their full effect, 0 if they have none
CARRIED = SECOND_ORDER + 1
KINKS = slice(CARRIED, CARRIED + NODES)  # curvature without moment, per km
WARMING = KINKS.stop  # of the whole shell, in °C
GAUGE_SHIFT = WARMING + 1  # microstrain that all gauges show although the steel has none
ACTIONS = GAUGE_SHIFT + 1

FOOT_SLIDES = FEET.start + np.array([0, 1, 3, 4])
FOOT_TURNS = FEET.start + np.array([2, 5])
EXPANSION_PER_C = 12e-6
RESPONSES = ("moment_knm_m", "thrust_kn_m", "ux_mm", "uy_mm", "rotation_rad", "reactions_kn_m")

Effects = Mapping[str, Floats]  # for each quantity, a row for each node of the frame and a column for each action


@dataclass(frozen=True, eq=False)
class Basis:
    arch: Arch
    frame: Frame
    s_m: Floats  # of the nodes that loads are given at: every other node of the frame
    effects: Effects
    yielding_m: Floats  # movement of the shell along each load, for each action
    out_of_balance: Floats  # of each action, along each of the frame's floating actions

    def shortening(self, actions: Floats) -> Effects:
        """The effects of SECOND_ORDER: the band shortens by half the square of the rotations that the actions give.

        They change from phase to phase, so that column of `effects` is left at zero.
        """
        rotation = self.effects["rotation_rad"] @ actions[:, None]
        response = self.frame.under_strain(0 * rotation, -(rotation**2) / 2)
        return {name: getattr(response, name, 0 * rotation) for name in self.effects}

    def second_order_pressure_kpa(self, actions: Floats) -> Floats:
        """T M / EI: what thrust along the bent shell adds to the pressure T/R - M'' of the unbent one."""
        moment, thrust = self.effects["moment_knm_m"] @ actions, self.effects["thrust_kn_m"] @ actions
        stiffness = self.frame.stiffness
        return (moment - thrust * stiffness.axis_m) * thrust / stiffness.bending_knm2_m


@lru_cache(maxsize=16)
def basis_of(arch: Arch) -> Basis:
    frame = frame_of(arch)
    s_m = frame.s_m[::2]
    hats = interpolation(frame.s_m, s_m)
    pressure, shear, curvature, stretch = np.zeros((4, len(frame.s_m), ACTIONS))
    pressure[:, PRESSURE], shear[:, SHEAR], curvature[:, KINKS] = hats, hats, hats / 1e3
    stretch[:, WARMING] = EXPANSION_PER_C
    out_of_balance = frame.out_of_balance(pressure, shear)
    pressure, shear = frame.as_carried(pressure, shear)
    effects = _summed(frame.under_soil(pressure, shear), frame.under_strain(curvature, stretch))
    foot_units = np.tile([1e-3, 1e-3, 1e-3 if frame.fixed else 1.0], 2)
    for name in RESPONSES:
        effects[name][:, FEET] = getattr(frame.foot_influence, name) * foot_units
    effects |= {
        "pressure_kpa": pressure,
        "shear_kpa": shear,
        "false_microstrain": np.tile(np.eye(ACTIONS)[GAUGE_SHIFT], (len(frame.s_m), 1)),
        "kink_knm_m": curvature * frame.stiffness.bending_knm2_m[:, None],  # the moment that a gauge would take it for
    }
    nx, ny, ux, uy = frame.nx[::2, None], frame.ny[::2, None], effects["ux_mm"][::2], effects["uy_mm"][::2]
    return Basis(arch, frame, s_m, effects, np.vstack([-ux * nx - uy * ny, ux * ny - uy * nx]) / 1e3, out_of_balance)


def _summed(first: Response, second: Response) -> dict[str, Floats]:
    return {name: getattr(first, name) + getattr(second, name) for name in RESPONSES}
