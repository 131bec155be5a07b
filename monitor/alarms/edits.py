"""Taking in an edit of the project files: it is logged, and what looks like an accident raises a warning."""

from monitor.alarms.life import OpenAlarms
from monitor.changes.lost_registers import lost_registers
from monitor.changes.phase_log import log_phase_changes
from monitor.changes.renames import follow_renamed_sources
from monitor.changes.settings_log import log_settings_changes
from monitor.project.folder import Project
from monitor.project.last_good import keep_as_last_good, last_good
from monitor.store import journal
from monitor.store.database import Tx

_ACCEPT = "No alarm clears meanwhile. Put it back, or acknowledge this warning if the change is meant."


def take_in_edits(db: Tx, project: Project, open_alarms: OpenAlarms) -> None:
    """Log and judge what has changed since the last call. A repeat changes nothing."""
    # A database of an earlier format has seen no settings, so the copy beside it says what they were.
    earlier = last_good(project.folder) if journal.last_seen(db, "settings") is None else None
    follow_renamed_sources(db, project)
    log_settings_changes(db, project, earlier)
    for overruled in log_phase_changes(db, project):
        open_alarms.condition(("phase_overruled", "", overruled.phase), "warning", overruled.message)
    unaccepted = [file for name, _, file in open_alarms.open if name == "register_lost"]
    lost = lost_registers(db, project, earlier, unaccepted)
    for file in dict.fromkeys([*lost, *unaccepted]):
        level, words = ("warning", f"{lost[file]}. {_ACCEPT}") if file in lost else (None, f"{file} is back")
        open_alarms.condition(("register_lost", "", file), level, words)
    keep_as_last_good(project)
