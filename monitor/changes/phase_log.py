"""Every change to phases.csv is logged, whoever made it."""

from dataclasses import dataclass

from monitor import clock
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.store import journal
from monitor.store.database import Tx

FILE = "phases.csv"


@dataclass(frozen=True)
class Overruled:
    phase: str
    message: str


def wording(phase: Phase, project: Project) -> str:
    start, end = (
        None if t is None else clock.local(t, project.zone).isoformat(" ") for t in (phase.start_us, phase.end_us)
    )
    return f"{start} to {end or 'open'}, fill {phase.fill_left_m:g} m left and {phase.fill_right_m:g} m right"


def log_phase_changes(db: Tx, project: Project, who: str = "", why: str = "") -> list[Overruled]:
    """Log how the phases differ from those last seen. With no `who` the file was edited, and may undo a form's work."""
    seen, now = journal.phases_last_seen(db), {phase.name: wording(phase, project) for phase in project.phases}
    overruled = []
    for name in dict.fromkeys([*now, *seen]):
        (old, editor), new = seen.get(name, ("", "")), now.get(name, "")
        if old == new:
            continue
        what = f"Changed phase {name} from {old} to {new}" if old and new else f"Added phase {name}: {new}"
        what = what if new else f"Removed phase {name}: {old}"
        if editor and not who:
            overruled.append(Overruled(name, f"An edit of {FILE} replaced what {editor} entered in the form. {what}"))
        journal.log(db, who or FILE, overruled[-1].message if editor and not who else what, why)
        journal.see_phase(db, name, new if new or who else None, who)
    return overruled
