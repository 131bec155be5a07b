"""Traces with one value a reading or a survey, straight from the sensors, which raise alarms between phases."""

from collections.abc import Mapping, Sequence

from monitor.alarms.gauge_traces import logged_checks, of_other_channels
from monitor.alarms.survey_traces import of_surveys
from monitor.alarms.suspects import SuspectHistory
from monitor.alarms.traces import Traces
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.results import latest_zeros
from monitor.analysis.stored import Outcome
from monitor.sensors.record import Sensors


def of_sensors(
    sensors: Sensors, baseline: PhaseValues, outcomes: Mapping[str, Sequence[Outcome]], start: int
) -> Traces:
    """Every limit that single readings or surveys can judge, from just before `start` on."""
    yield from of_other_channels(sensors, start)
    for band, zeros in latest_zeros(sensors.project, baseline, outcomes).items():
        suspects = SuspectHistory(sensors.project, outcomes.get(band, ()))
        for checks in logged_checks(sensors, zeros):
            yield from checks.traces(suspects, start)
        if sensors.project.phases:
            yield from of_surveys(sensors, zeros, suspects, start)
