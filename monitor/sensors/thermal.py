"""Fitting each gauge's answer to temperature, for `microstrain_per_c = auto`.

While the fill stands still, whatever a gauge does with the day's warmth is not load. So the slope of strain on
temperature is fitted within phases, and then applied across them.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from monitor.arrays import Floats, Ints
from monitor.clock import DAY
from monitor.sensors import quality

ANY_SLOPE = 5.0  # microstrain per °C, one standard deviation: steel expands by 12, and a gauge makes up for most of it
BETWEEN_GAUGES = 1.0  # microstrain per °C, one standard deviation among the gauges of one band
LEAST_ERROR = 0.1  # of the slope: creep, and a thermistor that lags the steel, bias every phase alike
FEWEST_READINGS = 6
LEAST_NOISE_MICROSTRAIN = 0.3  # a logger's rounding


class Slope(NamedTuple):
    """What to add to the strain for each degree of warming: the sign of `microstrain_per_c`."""

    microstrain_per_c: float
    sd: float


class Correction(NamedTuple):
    slope: Slope
    reference_c: float  # the temperature at which nothing is added: that of the gauge's first phase

    def in_words(self) -> str:
        return f"Fitted microstrain_per_c: {self.slope.microstrain_per_c:.2f} ± {2 * self.slope.sd:.2f}."


def slope_within_phase(time_us: Ints, microstrain: Floats, celsius: Floats) -> Slope | None:
    """One gauge's slope from one phase, or None if the temperature hardly changed in it.

    Each day is taken about its own mean, so that slow creep does not count. A thermistor's noise would flatten an
    ordinary fit, so the mean of the temperatures before and after each reading serves as an instrumental variable.
    """
    if len(time_us) < FEWEST_READINGS:
        return None
    span_us = max(DAY, 2 * FEWEST_READINGS * int(np.median(np.diff(time_us))))
    day = np.unique((time_us - time_us[0]) // span_us, return_inverse=True)[1]
    beside = np.convolve(np.pad(celsius, 1, "reflect"), [0.5, 0, 0.5], "valid")
    steps = microstrain - quality.without_lone_spikes(microstrain)
    kept = np.abs(steps) <= 10 * max(quality.median(np.abs(np.diff(microstrain))), LEAST_NOISE_MICROSTRAIN)
    day, count = day[kept], np.bincount(day[kept]).clip(1)
    x, y, z = (each[kept] - (np.bincount(day, each[kept]) / count)[day] for each in (celsius, microstrain, beside))
    if len(x) < FEWEST_READINGS or x @ z <= 0.5 * math.sqrt((x @ x) * (z @ z)) or np.ptp(x) < 1e-6:
        return None
    slope = float(y @ z / (x @ z))
    residual = y - slope * x
    variance = max(float(residual @ residual) / (len(x) - 2), LEAST_NOISE_MICROSTRAIN**2)
    # Residuals that follow one another are worth fewer readings than they number.
    serial = min(max(float(residual[1:] @ residual[:-1]) / (variance * len(x)), 0.0), 0.95)
    return Slope(-slope, math.sqrt(variance * (1 + serial) / (1 - serial) * (z @ z)) / float(x @ z))


def pooled(by_gauge: Mapping[str, Sequence[Slope]]) -> dict[str, Slope]:
    """Each gauge's slope from all its phases so far, drawn toward that of the others as far as it is uncertain.

    Where the phases disagree by more than their errors allow, all errors are scaled up to match.
    """
    weights, means, misfit, freedom = np.zeros(len(by_gauge)), np.zeros(len(by_gauge)), 0.0, 0
    for index, slopes in enumerate(by_gauge.values()):
        if slopes:
            values, sds = np.array(slopes).T
            weights[index], means[index] = (sds**-2).sum(), np.average(values, weights=sds**-2)
            misfit, freedom = misfit + (((values - means[index]) / sds) ** 2).sum(), freedom + len(slopes) - 1
    weights /= max((misfit + 1) / (freedom + 1), 1)
    known = means[weights * BETWEEN_GAUGES**2 > 1]
    between = max(BETWEEN_GAUGES**2, float(known.var()) if len(known) else 0.0)
    shrink = 1 / (1 + weights * between)
    common_variance = 1 / (ANY_SLOPE**-2 + (weights * shrink).sum())
    common = common_variance * (weights * shrink) @ means
    values = shrink * common + (1 - shrink) * means
    sds = np.sqrt(shrink * between + shrink**2 * common_variance + (LEAST_ERROR * values) ** 2)
    return {name: Slope(float(value), float(sd)) for name, value, sd in zip(by_gauge, values, sds, strict=True)}
