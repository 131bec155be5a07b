"""What is known after a phase, and its packing into arrays for the next."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from monitor.arch.fused.basis import CARRIED, SECOND_ORDER
from monitor.arch.fused.prior import HABITS, Fill
from monitor.arch.fused.readings import Readings
from monitor.arch.fused.variances import Scales, root
from monitor.arrays import Floats

SITE = CARRIED + HABITS  # unknowns that belong to no sensor; they come first


class History(NamedTuple):
    """One row of the readings, when it was last seen."""

    column: int  # of its error of zero among the unknowns; a gauge's error of factor is the next
    zero_sd: float
    value: float = 0.0
    residual: float = 0.0  # against what the other readings implied
    fault: str = ""
    stuck: float = 0.0  # log-odds gathered over the phases that a gauge has stopped following the arch


@dataclass(frozen=True)
class Belief:
    """A normal belief about the carried actions, the soil's habits, and each sensor's lasting errors."""

    mean: Floats
    covariance: Floats
    fill: Fill
    scales: Scales | None
    history: Mapping[str, History]
    events: tuple[int, ...] = ()  # those that were found in the last phase
    troubled_m: tuple[float, ...] = ()  # where the model did not fit then

    @classmethod
    def at_baseline(cls, fill: Fill) -> "Belief":
        mean, sd = np.zeros(SITE), np.r_[np.zeros(CARRIED), np.ones(HABITS)]
        mean[SECOND_ORDER] = sd[SECOND_ORDER] = 0.5
        return cls(mean, np.diag(sd**2), fill, None, {})

    def meeting(self, readings: Readings, factor_sd: float) -> "Belief":
        """With unknowns for sensors not seen before, and fresh doubt about any that has been zeroed again."""
        history, variances, covariance = dict(self.history), list[float](), self.covariance.copy()
        for key, gauge, sd, zero_sd in zip(
            readings.keys, readings.is_gauge, readings.sd, readings.zero_sd, strict=True
        ):
            if key not in history:
                history[key] = History(len(self.mean) + len(variances), zero_sd)
                variances += [sd**2 + zero_sd**2, factor_sd**2] if gauge else [sd**2 + zero_sd**2]
            elif zero_sd > history[key].zero_sd:
                past = history[key]
                covariance[past.column, past.column] += zero_sd**2 - past.zero_sd**2
                history[key] = past._replace(zero_sd=zero_sd, fault="", stuck=0.0)
        mean = np.r_[self.mean, np.zeros(len(variances))]
        return replace(self, mean=mean, covariance=block_diag(covariance, np.diag(variances)), history=history)

    def sensor_errors(self, readings: Readings, true_values: Floats) -> Floats:
        """How each reading depends on the sensors' lasting errors. A wrong factor acts on the true strain."""
        rows, gauges = np.zeros((len(readings.value), len(self.mean))), readings.is_gauge
        columns = np.array([self.history[key].column for key in readings.keys])
        rows[np.arange(len(rows)), columns] = 1
        rows[np.flatnonzero(gauges), columns[gauges] + 1] = true_values[gauges]
        return rows

    def moved(self, shift: Floats, change: Floats) -> "Belief":
        """After the carried actions grow by `shift` plus `change` times the site's unknowns."""
        mean, covariance = self.mean.copy(), self.covariance.copy()
        used = np.flatnonzero(change.any(axis=0))
        mean[:CARRIED] += shift + change @ mean[:SITE]
        covariance[:CARRIED] += change[:, used] @ covariance[used]
        covariance[:, :CARRIED] += covariance[:, used] @ change[:, used].T
        return replace(self, mean=mean, covariance=covariance)

    def loosened(self, causes: Floats) -> "Belief":
        """After independent causes of unit variance, one a column, have each changed the carried actions."""
        covariance = self.covariance.copy()
        covariance[:CARRIED, :CARRIED] += causes @ causes.T
        return replace(self, covariance=covariance)


def packed(belief: Belief, scales: Scales) -> dict[str, Floats]:
    """Single precision is enough for the covariance's root, though not for the covariance."""
    ledger = json.dumps([belief.fill, belief.history, belief.events, belief.troubled_m])
    return {
        "mean": belief.mean,
        "root": np.asarray(root(belief.covariance)[np.tri(len(belief.mean), dtype=bool)], dtype="float32"),
        "scales": np.vstack([scales.mean, scales.covariance]),
        "ledger": np.frombuffer(ledger.encode(), dtype="uint8"),
    }


def unpacked(memory: Mapping[str, Floats]) -> Belief:
    mean, scales = memory["mean"], memory["scales"]
    factor = np.zeros((len(mean), len(mean)))
    factor[np.tri(len(mean), dtype=bool)] = memory["root"]
    (left, right), rows, events, troubled_m = json.loads(memory["ledger"].astype(np.uint8).tobytes())
    history = {key: History(*past) for key, past in rows.items()}
    learned = Scales(scales[0], scales[1:])
    return Belief(mean, factor @ factor.T, (left, right), learned, history, tuple(events), tuple(troubled_m))
