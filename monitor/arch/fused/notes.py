"""What the reader of an estimate should know, as sentences."""

from collections.abc import Mapping

import numpy as np

from monitor.arch.fused.events import Events, Kind
from monitor.arch.fused.readings import Readings
from monitor.arch.fused.screening import Account
from monitor.arch.records import Figure, Observed
from monitor.arrays import Bools

MISFIT = "The model does not fit:"
WIDENED = "The readings were kept and the bands widened. Inspect the arch before the next lift."
FEW_READINGS = 8
NOTABLE_FOOT_MM = 2.0
# Limits on what may be learned from one phase before it is called a misfit.
MOST_SURPRISE = 12.0
MOST_SCATTER = 2.5  # times the stated accuracy


def misfits(readings: Readings, events: Events, account: Account, crowded: Bools) -> list[str]:
    """One sentence for each way in which the arch, rather than a sensor, departs from the model."""
    notes = []
    what = {
        Kind.KINK: "the shell seems to bend without the moment for it near s = {} m, as where steel yields or a seam slips",
        Kind.LOAD: "a load that the fill does not explain seems to act near s = {} m, such as plant or a stockpile",
        Kind.FOOT_TURNED: "the foot at s = {} m is not held as `supports` says, which may be better set to unknown",
    }
    for kind, sentence in what.items():
        places = [events.s_m[event] for event in account.events if events.kinds[event] is kind]
        if places:
            notes.append(f"{MISFIT} {sentence.format(f'{places[0]:.1f}')}.")
    if crowded.any():
        names = ", ".join(dict.fromkeys(readings.sensors[row] for row in np.flatnonzero(crowded)))
        notes.append(f"{MISFIT} {names} disagree with it, and are too many or too close together to blame on chance.")
    return notes


def strained_scales(surprise: float, scatter: tuple[float, float]) -> list[str]:
    """`scatter` is that of the gauges and of the targets, against their stated accuracy."""
    notes = [
        f"{MISFIT} the {kind} scatter about it {times:.0f} times as much as their stated accuracy allows."
        for kind, times in zip(("gauges", "targets"), scatter, strict=True)
        if times > MOST_SCATTER
    ]
    if surprise > MOST_SURPRISE and not notes:
        notes.append(f"{MISFIT} the readings changed far more than the recorded change of fill explains.")
    return notes


def remarks(
    readings: Readings, events: Events, account: Account, observed: Observed, figures: Mapping[str, Figure]
) -> list[str]:
    gauges, targets = (account.kept & readings.is_gauge).any(), (account.kept & ~readings.is_gauge).any()
    kinds = {events.kinds[event] for event in account.events}
    notes = {
        "There is no survey, so movement of the feet is unknown, and the bands allow for it.": not targets,
        "There are no strains. A survey alone gives moments fairly well, but thrust and pressure poorly.": not gauges,
        "There are few readings, so the estimate rests mostly on what such fill usually does, and a faulty sensor "
        "may go unnoticed.": account.kept.sum() < FEW_READINGS,
        "The whole shell seems warmer or colder than at the baseline, which was allowed for.": Kind.WARMTH in kinds,
        "All gauges seem to have drifted together, as with temperature, which was allowed for.": Kind.DRIFT in kinds,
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
