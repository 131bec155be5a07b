"""How large each kind of departure is on this site, learned from the evidence so that the user tunes nothing."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from monitor.arrays import Floats

SPREAD = 1.3  # of the logarithm of each variance, before any reading: a factor of two in standard deviation
RECALL = 0.8  # how much of what was learned still holds a phase later: side filling and covering differ
STEADY_RECALL = 0.95  # the same for the instruments, which stay as they are
STEPS = 5  # of Fisher scoring; two or three are usually enough
LONGEST_STEP = 2.0  # in the logarithm of a variance, beyond which a step may overshoot


@dataclass(frozen=True)
class VarianceFactors:
    """A normal distribution of the logarithms of the factors on several variances."""

    mean: Floats
    covariance: Floats

    @classmethod
    def prior(cls, count: int) -> "VarianceFactors":
        return cls(np.zeros(count), SPREAD**2 * np.eye(count))

    @property
    def factors(self) -> Floats:
        """Above the likeliest values by a margin for what is not known about them."""
        return np.exp(self.mean + np.diag(self.covariance) / 4)

    def a_phase_later(self, steady: int) -> "VarianceFactors":
        """The last `steady` scales belong to the instruments, which change more slowly than the soil's ways."""
        recall = np.repeat([RECALL, STEADY_RECALL], [len(self.mean) - steady, steady])
        kept = np.sqrt(recall)
        return VarianceFactors(
            kept * self.mean, np.outer(kept, kept) * self.covariance + np.diag((1 - recall) * SPREAD**2)
        )

    def prior_cost(self, learned: "VarianceFactors") -> float:
        """Minus the log-probability of the learned scales, less that of the expected ones."""
        change = learned.mean - self.mean
        return float(change @ np.linalg.solve(self.covariance, change)) / 2

    def learn(self, known: Floats, parts: Floats, residual: Floats) -> "VarianceFactors":
        """Fisher scoring, for a residual whose covariance is `known` plus the sum of each factor times its part."""
        prior, mean, flat = np.linalg.inv(self.covariance), self.mean, parts.reshape(len(parts), -1)
        step, information = np.full(len(mean), np.inf), prior
        for _ in range(STEPS):
            factors = np.exp(mean)
            precision = inverse(known + (factors @ flat).reshape(known.shape))
            weights = precision @ residual
            slope = factors * (flat @ (np.outer(weights, weights) - precision).ravel()) / 2
            if np.abs(step).max() > 1:  # this is the costly part, and it changes slowly
                shares = (parts.reshape(-1, len(known)) @ precision).reshape(parts.shape)
                traces = shares.reshape(flat.shape) @ shares.transpose(0, 2, 1).reshape(flat.shape).T
                information = prior + np.outer(factors, factors) * traces / 2
            # A variance that is far too small curves the likelihood more than expected, and the step would overshoot.
            step = np.linalg.solve(information + np.diag(slope.clip(0)), slope - prior @ (mean - self.mean))
            mean = mean + step.clip(-LONGEST_STEP, LONGEST_STEP)
            if np.abs(step).max() < 0.2:
                break
        return VarianceFactors(mean, np.linalg.inv(information))


def inverse(covariance: Floats) -> Floats:
    half = lapack.dtrtri(cholesky_factor(covariance), lower=1)[0]
    return np.asarray(half.T @ half)


def cholesky_factor(covariance: Floats) -> Floats:
    """The lower Cholesky factor, of a covariance that rounding may have left a little short of positive."""
    diagonal = np.abs(np.diag(covariance)) + 1e-6
    for margin in 1e-11, 1e-8, 1e-5:
        factor, failed = lapack.dpotrf(covariance + np.diag(margin * diagonal), lower=1)
        if not failed:
            return np.asarray(factor)
    variances, shapes = np.linalg.eigh(covariance)
    return np.linalg.cholesky((shapes * variances.clip(1e-9 * diagonal.max())) @ shapes.T)
