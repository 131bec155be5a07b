"""Noticing that a register has vanished, or has lost most of its rows. That is more often an accident than an edit."""

from collections.abc import Collection

from monitor.project.folder import Project
from monitor.store import journal
from monitor.store.database import Tx


def lost_registers(db: Tx, project: Project, earlier: Project | None, unaccepted: Collection[str]) -> dict[str, str]:
    """What has become of each register that is lost, in words.

    A loss lasts until the rows are back, or until a person has accepted it and it is no longer in `unaccepted`.
    """
    now, seen = _rows(project), journal.last_seen(db, "registers")
    before = seen or {"rows": _rows(earlier or project), "lost": []}
    rows, lost = dict(now), {}
    for file, count in now.items():
        had = before["rows"].get(file, 0)
        accepted = file in before["lost"] and file not in unaccepted
        if had and (not count or (2 * count < had and had - count > 2)) and not accepted:
            state = f"has {count} of its {had} rows left" if project.file_of(file) in project.files else "is gone"
            rows[file], lost[file] = had, f"{project.file_of(file)} {state}"
    if (state_now := {"rows": rows, "lost": list(lost)}) != seen:
        journal.see(db, "registers", state_now)
    return lost


def _rows(project: Project) -> dict[str, int]:
    return {
        "gauges.csv": len(project.gauges),
        "targets.csv": len(project.targets),
        "phases.csv": len(project.phases),
        "instruments.csv": len(project.instruments),
    }
