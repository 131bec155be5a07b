"""The likeliest account of a phase's readings: which sensors are wrong, what has happened, and the scales."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from monitor.arch.fused.variances import Scales, inverse, root
from monitor.arrays import Bools, Floats, Ints

# A gauge is left out beyond 4.5 standard deviations. A target, with two coordinates, is as rarely accused at 4.8.
GAUGE_COST = 4.5**2 / 2
TARGET_COST = 4.8**2 / 2
MOST_EVENTS = 8


@dataclass(frozen=True)
class Account:
    scales: Scales
    kept: Bools
    events: Mapping[int, float] = field(default_factory=dict)  # each one's size, against its typical size


@dataclass(frozen=True)
class Evidence:
    """How the readings differ from what was expected, and the covariance that the difference should have."""

    residual: Floats
    known: Floats  # the part of the covariance that has no scale to learn
    parts: Floats  # the parts that have
    expected: Scales
    signatures: Floats  # a column for each event: what it would do to the readings
    aftermath: Callable[[int], Floats]  # that column, and others for the doubt about it
    costs: Floats  # of each event
    partner: Ints
    suspicion: Floats  # of each gauge, from earlier phases; it lowers the cost of blaming it

    def covariance(self, account: Account) -> Floats:
        return self._unscaled(account) + np.tensordot(account.scales.factors, self.parts, 1)

    def precision(self, account: Account) -> Floats:
        """Zero in the rows and columns of readings that are left out."""
        both = np.outer(account.kept, account.kept)
        return inverse(np.where(both, self.covariance(account), np.eye(len(both)))) * both

    def leave_one_out(self, account: Account) -> tuple[Floats, Floats]:
        """How far each reading is from what the other kept readings imply, and the standard deviation of that."""
        covariance, precision, kept = self.covariance(account), self.precision(account), account.kept
        weights = precision @ self.residual
        residual = self.residual - covariance @ weights
        variance = np.diag(covariance) - ((covariance @ precision) * covariance).sum(axis=1)
        variance[kept] = 1 / np.diag(precision)[kept]
        residual[kept] = weights[kept] * variance[kept]
        return residual, np.sqrt(variance.clip(1e-12))

    def rescaled(self, account: Account) -> Account:
        rows = np.flatnonzero(account.kept)
        if not len(rows):
            return account
        known = self._unscaled(account)[np.ix_(rows, rows)]
        parts = self.parts if account.kept.all() else self.parts.take(rows, 1).take(rows, 2)
        return replace(account, scales=self.expected.learn(known, parts, self.residual[rows]))

    def best_account(self, trusted: Bools, may_blame: bool = True) -> Account:
        """A greedy search can be led astray by its first pick, so where anything is amiss it starts several ways."""
        plain = Account(self.expected, trusted)
        first = self.search(plain, may_blame)
        starts = [plain]
        if first.events or (first.kept != trusted).any():
            starts += [first, self.search(plain, may_blame, events=False), self.search(plain, False)]
        distinct = {(start.kept.tobytes(), tuple(sorted(start.events))): start for start in starts}
        accounts = [self._refined(start, trusted, may_blame) for start in distinct.values()]
        return accounts[0] if len(accounts) == 1 else max(accounts, key=lambda account: self._merit(account, trusted))

    def search(self, account: Account, may_blame: bool = True, events: bool = True) -> Account:
        """Add the sensor fault or event that explains most for its cost, until none is worth it."""
        while account.kept.any():
            precision = self.precision(account)
            blame = self._gain_from_blame(precision) if may_blame else np.zeros(1)
            gains, sizes = self._gain_from_events(precision)
            gains[list(account.events) if events and len(account.events) < MOST_EVENTS else slice(None)] = 0
            if max(blame.max(), gains.max()) <= 0:
                break
            if blame.max() > gains.max():
                account = self._with_sensor(account, int(blame.argmax()), kept=False)
            else:
                account = replace(account, events={**account.events, int(gains.argmax()): sizes[gains.argmax()]})
        return account

    def _refined(self, start: Account, trusted: Bools, may_blame: bool) -> Account:
        account = self.search(self.rescaled(start), may_blame)
        # An early pick may be idle once later ones, or larger scales, explain the same readings.
        while simpler := self._simpler(account, trusted):
            best = max(simpler, key=lambda other: self._merit(other, trusted))
            if self._merit(best, trusted) < self._merit(account, trusted):
                break
            account = best
        unchanged = account.events == start.events and (account.kept == start.kept).all()
        return account if unchanged else self.rescaled(account)

    def _simpler(self, account: Account, trusted: Bools) -> list[Account]:
        blamed = np.flatnonzero(trusted & ~account.kept & (self.partner >= np.arange(len(trusted))))
        return [self._with_sensor(account, int(row), kept=True) for row in blamed] + [
            replace(account, events={event: size for event, size in account.events.items() if event != idle})
            for idle in account.events
        ]

    def _merit(self, account: Account, trusted: Bools) -> float:
        """Log-probability, but for a constant. A blamed reading counts as one that is just far enough out to blame."""
        rows = np.r_[np.flatnonzero(account.kept), np.flatnonzero(trusted & ~account.kept)]
        factor, kept = root(self.covariance(account)[np.ix_(rows, rows)]), int(account.kept.sum())
        misfit = np.linalg.solve(factor[:kept, :kept], self.residual[rows[:kept]])
        out = rows[kept:]
        blamed = np.where(self.partner[out] == out, GAUGE_COST - self.suspicion[out], TARGET_COST / 2)
        events = sum(self.costs[event] + 2 * np.log(size) for event, size in account.events.items())
        cost = blamed.sum() + events + self.expected.surprise(account.scales)
        return float(-misfit @ misfit / 2 - np.log(np.diag(factor)).sum() - cost)

    def _gain_from_blame(self, precision: Floats) -> Floats:
        """Half the squared leave-one-out residual, in standard deviations, less the cost; a target counts as one."""
        rows, other = np.arange(len(precision)), self.partner
        weights, own, shared = precision @ self.residual, np.diag(precision) + 1e-30, precision[rows, other]
        rest = np.maximum(own[other] - shared**2 / own, 1e-30)
        second = (weights[other] - shared / own * weights) ** 2 / rest / 2 - TARGET_COST
        return np.asarray(weights**2 / own / 2 + np.where(other == rows, self.suspicion - GAUGE_COST, second))

    def _gain_from_events(self, precision: Floats) -> tuple[Floats, Floats]:
        """Log Bayes factor less cost, and size. An event may be any amount larger than is typical, at a price."""
        weighted = precision @ self.signatures
        pull, visibility = self.residual @ weighted, (weighted * self.signatures).sum(axis=0).clip(1e-12)
        variance = np.maximum((pull**2 / visibility - 1) / visibility, 1)
        gains = (variance * pull**2 / (1 + variance * visibility) - np.log1p(variance * visibility)) / 2
        return gains - self.costs - np.log(variance), np.sqrt(variance)

    def _with_sensor(self, account: Account, row: int, kept: bool) -> Account:
        rows = account.kept.copy()
        rows[[row, self.partner[row]]] = kept
        return replace(account, kept=rows)

    def _unscaled(self, account: Account) -> Floats:
        causes = [size * self.aftermath(event) for event, size in account.events.items()]
        return sum((columns @ columns.T for columns in causes), self.known)
