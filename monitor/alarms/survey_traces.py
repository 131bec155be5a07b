"""Traces with one value a survey, straight from the targets nearest to the crown and to the widest points."""

from collections import defaultdict

import numpy as np

from monitor import clock
from monitor.alarms.checks import Check
from monitor.alarms.suspects import SuspectHistory
from monitor.alarms.traces import Trace, Traces
from monitor.analysis.zeros import Zero, Zeros
from monitor.arch.checks import crown_and_span_mm, least_crown_movement_mm
from monitor.arch.frame import Arch
from monitor.arch.records import Movements
from monitor.sensors.record import Sensors
from monitor.sensors.targets import Round


def zeros_seen(zeros: Zeros, survey: Round) -> list[Zero]:
    """The zeros of the band's targets that are in this survey."""
    seen = [target.point for target in zeros.targets if target.point in survey.grid_m]
    return [zero for name in seen if (zero := zeros.best(name, survey.run[name]))]


def of_surveys(sensors: Sensors, zeros: Zeros, suspects: SuspectHistory, start: int) -> Traces:
    project = sensors.project
    names = "crown_movement_mm", "span_change_mm", "crown_rate_mm_day"
    checks = [
        Check.of(project.settings.limits_of(zeros.band.name), name, zeros.band.name)
        for name in names
        if zeros.band and zeros.targets
    ]
    if not zeros.band or not any(check.limited for check in checks):
        return
    start = min(start, sensors.survey_horizon_us)
    points: dict[Check, list[tuple[int, float, str, int]]] = defaultdict(list)
    rounds = sensors.surveys.rounds_from_before(
        start - 2 * clock.DAY if checks[2].limited else start,
        sensors.survey_horizon_us,
        [target.point for target in zeros.targets],
    )
    for survey in (survey for survey in rounds if survey.time_us >= project.phases[0].start_us):
        seen = zeros_seen(zeros, survey)
        is_suspect = suspects.at(np.array([survey.time_us]), [zero.sensor for zero in seen])[0]
        trusted = [zero for zero, doubt in zip(seen, is_suspect, strict=True) if not doubt]
        name = f"survey of {clock.minute(survey.time_us, project.zone)}"
        sound, every = (_shown(zeros.band.arch, zeros.movements(survey.grid_m, z), name) for z in (trusted, seen))
        for check, (value, where), (with_all, where_all) in zip(checks, sound, every, strict=True):
            left_out = with_all if with_all != value else 0.0
            points[check].append((survey.time_us, value, where, survey.time_us))
            points[check.on_suspects()].append((survey.time_us, left_out, where_all, survey.time_us))
    for check in checks[:2] if rounds else ():
        if check.limited:
            yield from ((one, Trace.of(points[one])) for one in (check, check.on_suspects()))
    if checks[2].limited:
        yield checks[2], _per_day(Trace.of(points[checks[2]]))


def _shown(arch: Arch, movements: Movements, name: str) -> list[tuple[float, str]]:
    """What one survey gives, and where from: for the crown's limit, for the span's, and to take the crown's rate of."""
    crown, span = crown_and_span_mm(arch, movements)
    overstated = arch.crown_overstated_mm(movements)
    bound = ", a lower bound with no target on the invert" if overstated else ""
    return [(least_crown_movement_mm(crown, overstated), name + bound), (span, name), (crown, name)]


def _per_day(trace: Trace) -> Trace:
    """The change over the last day, or since the survey before if that is longer ago."""
    then = np.maximum(np.searchsorted(trace.time_us, trace.time_us - clock.DAY, "right") - 1, 0)
    days = np.maximum((trace.time_us - trace.time_us[then]) / clock.DAY, 1)
    return Trace(trace.time_us, (trace.values - trace.values[then]) / days, trace.where, trace.newest_us)[1:]
