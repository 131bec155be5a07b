"""The steps from one phase's readings to its estimate."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from monitor.arch.frame import Arch
from monitor.arch.fused import notes
from monitor.arch.fused.basis import basis_of
from monitor.arch.fused.belief import Belief, History, packed, unpacked
from monitor.arch.fused.events import Kind, events_of
from monitor.arch.fused.faults import Comparison
from monitor.arch.fused.forecast import Forecast, as_actions
from monitor.arch.fused.readings import QUANTITIES, Readings, readings_of
from monitor.arch.fused.screening import Account
from monitor.arch.fused.summary import Posterior, summarise
from monitor.arch.records import Accuracy, Estimate, Fit, Observed, Soil, TooLittleData
from monitor.arrays import Bools, Floats

WIDENING = 2.0  # of every band, when the model does not fit


def fused(
    arch: Arch, soil: Soil, accuracy: Accuracy, observed: Observed, memory: Mapping[str, Floats] | None
) -> tuple[Estimate, dict[str, Floats]]:
    """The estimate of one phase, and the memory to pass to the next. `memory` is None for the first."""
    readings = readings_of(observed, accuracy)
    if not len(readings.value):
        raise TooLittleData("The phase has no gauge reading and no surveyed target.")
    baseline = (float(observed.baseline_fill_left_m), float(observed.baseline_fill_right_m))
    fill = (float(observed.fill_left_m), float(observed.fill_right_m))
    before = unpacked(memory) if memory else Belief.at_baseline(baseline)
    before = before.meeting(readings, accuracy.gauge_factor_percent / 100)
    forecast = Forecast.after_lift(basis_of(arch), soil, readings, before, fill, baseline)
    forecast, trusted = _first_look(forecast, before)
    account, crowded = _judge(forecast, trusted)
    belief, actions = forecast.updated(account)

    events, expected = events_of(forecast.basis), forecast.evidence.expected
    misfits = notes.misfits(readings, events, account, crowded)
    misfits = misfits or notes.strained_scales(expected.surprise(account.scales), forecast.scatter(account.scales))
    if misfits:
        actions[:, 1:] *= WIDENING
    posterior = Posterior(forecast.basis, forecast.shortening, actions)
    curves, figures = summarise(posterior, soil, observed)
    comparison = _compare(forecast, account)
    estimate = Estimate(
        forecast.basis.frame.s_m,
        curves,
        figures,
        _fits(readings, accuracy, forecast.sensitivity @ posterior.likeliest, account.kept),
        comparison.suspects(~account.kept),
        (*misfits, *[notes.WIDENED][: len(misfits)], *notes.remarks(readings, events, account, observed, figures)),
        model_fits=not misfits,
    )
    # Readings that nothing explains must teach the next phase nothing, so that it sees them as freshly as this did.
    scales = expected if crowded.any() else account.scales
    belief = forecast.unmeasured(expected) if crowded.any() else belief
    history = {**belief.history, **_history(comparison, account.kept)}
    return estimate, packed(replace(belief, history=history, events=tuple(account.events)), scales)


def _first_look(forecast: Forecast, before: Belief) -> tuple[Forecast, Bools]:
    """A rough estimate settles the second-order terms, and which of the earlier suspects to trust again."""
    readings = forecast.readings
    trusted = np.array([not before.history[key].fault for key in readings.keys])
    trusted &= trusted[readings.partner]
    rough = forecast.evidence.search(Account(forecast.evidence.expected, trusted))
    forecast = forecast.to_second_order(as_actions(before.mean), forecast.likeliest_actions(rough))
    return forecast, trusted if trusted.all() else trusted | _compare(forecast, rough).recovered()


def _judge(forecast: Forecast, trusted: Bools) -> tuple[Account, Bools]:
    """The best account of the readings, and those it keeps although they disagree, since they do so together."""
    account = forecast.evidence.best_account(trusted)
    blamed = trusted & ~account.kept
    if not blamed.any():
        return account, blamed
    events = events_of(forecast.basis)
    kinks = events.s_m[[event for event in account.events if events.kinds[event] is Kind.KINK]]
    crowded = _compare(forecast, account).crowded(blamed, forecast.basis.arch.geometry.length_m, kinks)
    if crowded.any():
        account = forecast.evidence.best_account(account.kept | crowded, may_blame=False)
    return account, crowded


def _compare(forecast: Forecast, account: Account) -> Comparison:
    past = [forecast.belief.history[key] for key in forecast.readings.keys]
    return Comparison(forecast.readings, past, *forecast.evidence.leave_one_out(account))


def _history(comparison: Comparison, kept: Bools) -> dict[str, History]:
    rows = zip(comparison.readings.keys, comparison.past, comparison.readings.value, comparison.residual, strict=True)
    return {
        key: History(past.column, past.zero_sd, value, residual, "" if kept[row] else comparison.fault(row))
        for row, (key, past, value, residual) in enumerate(rows)
    }


def _fits(readings: Readings, accuracy: Accuracy, fitted: Floats, kept: Bools) -> tuple[Fit, ...]:
    """Each reading beside what a perfect instrument would show, with the stated error of the change it measures."""
    gauge = np.hypot(accuracy.strain_microstrain, accuracy.gauge_factor_percent / 100 * fitted)
    sd = np.hypot(np.where(readings.is_gauge, gauge, np.sqrt(2) * accuracy.survey_mm), readings.zero_sd)
    quantities = [QUANTITIES[kind] for kind in readings.quantity]
    columns = (values.tolist() for values in (readings.s_m, readings.value, fitted, sd, kept))
    return tuple(Fit(*row) for row in zip(readings.sensors, quantities, *columns, strict=True))
