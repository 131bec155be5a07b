"""Telling people that the next lift is likely to reach a limit, and that the structure has left its forecast."""

from collections.abc import Callable, Sequence

from monitor.notices.doubts import queue_warning
from monitor.notices.wording import from_project
from monitor.project.folder import Project
from monitor.store import journal
from monitor.store.database import Tx
from monitor.store.notices import Point
from monitor.verdict.now import Status

_TOLD = "forecasts told"
_NOT_MEASURED = "This is a forecast. It is not a measured alarm."


def queue_forecasts(db: Tx, project: Project, status_now: Callable[[], Status]) -> None:
    """Each warning is told once in a phase, so that a chance which swings about one half gives no flood."""
    if not project.settings.recipients:
        return
    status = status_now()
    found, phase = status.next_lift, status.phase.name if status.phase else ""
    seen = journal.last_seen(db, _TOLD) or {}
    before = seen.get("told", []) if seen.get("phase") == phase else []
    told = list(before)

    def tell(topic: str, title: str, lines: Sequence[str]) -> None:
        lines = [*lines, "", f"Status when this was written: {status.headline}."]
        queue_warning(db, project, from_project(project, "warning", title, lines, [Point(topic, "raised")]))

    for band, departure in found.departures.items():
        if (topic := f"departure {phase} {band}") not in told:
            tell(topic, f"LEFT ITS FORECAST: {band}", [departure])
            told.append(topic)
    reached = {(use.check.key, level) for use in status.uses if use.is_beyond for level in (use.state, "warning")}
    ahead = [one for one in found.likely if (one.check.key, one.likely_level) not in reached]  # an alarm tells of those
    if new := [key for one in ahead if (key := f"{one.check.title} {one.likely_level}") not in told]:
        tell("forecast", "FORECAST: the next lift is likely to reach a limit", [found.sentence, _NOT_MEASURED])
        told += new
    if told != before:
        journal.see(db, _TOLD, {"phase": phase, "told": told})
