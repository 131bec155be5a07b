"""The steps in order: readings -> phase values -> results -> alarms -> notices, all in one transaction."""

from collections.abc import Callable
from contextlib import closing

from monitor import clock
from monitor.alarms import notices
from monitor.alarms.judge import judge_clock, judge_data
from monitor.alarms.life import Board, News
from monitor.analysis.comparisons import update_comparisons
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.phase_values import update_values
from monitor.analysis.results import outcomes_by_band
from monitor.analysis.updating import second_core_for, update_results
from monitor.changes.phase_log import log_phase_changes
from monitor.project.folder import Project
from monitor.project.last_good import keep_as_last_good
from monitor.sensors.record import Sensors
from monitor.site import Progress, Site, quietly
from monitor.store import results
from monitor.store.database import Tx
from monitor.store.engines import PATIENCE_S, Busy


def is_behind(db: Tx, project: Project) -> bool:
    """Whether data, settings or the program have changed since the results were worked out."""
    return db.project().analysed != fingerprint(project.digest) or bool(results.pending_changes(db))


def refresh(
    site: Site,
    progress: Progress = quietly,
    *,
    wait_s: float = PATIENCE_S,
    also: Callable[[Tx, Board], None] | None = None,
) -> list[News]:
    """Redo what has changed and judge it. `also` lets the worker add its own troubles to the same transaction."""
    with site.database.writing(wait_s) as db:
        site.reload()  # under the lock, so that two processes cannot undo each other with different settings
        board = Board(db, site.project)
        if is_behind(db, site.project):
            _catch_up(db, site.project, board, progress)
        judge_clock(board, db, site.project)
        if also:
            also(db, board)
        notices.queue(db, site.project, board.news)
    return board.news


def refresh_if_behind(site: Site, progress: Progress = quietly, wait_s: float = PATIENCE_S) -> bool:
    """For what only reads. False if another process is still at work, so that the results are the previous ones."""
    site.reload()
    with site.database.reading() as db:
        behind = is_behind(db, site.project)
    try:
        if behind:
            refresh(site, progress, wait_s=wait_s)
    except Busy:
        return False
    return True


def _catch_up(db: Tx, project: Project, board: Board, progress: Progress) -> None:
    sensors, changes, analysed = Sensors(db, project), results.pending_changes(db), fingerprint(project.digest)
    start = min((change.first_us for change in changes), default=clock.DOOM)
    if db.project().analysed != analysed:
        start = clock.DAWN
        keep_as_last_good(project)
        for overruled in log_phase_changes(db, project):
            board.condition(("phase_overruled", "", overruled.phase), "warning", overruled.message)
    with closing(second_core_for(project, start)) as core:
        values = update_values(sensors, changes, progress)
        update_results(sensors, values, core, progress)
    found = outcomes_by_band(db, project)
    update_comparisons(db, project, values, found)
    progress("Judging the limits", 0.5)
    judge_data(board, sensors, values, found, _reach_back(sensors, start))
    results.finish_changes(db, analysed)


def _reach_back(sensors: Sensors, start: int) -> int:
    """From when the judged values may differ, given that the stored ones do from `start`."""
    shifts = [
        event.details["fast_s"]
        for event in sensors.events
        if event.kind == "clock-corrected" and event.time_us + abs(event.details["fast_s"]) * clock.SECOND > start
    ]
    return max(start - round(max([0, *shifts]) * clock.SECOND), clock.DAWN)
