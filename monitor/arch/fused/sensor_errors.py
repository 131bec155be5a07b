"""How instruments err on a site beyond what `[accuracy]` states. The readings rescale each of these sizes."""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from monitor.arch.fused.readings import Readings
from monitor.arch.fused.state import COMMON_DRIFT, WEATHER, WEATHER_MICROSTRAIN, State
from monitor.arch.fused.variances import VarianceFactors
from monitor.arrays import Floats

EXTRA_NOISE = 0.3  # of the stated standard deviation: a site is a little worse than a data sheet
OWN_DRIFT = 0.4  # of the stated standard deviation, in each phase: a gauge's zero wanders
SURVEY_SHIFT = 0.7  # of the stated standard deviation: each set-up of the instrument moves all targets alike
COMMON_DRIFT_MICROSTRAIN = 1.2  # in each phase: the season, at under 1 °C a phase
ORDINARY_SHIFT_MICROSTRAIN = 8.0  # of all gauges together: about two standard deviations of the weather
SEASON_MICROSTRAIN = 10.0  # the most in one phase: buried steel does not cool by more than a few degrees a day
INSTALLED_FACTOR = 0.03  # what welding, and a place a little off the crest, add to the error of a gauge's factor
INSTALLED_LOG_SD = 0.7  # of that: a factor of four either way is possible


@dataclass(frozen=True)
class Noise:
    """Errors of one phase, at their usual sizes. Each has a variance factor, in the order of the fields."""

    # The variance that each unknown of the state gains:
    common_drift: Floats
    own_drift: Floats
    weather: Floats
    instrument_drift: Floats
    # Covariances of this phase's readings alone:
    survey_shift: Floats
    gauge_scatter: Floats
    target_scatter: Floats
    instrument_scatter: Floats

    @classmethod
    def of(cls, readings: Readings, state: State) -> "Noise":
        gauges, (common, own, weather) = readings.is_gauge, np.zeros((3, len(state.mean)))
        # A shift beyond ordinary weather may be the turn of the season, and is then likely to go on as far again.
        unusual = np.clip(abs(state.common_shift_microstrain[0]) - ORDINARY_SHIFT_MICROSTRAIN, 0, SEASON_MICROSTRAIN)
        common[COMMON_DRIFT] = COMMON_DRIFT_MICROSTRAIN**2 + unusual**2
        own[state.zero_columns(readings)[gauges]] = (OWN_DRIFT * readings.sd[gauges]) ** 2
        weather[WEATHER] = WEATHER_MICROSTRAIN**2
        shift = np.where(readings.is_logged, 0, SURVEY_SHIFT * readings.sd)
        survey = np.where(readings.quantity[:, None] == readings.quantity, np.outer(shift, shift), 0)
        scatter = [np.diag(np.where(kind, EXTRA_NOISE * readings.sd, 0) ** 2) for kind in (gauges, ~readings.is_logged)]
        others, drift = readings.is_instrument, np.zeros(len(state.mean))
        drift[state.zero_columns(readings)[others]] = (OWN_DRIFT * readings.sd[others]) ** 2
        scatter.append(np.diag(np.where(others, EXTRA_NOISE * readings.sd, 0) ** 2))
        return cls(common, own, weather, drift, survey, *scatter)

    @property
    def lasting(self) -> Floats:
        return np.array([self.common_drift, self.own_drift, self.weather, self.instrument_drift])

    def covariances(self, rows: Floats) -> list[Floats]:
        """Of the readings, from each error. `rows` are the readings' slopes in the state's unknowns."""
        passing = [self.survey_shift, self.gauge_scatter, self.target_scatter, self.instrument_scatter]
        return [(rows * variances) @ rows.T for variances in self.lasting] + passing


def scatter(scales: VarianceFactors) -> dict[str, float]:
    """How many times their stated noise the sensors of each family err by from one phase to the next."""
    factors = dict(zip((one.name for one in fields(Noise)), np.exp(scales.mean[-len(fields(Noise)) :]), strict=True))
    extra = {
        "gauges": EXTRA_NOISE**2 * factors["gauge_scatter"] + OWN_DRIFT**2 * factors["own_drift"],
        "targets": EXTRA_NOISE**2 * factors["target_scatter"],
        "instruments": EXTRA_NOISE**2 * factors["instrument_scatter"] + OWN_DRIFT**2 * factors["instrument_drift"],
    }
    return {family: math.sqrt(1 + variance) for family, variance in extra.items()}


def first_factor_variance(stated_sd: float) -> float:
    """The variance of a gauge's factor, before any reading."""
    return float(stated_sd**2 + INSTALLED_FACTOR**2 * np.exp(2 * INSTALLED_LOG_SD**2))


def with_learned_factors(state: State, stated_sd: float) -> State:
    """Learn how far the gauges' factors spread, and restate the state as if that had been known from the start.

    This is empirical Bayes. The factors never change, so their prior can be divided out and another put in its place.
    """
    columns = state.factor_columns()
    if not len(columns):
        return state
    own, mean = state.covariance[np.ix_(columns, columns)], state.mean[columns]
    variances, shapes = np.linalg.eigh(own)
    variances = variances.clip(1e-9 * state.factor_variance, state.factor_variance)
    information, pull = 1 / variances - 1 / state.factor_variance, mean @ shapes / variances
    grid = np.linspace(-3, 3, 25)
    tried = stated_sd**2 + (INSTALLED_FACTOR * np.exp(INSTALLED_LOG_SD * grid)) ** 2
    gain = 1 + tried[:, None] * information
    log_posterior = ((tried[:, None] * pull**2 / gain - np.log(gain)).sum(axis=1) - grid**2) / 2
    learned = float(np.average(tried, weights=np.exp(log_posterior - log_posterior.max())))
    added = 1 / learned - 1 / state.factor_variance
    shared = state.covariance[:, columns] @ shapes
    weighted = shared * (added / (1 + added * variances))
    return replace(
        state,
        mean=state.mean - weighted @ (mean @ shapes),
        covariance=state.covariance - weighted @ shared.T,
        factor_variance=learned,
    )
