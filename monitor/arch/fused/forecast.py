"""One step of the Kalman filter: what the readings should be after a lift, and the belief once they are known."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from monitor.arch.fused.basis import ACTIONS, CARRIED, FOOT_SLIDES, LOADS, PRESSURE, SECOND_ORDER, Basis, Effects
from monitor.arch.fused.belief import SITE, Belief
from monitor.arch.fused.events import LASTING, events_of
from monitor.arch.fused.prior import Fill, Lift, lift_prior
from monitor.arch.fused.readings import Readings
from monitor.arch.fused.scales import Scales, root
from monitor.arch.fused.screening import Account, Evidence
from monitor.arch.records import Soil
from monitor.arrays import Floats

EXTRA_NOISE = 0.3  # of the stated standard deviation, until the readings show more or less
SEEN_BEFORE_COST = 2.0
# With no survey, each foot is allowed this much movement by the time the fill reaches the crown.
UNSEEN_FOOT_MM = 10.0


@dataclass(frozen=True)
class Forecast:
    basis: Basis
    readings: Readings
    lift: Lift
    belief: Belief  # after the lift, but without its departures, whose scales are still to be learned
    effects: Effects

    @classmethod
    def after_lift(
        cls, basis: Basis, soil: Soil, readings: Readings, belief: Belief, fill: Fill, baseline: Fill
    ) -> "Forecast":
        lift = lift_prior(basis, soil, belief.fill, fill, baseline)
        change = np.zeros((CARRIED, SITE))
        change[:, LOADS] = -lift.resisted[:CARRIED, LOADS] * np.tile(lift.uncovered, 2)
        change[:, CARRIED:] = lift.habits
        moved = belief.moved(lift.mean, change)
        if readings.is_gauge.all():
            progress = np.abs(np.subtract(fill, belief.fill)).max() / basis.arch.geometry.rise_m + 0.01
            moved = moved.loosened(UNSEEN_FOOT_MM * np.sqrt(progress) * lift.resisted[:CARRIED, FOOT_SLIDES])
        return cls(basis, readings, lift, replace(moved, fill=fill), basis.with_second_order(as_actions(belief.mean)))

    def to_second_order(self, before: Floats, now: Floats) -> "Forecast":
        """With the effects of finite rotations worked out for a first estimate of the actions."""
        added = self.basis.second_order_pressure_kpa(now) - self.basis.second_order_pressure_kpa(before)
        change = np.zeros((CARRIED, SITE))
        change[:, SECOND_ORDER] = self.lift.resisted[:CARRIED, PRESSURE] @ added[::2]
        belief = self.belief.moved(np.zeros(CARRIED), change)
        return replace(self, belief=belief, effects=self.basis.with_second_order(now))

    @cached_property
    def sensitivity(self) -> Floats:
        return self.readings.sensitivity(self.basis, self.effects)

    @cached_property
    def rows(self) -> Floats:
        """How each reading depends on each unknown of the belief."""
        rows = self.belief.sensor_errors(self.readings)
        rows[:, :CARRIED] = self.sensitivity[:, :CARRIED]
        return rows

    @cached_property
    def evidence(self) -> Evidence:
        readings, belief, events = self.readings, self.belief, events_of(self.basis)
        seen = [self.sensitivity[:, :CARRIED] @ group for group in self.lift.departures]
        extra = [np.diag(kind * (EXTRA_NOISE * readings.sd) ** 2) for kind in (readings.is_gauge, ~readings.is_gauge)]
        parts = np.array([group @ group.T for group in seen] + extra)
        costs = events.costs.copy()
        costs[list(belief.events)] = SEEN_BEFORE_COST
        return Evidence(
            readings.value - self.rows @ belief.mean,
            self.rows @ belief.covariance @ self.rows.T + np.diag(readings.sd**2),
            parts,
            belief.scales.a_phase_later() if belief.scales else Scales.unlearned(len(parts)),
            self.sensitivity @ self.lift.resisted @ events.actions,
            costs,
            readings.partner,
        )

    def scatter(self, scales: Scales) -> tuple[float, float]:
        """The noise of the gauges and of the targets, against what was stated."""
        gauges, targets = np.sqrt(1 + EXTRA_NOISE**2 * np.exp(scales.mean[-2:]))
        return float(gauges), float(targets)

    def unmeasured(self, scales: Scales) -> Belief:
        """The belief after the lift, had nothing been read."""
        return self.belief.loosened(self._departures(scales))

    def likeliest_actions(self, account: Account) -> Floats:
        weights = self.evidence.precision(account) @ self.evidence.residual
        causes, pull = self._departures(account.scales), weights @ self.rows
        mean = self.belief.mean[:CARRIED] + self.belief.covariance[:CARRIED] @ pull + causes @ (pull[:CARRIED] @ causes)
        events = np.hstack(self._events(account))
        return np.asarray(as_actions(mean) + events @ (weights @ self.sensitivity @ events))

    def updated(self, account: Account) -> tuple[Belief, Floats]:
        """The belief to carry on, and this phase's actions: their mean, then a column for each independent spread."""
        lasting, passing = self._events(account)
        belief, count = self.unmeasured(account.scales).loosened(lasting[:CARRIED]), passing.shape[1]
        rows = np.hstack([self.rows, self.sensitivity @ passing])
        covariance = block_diag(belief.covariance, np.eye(count))
        shared = covariance @ rows.T
        gain = shared @ self.evidence.precision(account)
        mean = np.r_[belief.mean, np.zeros(count)] + gain @ self.evidence.residual
        covariance -= gain @ shared.T
        size = len(belief.mean)
        acting = np.r_[:CARRIED, size : size + count]
        spreads = np.column_stack([mean[acting], root(covariance[np.ix_(acting, acting)])])
        actions = passing @ spreads[CARRIED:]
        actions[:CARRIED] += spreads[:CARRIED]
        return replace(belief, mean=mean[:size], covariance=covariance[:size, :size]), actions

    def _departures(self, scales: Scales) -> Floats:
        sizes = np.sqrt(scales.factors[: len(self.lift.departures)])
        return np.hstack([size * group for size, group in zip(sizes, self.lift.departures, strict=True)])

    def _events(self, account: Account) -> tuple[Floats, Floats]:
        """The actions of the account's lasting events, and of those that belong to this phase alone."""
        events = events_of(self.basis)
        actions = self.lift.resisted @ events.actions[:, list(account.events)] * list(account.events.values())
        lasting = np.array([events.kinds[event] in LASTING for event in account.events], bool)
        return actions[:, lasting], actions[:, ~lasting]


def as_actions(mean: Floats) -> Floats:
    return np.concatenate([mean[:CARRIED], np.zeros(ACTIONS - CARRIED)])
