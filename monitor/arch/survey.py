"""Whether a survey as a whole has shifted, judged by its reference points."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monitor.arrays import Bools, Floats

# Costs in squared standard deviations, set so that one job in 500, of 20 surveys of 3 points, questions a sound one.
# One point that moved is a little likelier than a shift, and a shift likelier than two points that moved.
MOVED_POINT = 22.0
SHIFT = 23.0
TURN = 9.0
ENOUGH_TO_CORRECT = 3
FIRST_NOISE = 1.3  # times the stated accuracy, until the surveys show theirs: a site is worse than a data sheet
FIRST_WEIGHT = 6  # comparisons that this guess is worth
SET_UP = 1.15  # on the points' own noise: each set-up of the instrument moves them all by about half as much again
NOT_NOISE = 4.0  # standard deviations, beyond which a change between two points means that one of them moved


@dataclass(frozen=True)
class GridShift:
    shifted: bool
    corrected: bool
    outliers: tuple[int, ...]  # reference points that moved on their own
    note: str
    # The correction: a plan point E + iN goes to turn * point + plan_m.
    turn: complex = 1
    plan_m: complex = 0
    height_m: float = 0.0

    def apply(self, points: Floats) -> Floats:
        """Points of this survey (E, N, H in metres) on the baseline's grid."""
        plan = self.turn * _plan(points) + self.plan_m
        return np.column_stack([plan.real, plan.imag, points[:, 2] + self.height_m])


Plan = NDArray[np.complexfloating[Any, Any]]
Motion = tuple[complex, complex]  # turn, then offset


@dataclass(frozen=True)
class _Hypothesis:
    """One way to explain how the reference points differ from the baseline, in plan or in height."""

    motion: Motion
    agree: Bools
    moved: Bools
    cost: float

    @property
    def shifted(self) -> bool:
        return self.motion != (1, 0)


def learned_noise_mm(surveys: Sequence[Floats], stated_mm: float) -> float:
    """The error of one coordinate in one survey, learned from earlier surveys of the same reference points.

    Each survey has a row for each point, of NaN if it was not seen. Distances and differences of height between points
    are compared from one survey to the next, so neither a shifted survey nor a point that moved counts as noise. The
    result has a margin while there are few surveys, and is never below the stated accuracy.
    """
    variance, count = FIRST_NOISE**2, float(FIRST_WEIGHT)  # the variance is in units of the stated one
    for before, after in pairwise(surveys):
        first, second = np.triu_indices(len(before), 1)
        apart = [np.r_[np.abs(_plan(at[first] - at[second])), at[first, 2] - at[second, 2]] for at in (before, after)]
        squares = (1e3 * (apart[1] - apart[0]) / max(stated_mm, 0.01)) ** 2 / 4
        squares = squares[squares < NOT_NOISE**2 * variance]
        # A survey is in two comparisons and a point in several pairs, so they are worth fewer than they number.
        worth = len(squares) / len(before)
        if worth:
            variance, count = (count * variance + worth * squares.mean()) / (count + worth), count + worth
    return stated_mm * max(1, SET_UP * math.sqrt(variance * (1 + FIRST_WEIGHT / count / 2)))


def grid_shift(baseline: Floats, current: Floats, sd_mm: float) -> GridShift:
    """Compare two surveys of the same reference points. `sd_mm` is of one coordinate in one survey.

    Plan and height are judged apart, and only what is clearly shifted is corrected, so a sound survey gains no noise.
    """
    sd_m = math.sqrt(2) * max(sd_mm, 0.01) / 1e3
    plan = _best_hypothesis(
        _plan(baseline), _plan(current), sd_m, [(_slide, 1, SHIFT), (_slide_and_turn, 2, SHIFT + TURN)]
    )
    height = _best_hypothesis(baseline[:, 2] + 0j, current[:, 2] + 0j, sd_m, [(_slide, 1, SHIFT)])
    outliers = tuple(np.flatnonzero(plan.moved | height.moved).tolist())
    shifts = [hypothesis for hypothesis in (plan, height) if hypothesis.shifted]
    agreeing = min((int(hypothesis.agree.sum()) for hypothesis in shifts), default=0)
    notes = [_shift_note(plan, height, _plan(current), agreeing)] if shifts else []
    if outliers:
        notes.append(_outlier_note(len(outliers), len(baseline)))
    if agreeing < ENOUGH_TO_CORRECT:
        return GridShift(bool(shifts), False, outliers, " ".join(notes))
    return GridShift(True, True, outliers, " ".join(notes), *plan.motion, height.motion[1].real)


def _plan(points: Floats) -> Plan:
    return points[:, 0] + 1j * points[:, 1]


def _slide(baseline: Plan, current: Plan) -> Motion:
    return 1, complex((baseline - current).mean())


def _slide_and_turn(baseline: Plan, current: Plan) -> Motion:
    turn = complex(np.exp(1j * np.angle(np.vdot(current - current.mean(), baseline - baseline.mean()))))
    return turn, complex(baseline.mean() - turn * current.mean())


def _best_hypothesis(
    baseline: Plan, current: Plan, sd_m: float, models: list[tuple[Callable[[Plan, Plan], Motion], int, float]]
) -> _Hypothesis:
    """Seed each model from every least set of points, refit it to those that agree, and keep the cheapest."""
    known = np.isfinite(baseline) & np.isfinite(current)

    def hypothesis(motion: Motion, price: float) -> _Hypothesis:
        misfit = np.where(known, np.abs(motion[0] * current + motion[1] - baseline) / sd_m, 0) ** 2
        moved = misfit > MOVED_POINT
        return _Hypothesis(motion, known & ~moved, moved, price + float(np.minimum(misfit, MOVED_POINT).sum()))

    hypotheses = [hypothesis((1, 0), 0)]
    if hypotheses[0].cost <= SHIFT and not hypotheses[0].moved.any():
        return hypotheses[0]  # as for most surveys: any shift would cost more
    for fit, points_needed, price in models:
        for seed in map(list, combinations(np.flatnonzero(known), points_needed)):
            agree = hypothesis(fit(baseline[seed], current[seed]), price).agree
            if agree.any():
                hypotheses.append(hypothesis(fit(baseline[agree], current[agree]), price))
    if known.sum() == 1 and hypotheses[0].moved.any():
        return hypotheses[-1]  # a lone point cannot be told from the survey, so assume the worse
    return min(hypotheses, key=lambda hypothesis: hypothesis.cost)


def _shift_note(plan: _Hypothesis, height: _Hypothesis, current: Plan, agreeing: int) -> str:
    parts = []
    if plan.shifted:
        turn, offset = plan.motion
        parts.append(f"{1e3 * np.abs((turn - 1) * current[plan.agree] + offset).max():.0f} mm in plan")
    if height.shifted:
        parts.append(f"{1e3 * abs(height.motion[1]):.0f} mm in height")
    size = " and ".join(parts)
    if agreeing >= ENOUGH_TO_CORRECT:
        return f"The survey had shifted by {size}, and was corrected by the {agreeing} reference points that agree."
    return (
        f"The survey seems to have shifted by {size}, but it takes three reference points that agree to correct it, "
        "so its movements may be off by as much."
    )


def _outlier_note(outliers: int, points: int) -> str:
    if 2 * outliers >= points:
        return f"{outliers} of the {points} reference points moved, so they cannot confirm this survey."
    return f"{outliers} of the {points} reference points moved apart from the rest and were not used."
