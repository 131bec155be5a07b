"""One step of the Kalman filter: what the readings should be after a lift, and the state once they are known."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from monitor.arch.earth import Fill
from monitor.arch.fused.ageing import TESTS, aged
from monitor.arch.fused.basis import ACTIONS, CARRIED, FOOT_SLIDES, LOADS, SECOND_ORDER, Basis, Effects
from monitor.arch.fused.events import Kind, events_of
from monitor.arch.fused.faults import frozen_log_odds
from monitor.arch.fused.hypotheses import Hypothesis, Innovation, rejection_costs
from monitor.arch.fused.prior import Lift, foot_slides, lift_prior
from monitor.arch.fused.readings import QUANTITIES, Readings
from monitor.arch.fused.sensor_errors import Noise
from monitor.arch.fused.state import PERSISTENT, SITE, State
from monitor.arch.fused.variances import VarianceFactors, cholesky_factor
from monitor.arch.records import Ageing, Soil
from monitor.arrays import Bools, Floats

SOIL_RECALL_RISES = 3.0  # of fill, over which what was learned of the soil fades: side fill says only so much of cover
KNOWN_KINK_COST = 2.0  # in the unit of `events.COST`; steel that has yielded stays bent
LIGHT_STRESS = 0.15  # of the yield strength; below it a kink is far less likely than a fault
# With no survey, each foot is allowed this much movement by the time the fill reaches the crown.
UNSEEN_FOOT_MM = 10.0


@dataclass(frozen=True)
class KalmanStep:
    basis: Basis
    readings: Readings
    lift: Lift
    noise: Noise
    state: State  # after the lift, but without its departures, whose scales are still to be learned
    shortening: Effects
    sensitivity: Floats  # of each reading to each action
    rows: Floats  # of each reading to each unknown of the state
    innovation: Innovation

    @classmethod
    def predict(
        cls,
        basis: Basis,
        soil: Soil,
        readings: Readings,
        before: State,
        fill: Fill,
        baseline: Fill,
        ageing: Ageing | None = None,
    ) -> "KalmanStep":
        lift = lift_prior(basis, soil, before.fills, fill, baseline)
        state = after_lift(basis, before, lift)
        if ageing:
            state = aged(state, basis, lift, readings, ageing)
        if (unseen := _unseen_slides(readings)).any():
            progress = np.abs(np.subtract(fill, before.fills[-1])).max() / basis.arch.geometry.rise_m + 0.01
            state = state.with_process_noise(UNSEEN_FOOT_MM * np.sqrt(progress) * foot_slides(lift.resisted)[:, unseen])
        shortening, sensitivity = basis.shortening(as_actions(before.mean)), readings.under(basis, basis.effects)
        sensitivity[:, [SECOND_ORDER]] = readings.under(basis, shortening)
        rows = state.sensor_errors(readings, readings.value)
        rows[:, :CARRIED] = sensitivity[:, :CARRIED]
        noise = Noise.of(readings, state)
        events, parts = events_of(basis), _scaled_parts(lift, noise, rows)
        innovation = Innovation(
            *_against(readings, rows, state),
            parts,
            before.scales.a_phase_later(len(parts) - len(lift.departures))
            if before.scales
            else VarianceFactors.prior(len(parts)),
            events.signatures(sensitivity, lift.resisted),
            cache(lambda event: sensitivity @ events.causes(event, lift.resisted)),
            _costs(basis, readings, before),
            events.most_sizes,
            readings.partner,
            rejection_costs(readings.partner, TESTS if ageing else before.phases)
            - frozen_log_odds(readings, [before.history[key] for key in readings.keys]),
        )
        return cls(basis, readings, lift, noise, state, shortening, sensitivity, rows, innovation)

    def relinearised(self, now: Floats, implied: Floats) -> "KalmanStep":
        """With finite rotations and gauge factors worked out for a first estimate of the actions and the readings.

        `implied` is what the other readings imply for each. A gauge's own reading would not do: a smaller factor
        shrinks its noise too, and over many phases that would pull every factor down.
        """
        state, shortening = self.state, self.basis.shortening(now)
        sensitivity, rows = self.sensitivity.copy(), state.sensor_errors(self.readings, implied)
        sensitivity[:, [SECOND_ORDER]] = self.readings.under(self.basis, shortening)
        rows[:, :CARRIED] = sensitivity[:, :CARRIED]
        residual, known = _against(self.readings, rows, state)
        innovation = replace(self.innovation, residual=residual, known=known)
        return replace(self, shortening=shortening, sensitivity=sensitivity, rows=rows, innovation=innovation)

    def predicted(self, scales: VarianceFactors) -> State:
        """The state after the lift, had nothing been read."""
        state, drifts = with_departures(self.state, self.lift, scales), self.noise.lasting
        factors = scales.factors[len(self.lift.departures) :][: len(drifts)]
        return replace(state, covariance=state.covariance + np.diag(factors @ drifts))

    def likeliest_actions(self, hypothesis: Hypothesis) -> Floats:
        weights = self.innovation.precision(hypothesis) @ self.innovation.residual
        pull = weights @ self.rows
        mean = self.state.mean[:CARRIED] + self.state.covariance[:CARRIED] @ pull
        for factor, group in zip(hypothesis.scales.factors, self.lift.departures, strict=False):
            mean += factor * (group @ (pull[:CARRIED] @ group))
        events = np.hstack(self._events(hypothesis))
        return np.asarray(as_actions(mean) + events @ (weights @ self.sensitivity @ events))

    def update(self, hypothesis: Hypothesis) -> tuple[State, Floats]:
        """The state to carry on, and this phase's actions: their mean, then a column for each independent spread."""
        lasting, passing = self._events(hypothesis)
        state, seen = self.predicted(hypothesis.scales), self.sensitivity @ passing
        state = state.with_process_noise(lasting[:CARRIED]) if lasting.size else state
        shared, precision = state.covariance @ self.rows.T, self.innovation.precision(hypothesis)
        gain = shared @ precision
        state = replace(
            state, mean=state.mean + gain @ self.innovation.residual, covariance=state.covariance - gain @ shared.T
        )
        mean, covariance = state.mean[:CARRIED], state.covariance[:CARRIED, :CARRIED]
        if passing.size:
            own, crossed = seen.T @ precision, np.zeros((ACTIONS, ACTIONS))
            crossed[:CARRIED] = -gain[:CARRIED] @ seen @ passing.T
            mean = as_actions(mean) + passing @ (own @ self.innovation.residual)
            alone = passing @ passing.T - (passing @ own) @ (seen @ passing.T)
            covariance = np.pad(covariance, (0, ACTIONS - CARRIED)) + crossed + crossed.T + alone
        return state, np.column_stack([mean, cholesky_factor(covariance)])

    def _events(self, hypothesis: Hypothesis) -> tuple[Floats, Floats]:
        """The actions of the hypothesis's lasting events, and of those that belong to this phase alone.

        A strange load is taken to be passing, as plant is, until it is seen in a second phase.
        """
        events = events_of(self.basis)
        seen = {events.kinds[past] for past in self.state.events}
        kinds = {Kind.FOOT_MOVED, Kind.FOOT_TURNED} | ({Kind.LOAD} & seen)
        lasting, passing = [np.zeros((ACTIONS, 0))], [np.zeros((ACTIONS, 0))]
        for event, size in hypothesis.events.items():
            (lasting if events.kinds[event] in kinds else passing).append(
                size * events.causes(event, self.lift.resisted)
            )
        return np.hstack(lasting), np.hstack(passing)


def after_lift(basis: Basis, before: State, lift: Lift) -> State:
    """The state once the lift's mean and its persistent causes have acted."""
    placed = np.abs(np.subtract(lift.history[-1], before.fills[-1])).mean() / basis.arch.geometry.rise_m
    change = np.zeros((CARRIED, SITE))
    change[:, LOADS] = -lift.resisted[:CARRIED, LOADS] * np.tile(lift.uncovered, 2)
    change[:, PERSISTENT] = lift.persistent
    return replace(before.faded(np.exp(-placed / SOIL_RECALL_RISES)).propagated(lift.mean, change), fills=lift.history)


def with_departures(state: State, lift: Lift, scales: VarianceFactors) -> State:
    """The state once the lift's own departures have acted too, at these scales."""
    groups = zip(np.sqrt(scales.factors), lift.departures, strict=False)
    return state.with_process_noise(np.hstack([size * group for size, group in groups]))


def _unseen_slides(readings: Readings) -> Bools:
    """Which columns of `foot_slides` no survey can see. Levelling sees the feet settle, but not slide."""
    across = np.tile([True, False], len(FOOT_SLIDES))
    if (readings.quantity == QUANTITIES.index("ux_mm")).any():
        return np.zeros_like(across)
    return np.asarray(across | readings.is_logged.all())


def _against(readings: Readings, rows: Floats, state: State) -> tuple[Floats, Floats]:
    """The readings less what the state expects, and the covariance of that."""
    own = readings.sd**2 + (readings.value * [kind.scatter if kind else 0.0 for kind in readings.kinds]) ** 2
    return readings.value - rows @ state.mean, rows @ state.covariance @ rows.T + np.diag(own)


def _costs(basis: Basis, readings: Readings, before: State) -> Floats:
    events, section = events_of(basis), basis.arch.section
    kinks, costs = np.array([kind is Kind.KINK for kind in events.kinds]), events.costs.copy()
    stress_mpa = np.abs(readings.value[readings.is_gauge]) * section.youngs_modulus_gpa / 1e3
    if len(stress_mpa) and stress_mpa.max() < LIGHT_STRESS * section.yield_strength_mpa:
        costs[kinks] *= 2
    else:
        costs[[event for event in before.events if kinks[event]]] = KNOWN_KINK_COST
    costs[[event for event in before.events if events.kinds[event] is Kind.GAUGE_SHIFT]] = 0  # weather lasts
    return costs


def _scaled_parts(lift: Lift, noise: Noise, rows: Floats) -> Floats:
    """The readings' covariance from each group of departures, and then from each error of the instruments."""
    seen = [rows[:, :CARRIED] @ group for group in lift.departures]
    return np.array([group @ group.T for group in seen] + noise.covariances(rows))


def as_actions(mean: Floats) -> Floats:
    """The carried actions of a state, and none of the rest."""
    return np.concatenate([mean[:CARRIED], np.zeros(ACTIONS - CARRIED)])
