"""Telling people when the structure is no longer known to be inside its limits, and when it is known again."""

from collections.abc import Callable, Collection

from monitor import clock
from monitor.notices.wording import from_project
from monitor.project.folder import Project
from monitor.store import journal, notices
from monitor.store.database import Tx
from monitor.store.notices import Notice, Point
from monitor.verdict.now import Status

# A doubt must stay away this long before that is told, so that one which comes and goes gives few notices.
_CLEAR_FOR_US = 30 * clock.MINUTE
_TOPIC = "verdict"


def queue_doubts(db: Tx, project: Project, status_now: Callable[[], Status], warned: Collection[str]) -> None:
    """Store a notice when a new kind of doubt is due, and one when all that were told have gone.

    Those who were `warned` of an alarm in this run are spared it, since that notice gives the same reasons.
    """
    if not project.settings.recipients:
        return
    status, seen = status_now(), journal.last_seen(db, "doubts told") or {}
    lasting = {doubt.kind for doubt in status.doubts}
    gone_us = {kind: None if kind in lasting else since_us or status.now_us for kind, since_us in seen.items()}
    told = {kind: us for kind, us in gone_us.items() if us is None or status.now_us - us < _CLEAR_FOR_US}
    if due := [doubt for doubt in status.doubts if doubt.kind not in told and doubt.tell_from_us <= status.now_us]:
        told |= dict.fromkeys(doubt.kind for doubt in due)
        lines = list(dict.fromkeys([*(doubt.text for doubt in due), *status.reasons]))
        lines += ["", f"Status when this was written: {status.headline}."]
        notice = from_project(project, "warning", "NOT KNOWN to be inside the limits", lines, _about("raised"))
        queue_warning(db, project, notice, warned)
    elif seen and not told:
        if status.reasons:  # those that need no notice. The good news waits for them
            return
        lines = ["What was in doubt is known again.", "", f"Status when this was written: {status.headline}."]
        queue_warning(db, project, from_project(project, "cleared", "Known again", lines, _about("cleared")))
    if told != seen:
        journal.see(db, "doubts told", told)


def _about(what: str) -> list[Point]:
    return [Point(_TOPIC, what)]


def queue_warning(db: Tx, project: Project, notice: Notice, spared: Collection[str] = ()) -> None:
    """Store a notice for those who hear of warnings or, where nobody does, for everyone."""
    everyone = project.settings.recipients
    for recipient in [one for one in everyone if one.level == "warning"] or everyone:
        if recipient.name not in spared:
            notices.queue_notice(db, recipient.name, recipient.url_env, notice)
