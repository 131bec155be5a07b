"""The phases to propose for lifts that have not been entered.

Nothing here enters a phase: the readings cannot give a fill level, and a step may have another cause.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from monitor import clock
from monitor.analysis.lifts.names import missed_names, next_names
from monitor.analysis.lifts.still_times import (
    StillTime,
    is_entered,
    newest_reading_us,
    still_times,
    survey_times,
    whole_minute,
)
from monitor.project import plan
from monitor.project.folder import Project
from monitor.sensors.record import Sensors

_LOOK_BACK_US = 150 * clock.DAY  # for lifts between the phases


@dataclass(frozen=True)
class Proposal:
    name: str
    start_us: int
    end_us: int | None  # None for the newest, while the fill stands still
    basis: str  # what the times rest on, in a sentence
    is_clear: bool  # false if temperature could have given the step, or if there is none
    planned: plan.Lift | None = None


@dataclass(frozen=True)
class Offer:
    lifts: tuple[Proposal, ...]
    closings: Mapping[str, int | None]  # by each phase that a lift lies in: when work resumed, if that is known


@dataclass(frozen=True)
class Unentered:
    newer: Offer  # after the start of the last phase
    missed: Offer  # before it


def unentered(sensors: Sensors) -> Unentered:
    project = sensors.project
    first_us, last_us = (project.phases[at].start_us if project.phases else clock.EARLIEST for at in (0, -1))
    start_us = max(first_us, min(last_us, newest_reading_us(sensors) - _LOOK_BACK_US))
    new = [one for one in still_times(sensors, start_us, last_us) if not is_entered(project, one)]
    newer = [one for one in new if one.start_us > last_us]
    missed = [one for one in new if first_us < one.start_us < last_us and one.is_clear]
    return Unentered(
        _offer(project, newer, next_names(project, len(newer))),
        _offer(project, missed, missed_names(project, [one.start_us for one in missed])),
    )


def next_lift(sensors: Sensors, found: Unentered) -> Offer:
    """The newer lifts or, where the data show none, one that starts at a new survey or now."""
    if found.newer.lifts:
        return found.newer
    project, now_us = sensors.project, whole_minute(clock.now())
    last = project.phases[-1] if project.phases else None
    since_us = last.start_us if last else clock.EARLIEST
    surveys_us = survey_times(sensors, since_us)
    start_us, basis = now_us, "The data show no step yet, so the start below is the present time."
    if len(surveys_us) > 1 and now_us - surveys_us[-1] < clock.DAY / 2:
        start_us, basis = (
            whole_minute(surveys_us.pop()),
            "The data show no step, so the start is that of the newest survey.",
        )
    # While the readings do not change, it does not matter which of two phases they belong to.
    still_until_us = min(max([newest_reading_us(sensors), *surveys_us]), start_us)
    resumed_us = min(whole_minute(still_until_us, up=True), start_us) if still_until_us > since_us else None
    return _offer(project, [StillTime(start_us, None, resumed_us, basis, False)], next_names(project, 1))


def _offer(project: Project, found: Sequence[StillTime], lifts: Sequence[tuple[str, plan.Lift | None]]) -> Offer:
    closings: dict[str, int | None] = {}
    for one in found:
        if phase := project.phase_at(one.start_us):
            closings.setdefault(
                phase.name, one.resumed_us if (one.resumed_us or clock.EARLIEST) > phase.start_us else None
            )
    proposals = (
        Proposal(name, one.start_us, one.end_us, one.basis, one.is_clear, planned)
        for one, (name, planned) in zip(found, lifts, strict=True)
    )
    return Offer(tuple(proposals), closings)
