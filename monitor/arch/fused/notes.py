"""What the reader of an estimate should know, as sentences."""

from collections.abc import Mapping

import numpy as np

from monitor.arch.frame import Terms
from monitor.arch.fused.basis import GAUGE_SHIFT
from monitor.arch.fused.events import Kind, events_of
from monitor.arch.fused.hypotheses import Hypothesis
from monitor.arch.fused.kalman import KalmanStep
from monitor.arch.fused.readings import QUANTITIES
from monitor.arch.fused.sensor_errors import scatter
from monitor.arch.fused.state import State
from monitor.arch.fused.summary import Posterior
from monitor.arch.records import Figure, Observed
from monitor.arrays import Bools

FEW_READINGS = 8  # four pairs: with fewer, one wrong reading cannot be told from the rest
BEDDING = 4.0  # times its least bed: the fill that a ring is laid in, and that hardly loads it
NOTABLE_FOOT_MM = 2.0  # less than this matters to no footing
NOTABLE_DRIFT_MICROSTRAIN = 10.0  # some 20 kN/m of thrust
# Limits on what may be learned from one phase before it is called a misfit.
MOST_PRIOR_COST = 12.0  # minus the log-probability of the variance factors: one that is five standard deviations out
MOST_SCATTER = 2.5  # times the stated accuracy
MOST_SHIFT_MICROSTRAIN = 120.0  # of all gauges together: 30 °C on gauges that answer with 4 microstrain each
TENSION_SD = 4.0  # standard deviations, so that the many tests of a job give no false alarm

NO_SURVEY = "No survey is used"
SHIFT_NOTE = (
    "All gauges seem to drift together, as with temperature. It looks like thrust, and the ranges allow for it. A "
    "thermistor at each pair, with microstrain_per_c = auto, would tell the two apart."
)
EVENTS = {
    Kind.FILL: "the arch seems to carry more or less fill than is recorded, so check the phase's levels",
    Kind.KINK: "the shell seems to have kinked near s = {:.1f} m, as it does where steel yields or a seam slips",
    Kind.LOAD: "a load that the fill does not explain, such as plant or a stockpile, seems to act near s = {:.1f} m",
    Kind.FOOT_TURNED: "the foot at s = {:.1f} m is not held as `supports` says, which may be better set to unknown",
}


def notable_shift_microstrain(updated: State, posterior: Posterior) -> float:
    """How far all gauges are taken to have shifted together, or zero if that is no more than chance."""
    (slow, sd), sudden = updated.common_shift_microstrain, float(posterior.likeliest[GAUGE_SHIFT])
    return slow + sudden if sudden or abs(slow) > max(NOTABLE_DRIFT_MICROSTRAIN, 2 * sd) else 0.0


def misfits(
    step: KalmanStep,
    hypothesis: Hypothesis,
    clustered: Bools,
    shift_microstrain: float,
    posterior: Posterior,
    observed: Observed,
) -> list[str]:
    """One sentence for each way in which the arch, rather than a sensor, departs from the model."""
    events = events_of(step.basis)
    # Of each kind, the event that was found first explains the most.
    first = {events.kinds[event]: events.s_m[event] for event in reversed(list(hypothesis.events))}
    causes = _tension(posterior, observed) + [EVENTS[kind].format(first[kind]) for kind in EVENTS if kind in first]
    if clustered.any():
        names = ", ".join(dict.fromkeys(step.readings.sensors[row] for row in np.flatnonzero(clustered)))
        causes.append(f"what disagrees with it ({names}) is too much, or too close together, to be sensor faults")
    causes += [
        f"the {kind} scatter about it {times:.0f} times as much as their stated accuracy allows"
        for kind, times in scatter(hypothesis.scales).items()
        if times > MOST_SCATTER
    ]
    if abs(shift_microstrain) > MOST_SHIFT_MICROSTRAIN:
        causes.append("all gauges have changed together by more than the fill or the weather explains")
    if not causes and step.innovation.expected.prior_cost(hypothesis.scales) > MOST_PRIOR_COST:
        causes.append("the readings changed far more than the recorded change of fill explains")
    advice = ["The readings were kept and the ranges widened. Find the cause before the next lift."] if causes else []
    return [f"The model does not fit: {cause}." for cause in causes] + advice


def _tension(posterior: Posterior, observed: Observed) -> list[str]:
    """Report an arch in tension: gauges that are all reversed agree with one another, and show only this way."""
    filled = (
        observed.fill_left_m > observed.baseline_fill_left_m and observed.fill_right_m > observed.baseline_fill_right_m
    )
    thrust = posterior.basis.effects["thrust_kn_m"].mean(axis=0)[: len(posterior.actions)] @ posterior.actions
    if filled and thrust[0] < -TENSION_SD * np.linalg.norm(thrust[1:]):
        return ["the arch seems to be in tension, so check that the gauges read tension as positive"]
    return []


def remarks(
    step: KalmanStep,
    hypothesis: Hypothesis,
    shift_microstrain: float,
    observed: Observed,
    figures: Mapping[str, Figure],
) -> list[str]:
    readings, events = step.readings, events_of(step.basis)
    families = readings.is_gauge, readings.is_instrument, ~readings.is_logged
    gauges, instruments, targets = ((hypothesis.kept & family).any() for family in families)
    levelled = targets and not (readings.quantity == QUANTITIES.index("ux_mm")).any()
    kinds, terms = {events.kinds[event] for event in hypothesis.events}, step.basis.arch.terms
    bare_m = max(0.0, BEDDING * step.basis.arch.geometry.bed_m)
    notes = {
        f"{NO_SURVEY}, so movement of {terms.supports} is unknown, and the ranges allow for it.": not targets,
        "No strains are used. A survey alone gives moments fairly well, but thrust and pressure poorly.": not (
            gauges or instruments
        ),
        "No strains are used, so thrust and stress rest largely on the soil model.": instruments and not gauges,
        f"Levelling does not show sideways movement of {terms.supports}, and the ranges allow for it.": levelled,
        "There are few readings, so the estimate rests mostly on what such fill usually does, and a faulty sensor "
        "may go unnoticed.": hypothesis.kept.sum() < FEW_READINGS,
        "The whole shell seems warmer or colder than at the baseline, which the result includes.": Kind.WARMTH in kinds,
        SHIFT_NOTE: gauges and bool(shift_microstrain),
        "Total stress, use and reactions leave out the load of the fill that was already there at the baseline.": (
            max(observed.baseline_fill_left_m, observed.baseline_fill_right_m) > bare_m
        ),
    }
    return [note for note, applies in notes.items() if applies] + _foot_notes(terms, figures)


def _foot_notes(terms: Terms, figures: Mapping[str, Figure]) -> list[str]:
    notes = []
    for name, (subject, more, less) in terms.movements.items():
        size, half = figures[name].value, (figures[name].high or 0) - figures[name].value
        # Twice the range is four standard deviations, since a job makes this test three times in every phase.
        if abs(size) > max(NOTABLE_FOOT_MM, 2 * half):
            notes.append(f"{subject} {more if size > 0 else less} by {abs(size):.1f} ± {half:.1f} mm.")
    return notes
