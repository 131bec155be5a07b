"""The readings of one position, what each would show of a response, and their errors."""

from dataclasses import dataclass

import numpy as np

from monitor.arch.added.influence import Influence, split
from monitor.arch.fused.basis import Basis
from monitor.arch.fused.readings import WITH_COMMON_ERRORS, Readings, readings_of
from monitor.arch.fused.sensor_errors import SURVEY_SHIFT, first_factor_variance
from monitor.arch.records import Accuracy, Observed
from monitor.arrays import Floats

WEATHER_SHARE = 0.7  # of a gauge's own error: the shift of all gauges together


@dataclass(frozen=True, eq=False)
class Sensed:
    """`noise` is a factor on the stated errors. Unlike a logger, a survey is no better for being repeated soon."""

    readings: Readings
    sensitivity: Floats  # of each reading to each row of a response
    factor_sd: Floats  # of each reading, as a share of it
    outlying: Floats  # the further error that is given to a reading which the others contradict

    @classmethod
    def of(cls, basis: Basis, influence: Influence, accuracy: Accuracy, observed: Observed) -> "Sensed":
        readings = readings_of(observed, accuracy)
        effects = split(np.eye(influence.of_surface.shape[1]), influence.s_m, basis.frame.s_m)
        effects |= dict.fromkeys(("kink_knm_m", "false_microstrain"), 0 * effects["moment_knm_m"])
        factor_sd = np.array([np.hypot(kind.factor_sd, kind.scatter) if kind else 0.0 for kind in readings.kinds])
        factor_sd[readings.is_gauge] = np.sqrt(first_factor_variance(accuracy.gauge_factor_percent / 100))
        return cls(readings, readings.under(basis, effects), factor_sd, 0 * readings.value)

    def own_sd(self, noise: float) -> Floats:
        readings = self.readings
        stated = np.sqrt(2) * readings.sd * np.where(readings.is_logged, noise, max(noise, 1))
        return np.asarray(np.sqrt(stated**2 + readings.zero_sd**2 + (self.factor_sd * readings.value) ** 2))

    def errors(self, noise: float) -> Floats:
        """The covariance of the readings' errors."""
        is_of = self.readings.quantity[:, None] == np.arange(len(WITH_COMMON_ERRORS))
        common = is_of * np.sqrt(2) * self.readings.sd[:, None] * [WEATHER_SHARE * noise, SURVEY_SHIFT, SURVEY_SHIFT]
        return np.asarray(np.diag(self.own_sd(noise) ** 2 + self.outlying**2) + common @ common.T)

    def covariance(self, noise: float, departures: Floats) -> Floats:
        """Of the readings, about those of a response from which the truth may depart in these ways."""
        felt = self.sensitivity @ departures
        return np.asarray(self.errors(noise) + felt @ felt.T)

    def residuals(self, responses: Floats) -> Floats:
        return np.asarray(self.readings.value[:, None] - self.sensitivity @ responses)

    def log_likelihoods(self, noise: float, responses: Floats, departures: Floats) -> Floats:
        root = np.linalg.cholesky(self.covariance(noise, departures))
        squares = (np.linalg.solve(root, self.residuals(responses)) ** 2).sum(axis=0)
        return np.asarray(-squares / 2 - np.log(root.diagonal()).sum())

    def corrected(self, noise: float, responses: Floats, departures: Floats) -> Floats:
        """A Kalman update of equally likely responses: their mean in the first column, then independent spreads."""
        felt = self.sensitivity @ departures
        gain = departures @ np.linalg.solve(self.covariance(noise, departures), felt).T
        updated = responses + gain @ self.residuals(responses)
        mean = updated.mean(axis=1, keepdims=True)
        between = (updated - mean) / np.sqrt(updated.shape[1])
        return np.hstack([mean, between, departures - gain @ felt, gain @ np.linalg.cholesky(self.errors(noise))])
