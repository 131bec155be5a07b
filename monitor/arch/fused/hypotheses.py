"""The likeliest hypothesis for a phase's readings: which sensors are wrong, what has happened, and the scales."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from statistics import NormalDist

import numpy as np

from monitor.arch.fused.variances import VarianceFactors, cholesky_factor, inverse
from monitor.arrays import Bools, Floats, Ints

FALSE_ALARMS = 0.002  # the chance that a whole job names a sound sensor, were all errors normal
FEWEST_PHASES = 20  # that a job is taken to have, until it has had more
MOST_EVENTS = 8  # in one phase; more would explain any readings at all


def rejection_costs(partner: Ints, phases: int) -> Floats:
    """Half the squared residual, in standard deviations, beyond which each reading is left out.

    Every sensor is tested in every phase, so the chance of a false alarm is shared among all those tests (Bonferroni).
    That comes to 4.6 to 4.8 standard deviations. A target's two coordinates are one test, and share its cost.
    """
    rows = np.arange(len(partner))
    chance = FALSE_ALARMS / int((partner >= rows).sum()) / max(phases, FEWEST_PHASES)
    return np.where(partner == rows, NormalDist().inv_cdf(chance / 2) ** 2 / 2, -np.log(chance) / 2)


@dataclass(frozen=True)
class Hypothesis:
    scales: VarianceFactors
    kept: Bools
    events: Mapping[int, float] = field(default_factory=dict)  # each one's size, against its typical size


@dataclass(frozen=True)
class Innovation:
    """How the readings differ from what was expected, and the covariance that the difference should have."""

    residual: Floats
    known: Floats  # the part of the covariance that has no scale to learn
    parts: Floats  # the parts that have
    expected: VarianceFactors
    signatures: Floats  # a column for each event: what it would do to the readings
    event_effects: Callable[[int], Floats]  # that column, and others for the doubt about it
    costs: Floats  # of each event
    most_sizes: Floats  # of each event, against its typical size
    partner: Ints
    rejection_costs: Floats  # of each reading: see `rejection_costs`

    def covariance(self, hypothesis: Hypothesis) -> Floats:
        return self._unscaled(hypothesis) + np.tensordot(hypothesis.scales.factors, self.parts, 1)

    def precision(self, hypothesis: Hypothesis) -> Floats:
        """The inverse covariance, with zeros in the rows and columns of readings that are left out."""
        both = np.outer(hypothesis.kept, hypothesis.kept)
        return inverse(np.where(both, self.covariance(hypothesis), np.eye(len(both)))) * both

    def leave_one_out(self, hypothesis: Hypothesis) -> tuple[Floats, Floats]:
        """How far each reading is from what the other kept readings imply, and the standard deviation of that."""
        covariance, precision, kept = self.covariance(hypothesis), self.precision(hypothesis), hypothesis.kept
        weights = precision @ self.residual
        residual = self.residual - covariance @ weights
        variance = np.diag(covariance) - ((covariance @ precision) * covariance).sum(axis=1)
        variance[kept] = 1 / np.diag(precision)[kept]
        residual[kept] = weights[kept] * variance[kept]
        return residual, np.sqrt(variance.clip(1e-12))

    def rescaled(self, hypothesis: Hypothesis) -> Hypothesis:
        rows = np.flatnonzero(hypothesis.kept)
        if not len(rows):
            return hypothesis
        known = self._unscaled(hypothesis)[np.ix_(rows, rows)]
        parts = self.parts if hypothesis.kept.all() else self.parts.take(rows, 1).take(rows, 2)
        return replace(hypothesis, scales=self.expected.learn(known, parts, self.residual[rows]))

    def best_hypothesis(self, trusted: Bools, may_reject: bool = True) -> Hypothesis:
        """Find the likeliest hypothesis. A greedy search depends on its first pick, so it starts several ways."""
        plain = Hypothesis(self.expected, trusted)
        first = self.search(plain, may_reject)
        starts = [plain]
        if first.events or (first.kept != trusted).any():
            starts += [first, self.search(plain, may_reject, events=False), self.search(plain, False)]
        distinct = {(start.kept.tobytes(), tuple(sorted(start.events))): start for start in starts}
        hypotheses = [self._refined(start, trusted, may_reject) for start in distinct.values()]
        return (
            hypotheses[0]
            if len(hypotheses) == 1
            else max(hypotheses, key=lambda hypothesis: self._log_posterior(hypothesis, trusted))
        )

    def search(self, hypothesis: Hypothesis, may_reject: bool = True, events: bool = True) -> Hypothesis:
        """Add the sensor fault or event that explains most for its cost, until none is worth it."""
        while hypothesis.kept.any():
            precision = self.precision(hypothesis)
            rejection = self._gain_from_rejecting(precision) if may_reject else np.zeros(1)
            gains, sizes = self._gain_from_events(precision)
            gains[list(hypothesis.events) if events and len(hypothesis.events) < MOST_EVENTS else slice(None)] = 0
            if not (rejection.max() > 0 or gains.max() > 0):  # also where absurd readings have made them NaN
                break
            if not gains.max() >= rejection.max():
                hypothesis = self._with_sensor(hypothesis, int(rejection.argmax()), kept=False)
            else:
                hypothesis = replace(
                    hypothesis, events={**hypothesis.events, int(gains.argmax()): sizes[gains.argmax()]}
                )
        return hypothesis

    def _refined(self, start: Hypothesis, trusted: Bools, may_reject: bool) -> Hypothesis:
        hypothesis = self.search(self.rescaled(start), may_reject)
        # An early pick may be idle once later ones, or larger scales, explain the same readings.
        while simpler := self._simpler(hypothesis, trusted):
            best = max(simpler, key=lambda other: self._log_posterior(other, trusted))
            if self._log_posterior(best, trusted) < self._log_posterior(hypothesis, trusted):
                break
            hypothesis = best
        unchanged = hypothesis.events == start.events and (hypothesis.kept == start.kept).all()
        return hypothesis if unchanged else self.rescaled(hypothesis)

    def _simpler(self, hypothesis: Hypothesis, trusted: Bools) -> list[Hypothesis]:
        rejected = np.flatnonzero(trusted & ~hypothesis.kept & (self.partner >= np.arange(len(trusted))))
        return [self._with_sensor(hypothesis, int(row), kept=True) for row in rejected] + [
            replace(hypothesis, events={event: size for event, size in hypothesis.events.items() if event != idle})
            for idle in hypothesis.events
        ]

    def _log_posterior(self, hypothesis: Hypothesis, trusted: Bools) -> float:
        """Log-probability, but for a constant. A blamed reading counts as one that is just far enough out to blame."""
        rows = np.r_[np.flatnonzero(hypothesis.kept), np.flatnonzero(trusted & ~hypothesis.kept)]
        factor, kept = cholesky_factor(self.covariance(hypothesis)[np.ix_(rows, rows)]), int(hypothesis.kept.sum())
        misfit = np.linalg.solve(factor[:kept, :kept], self.residual[rows[:kept]])
        out = rows[kept:]
        rejected = self.rejection_costs[out]
        events = sum(self.costs[event] + 2 * np.log(size) for event, size in hypothesis.events.items())
        cost = rejected.sum() + events + self.expected.prior_cost(hypothesis.scales)
        return float(-misfit @ misfit / 2 - np.log(np.diag(factor)).sum() - cost)

    def _gain_from_rejecting(self, precision: Floats) -> Floats:
        """Half the squared leave-one-out residual, in standard deviations, less the cost; a target counts as one."""
        rows, other = np.arange(len(precision)), self.partner
        weights, own, shared = precision @ self.residual, np.diag(precision) + 1e-30, precision[rows, other]
        rest = np.maximum(own[other] - shared**2 / own, 1e-30)
        second = (weights[other] - shared / own * weights) ** 2 / rest / 2 - self.rejection_costs[other]
        return np.asarray(weights**2 / own / 2 - self.rejection_costs + np.where(other == rows, 0, second))

    def _gain_from_events(self, precision: Floats) -> tuple[Floats, Floats]:
        """Log Bayes factor less cost, and size. An event may be larger than is typical, at a price."""
        weighted = precision @ self.signatures
        pull, visibility = self.residual @ weighted, (weighted * self.signatures).sum(axis=0).clip(1e-12)
        variance = ((pull**2 / visibility - 1) / visibility).clip(1, self.most_sizes**2)
        gains = (variance * pull**2 / (1 + variance * visibility) - np.log1p(variance * visibility)) / 2
        return gains - self.costs - np.log(variance), np.sqrt(variance)

    def _with_sensor(self, hypothesis: Hypothesis, row: int, kept: bool) -> Hypothesis:
        rows = hypothesis.kept.copy()
        rows[[row, self.partner[row]]] = kept
        return replace(hypothesis, kept=rows)

    def _unscaled(self, hypothesis: Hypothesis) -> Floats:
        causes = [size * self.event_effects(event) for event, size in hypothesis.events.items()]
        return sum((columns @ columns.T for columns in causes), self.known)
