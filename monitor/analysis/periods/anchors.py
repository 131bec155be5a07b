"""Which phases are followed period by period, and the earlier phase from which their periods are estimated."""

from collections.abc import Sequence
from itertools import pairwise

from monitor.analysis.phase_values import PhaseValues
from monitor.clock import DAY, HOUR
from monitor.sensors.record import Sensors
from monitor.store import results
from monitor.store.database import Tx

KIND = "anchors"  # of its row in the table of derived values
LONG_PERIODS, LONG_US = 4, 4 * DAY  # either makes a phase long. A lift that stands over a weekend is not
PAUSE_US = 30 * DAY  # without data and without a lift, after which a short phase is a visit to a finished structure


def anchors_of(sensors: Sensors, values: Sequence[PhaseValues]) -> dict[str, str]:
    """By long phase, in order. Once a phase is long, the later ones with the same fill share its anchor."""
    period_us = sensors.project.settings.trends.period_h * HOUR
    long_us, anchors = max(period_us, min(LONG_PERIODS * period_us, LONG_US)), dict[str, str]()
    for before, now in pairwise(values):
        (first, last), (_, last_before) = _extent(sensors, now), _extent(sensors, before)
        fills = [(one.phase.fill_left_m, one.phase.fill_right_m) for one in (before, now)]
        if fills[0] == fills[1] and before.phase.name in anchors:
            anchors[now.phase.name] = anchors[before.phase.name]
        elif last - first > long_us or (fills[0] == fills[1] and first - last_before > PAUSE_US):
            anchors[now.phase.name] = before.phase.name
    return anchors


def _extent(sensors: Sensors, values: PhaseValues) -> tuple[int, int]:
    """The first and last time of a phase's data. A record from the future does not count."""
    spans = [(one.first_us, one.last_us, sensors.logged[name].series.horizon_us) for name, one in values.levels.items()]
    spans += [(one.first_us, one.last_us, sensors.survey_horizon_us) for one in values.positions.values()]
    times = [min(time_us, horizon_us) for *ends, horizon_us in spans for time_us in ends] or [values.phase.start_us]
    return min(times), max(times)


def stored_anchors(db: Tx) -> dict[str, str]:
    return {phase: anchor for row in results.cached(db, KIND).values() for phase, anchor in row.content}
