"""Estimating the earlier periods of long phases, when an import or an edit has left many of them due.

This runs apart from `monitor.refresh`, and works under no lock, so that no alarm waits for it. When the last is done
the results count as behind, and the next refresh holds them all against the limits.
"""

from monitor import clock
from monitor.analysis import stored
from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.periods.updating import estimates
from monitor.analysis.results import is_edited
from monitor.sensors.record import Sensors
from monitor.site import Progress, Site, quietly
from monitor.store import periods, results
from monitor.store.failures import Busy

_AT_A_TIME = 100  # periods, which are a few seconds' work
_WAIT_S = 30.0  # for an import to end


def work_out_history(site: Site, progress: Progress = quietly) -> bool:
    """Estimate the periods that are due, newest first. Returns whether any was kept. Refresh afterwards."""
    with site.database.reading() as db:
        total, done = sum(periods.count_due(db).values()), 0

    def overall(work: str, share: float) -> None:
        progress(work, min((done + share * min(_AT_A_TIME, total - done)) / total, 1))

    while total and (kept := work_out_some(site, overall)):
        done += kept
    return done > 0


def work_out_some(site: Site, progress: Progress = quietly) -> int:
    """A few seconds of that work. Returns how many periods were kept."""
    project = site.project
    with site.database.reading() as db:
        due = periods.count_due(db)
        if not due or is_edited(db, project):
            return 0
        band = project.band(max(due, key=due.__getitem__))
        rows = periods.between(db, band.name, ["phase", "fingerprint"], most=-_AT_A_TIME, state=periods.DUE)
        found = estimates(Sensors(db, project), band, stored_anchors(db), rows, progress)
        summaries = [(row, stored.summary_of(result.outcome)) for row, result in found]
    try:
        with site.database.writing(_WAIT_S) as db:
            for row, summary in summaries:
                periods.keep_result(db, band.name, row.start_us, row.fingerprint, summary)
            db.touch()
            if not periods.count_due(db):
                results.note_change(db, "periods", clock.LATEST, clock.LATEST)
    except Busy:
        return 0
    return len(summaries)
