"""Weighing each explanation against the readings, phase by phase.

A slip in a register is there from the first lift, while yielding starts in some later one. So a phase counts for an
explanation only if the explanation fits it, and only by as much as it fits better than damage to the shell does. Every
phase that fits as it is entered may count against, and enough of that rules the explanation out.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from monitor.analysis.estimating import Conditions
from monitor.arch.earth import Fill
from monitor.arch.records import Observed
from monitor.setup.expected import loads_after, shell_of, typical_size
from monitor.setup.explanations import Explanation

FITS = 1.6  # the most scatter that counts as a fit; sound simulated sites give 0.5 to 1.5
DISAGREES = 1.0  # the least scatter at which gauges and surveys may be on different scales
# Evidence is the natural logarithm of a ratio of likelihoods.
ENOUGH = 10.0
AS_GOOD = 5.0  # an explanation this close to the best is named with it
TELLING_PHASES = 5  # phases share their errors, so that many weak ones must not add up to a strong one
CLEAR_MICROSTRAIN = 30.0  # well above the noise of any gauge
YIELD_MICROSTRAIN = 2500.0
_MOST_LIFTS = 200  # earlier ones are taken as one


def evidence_in(
    given: Conditions, fills: Sequence[Fill], seen: Observed, explanations: Sequence[Explanation]
) -> list[float]:
    """How much one phase speaks for each explanation, or against it. `fills` run from the baseline to that phase."""
    lifts = tuple(fill for fill, _ in groupby([fills[0], *fills[1:][-_MOST_LIFTS:]]))
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            phase = _Phase(given, lifts, seen)
            return [phase.evidence_for(explanation) for explanation in explanations]
    except (ArithmeticError, np.linalg.LinAlgError):  # readings so absurd tell nothing, and must not stop the alarms
        return [0.0] * len(explanations)


class _Phase:
    def __init__(self, given: Conditions, lifts: tuple[Fill, ...], seen: Observed) -> None:
        self.arch, self.soil, self.accuracy = given
        self.lifts, self.seen, self.shell = lifts, seen, shell_of(self.arch)
        self.loads = loads_after(self.arch, self.soil, lifts)
        self.entered = self.shell.agreement(self.loads, self.accuracy, seen)

    def evidence_for(self, explanation: Explanation) -> float:
        scale = abs(explanation.scale)
        if scale != 1 and not self._can_show(scale):
            return self._against_doubling if scale > 1 else self._against_halving
        lifts = tuple((right, left) for left, right in self.lifts) if explanation.fills_swapped else self.lifts
        corrected = explanation.applied(self.seen, self.arch.geometry)
        other = self.shell.agreement(loads_after(self.arch, self.soil, lifts), self.accuracy, corrected)
        cost = other.cost - len(corrected.strains.names) * math.log(scale)  # scaling readings scales their density
        if cost > self.entered.cost:
            return self._against(cost)
        if other.scatter > FITS:
            return 0.0
        rivals = [self.entered.cost, self._cost_if_damaged]
        if _is_moderate(scale) and scale != 1:  # a load that really is larger or smaller scales the movements too
            rivals.append(self._cost_if_scaled(scale, scale))
        return max(min(rivals) - cost, 0.0)

    def _against(self, cost: float) -> float:
        return min(self.entered.cost - cost, 0.0) if self.entered.scatter <= FITS else 0.0

    @cached_property
    def _against_doubling(self) -> float:
        """What speaks against twice the strain speaks at least as much against any larger multiple."""
        return self._against(self._cost_if_scaled(2, 1))

    @cached_property
    def _against_halving(self) -> float:
        return self._against(self._cost_if_scaled(0.5, 1))

    @cached_property
    def _cost_if_damaged(self) -> float:
        return self.shell.agreement(self.loads, self.accuracy, self.seen, damaged=True).cost

    def _cost_if_scaled(self, of_strains: float, of_movements: float) -> float:
        gauges, targets = self.seen.strains, self.seen.movements
        gauges = replace(gauges, microstrain=of_strains * gauges.microstrain)
        targets = replace(targets, ux_mm=of_movements * targets.ux_mm, uy_mm=of_movements * targets.uy_mm)
        found = self.shell.agreement(self.loads, self.accuracy, replace(self.seen, strains=gauges, movements=targets))
        movements = int(np.isfinite([targets.ux_mm, targets.uy_mm]).sum())
        return found.cost - len(gauges.names) * math.log(of_strains) - movements * math.log(of_movements)

    def _can_show(self, scale: float) -> bool:
        """Whether the phase can show that every strain is wrong by this factor, and not just that the soil is odd."""
        if not self.seen.strains.names:
            return False
        if _is_moderate(scale):
            # To call strains too large is to play them down, so that takes a plain misfit.
            return self.entered.scatter > (DISAGREES if scale > 1 else FITS) and len(self.seen.movements.names) > 0
        read = typical_size(self.seen.strains.microstrain)
        if self.shell.expected_microstrain(self.loads, self.seen) < CLEAR_MICROSTRAIN:
            return scale < 1 and read > YIELD_MICROSTRAIN
        return CLEAR_MICROSTRAIN < scale * read < 5 * YIELD_MICROSTRAIN


def _is_moderate(scale: float) -> bool:
    return 0.01 < scale < 100


def best_explanations(explanations: Sequence[Explanation], by_phase: Sequence[Sequence[float]]) -> list[Explanation]:
    """Those that the phases bear out: the best first, then any that the readings cannot tell from it."""
    if not by_phase:
        return []
    evidence = np.array(by_phase)
    for_it = np.sort(evidence.clip(min=0), axis=0)[-TELLING_PHASES:].sum(axis=0)
    against = -evidence.clip(max=0).sum(axis=0)
    total = np.where((for_it - against >= ENOUGH) & (against < ENOUGH), evidence.sum(axis=0), -np.inf)
    best: dict[str, Explanation] = {}
    for index in np.argsort(-total, kind="stable"):
        if np.isfinite(total[index]) and total[index] >= total.max() - AS_GOOD:
            best.setdefault(explanations[index].slip, explanations[index])
    return list(best.values())
