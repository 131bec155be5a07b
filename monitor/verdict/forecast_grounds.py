"""Whether a band's record is sound enough to forecast from, and if not, why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from monitor.analysis.results import outcomes as outcomes_of
from monitor.analysis.results import outcomes_in
from monitor.analysis.stored import Outcome
from monitor.forecasts.kept import Start
from monitor.project.folder import Project
from monitor.store.database import Tx
from monitor.verdict.doubts import Doubt
from monitor.verdict.results import BEHIND, BROKEN

# How the kinds of doubt begin. With the first, the results may be wrong. With the second, they do not describe the
# structure under its present fill. With the third, they are sound for their own time, but that time is not today.
_WRONG = (BROKEN, BEHIND, "set-up ", "late baseline ")
_NOT_FOLLOWING = ("lag ", "no strain", "left out ")
_OLD = ("stale ", "clock ")


@dataclass(frozen=True)
class Grounds:
    start: Start
    reason: str  # why there can be no forecast at all; empty if there can be one
    staleness: str  # why a forecast would speak only for the time of its data, and not for today
    results_in_doubt: bool  # if so, the results cannot show how an earlier forecast did either

    @property
    def reason_today(self) -> str:
        return self.reason or self.staleness


def grounds_of(db: Tx, project: Project, band: str, latest: Mapping[str, Outcome], doubts: Sequence[Doubt]) -> Grounds:
    """`latest` holds the outcomes of the latest phase that has begun."""

    def first(*kinds: str) -> str:
        return next((doubt.text for doubt in doubts if doubt.band in ("", band) and doubt.kind.startswith(kinds)), "")

    phase, newest = next(reversed(project.begun_phases() or project.phases[:1]), None), latest.get(band)
    # A forecast runs on from a phase's own result, which for a long phase is its average.
    outcome = outcomes_in(db, project, newest.phase, newest=False).get(band) if newest and newest.period else newest
    start = Start(band, phase, outcome if outcome and outcome.solved else None)
    if wrong := first(*_WRONG):
        return Grounds(start, wrong, "", results_in_doubt=True)
    if start.outcome is None and all(one.first_us is None for one in outcomes_of(db, project, band)):
        return Grounds(start, first("lag "), "", results_in_doubt=False)  # the design stage
    if start.outcome is None:
        reason = f"The data are stale: {start.follows}, the latest phase, has no result."
    elif newest and not newest.model_fits:
        reason = f"The model does not fit the readings of {start.follows}."
    elif newest and newest.period and (not start.outcome.model_fits or _has_moved_on(start, newest)):
        reason = f"{band} has changed with time, and the soil model does not follow that. See its trends."
    else:
        reason = first(*_NOT_FOLLOWING)
    return Grounds(start, reason, first(*_OLD), results_in_doubt=False)


def _has_moved_on(start: Start, newest: Outcome) -> bool:
    """Whether the newest period lies outside a 95% range of the phase's average."""
    pairs = [(then, newest.figures[name].value) for name, then in start.figures.items() if name in newest.figures]
    return any(not (then.low or 0.0) <= now <= (then.high or 0.0) for then, now in pairs)
