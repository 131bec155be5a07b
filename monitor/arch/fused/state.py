"""What is known after a phase, and its packing into arrays for the next."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from monitor.arch.fused.basis import CARRIED, SECOND_ORDER
from monitor.arch.fused.prior import PERSISTENT_CAUSES
from monitor.arch.fused.readings import QUANTITIES, WITH_COMMON_ERRORS, Readings
from monitor.arch.fused.variances import VarianceFactors, cholesky_factor
from monitor.arch.soil.ensemble import FillHistory
from monitor.arrays import Floats, Ints

# The unknowns: the carried actions, the lift's persistent causes, errors that sensors share, then each sensor's own.
PERSISTENT = slice(CARRIED, CARRIED + PERSISTENT_CAUSES)
COMMON_DRIFT = PERSISTENT.stop  # of all gauges, in microstrain; then the baseline survey's shift in x and in y, in mm
COMMON_THERMAL = COMMON_DRIFT + len(WITH_COMMON_ERRORS)  # the error that fitted slopes on temperature share
WEATHER = COMMON_THERMAL + 1  # of all gauges, in microstrain; unlike their drift, it passes within days
SITE = WEATHER + 1
WEATHER_MICROSTRAIN = 3.0  # from one phase to the next: 2 °C, on gauges that answer with 1 or 2 microstrain each
WEATHER_RECALL = 0.7  # its correlation between two phases, which are about a day apart
THERMAL_SHARE = math.sqrt(0.5)  # half the variance of a fitted slope is taken as shared, and half as its own


class SensorHistory(NamedTuple):
    """One row of the readings, when it was last seen."""

    column: int  # of its error of zero among the unknowns; unless it is a target's, its error of factor is the next
    zero_sd: float
    value: float = 0.0
    residual: float = 0.0  # against what the other readings implied
    fault: str = ""
    frozen_odds: float = 0.0  # log-odds gathered over the phases that a gauge has stopped following the arch


@dataclass(frozen=True)
class State:
    """The filter's state: a normal distribution of carried actions, persistent soil effects and sensor errors."""

    mean: Floats
    covariance: Floats
    fills: FillHistory
    factor_variance: float  # of a gauge's factor, as learned so far
    scales: VarianceFactors | None = None
    history: Mapping[str, SensorHistory] = field(default_factory=dict)
    slope_columns: Mapping[str, int] = field(default_factory=dict)  # of each error of a fitted slope on temperature
    events: tuple[int, ...] = ()  # those that were found in the last phase
    misfit_places_m: tuple[float, ...] = ()  # where the model did not fit then
    phases: int = 0  # that have been estimated

    @classmethod
    def at_baseline(cls, fills: FillHistory, second_order: Floats, shift_mm: float, factor_variance: float) -> "State":
        """No action yet. `second_order` is the share of finite rotations in each of the model's soils."""
        mean, causes = np.zeros(SITE), np.eye(SITE)[:, CARRIED:]
        mean[SECOND_ORDER] = second_order.mean()
        causes[SECOND_ORDER, : len(second_order)] = (second_order - second_order.mean()) / np.sqrt(len(second_order))
        causes[COMMON_DRIFT + 1 : COMMON_THERMAL] *= shift_mm
        causes[WEATHER] *= WEATHER_MICROSTRAIN
        causes[COMMON_DRIFT] = -causes[WEATHER]  # readings are changes since the baseline's weather
        return cls(mean, causes @ causes.T, fills, factor_variance)

    def with_sensors(self, readings: Readings) -> "State":
        """With unknowns for sensors not seen before, and fresh doubt about any that has been zeroed again."""
        history, variances, covariance = dict(self.history), list[float](), self.covariance.copy()
        for key, logged, kind, sd, zero_sd in zip(
            readings.keys, readings.is_logged, readings.kinds, readings.sd, readings.zero_sd, strict=True
        ):
            if key not in history:
                history[key] = SensorHistory(len(self.mean) + len(variances), zero_sd)
                variances.append(sd**2 + zero_sd**2)
                if logged:
                    variances.append(kind.factor_sd**2 if kind else self.factor_variance)
            elif zero_sd > history[key].zero_sd:
                past = history[key]
                covariance[past.column, past.column] += zero_sd**2 - past.zero_sd**2
                history[key] = past._replace(zero_sd=zero_sd, fault="", frozen_odds=0.0)
        slopes = dict(self.slope_columns)
        for key, thermal_sd in zip(readings.keys, readings.thermal_sd, strict=True):
            if thermal_sd and key not in slopes:
                slopes[key] = len(self.mean) + len(variances)
                variances.append(1.0)
        mean, covariance = np.r_[self.mean, np.zeros(len(variances))], block_diag(covariance, np.diag(variances))
        return replace(self, mean=mean, covariance=covariance, history=history, slope_columns=slopes)

    @property
    def common_shift_microstrain(self) -> tuple[float, float]:
        """How far all gauges have shifted together since the baseline, and the standard deviation of that."""
        both = [COMMON_DRIFT, WEATHER]
        return float(self.mean[both].sum()), math.sqrt(max(self.covariance[np.ix_(both, both)].sum(), 0))

    def zero_columns(self, readings: Readings) -> Ints:
        return np.array([self.history[key].column for key in readings.keys])

    def factor_columns(self) -> Ints:
        """Of every gauge that has been seen."""
        return np.array([past.column + 1 for key, past in self.history.items() if key.startswith(QUANTITIES[0])], int)

    def sensor_errors(self, readings: Readings, true_values: Floats) -> Floats:
        """How each reading depends on the sensors' lasting errors. A wrong factor acts on the true strain."""
        rows, gauges = np.zeros((len(readings.value), len(self.mean))), readings.is_gauge
        columns = self.zero_columns(readings)
        rows[np.arange(len(rows)), columns] = 1
        shared, logged = np.flatnonzero(~readings.is_instrument), np.flatnonzero(readings.is_logged)
        rows[shared, COMMON_DRIFT + readings.quantity[shared]] = 1
        rows[logged, columns[logged] + 1] = true_values[logged]
        for row in np.flatnonzero(readings.thermal_sd):
            rows[row, self.slope_columns[readings.keys[row]]] = THERMAL_SHARE * readings.thermal_sd[row]
        rows[gauges, WEATHER] = 1
        rows[:, COMMON_THERMAL] = THERMAL_SHARE * readings.thermal_sd
        return rows

    def propagated(self, shift: Floats, change: Floats) -> "State":
        """After the carried actions grow by `shift` plus `change` times the site's unknowns."""
        mean, covariance = self.mean.copy(), self.covariance.copy()
        used = np.flatnonzero(change.any(axis=0))
        mean[:CARRIED] += shift + change @ mean[:SITE]
        covariance[:CARRIED] += change[:, used] @ covariance[used]
        covariance[:, :CARRIED] += covariance[:, used] @ change[:, used].T
        return replace(self, mean=mean, covariance=covariance)

    def faded(self, recall: float) -> "State":
        """A phase later, when the weather has moved on and the persistent causes keep this correlation."""
        kept = np.ones(len(self.mean))
        kept[PERSISTENT] = recall
        kept[WEATHER] = WEATHER_RECALL
        renewed = np.zeros(len(self.mean))
        renewed[PERSISTENT] = 1 - recall**2
        covariance = np.outer(kept, kept) * self.covariance + np.diag(renewed)
        return replace(self, mean=kept * self.mean, covariance=covariance)

    def with_process_noise(self, causes: Floats) -> "State":
        """After independent causes of unit variance, one a column, have each changed the carried actions."""
        covariance = self.covariance.copy()
        covariance[:CARRIED, :CARRIED] += causes @ causes.T
        return replace(self, covariance=covariance)


def packed(state: State, scales: VarianceFactors) -> dict[str, Floats]:
    """The state as arrays. Single precision is enough for a Cholesky factor, though not for a covariance."""
    details = {name: value for name, value in vars(state).items() if name not in ("mean", "covariance", "scales")}
    return {
        "mean": state.mean,
        "root": np.asarray(cholesky_factor(state.covariance)[np.tri(len(state.mean), dtype=bool)], dtype="float32"),
        "scales": np.vstack([scales.mean, scales.covariance]),
        "details": np.frombuffer(json.dumps(details).encode(), dtype="uint8"),
    }


def unpacked(memory: Mapping[str, Floats]) -> State:
    mean, scales = memory["mean"], memory["scales"]
    factor = np.zeros((len(mean), len(mean)))
    factor[np.tri(len(mean), dtype=bool)] = memory["root"]
    details = json.loads(memory["details"].astype(np.uint8).tobytes())
    details |= {
        "fills": tuple(map(tuple, details["fills"])),
        "history": {key: SensorHistory(*past) for key, past in details["history"].items()},
        "events": tuple(details["events"]),
        "misfit_places_m": tuple(details["misfit_places_m"]),
    }
    return State(mean, factor @ factor.T, scales=VarianceFactors(scales[0], scales[1:]), **details)
