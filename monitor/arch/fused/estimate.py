"""The steps from one phase's readings to its estimate."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from monitor.arch.frame import Arch
from monitor.arch.fused import notes
from monitor.arch.fused.basis import basis_of
from monitor.arch.fused.events import events_of
from monitor.arch.fused.faults import AGREES, Comparison
from monitor.arch.fused.hypotheses import Account
from monitor.arch.fused.kalman import Forecast, as_actions
from monitor.arch.fused.readings import QUANTITIES, Readings, readings_of
from monitor.arch.fused.state import Belief, History, packed, unpacked
from monitor.arch.fused.summary import Posterior, summarise
from monitor.arch.records import Accuracy, Estimate, Fit, Observed, Soil, TooLittleData
from monitor.arrays import Bools, Floats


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
    forecast, account, crowded = _judge(forecast, trusted)
    belief, actions = forecast.updated(account)

    posterior = Posterior(forecast.basis, forecast.shortening, actions)
    misfits = notes.misfits(forecast, account, crowded, posterior, observed)
    curves, figures = summarise(posterior.widened(readings, account.kept) if misfits else posterior, soil, observed)
    comparison = _compare(forecast, account)
    estimate = Estimate(
        forecast.basis.frame.s_m,
        curves,
        figures,
        _fits(readings, accuracy, forecast.sensitivity @ posterior.likeliest, account.kept),
        comparison.suspects(~account.kept),
        (*misfits, *notes.remarks(forecast, account, observed, figures)),
        model_fits=not misfits,
    )
    return estimate, _memory(forecast, account, crowded, belief, comparison)


def _memory(
    forecast: Forecast, account: Account, crowded: Bools, updated: Belief, comparison: Comparison
) -> dict[str, Floats]:
    """Readings that nothing explains teach the next phase nothing, so that it sees them as freshly as this one did."""
    scales = forecast.evidence.expected if crowded.any() else account.scales
    # A lone gauge that was spared only for being near trouble must not keep the trouble alive.
    lingering_m = forecast.readings.s_m[crowded] if crowded.sum() > 1 else ()
    belief = replace(
        forecast.unmeasured(scales) if crowded.any() else updated,
        history={**updated.history, **_history(comparison, account.kept)},
        events=tuple(account.events),
        troubled_m=(*events_of(forecast.basis).troubled_m(account.events), *lingering_m),
    )
    return packed(belief, scales)


def _first_look(forecast: Forecast, before: Belief) -> tuple[Forecast, Bools]:
    """A rough estimate settles the nonlinear terms, and which of the earlier suspects to trust again."""
    readings = forecast.readings
    trusted = np.array([not before.history[key].fault for key in readings.keys])
    trusted &= trusted[readings.partner]
    rough = forecast.evidence.search(Account(forecast.evidence.expected, trusted))
    implied = _compare(forecast, rough).implied
    forecast = forecast.relinearised(as_actions(before.mean), forecast.likeliest_actions(rough), implied)
    return forecast, trusted if trusted.all() else trusted | _compare(forecast, rough).recovered()


def _judge(forecast: Forecast, trusted: Bools) -> tuple[Forecast, Account, Bools]:
    """The best account of the readings, and those it keeps although they disagree, since they do so together."""
    evidence = forecast.evidence
    account = evidence.best_account(trusted)
    if account.kept.all():
        return forecast, account, ~account.kept
    troubled_m = (*forecast.belief.troubled_m, *events_of(forecast.basis).troubled_m(account.events))
    comparison = _compare(forecast, account)
    crowded = comparison.crowded(~account.kept, forecast.basis.s_m[-1], troubled_m)
    if not crowded.any():
        return forecast, account, crowded
    # Each is given just enough doubt to be believable. At full weight it would bend the whole band to reach it.
    evidence = replace(evidence, known=evidence.known + np.diag(crowded * (comparison.residual / AGREES) ** 2))
    return replace(forecast, evidence=evidence), evidence.best_account(account.kept | crowded, may_blame=False), crowded


def _compare(forecast: Forecast, account: Account) -> Comparison:
    past = [forecast.belief.history[key] for key in forecast.readings.keys]
    return Comparison(forecast.readings, past, *forecast.evidence.leave_one_out(account))


def _history(comparison: Comparison, kept: Bools) -> dict[str, History]:
    stuck = comparison.stuck()
    rows = zip(comparison.readings.keys, comparison.past, comparison.readings.value, comparison.residual, strict=True)
    return {
        key: History(past.column, past.zero_sd, value, residual, "" if kept[row] else comparison.fault(row), stuck[row])
        for row, (key, past, value, residual) in enumerate(rows)
    }


def _fits(readings: Readings, accuracy: Accuracy, fitted: Floats, kept: Bools) -> tuple[Fit, ...]:
    """Each reading beside what a perfect instrument would show, with the stated error of the change it measures."""
    gauge = np.hypot(accuracy.strain_microstrain, accuracy.gauge_factor_percent / 100 * fitted)
    sd = np.hypot(np.where(readings.is_gauge, gauge, np.sqrt(2) * accuracy.survey_mm), readings.zero_sd)
    quantities = [QUANTITIES[kind] for kind in readings.quantity]
    columns = (values.tolist() for values in (readings.s_m, readings.value, fitted, sd, kept))
    return tuple(Fit(*row) for row in zip(readings.sensors, quantities, *columns, strict=True))
