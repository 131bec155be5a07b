"""Flags on a series of readings, and averages that bad readings do not move."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from monitor.arrays import Bools, Floats, Ints

FLAGS = ("", "fault code", "out of range", "spike", "flat line", "out of service", "no temperature")
GOOD, FAULT_CODE, OUT_OF_RANGE, SPIKE, FLAT_LINE, OUT_OF_SERVICE, NO_TEMPERATURE = range(len(FLAGS))
SPIKE_SIGMAS = 8
FLAT_READINGS = 12
_MAD_TO_SD = 1.4826


def invalid(values: Floats, fault_codes: Sequence[float], low: float = -np.inf, high: float = np.inf) -> Ints:
    """The flags that a reading earns on its own."""
    flags = np.where((values < low) | (values > high), OUT_OF_RANGE, GOOD)
    for code in fault_codes:
        flags[values == code] = FAULT_CODE
    return flags


def with_patterns(flags: Ints, time_us: Ints, values: Floats, least_noise: float) -> Ints:
    """`flags`, with spikes and flat lines marked among the readings that are still good."""
    good, flags = np.flatnonzero(flags == GOOD), flags.copy()
    flags[good[flat_lines(values[good])]] = FLAT_LINE
    flags[good[spikes(time_us[good], values[good], least_noise)]] = SPIKE
    return flags


def spikes(time_us: Ints, values: Floats, least_noise: float) -> Bools:
    """One or two readings far from the median of five. A step leaves that median with it, so it is no spike.

    No window reaches across a gap. A reading at the edge of one could be the start of a step, and is left alone.
    """
    found = np.zeros(len(values), bool)
    if len(values) < 3:
        return found
    steps, intervals = np.diff(values), np.diff(time_us)
    noise = max(_MAD_TO_SD * float(np.median(np.abs(steps - np.median(steps)))) / np.sqrt(2), least_noise)
    for run in np.split(np.arange(len(values)), np.flatnonzero(intervals > 5 * np.median(intervals)) + 1):
        usual = values[run]
        for half in (1, 2):
            if len(run) > 2 * half:
                usual[half:-half] = np.median(sliding_window_view(values[run], 2 * half + 1), axis=1)
        found[run] = np.abs(values[run] - usual) > SPIKE_SIGMAS * noise
    return found


def flat_lines(values: Floats) -> Bools:
    """Runs of one value, too long to be chance for a channel that changes as often as this one does elsewhere."""
    edges = np.flatnonzero(np.r_[True, values[1:] != values[:-1], True]) if len(values) else np.zeros(1, int)
    lengths = np.diff(edges)
    elsewhere = np.maximum(len(values) - lengths, 1)
    stays = 1 - (len(lengths) - 1) / (elsewhere + 1)
    unlikely = (stays ** (lengths - 1) < 1e-6) | (len(lengths) == 1)
    return np.repeat((lengths >= FLAT_READINGS) & unlikely, lengths)


def median(values: Floats) -> float:
    """Quicker than NumPy's on short series, of which an analysis has tens of thousands."""
    ranked = np.sort(values)
    return (float(ranked[len(ranked) // 2]) + float(ranked[(len(ranked) - 1) // 2])) / 2


def robust_mean(values: Floats) -> float:
    """The mean of the values within four robust standard deviations of their median."""
    distance = np.abs(values - median(values))
    near = values[distance <= 4 * _MAD_TO_SD * median(distance)]
    return float(near.sum()) / len(near)


def without_lone_spikes(values: Floats) -> Floats:
    """The median of each three. The last value has no successor to confirm it, and repeats the one before."""
    if len(values) < 3:
        return np.full(len(values), values[0] if len(values) else np.nan)
    padded = np.pad(values, 1, "reflect")
    before, this, after = values[:-2], values[1:-1], values[2:]
    middle = np.clip(this, np.minimum(before, after), np.maximum(before, after))
    # A sound reading between two spikes is the odd one of its three, but not of its five.
    odd = np.flatnonzero(middle != this)
    wider = np.sort(sliding_window_view(padded, 5)[odd])[:, 2] if len(odd) else this[odd]
    sound = odd[np.abs(wider - this[odd]) < np.abs(wider - middle[odd]) / 4]
    middle[sound] = this[sound]
    return np.concatenate([middle[:1], middle, middle[-1:]])
