"""Things that may happen to a real arch and that the fill does not explain. Each competes with blaming sensors."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from monitor.arch.fused.basis import (
    ACTIONS,
    FOOT_SLIDES,
    FOOT_TURNS,
    GAUGE_SHIFT,
    KINKS,
    LOADS,
    PRESSURE,
    WARMING,
    Basis,
)
from monitor.arch.fused.prior import reaction_departures
from monitor.arrays import Bools, Floats


class Kind(Enum):
    FOOT_MOVED = auto()
    FOOT_TURNED = auto()
    WARMTH = auto()
    GAUGE_SHIFT = auto()
    FILL = auto()
    LOAD = auto()
    KINK = auto()


# Minus the logarithm of the chance, in one phase, of one given event of the kind.
COST = {
    Kind.FOOT_MOVED: 4,
    Kind.FOOT_TURNED: 7,
    Kind.WARMTH: 3,
    Kind.GAUGE_SHIFT: 3,
    Kind.FILL: 7,
    Kind.LOAD: 9,
    Kind.KINK: 10,
}
# The typical size of each. All but a shift may be any amount larger, at a cost.
FOOT_MM = 10.0  # the least settlement that a designer would ask about
FOOT_MRAD = 5.0  # that settlement across a footing 2 m wide
WARMTH_C = 10.0  # a change of weather
SHIFT_MICROSTRAIN = 30.0  # that change, on gauges that answer to it
FILL_KPA = 20.0  # a metre of fill
LOAD_KN_M = 100.0  # an axle of heavy plant, spread over its width
DOUBT = 3.0  # against the usual doubt about the soil: an event takes the soil far from where it was
SHARP = (0.03, 36)  # the correlation length and modes of the doubt about the soil's reaction to an event
WIDTHS = (1 / 100, 1 / 25)  # standard deviations of a load's or a kink's bell, as shares of the band


@dataclass(frozen=True)
class Events:
    kinds: tuple[Kind, ...]
    s_m: Floats  # NaN for an event that has no one place
    actions: Floats  # a column for each event, at a typical size
    costs: Floats
    in_soil: Bools  # whether the soil resists it; it may as well move with the shell, so each event comes both ways

    @property
    def most_sizes(self) -> Floats:
        """How many times its typical size each event may be. Weather has bounds, and must not hide an overload."""
        return np.array([1.0 if kind is Kind.GAUGE_SHIFT else np.inf for kind in self.kinds])

    def misfit_places_m(self, found: Iterable[int]) -> list[float]:
        """Where these events strain the shell in ways that are hard to foresee."""
        return [float(self.s_m[event]) for event in found if np.isfinite(self.s_m[event])]

    def signatures(self, sensitivity: Floats, resisted: Floats) -> Floats:
        """What each event would do to the readings."""
        half = self.actions[:, self.in_soil]
        return np.hstack([(sensitivity @ resisted) @ half, sensitivity @ half])

    def causes(self, event: int, resisted: Floats) -> Floats:
        """The actions of one event, then columns for how far its load and the soil's reaction may be from the guess."""
        bare = self.actions[:, event]
        reaction = resisted @ bare - bare
        resisting = reaction if self.in_soil[event] else reaction / 30
        spread = np.hypot(resisting[LOADS], np.tile(bare[PRESSURE], 2) / 2)
        doubt = resisted[:, LOADS] @ reaction_departures(DOUBT * spread, SHARP)
        return np.column_stack([bare + reaction if self.in_soil[event] else bare, doubt])


@lru_cache(maxsize=16)
def events_of(basis: Basis) -> Events:
    section, s, unit = basis.arch.section, basis.s_m, np.eye(ACTIONS)
    turn = FOOT_MRAD if basis.frame.fixed else section.plastic_moment_knm_m / 10
    left_x, left_y, right_x, right_y = FOOT_MM * unit[FOOT_SLIDES]
    found = [(Kind.FOOT_MOVED, 0.0, slide) for slide in (left_x, left_y)]
    found += [(Kind.FOOT_MOVED, s[-1], slide) for slide in (right_x, right_y)]
    found += [(Kind.FOOT_MOVED, np.nan, slide) for slide in (left_y + right_y, right_x - left_x, right_x + left_x)]
    found += [(Kind.FOOT_TURNED, foot, turn * unit[row]) for foot, row in zip(s[[0, -1]], FOOT_TURNS, strict=True)]
    found.append((Kind.WARMTH, np.nan, WARMTH_C * unit[WARMING]))
    found.append((Kind.GAUGE_SHIFT, np.nan, SHIFT_MICROSTRAIN * unit[GAUGE_SHIFT]))
    nx, ny = basis.arch.geometry.normal(s)
    found.append((Kind.FILL, np.nan, FILL_KPA * np.r_[ny**2 + nx**2 / 2, nx * ny] @ unit[LOADS]))
    yield_per_km = 1e3 * section.plastic_moment_knm_m / section.bending_stiffness_knm2_m
    for width, stride in zip(WIDTHS, (1, 2), strict=True):
        for centre in s[2:-2:stride]:
            bell = np.exp(-(((s - centre) / (width * s[-1])) ** 2) / 2)
            found.append((Kind.LOAD, centre, LOAD_KN_M * bell / (bell.sum() * s[1]) @ unit[PRESSURE]))
            found.append((Kind.KINK, centre, yield_per_km / 2 * bell @ unit[KINKS]))
    kinds, places, actions = zip(*found, *found, strict=True)
    costs = np.array([float(COST[kind]) for kind in kinds])
    return Events(kinds, np.array(places), np.column_stack(actions), costs, np.arange(len(kinds)) < len(found))
