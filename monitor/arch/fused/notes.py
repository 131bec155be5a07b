"""What the reader of an estimate should know, as sentences."""

from collections.abc import Mapping

import numpy as np

from monitor.arch.fused.events import Kind, events_of
from monitor.arch.fused.hypotheses import Account
from monitor.arch.fused.kalman import Forecast
from monitor.arch.fused.summary import Posterior
from monitor.arch.records import Figure, Observed
from monitor.arrays import Bools

FEW_READINGS = 8
NOTABLE_FOOT_MM = 2.0
NOTABLE_DRIFT_MICROSTRAIN = 8.0
# Limits on what may be learned from one phase before it is called a misfit.
MOST_SURPRISE = 12.0
MOST_SCATTER = 2.5  # times the stated accuracy
TENSION_SD = 4.0

EVENTS = {
    Kind.FILL: "the arch seems to carry more or less fill than is recorded, so check the phase's levels",
    Kind.KINK: "the shell seems to have kinked near s = {:.1f} m, as it does where steel yields or a seam slips",
    Kind.LOAD: "a load that the fill does not explain, such as plant or a stockpile, seems to act near s = {:.1f} m",
    Kind.FOOT_TURNED: "the foot at s = {:.1f} m is not held as `supports` says, which may be better set to unknown",
}


def misfits(
    forecast: Forecast, account: Account, crowded: Bools, posterior: Posterior, observed: Observed
) -> list[str]:
    """One sentence for each way in which the arch, rather than a sensor, departs from the model."""
    events = events_of(forecast.basis)
    # Of each kind, the event that was found first explains the most.
    first = {events.kinds[event]: events.s_m[event] for event in reversed(list(account.events))}
    causes = _tension(posterior, observed) + [EVENTS[kind].format(first[kind]) for kind in EVENTS if kind in first]
    if crowded.any():
        names = ", ".join(dict.fromkeys(forecast.readings.sensors[row] for row in np.flatnonzero(crowded)))
        causes.append(f"what disagrees with it ({names}) is too much, or too close together, to blame on the sensors")
    causes += [
        f"the {kind} scatter about it {times:.0f} times as much as their stated accuracy allows"
        for kind, times in zip(("gauges", "targets"), forecast.scatter(account.scales), strict=True)
        if times > MOST_SCATTER
    ]
    if not causes and forecast.evidence.expected.surprise(account.scales) > MOST_SURPRISE:
        causes.append("the readings changed far more than the recorded change of fill explains")
    advice = ["The readings were kept and the bands widened. Find the cause before the next lift."] if causes else []
    return [f"The model does not fit: {cause}." for cause in causes] + advice


def _tension(posterior: Posterior, observed: Observed) -> list[str]:
    """Gauges that are all reversed agree with one another, but fill cannot stretch an arch."""
    filled = (
        observed.fill_left_m > observed.baseline_fill_left_m and observed.fill_right_m > observed.baseline_fill_right_m
    )
    thrust = posterior.basis.effects["thrust_kn_m"].mean(axis=0)[: len(posterior.actions)] @ posterior.actions
    if filled and thrust[0] < -TENSION_SD * np.linalg.norm(thrust[1:]):
        return ["the arch seems to be in tension, so check that the gauges read tension as positive"]
    return []


def remarks(forecast: Forecast, account: Account, observed: Observed, figures: Mapping[str, Figure]) -> list[str]:
    is_gauge, events = forecast.readings.is_gauge, events_of(forecast.basis)
    gauges, targets = (account.kept & is_gauge).any(), (account.kept & ~is_gauge).any()
    kinds = {events.kinds[event] for event in account.events}
    notes = {
        "There is no survey, so movement of the feet is unknown, and the bands allow for it.": not targets,
        "There are no strains. A survey alone gives moments fairly well, but thrust and pressure poorly.": not gauges,
        "There are few readings, so the estimate rests mostly on what such fill usually does, and a faulty sensor "
        "may go unnoticed.": account.kept.sum() < FEW_READINGS,
        "The whole shell seems warmer or colder than at the baseline, which was allowed for.": Kind.WARMTH in kinds,
        "All gauges seem to drift together, as with temperature. It looks like thrust, and the bands allow for it.": (
            gauges and forecast.common_drift_microstrain(account.scales) > NOTABLE_DRIFT_MICROSTRAIN
        ),
        "Total stress, use and reactions leave out the load of the fill that was already there at the baseline.": (
            max(observed.baseline_fill_left_m, observed.baseline_fill_right_m) > 0
        ),
    }
    return [note for note, applies in notes.items() if applies] + _foot_notes(figures)


def _foot_notes(figures: Mapping[str, Figure]) -> list[str]:
    phrases = {
        "left_settlement_mm": ("The left foot has", "settled", "risen"),
        "right_settlement_mm": ("The right foot has", "settled", "risen"),
        "foot_spread_mm": ("The feet have", "spread", "closed"),
    }
    notes = []
    for name, (subject, more, less) in phrases.items():
        size, half = figures[name].value, (figures[name].high or 0) - figures[name].value
        if abs(size) > max(NOTABLE_FOOT_MM, 2 * half):
            notes.append(f"{subject} {more if size > 0 else less} by {abs(size):.1f} ± {half:.1f} mm.")
    return notes
