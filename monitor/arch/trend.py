"""The steady rate in a series of results, apart from the seasons. Method: docs/after-construction.md.

The series is a straight line, plus a yearly cycle, plus errors of three kinds: those of one result, those that last for
weeks, and those that never go away. This is generalised least squares, averaged over the sizes of the three errors as
far as the series allows each (their restricted likelihood).
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from monitor.arch.records import Z_95
from monitor.arrays import Floats

FEWEST_RESULTS = 4
MOST_POINTS = 36  # a longer series is first reduced to the medians of so many equal times
WEATHER_YEARS = 1 / 12  # for which a wet or a cold spell lasts
OVERTONES = (1.0, 0.5, 0.25)  # the sizes of the cycles of a year, half a year and four months
# One standard deviation of the yearly cycle's amplitude, before the series shows it, is the larger of:
SEASON_SDS = 3.0  # times the standard deviation of one result
SEASON_SHARE = 0.1  # of its value
FACTOR_ERROR = 0.03  # of a rate: the sensors' factors are the same in every result, so their error never averages out
# The sizes that are tried for each kind of error, against the scatter of the series.
_SIZES = np.array(list(product((0.1, 0.3, 0.6, 1, 2), (0.1, 0.3, 1, 2, 4), (0.1, 0.5, 1.5, 4, 10))))


@dataclass(frozen=True)
class Trend:
    rate: float  # in a year
    low: float  # of its 95% range
    high: float
    level: float  # at the end of the series, without the season if that is known
    level_sd: float
    season: tuple[float, float] | None  # the least and the most that the yearly cycle adds; None before a whole year

    @property
    def is_clear(self) -> bool:
        return self.low > 0 or self.high < 0

    def years_until(self, limit: float) -> tuple[float, float, float]:
        """When the worst season reaches a limit that a clear trend moves toward: earliest, likeliest, latest."""
        gap = limit - self.level - (self.season[self.rate > 0] if self.season else 0.0)
        # The times at which the limit lies just at the edge of the 95% range of the line (Fieller's theorem).
        steepness = self.rate**2 - (self.high - self.rate) ** 2
        reach = math.sqrt((gap * self.rate) ** 2 - steepness * (gap**2 - (Z_95 * self.level_sd) ** 2))
        times = (gap * self.rate - reach) / steepness, gap / self.rate, (gap * self.rate + reach) / steepness
        earliest, likeliest, latest = (max(years, 0.0) for years in times)
        return earliest, likeliest, latest


def trend_of(years: Floats, values: Floats, sd: Floats) -> Trend | None:
    """From results in order of time, each with its standard deviation. None if they are too few."""
    if len(years) < FEWEST_RESULTS:
        return None
    whole_year = years[-1] - years[0] + np.median(np.diff(years)) >= 0.99
    years, values, sd = _reduced(years - years[-1], values, sd)
    usual_sd = max(float(np.median(sd)), 1e-9)
    amplitude = max(SEASON_SDS * usual_sd, SEASON_SHARE * abs(float(np.median(values))))
    if whole_year:
        amplitude = max(amplitude, float(np.ptp(values)) / 2)
    line, cycles = np.column_stack([np.ones(len(years)), years]), amplitude * _cycles(years)
    values, middle = values - values.mean(), float(values.mean())
    errors = _scatter(line, cycles, values, usual_sd) ** 2 * _error_shapes(years)
    covariances = np.tensordot(_SIZES**2, errors, 1) + cycles @ cycles.T
    solved = np.linalg.solve(covariances, np.column_stack([line, values]))
    information = line.T @ solved[:, :, :2]
    fits = np.linalg.solve(information, line.T @ solved[:, :, 2:])
    pulls = (solved[:, :, 2:] - solved[:, :, :2] @ fits)[:, :, 0]
    cost = (pulls @ values + np.linalg.slogdet(covariances)[1] + np.linalg.slogdet(information)[1]) / 2
    weights = np.exp(cost.min() - cost)
    weights /= weights.sum()
    rate = float(weights @ fits[:, 1, 0])
    variance = weights @ (np.linalg.inv(information)[:, 1, 1] + (fits[:, 1, 0] - rate) ** 2)
    half = Z_95 * math.sqrt(variance + _unseen_variance(years, sd) + (FACTOR_ERROR * rate) ** 2)
    level = middle + float(values[-1]) - rate * float(years[-1])
    if not whole_year:
        return Trend(rate, rate - half, rate + half, level, float(sd[-1]), None)
    shares = cycles.T @ (weights @ pulls)
    year = amplitude * _cycles(np.linspace(0, 1, 53)) @ shares
    level -= float(cycles[-1] @ shares)
    return Trend(rate, rate - half, rate + half, level, float(sd[-1]), (year.min(), year.max()))


def _reduced(years: Floats, *columns: Floats) -> tuple[Floats, ...]:
    if len(years) <= MOST_POINTS:
        return years, *columns
    edges = np.searchsorted(years, np.linspace(years[0], years[-1], MOST_POINTS + 1)[1:-1])
    parts = [part for part in np.split(np.array([years, *columns]), edges, axis=1) if part.size]
    return tuple(np.array([np.median(part, axis=1) for part in parts]).T)


def _cycles(years: Floats) -> Floats:
    angles = 2 * np.pi * years[:, None] * np.arange(1, len(OVERTONES) + 1)
    return np.hstack([OVERTONES * np.cos(angles), OVERTONES * np.sin(angles)])


def _scatter(line: Floats, cycles: Floats, values: Floats, usual_sd: float) -> float:
    """About a line and a plain yearly cycle. A few results cannot show it, and are taken at their stated error."""
    columns = np.column_stack([line, cycles[:, :: len(OVERTONES)]])
    freedom = len(values) - columns.shape[1]
    rest = values - columns @ np.linalg.lstsq(columns, values)[0]
    scatter = math.sqrt(rest @ rest / max(freedom, 1))
    return max(scatter, usual_sd if freedom < 2 * FEWEST_RESULTS else 0.02 * usual_sd)


def _error_shapes(years: Floats) -> Floats:
    """The covariance of white noise, of a first-order autoregression and of a random walk, each of unit size."""
    since = years - years[0]
    lasting = np.exp(-np.abs(since[:, None] - since) / WEATHER_YEARS)
    return np.array([np.eye(len(years)), lasting, np.minimum(since[:, None], since)])


def _unseen_variance(years: Floats, sd: Floats) -> float:
    """Of the rate, from change that the sensors cannot see or cannot tell from their own drift.

    It leaves no scatter, but it makes the results' own variance grow.
    """
    first, last = slice(max(len(sd) // 6, 1)), slice(-max(len(sd) // 6, 1), None)
    growth = (np.median(sd[last]) ** 2 - np.median(sd[first]) ** 2) / (years[last].mean() - years[first].mean())
    return float(max(growth, 0.0) / np.ptp(years))
