"""The times in which the fill stood still, as the readings and the surveys show them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from monitor import clock
from monitor.arrays import Floats, Ints
from monitor.project.folder import Project
from monitor.sensors.record import Sensors
from monitor.sensors.steps import Rest, rests, upper_quartile

STRAIN_SIGMAS, SURVEY_SIGMAS = 6, 7  # a change of so many times the accuracy is no noise
_MOST_READINGS = 4000  # of one sensor; beyond that the medians of hours or days stand in
_RECENT_US = 36 * clock.HOUR
_QUICK_STEP_US = 10 * clock.MINUTE  # a shorter step is timed to the second
_SURVEY_SLACK_US = 2 * clock.HOUR  # by which a survey may come before the fitted end of a step and still show the lift


@dataclass(frozen=True)
class StillTime:
    """A time in which the fill stood still. `resumed_us` is when the one before it ended."""

    start_us: int
    end_us: int | None
    resumed_us: int | None
    basis: str
    is_clear: bool


def still_times(sensors: Sensors, start_us: int, surveyed_from_us: int) -> list[StillTime]:
    """What the readings show from `start_us` on, and what the surveys add from `surveyed_from_us` on."""
    surveys_us = survey_times(sensors, start_us)
    found = _in_readings(sensors, start_us, surveys_us)
    later_us = [time_us for time_us in surveys_us if time_us >= surveyed_from_us]
    return _with_surveys(sensors, found, later_us, newest_reading_us(sensors) + 1)


def newest_reading_us(sensors: Sensors) -> int:
    return min(
        max((record.series.stop_us - 1 for record in sensors.logged.values()), default=clock.EARLIEST), clock.now()
    )


def _in_readings(sensors: Sensors, start_us: int, surveys_us: Sequence[int]) -> list[StillTime]:
    project = sensors.project
    large = STRAIN_SIGMAS * project.settings.accuracy.strain_microstrain
    time_us, values, are_gauges = _readings(sensors, start_us)
    found = rests(time_us, values, large) if are_gauges else rests(time_us, values, large, weather=0)
    still: list[StillTime] = []
    for earlier, rest in zip([None, *found], found, strict=False):
        if earlier is None:
            still.append(StillTime(whole_minute(rest.first_us), None, None, "The readings begin here.", False))
            continue
        earliest_us = (earlier.last_us + rest.first_us) // 2
        if rest.is_large:
            earliest_us = max(rest.first_us - _SURVEY_SLACK_US, earliest_us)
        first_us = min([rest.first_us, *(time_us for time_us in surveys_us if time_us > earliest_us)])
        unit_us = clock.MINUTE if first_us - earlier.last_us > _QUICK_STEP_US else clock.SECOND
        resumed_us = -(-earlier.last_us // unit_us) * unit_us
        resumed_us = max(resumed_us, still[-1].start_us + unit_us)  # a rest of one reading still needs a length
        still[-1] = replace(still[-1], end_us=resumed_us)
        basis = _step_in_words(project, earlier, rest, are_gauges=are_gauges)
        still.append(StillTime(max(first_us // unit_us * unit_us, resumed_us), None, resumed_us, basis, rest.is_large))
    return still


def _readings(sensors: Sensors, start_us: int) -> tuple[Ints, Floats, bool]:
    """A table of the gauges' strains or, with no gauge, of the instruments' values scaled to the gauges' accuracy."""
    project, accuracy = sensors.project, sensors.project.settings.accuracy
    gauges = [(one.channel, 1.0) for one in project.gauges]
    others = [
        (one.channel, accuracy.strain_microstrain / getattr(accuracy, one.kind.quantity)) for one in project.instruments
    ]
    recent_us = (newest_reading_us(sensors) - _RECENT_US) // clock.HOUR * clock.HOUR
    for family in (gauges, others):
        series = []
        for name, scale in family:
            record = sensors.logged[name]
            stop_us = min(record.series.horizon_us, clock.now() + clock.HOUR)
            edges_us = start_us, max(start_us, recent_us), stop_us  # apart, so that today's are not summarised
            parts = [record.series.typical(*ends, _MOST_READINGS, project.loaded_spans) for ends in pairwise(edges_us)]
            time_us, readings = np.concatenate([one[0] for one in parts]), np.concatenate([one[1] for one in parts])
            if len((strain := record.strain(time_us, readings).usable()).time_us):
                series.append((strain.time_us, scale * strain.microstrain))
        if series:
            rows_us = max((time_us for time_us, _ in series), key=len)
            held = [values[np.maximum(np.searchsorted(time_us, rows_us, "right") - 1, 0)] for time_us, values in series]
            return rows_us, np.column_stack(held), family is gauges
    return np.empty(0, np.int64), np.empty((0, 0)), True


def _step_in_words(project: Project, earlier: Rest, rest: Rest, *, are_gauges: bool) -> str:
    first, last = (clock.minute(time_us, project.zone) for time_us in (earlier.last_us, rest.first_us))
    what = f"The strains changed by about {rest.step:.0f} µε" if are_gauges else "The instruments' readings changed"
    text = f"{what} at {first}." if first == last else f"{what} between {first} and {last}."
    if not rest.is_still:
        return f"{text} They are still changing: if the lift is not finished, wait."
    return text if rest.is_large else f"{text} Temperature can also give so small a step."


def survey_times(sensors: Sensors, start_us: int) -> list[int]:
    """Of the surveys from this time on that were not made during a load test, oldest first."""
    return sensors.surveys.newest_round_times(start_us, sensors.survey_horizon_us)


def _with_surveys(
    sensors: Sensors, found: list[StillTime], surveys_us: Sequence[int], logged_until_us: int
) -> list[StillTime]:
    """Add a lift for each survey after the newest reading that has moved, and for each that would lie in no phase."""
    project = sensors.project
    starts_us = [one.start_us for one in found] + [phase.start_us for phase in project.phases]
    moved_mm = _moved_mm(sensors, [time_us for time_us in surveys_us if time_us >= logged_until_us], starts_us)
    for earlier_us, time_us in zip([clock.EARLIEST, *surveys_us], surveys_us, strict=False):
        new = [one for one in found if not is_entered(project, one) and one.start_us <= time_us]
        is_placed = project.phase_at(time_us) or (new and time_us <= (new[-1].end_us or clock.LATEST))
        is_in_a_step = any(one.is_clear and (one.resumed_us or time_us) < time_us < one.start_us for one in found)
        if (is_placed or is_in_a_step) and time_us not in moved_mm:
            continue
        dated = f"The survey of {clock.minute(time_us, project.zone)}"
        basis = f"{dated} lies in no phase, and the data show no step before it."
        if time_us in moved_mm:
            basis = f"{dated} shows a movement of {moved_mm[time_us]:.0f} mm. No readings show when it happened."
        start_us = whole_minute(time_us)
        before, after = (
            [one for one in found if one.start_us < start_us],
            [one for one in found if one.start_us > start_us],
        )
        known_us = max(earlier_us, min(logged_until_us - 1, start_us))
        resumed_us = min(whole_minute(known_us, up=True), start_us) if known_us > clock.EARLIEST else None
        end_us = max(after[0].resumed_us or 0, start_us + clock.MINUTE) if after else None
        if before and resumed_us:
            before[-1] = replace(before[-1], end_us=min(before[-1].end_us or clock.LATEST, resumed_us))
        found = [*before, StillTime(start_us, end_us, resumed_us, basis, time_us in moved_mm), *after]
    return found


def _moved_mm(sensors: Sensors, surveys_us: Sequence[int], starts_us: Sequence[int]) -> dict[int, float]:
    """How far the targets moved before each of these surveys, if it is no noise and no known lift explains it."""
    names = [target.point for target in sensors.project.targets if target.role == "target"]
    if not surveys_us or not names:
        return {}
    rounds = sensors.surveys.rounds_from_before(surveys_us[0], sensors.survey_horizon_us, names)
    rounds, moved_mm = sensors.surveys.unloaded(rounds), {}
    least_mm = SURVEY_SIGMAS * sensors.project.settings.accuracy.survey_mm
    for earlier, later in pairwise(rounds):
        seen = [name for name in names if name in earlier.run and earlier.run[name] == later.run.get(name)]
        sizes = [1000 * math.hypot(*np.nan_to_num(later.grid_m[name] - earlier.grid_m[name])) for name in seen]
        is_explained = any(earlier.time_us < start_us <= later.time_us for start_us in starts_us)
        if later.time_us in surveys_us and not is_explained and (size := moved_by(sizes)) > least_mm:
            moved_mm[later.time_us] = size
    return moved_mm


def moved_by(sizes_mm: Sequence[float]) -> float:
    """The movement that a quarter of the targets reach or, with only a few, the largest."""
    return max(sizes_mm, default=0.0) if len(sizes_mm) <= 3 else upper_quartile(np.array(sizes_mm))


def is_entered(project: Project, seen: StillTime) -> bool:
    """Whether a phase starts in this rest or in the step before it, and reaches into it."""
    after_us = clock.EARLIEST if seen.resumed_us is None else seen.resumed_us
    if seen.resumed_us is None and project.phase_at(seen.start_us):
        return True
    return any(
        after_us <= p.start_us < (seen.end_us or clock.LATEST) and p.stop_us > seen.start_us for p in project.phases
    )


def whole_minute(time_us: int, *, up: bool = False) -> int:
    return (time_us + (clock.MINUTE - 1 if up else 0)) // clock.MINUTE * clock.MINUTE
