"""One step of the Kalman filter: what the readings should be after a lift, and the belief once they are known."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from monitor.arch.fused.basis import ACTIONS, CARRIED, LOADS, PRESSURE, SECOND_ORDER, Basis, Effects
from monitor.arch.fused.events import Kind, events_of
from monitor.arch.fused.faults import suspicion
from monitor.arch.fused.hypotheses import Account, Evidence
from monitor.arch.fused.prior import Fill, Lift, foot_slides, lift_prior
from monitor.arch.fused.readings import Readings
from monitor.arch.fused.state import SITE, Belief
from monitor.arch.fused.variances import Scales, root
from monitor.arch.records import Soil
from monitor.arrays import Floats

EXTRA_NOISE = 0.3  # of the stated standard deviation, until the readings show more or less
COMMON_DRIFT_MICROSTRAIN = 2.0  # of all gauges together, as with temperature; likewise learned
KNOWN_KINK_COST = 2.0  # steel that has yielded stays bent
LIGHT_STRESS = 0.15  # of the yield strength; below it a kink is far less likely than a fault
# With no survey, each foot is allowed this much movement by the time the fill reaches the crown.
UNSEEN_FOOT_MM = 10.0


@dataclass(frozen=True)
class Forecast:
    basis: Basis
    readings: Readings
    lift: Lift
    belief: Belief  # after the lift, but without its departures, whose scales are still to be learned
    shortening: Effects
    sensitivity: Floats  # of each reading to each action
    rows: Floats  # of each reading to each unknown of the belief
    evidence: Evidence

    @classmethod
    def after_lift(
        cls, basis: Basis, soil: Soil, readings: Readings, before: Belief, fill: Fill, baseline: Fill
    ) -> "Forecast":
        lift = lift_prior(basis, soil, before.fill, fill, baseline)
        change = np.zeros((CARRIED, SITE))
        change[:, LOADS] = -lift.resisted[:CARRIED, LOADS] * np.tile(lift.uncovered, 2)
        change[:, CARRIED:] = lift.habits
        belief = replace(before.moved(lift.mean, change), fill=fill)
        if readings.is_gauge.all():
            progress = np.abs(np.subtract(fill, before.fill)).max() / basis.arch.geometry.rise_m + 0.01
            belief = belief.loosened(UNSEEN_FOOT_MM * np.sqrt(progress) * foot_slides(lift.resisted))
        shortening, sensitivity = basis.shortening(as_actions(before.mean)), readings.under(basis, basis.effects)
        sensitivity[:, [SECOND_ORDER]] = readings.under(basis, shortening)
        rows = belief.sensor_errors(readings, readings.value)
        rows[:, :CARRIED] = sensitivity[:, :CARRIED]
        events, parts = events_of(basis), _scaled_parts(readings, lift, sensitivity)
        evidence = Evidence(
            *_against(readings, rows, belief),
            parts,
            before.scales.a_phase_later(len(parts) - len(lift.departures))
            if before.scales
            else Scales.unlearned(len(parts)),
            events.signatures(sensitivity, lift.resisted),
            cache(lambda event: sensitivity @ events.causes(event, lift.resisted)),
            _costs(basis, readings, before),
            readings.partner,
            suspicion(readings, [before.history[key] for key in readings.keys]),
        )
        return cls(basis, readings, lift, belief, shortening, sensitivity, rows, evidence)

    def relinearised(self, before: Floats, now: Floats, implied: Floats) -> "Forecast":
        """With finite rotations and gauge factors worked out for a first estimate of the actions and the readings.

        `implied` is what the other readings imply for each. A gauge's own reading would not do: a smaller factor
        shrinks its noise too, and over many phases that would pull every factor down.
        """
        added = self.basis.second_order_pressure_kpa(now) - self.basis.second_order_pressure_kpa(before)
        change = np.zeros((CARRIED, SITE))
        change[:, SECOND_ORDER] = self.lift.resisted[:CARRIED, PRESSURE] @ added[::2]
        belief, shortening = self.belief.moved(np.zeros(CARRIED), change), self.basis.shortening(now)
        sensitivity, rows = self.sensitivity.copy(), belief.sensor_errors(self.readings, implied)
        sensitivity[:, [SECOND_ORDER]] = self.readings.under(self.basis, shortening)
        rows[:, :CARRIED] = sensitivity[:, :CARRIED]
        residual, known = _against(self.readings, rows, belief)
        evidence = replace(self.evidence, residual=residual, known=known)
        return Forecast(self.basis, self.readings, self.lift, belief, shortening, sensitivity, rows, evidence)

    def scatter(self, scales: Scales) -> tuple[float, float]:
        """The noise of the gauges and of the targets, against what was stated."""
        gauges, targets = np.sqrt(1 + EXTRA_NOISE**2 * np.exp(scales.mean[-2:]))
        return float(gauges), float(targets)

    def common_drift_microstrain(self, scales: Scales) -> float:
        return COMMON_DRIFT_MICROSTRAIN * float(np.exp(scales.mean[-3] / 2))

    def unmeasured(self, scales: Scales) -> Belief:
        """The belief after the lift, had nothing been read."""
        groups = zip(np.sqrt(scales.factors), self.lift.departures, strict=False)
        return self.belief.loosened(np.hstack([size * group for size, group in groups]))

    def likeliest_actions(self, account: Account) -> Floats:
        weights = self.evidence.precision(account) @ self.evidence.residual
        pull = weights @ self.rows
        mean = self.belief.mean[:CARRIED] + self.belief.covariance[:CARRIED] @ pull
        for factor, group in zip(account.scales.factors, self.lift.departures, strict=False):
            mean += factor * (group @ (pull[:CARRIED] @ group))
        events = np.hstack(self._events(account))
        return np.asarray(as_actions(mean) + events @ (weights @ self.sensitivity @ events))

    def updated(self, account: Account) -> tuple[Belief, Floats]:
        """The belief to carry on, and this phase's actions: their mean, then a column for each independent spread."""
        lasting, passing = self._events(account)
        belief, seen = self.unmeasured(account.scales), self.sensitivity @ passing
        belief = belief.loosened(lasting[:CARRIED]) if lasting.size else belief
        shared, precision = belief.covariance @ self.rows.T, self.evidence.precision(account)
        gain = shared @ precision
        belief = replace(
            belief, mean=belief.mean + gain @ self.evidence.residual, covariance=belief.covariance - gain @ shared.T
        )
        mean, covariance = belief.mean[:CARRIED], belief.covariance[:CARRIED, :CARRIED]
        if passing.size:
            own, crossed = seen.T @ precision, np.zeros((ACTIONS, ACTIONS))
            crossed[:CARRIED] = -gain[:CARRIED] @ seen @ passing.T
            mean = as_actions(mean) + passing @ (own @ self.evidence.residual)
            alone = passing @ passing.T - (passing @ own) @ (seen @ passing.T)
            covariance = np.pad(covariance, (0, ACTIONS - CARRIED)) + crossed + crossed.T + alone
        return belief, np.column_stack([mean, root(covariance)])

    def _events(self, account: Account) -> tuple[Floats, Floats]:
        """The actions of the account's lasting events, and of those that belong to this phase alone.

        A strange load is taken to be passing, as plant is, until it is seen in a second phase.
        """
        events = events_of(self.basis)
        seen = {events.kinds[past] for past in self.belief.events}
        kinds = {Kind.FOOT_MOVED, Kind.FOOT_TURNED} | ({Kind.LOAD} & seen)
        lasting, passing = [np.zeros((ACTIONS, 0))], [np.zeros((ACTIONS, 0))]
        for event, size in account.events.items():
            (lasting if events.kinds[event] in kinds else passing).append(
                size * events.causes(event, self.lift.resisted)
            )
        return np.hstack(lasting), np.hstack(passing)


def _against(readings: Readings, rows: Floats, belief: Belief) -> tuple[Floats, Floats]:
    """The readings less what the belief expects, and the covariance of that."""
    return readings.value - rows @ belief.mean, rows @ belief.covariance @ rows.T + np.diag(readings.sd**2)


def _costs(basis: Basis, readings: Readings, before: Belief) -> Floats:
    events, section = events_of(basis), basis.arch.section
    kinks, costs = np.array([kind is Kind.KINK for kind in events.kinds]), events.costs.copy()
    stress_mpa = np.abs(readings.value[readings.is_gauge]) * section.youngs_modulus_gpa / 1e3
    if len(stress_mpa) and stress_mpa.max() < LIGHT_STRESS * section.yield_strength_mpa:
        costs[kinks] *= 2
    else:
        costs[[event for event in before.events if kinks[event]]] = KNOWN_KINK_COST
    return costs


def _scaled_parts(readings: Readings, lift: Lift, sensitivity: Floats) -> Floats:
    """The readings' covariance from each group of departures, a common drift, and noise of gauges and of targets."""
    seen = [sensitivity[:, :CARRIED] @ group for group in lift.departures]
    extra = [np.diag(kind * (EXTRA_NOISE * readings.sd) ** 2) for kind in (readings.is_gauge, ~readings.is_gauge)]
    seen.append(np.where(readings.is_gauge[:, None], COMMON_DRIFT_MICROSTRAIN, 0.0))
    return np.array([group @ group.T for group in seen] + extra)


def as_actions(mean: Floats) -> Floats:
    """The carried actions of a belief, and none of the rest."""
    return np.concatenate([mean[:CARRIED], np.zeros(ACTIONS - CARRIED)])
