"""The steps in order: readings -> phase values -> results -> periods -> load tests -> alarms -> verdict -> notices."""

from collections.abc import Callable
from contextlib import closing
from functools import cache, partial
from pathlib import Path

from monitor import clock
from monitor.alarms.edits import take_in_edits
from monitor.alarms.judge import baseline_of, judge_clock, judge_data, raise_on_newest
from monitor.alarms.life import News, OpenAlarms
from monitor.alarms.revision import Revision
from monitor.analysis.comparisons import update_comparisons
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.loads.updating import update_load_tests
from monitor.analysis.periods.reading import with_periods
from monitor.analysis.periods.updating import update_periods
from monitor.analysis.periods.values import newest_values
from monitor.analysis.phase_values import update_values
from monitor.analysis.results import is_behind, is_edited, outcomes_by_band
from monitor.analysis.tallies import update_tallies
from monitor.analysis.updating import second_core_for, update_results
from monitor.notices.doubts import queue_doubts
from monitor.notices.forecasts import queue_forecasts
from monitor.notices.queueing import queue
from monitor.project.folder import Project
from monitor.sensors.record import Sensors
from monitor.setup.checking import update_findings
from monitor.site import Progress, Site, quietly
from monitor.store import results
from monitor.store.database import Tx
from monitor.store.engines import PATIENCE_S
from monitor.store.failures import Busy
from monitor.verdict.evidence import update_evidence
from monitor.verdict.now import status_in

_refreshed: set[Path] = set()  # the projects whose soil models this process has built


def refresh(
    site: Site,
    progress: Progress = quietly,
    *,
    wait_s: float = PATIENCE_S,
    also: Callable[[Tx, OpenAlarms], None] | None = None,
) -> list[News]:
    """Redo what has changed and judge it. `also` lets the worker add its own troubles to the same transaction."""
    news = _raise_before_analysing(site, progress, wait_s)
    with site.database.writing(wait_s) as db:
        site.reload()  # under the lock, so that two processes cannot undo each other with different settings
        open_alarms = OpenAlarms(db, site.project)
        if is_behind(db, site.project):
            _catch_up(db, site.project, open_alarms, progress)
        judge_clock(open_alarms, db, site.project)
        if also:
            also(db, open_alarms)
        status = cache(partial(status_in, db, site.project, site.broken))
        warned = queue(db, site.project, open_alarms.news, status)
        queue_doubts(db, site.project, status, warned)
        queue_forecasts(db, site.project, status)
    _refreshed.add(site.project.folder)
    return news + open_alarms.news


def refresh_if_behind(site: Site, progress: Progress = quietly, wait_s: float = PATIENCE_S) -> bool:
    """Refresh if anything has changed. False if another process is at work, so that the results are older ones."""
    site.reload()
    with site.database.reading() as db:
        behind = is_behind(db, site.project)
    try:
        if behind:
            refresh(site, progress, wait_s=wait_s)
    except Busy:
        return False
    return True


def _raise_before_analysing(site: Site, progress: Progress, wait_s: float) -> list[News]:
    """Where a soil model may have to be built, first store the alarms on single readings, which must not wait."""
    site.reload()
    with site.database.reading() as db:
        has_new_data = Revision(results.pending_changes(db)).new_from_us < clock.LATEST
        if not has_new_data or (site.project.folder in _refreshed and not is_edited(db, site.project)):
            return []
    with site.database.writing(wait_s) as db:
        site.reload()
        project, open_alarms = site.project, OpenAlarms(db, site.project)
        if is_edited(db, project):
            take_in_edits(db, project, open_alarms)
        sensors, changes, found = Sensors(db, project), results.pending_changes(db), outcomes_by_band(db, project)
        if any(found.values()):
            baseline = baseline_of(update_values(sensors, changes, progress))
            raise_on_newest(open_alarms, sensors, baseline, found, _reach_back(sensors, Revision(changes).new_from_us))
        queue(db, project, open_alarms.news, partial(status_in, db, project, site.broken))
    return open_alarms.news


def _catch_up(db: Tx, project: Project, open_alarms: OpenAlarms, progress: Progress) -> None:
    edited = is_edited(db, project)
    if edited:
        take_in_edits(db, project, open_alarms)
    sensors, changes = Sensors(db, project), results.pending_changes(db)
    open_alarms.revision = Revision(changes, edited)
    start = clock.EARLIEST if edited else min((change.first_us for change in changes), default=clock.LATEST)
    with closing(second_core_for(project, start)) as core:
        values = update_values(sensors, changes, progress)
        update_results(sensors, values, core, progress)
    start = update_periods(sensors, values, _reach_back(sensors, start), progress)
    start = update_load_tests(sensors, start, progress)
    update_tallies(db, changes)
    update_findings(sensors, values, changes)
    found = outcomes_by_band(db, project)
    values = newest_values(sensors, values)
    update_comparisons(db, project, values, found)
    progress("Judging the limits", 0.5)
    judge_data(open_alarms, sensors, values, with_periods(db, project, found, start), start)
    update_evidence(sensors, values, found)
    results.finish_changes(db, fingerprint(project.digest))


def _reach_back(sensors: Sensors, start: int) -> int:
    """From when the judged values may differ, given that the stored ones do from `start`."""
    shifts = [
        event.details["fast_s"]
        for event in sensors.events
        if event.kind == "clock-corrected" and event.time_us + abs(event.details["fast_s"]) * clock.SECOND > start
    ]
    return max(start - round(max([0, *shifts]) * clock.SECOND), clock.EARLIEST)
