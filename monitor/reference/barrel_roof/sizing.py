"""Johansen's choice of steel: stringers whose shear flow meets the load's line while the neutral axis stays straight.

He finds that axis by trial. Here one number, the bias, moves the steel from left to right, and its root is sought.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from monitor.arrays import Floats
from monitor.reference.barrel_roof.cracked import Basis, Cracked, Steel, cracked_state

BIASES = np.linspace(-1, 1, 9)
SPREAD = 21
NO_TWIST = 1e-4
WORTH_OF_NO_TWIST = 2.0  # a straight axis is given up if it takes more than this many times the steel


def sized(basis: Basis, moment_m2: float, steel_stress_kpa: float, modular_ratio: float) -> Cracked:
    """The state with no twist and least steel, unless one that twists needs far less."""
    standing: list[Cracked] = []
    for places_m in _places(basis, 1 if moment_m2 > 0 else -1):
        for state in _trials(basis, places_m, moment_m2, steel_stress_kpa, modular_ratio):
            if state.stands:
                standing.append(state)
                if abs(state.twist) < NO_TWIST:
                    break
    if standing:
        return min(standing, key=_cost)
    # A section that warps hard has tension in places that no few stringers reach.
    everywhere = Steel(np.linspace(0, basis.section.s_m[-1], SPREAD), np.full(SPREAD, 1 / SPREAD))
    return _at_working_stress(basis, everywhere, moment_m2, steel_stress_kpa, modular_ratio)


def _cost(state: Cracked) -> float:
    return float(state.steel.area_m2.sum()) * (1 if abs(state.twist) < NO_TWIST else WORTH_OF_NO_TWIST)


def _trials(basis: Basis, places_m: Floats, moment_m2: float, stress_kpa: float, ratio: float) -> Iterator[Cracked]:
    """States for growing bias, and between them any root of the twist."""

    @cache
    def trial(bias: float) -> Cracked:
        layout = _layout(places_m, bias, float(basis.section.s_m[-1]))
        return _at_working_stress(basis, layout, moment_m2, stress_kpa, ratio)

    for pair in sorted(pairwise(BIASES), key=lambda pair: abs(sum(pair))):
        inner, outer = (trial(bias) for bias in sorted(pair, key=abs))
        yield inner
        yield outer
        if (inner.stands or outer.stands) and inner.twist * outer.twist < 0:
            yield trial(brentq(lambda bias: trial(bias).twist, *pair, xtol=1e-7, maxiter=15, disp=False))


def _places(basis: Basis, sign: int) -> list[Floats]:
    """Sets of places to try: where the uncracked section's tension peaks, its high peaks alone, and the two edges."""
    stress, s_m = sign * basis.load @ basis.shapes, basis.section.s_m
    change = np.diff(np.pad(stress, 1, constant_values=-np.inf))
    moves = np.flatnonzero(np.abs(change) > 1e-9 * stress.max())
    turns = (change[moves[:-1]] > 0) & (change[moves[1:]] < 0)
    first, last = moves[:-1][turns], moves[1:][turns] - 1
    peaks_m = (s_m[first] + s_m[last]) / 2  # the middle, where the peak is a level stretch
    sets = [peaks_m[stress[first] > share * stress.max()] for share in (0, 0.5)]
    if len(sets[0]) <= 2:
        sets.append(s_m[[0, -1]])
    return [np.array(places) for places in dict.fromkeys(tuple(places) for places in sets)]


def _layout(places_m: Floats, bias: float, length_m: float) -> Steel:
    """Shares of the steel. One stringer slides along the section; several trade area."""
    if len(places_m) == 1:
        return Steel(np.clip(places_m + bias * length_m / 4, 0, length_m), np.ones(1))
    weights = np.exp(2 * bias * np.linspace(-1, 1, len(places_m)))
    return Steel(places_m, weights / weights.sum())


def _at_working_stress(basis: Basis, layout: Steel, moment_m2: float, stress_kpa: float, ratio: float) -> Cracked:
    """Eq. 4, A = N over the steel's stress (the paper says the concrete's), repeated until the lever arm settles."""
    sign, start = 1 if moment_m2 > 0 else -1, None
    uncracked_kn = np.maximum(sign * basis.load @ basis.shapes, 0) @ basis.section.area_m2
    area_m2 = uncracked_kn * abs(moment_m2) / stress_kpa
    for _ in range(40):
        state = cracked_state(basis, Steel(layout.s_m, layout.area_m2 * area_m2), ratio, sign, start)
        excess = state.steel_stress_kpa.max() * abs(moment_m2) / stress_kpa
        if not state.stands or abs(excess - 1) < 1e-7:
            break
        area_m2, start = area_m2 * excess, state.mix
    return state
