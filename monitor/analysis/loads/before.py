"""The state of a band without the test load, to which the load adds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from monitor.analysis import stored
from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.periods.estimating import Estimator
from monitor.analysis.stored import DEFAULT, Result
from monitor.project.bands import Band
from monitor.project.loads import LoadPosition
from monitor.sensors.record import Sensors
from monitor.store import periods, results


@dataclass(frozen=True)
class Before:
    fingerprint: str
    result: Callable[[], Result | None]  # None for the baseline, which has none


def before_load(sensors: Sensors, band: Band, load: LoadPosition) -> Before:
    """The unloaded phase's result. If that is a long phase, it is the result of its period nearest to the test."""
    db, project = sensors.db, sensors.project
    phase = load.unloaded if load.unloaded in project.phases else project.phase_at(load.unloaded.start_us)
    if phase is None or phase == project.phases[0]:
        return Before("", lambda: None)
    if anchor := stored_anchors(db).get(phase.name):
        (start, stop), at_us = project.window(phase), load.phase.start_us
        rows = partial(periods.between, db, band.name, ["fingerprint", "stop_us"])
        whole = [row for row in rows(start, min(stop, at_us), -2) if row.stop_us <= at_us]
        for row in whole[-1:] or rows(start, stop, 1):
            return Before(row.fingerprint, partial(_of_period, sensors, band, anchor, row.start_us))
    kept = results.stored(db, stored.WHOLE, band=band.name, phase=phase.name, **DEFAULT)[phase.name]
    return Before(kept.fingerprint, partial(stored.result_from, kept))


def _of_period(sensors: Sensors, band: Band, anchor: str, start_us: int) -> Result:
    return Estimator(sensors, band, anchor).result(start_us)
