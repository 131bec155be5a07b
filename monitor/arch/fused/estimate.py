"""The steps from one phase's readings to its estimate."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from monitor.arch.earth import Fill
from monitor.arch.frame import Arch
from monitor.arch.fused import notes
from monitor.arch.fused.basis import basis_of
from monitor.arch.fused.events import events_of
from monitor.arch.fused.faults import AGREES, Comparison
from monitor.arch.fused.hypotheses import Hypothesis
from monitor.arch.fused.indications import absurd_factors, expected_readings, learned_factors
from monitor.arch.fused.kalman import KalmanStep
from monitor.arch.fused.readings import QUANTITIES, Readings, readings_of
from monitor.arch.fused.sensor_errors import SURVEY_SHIFT, first_factor_variance, with_learned_factors
from monitor.arch.fused.state import SensorHistory, State, packed, unpacked
from monitor.arch.fused.summary import Posterior, summarise
from monitor.arch.records import Accuracy, Ageing, Estimate, Fit, Observed, Soil, TooLittleData
from monitor.arch.soil.ensemble import model_of, steps_to
from monitor.arrays import Bools, Floats


def fused(
    arch: Arch,
    soil: Soil,
    accuracy: Accuracy,
    observed: Observed,
    memory: Mapping[str, Floats] | None,
    ageing: Ageing | None = None,
) -> tuple[Estimate, dict[str, Floats]]:
    """The estimate of one phase, and the memory to pass to the next. `memory` is None for the first."""
    readings = readings_of(observed, accuracy)
    if not len(readings.value):
        raise TooLittleData("The phase has no reading and no surveyed target.")
    baseline = (float(observed.baseline_fill_left_m), float(observed.baseline_fill_right_m))
    fill = (float(observed.fill_left_m), float(observed.fill_right_m))
    stated_factor = accuracy.gauge_factor_percent / 100
    before = (unpacked(memory) if memory else first_state(arch, soil, accuracy, baseline)).with_sensors(readings)
    step = KalmanStep.predict(basis_of(arch), soil, readings, before, fill, baseline, ageing)
    step, trusted = _first_pass(step, before)
    step, hypothesis, clustered = _screen(step, trusted)
    state, actions = step.update(hypothesis)
    if (absurd := absurd_factors(state, readings, hypothesis.kept)).any():
        hypothesis = replace(hypothesis, kept=hypothesis.kept & ~absurd)
        state, actions = step.update(hypothesis)

    posterior = Posterior(step.basis, step.shortening, actions)
    shift = notes.notable_shift_microstrain(state, posterior)
    misfits = notes.misfits(step, hypothesis, clustered, shift, posterior, observed)
    reported = posterior.widened() if misfits else posterior.without_pull(baseline)
    if misfits or shift:
        reported = reported.at_least_as_measured(readings, hypothesis.kept)
    curves, figures = summarise(reported, soil, fill, baseline)
    comparison, fitted = _compare(step, hypothesis), step.sensitivity @ posterior.likeliest
    estimate = Estimate(
        step.basis.frame.s_m,
        curves,
        figures,
        _fits(readings, accuracy, fitted, hypothesis.kept),
        comparison.suspects(~hypothesis.kept, fitted),
        (*misfits, *notes.remarks(step, hypothesis, shift, observed, figures)),
        model_fits=not misfits,
        factors=learned_factors(state, readings, hypothesis.kept),
        expected=expected_readings(posterior, observed.instruments),
    )
    return estimate, _memory(step, hypothesis, clustered, with_learned_factors(state, stated_factor), comparison)


def first_state(arch: Arch, soil: Soil, accuracy: Accuracy, baseline: Fill) -> State:
    """The state at the baseline, before any reading."""
    return State.at_baseline(
        steps_to(arch.geometry, (), baseline)[-1],
        model_of(arch, soil).soils.second_order[:, 0],
        SURVEY_SHIFT * accuracy.survey_mm,
        first_factor_variance(accuracy.gauge_factor_percent / 100),
    )


def _memory(
    step: KalmanStep, hypothesis: Hypothesis, clustered: Bools, updated: State, comparison: Comparison
) -> dict[str, Floats]:
    """Pack the state for the next phase.

    After a cluster of unexplained readings the predicted state is kept, not the updated one, so that the next phase
    tests them again.
    """
    scales = step.innovation.expected if clustered.any() else hypothesis.scales
    # A lone gauge that was spared only for being near trouble must not keep the trouble alive.
    cluster_m = step.readings.s_m[clustered] if clustered.sum() > 1 else ()
    state = replace(
        step.predicted(scales) if clustered.any() else updated,
        history={**updated.history, **_history(comparison, hypothesis.kept)},
        phases=updated.phases + 1,
        events=tuple(hypothesis.events),
        misfit_places_m=(*events_of(step.basis).misfit_places_m(hypothesis.events), *cluster_m),
    )
    return packed(state, scales)


def _first_pass(step: KalmanStep, before: State) -> tuple[KalmanStep, Bools]:
    """Linearise the step about a rough estimate, and decide which of the earlier suspects to trust again."""
    readings = step.readings
    trusted = np.array([not before.history[key].fault for key in readings.keys])
    trusted &= trusted[readings.partner]
    rough = step.innovation.search(Hypothesis(step.innovation.expected, trusted))
    implied = _compare(step, rough).implied
    step = step.relinearised(step.likeliest_actions(rough), implied)
    return step, trusted if trusted.all() else trusted | _compare(step, rough).recovered()


def _screen(step: KalmanStep, trusted: Bools) -> tuple[KalmanStep, Hypothesis, Bools]:
    """Choose the likeliest hypothesis, and mark the readings that are kept because they disagree as a cluster."""
    innovation = step.innovation
    hypothesis = innovation.best_hypothesis(trusted)
    if hypothesis.kept.all():
        return step, hypothesis, ~hypothesis.kept
    misfit_places_m = (*step.state.misfit_places_m, *events_of(step.basis).misfit_places_m(hypothesis.events))
    comparison = _compare(step, hypothesis)
    clustered = comparison.clustered(~hypothesis.kept, step.basis.s_m[-1], misfit_places_m)
    if not clustered.any():
        return step, hypothesis, clustered
    # Each is given just enough doubt to be believable. At full weight it would bend the whole band to reach it.
    innovation = replace(innovation, known=innovation.known + np.diag(clustered * (comparison.residual / AGREES) ** 2))
    return (
        replace(step, innovation=innovation),
        innovation.best_hypothesis(hypothesis.kept | clustered, may_reject=False),
        clustered,
    )


def _compare(step: KalmanStep, hypothesis: Hypothesis) -> Comparison:
    past = [step.state.history[key] for key in step.readings.keys]
    return Comparison(step.readings, past, *step.innovation.leave_one_out(hypothesis))


def _history(comparison: Comparison, kept: Bools) -> dict[str, SensorHistory]:
    frozen_odds = comparison.frozen_odds()
    rows = zip(comparison.readings.keys, comparison.past, comparison.readings.value, comparison.residual, strict=True)
    return {
        key: SensorHistory(
            past.column, past.zero_sd, value, residual, "" if kept[row] else comparison.fault(row), frozen_odds[row]
        )
        for row, (key, past, value, residual) in enumerate(rows)
    }


def _fits(readings: Readings, accuracy: Accuracy, fitted: Floats, kept: Bools) -> tuple[Fit, ...]:
    """Each reading beside what a perfect instrument would show, with the stated error of the change it measures."""
    gauge = np.hypot(accuracy.strain_microstrain, accuracy.gauge_factor_percent / 100 * fitted)
    sd = np.where(readings.is_gauge, gauge, np.sqrt(2) * readings.sd)
    for row, kind in enumerate(readings.kinds):
        if kind:
            sd[row] = np.hypot(getattr(accuracy, kind.quantity), np.hypot(kind.factor_sd, kind.scatter) * fitted[row])
    sd = np.hypot(sd, readings.zero_sd)
    quantities = [QUANTITIES[kind] for kind in readings.quantity]
    columns = (values.tolist() for values in (readings.s_m, readings.value, fitted, sd, kept))
    return tuple(Fit(*row) for row in zip(readings.sensors, quantities, *columns, strict=True))
