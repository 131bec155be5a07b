"""The newest period of a long phase that has a survey. In service, most periods have none."""

from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.periods.estimating import Estimator
from monitor.analysis.periods.links import TARGETS, Links
from monitor.analysis.stored import Result
from monitor.sensors.record import Sensors
from monitor.store import periods


def last_surveyed(sensors: Sensors, newest: Result) -> Result | None:
    """Given a phase's newest result, its newest with surveyed movements. None if the phase has no survey."""
    db, project, outcome = sensors.db, sensors.project, newest.outcome
    if newest.observed.movements.names:
        return newest
    anchor = stored_anchors(db).get(outcome.phase)
    rows = periods.between(db, outcome.band, ["inputs"], *outcome.period, 1) if outcome.period else ()
    link = Links.read(rows[0].inputs).latest.get(TARGETS) if rows else None
    if not anchor or not link:
        return None
    found = Estimator(sensors, project.band(outcome.band), anchor).result(link[0])
    return found if found.outcome.phase == outcome.phase and found.observed.movements.names else None
