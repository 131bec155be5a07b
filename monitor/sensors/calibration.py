"""Readings to microstrain and to degrees."""

import numpy as np

from monitor.arrays import Floats

# Steinhart-Hart coefficients of the 3 kilohm thermistor that vibrating-wire gauges carry.
_A, _B, _C = 1.4051e-3, 2.369e-4, 1.019e-7
_HOLDS_THE_MILLION = 1e4


def microstrain(reading: Floats, unit: str, factor: float) -> Floats:
    """From the gauge's own zero. A wire's strain goes with the square of its frequency: digits are Hz² / 1000."""
    if unit == "hz":
        return reading**2 / 1000 * factor
    if unit == "strain" and abs(factor) < _HOLDS_THE_MILLION:
        return reading * 1e6 * factor
    return reading * factor


def celsius(reading: Floats, unit: str) -> Floats:
    """NaN for a temperature that no site has, as an open or shorted thermistor gives."""
    if unit == "ohm":
        log = np.log(np.where(reading > 1, reading, np.nan))
        reading = 1 / (_A + _B * log + _C * log**3) - 273.15
    return np.where((reading > -60) & (reading < 100), reading, np.nan)
