"""What the estimate says of the instruments: each cell's factor, and what one that has no zero would read."""

import math

import numpy as np

from monitor.arch.fused.readings import Readings
from monitor.arch.fused.state import State
from monitor.arch.fused.summary import Posterior
from monitor.arch.instruments import KINDS
from monitor.arch.records import Z_95, Figure, Indications
from monitor.arrays import Bools

MOST_SHARE = 0.9  # of a reading that may be put down to its factor, which keeps the factor finite
MOST_FACTOR = 1.6  # times, either way: about two and a half standard deviations of a sound cell's


def learned_factors(state: State, readings: Readings, kept: Bools) -> dict[str, Figure]:
    """For each cell in use, its reading over the true pressure, with the 95% range.

    The state holds the share g of the reading that is error, since p = (1 - g) x reading is linear however large g is.
    """
    factors = {}
    for row, kind in enumerate(readings.kinds):
        if kind and kind.curve and kept[row]:
            column = state.history[readings.keys[row]].column + 1
            share, half = float(state.mean[column]), Z_95 * math.sqrt(max(state.covariance[column, column], 0))
            value, low, high = (1 / (1 - min(one, MOST_SHARE)) for one in (share, share - half, share + half))
            factors[readings.sensors[row]] = Figure(value, low, high, float(readings.s_m[row]))
    return factors


def absurd_factors(state: State, readings: Readings, kept: Bools) -> Bools:
    """Cells that agree with the rest only by a factor that no sound cell has. Learning would hide such a fault."""
    factors = learned_factors(state, readings, kept)
    absurd = [name for name, factor in factors.items() if not 1 / MOST_FACTOR < factor.value < MOST_FACTOR]
    return np.isin(readings.sensors, absurd) & readings.is_instrument


def expected_readings(posterior: Posterior, offered: Indications) -> dict[str, Figure]:
    """For each instrument that has no value, what a perfect one would have read since the baseline."""
    rows, expected = np.flatnonzero(np.isnan(offered.value)), {}
    along = {name: posterior.of(name) for name in posterior.basis.effects} if len(rows) else {}
    for row in rows:
        ends = offered.s_m[[row]], offered.to_s_m[[row]]
        value, *spreads = KINDS[offered.kinds[row]].reads(posterior.basis.frame, along, *ends)[0].tolist()
        half = Z_95 * math.hypot(*spreads)
        expected[offered.names[row]] = Figure(value, value - half, value + half)
    return expected
