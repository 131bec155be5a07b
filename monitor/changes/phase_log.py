"""Every change to phases.csv is logged, whoever made it."""

from collections.abc import Mapping
from dataclasses import dataclass

from monitor import clock
from monitor.changes.settings_log import FILE_CHANGED
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.store import journal, results
from monitor.store.database import Tx
from monitor.words import listed

FILE = "phases.csv"


@dataclass(frozen=True)
class Overruled:
    phase: str
    message: str


def wording(phase: Phase, project: Project) -> str:
    start, end = (
        None if t is None else clock.local(t, project.zone).isoformat(" ") for t in (phase.start_us, phase.end_us)
    )
    text = f"{start} to {end or 'open'}, fill {phase.fill_left_m:g} m left and {phase.fill_right_m:g} m right"
    for load in (load for load in project.loads if load.phase == phase):
        text += f", a load test against {load.unloaded.name}"
        text += "".join(f", {axle.load_kn:g} kN at {axle.from_crown_m:g} m" for axle in load.axles)
    return text


def phase_in_words(phase: Phase, project: Project) -> str:
    end = ", still open" if phase.end_us is None else f" to {clock.minute(phase.end_us, project.zone)}"
    fill = f"fill {phase.fill_left_m:g} m left and {phase.fill_right_m:g} m right, " if project.settings.bands else ""
    return f"{phase.name}, {fill}from {clock.minute(phase.start_us, project.zone)}{end}."


def log_phase_changes(db: Tx, project: Project, who: str = "", why: str = "") -> list[Overruled]:
    """Log how the phases differ from those last seen. With no `who` the file was edited, and may undo a form's work."""
    seen, now = journal.phases_last_seen(db), {phase.name: wording(phase, project) for phase in project.every_phase}
    overruled, file = [], project.file_of(FILE)
    for name in dict.fromkeys([*now, *seen]):
        (old, editor), new = seen.get(name, ("", "")), now.get(name, "")
        if old == new:
            continue
        what = f"Changed phase {name} from {old} to {new}" if old and new else f"Added phase {name}: {new}"
        what = what if new else f"Removed phase {name}: {old}"
        if editor and not who:
            overruled.append(Overruled(name, f"An edit of {file} replaced what {editor} entered in the form. {what}"))
        journal.log(db, who or file, overruled[-1].message if editor and not who else what, why)
        journal.see_phase(db, name, new if new or who else None, who)
        results.note_change(db, FILE_CHANGED + file)
    return overruled


def entered_in_words(changes: Mapping[str, Phase], project: Project) -> str:
    """What entering some lifts has done to `project`, which is from before."""
    known = {phase.name for phase in project.phases}
    new = [phase for name, phase in changes.items() if name not in known]
    said = [phase_in_words(new[0], project) if len(new) == 1 else f"{listed([phase.name for phase in new], 20)}."]
    for name, phase in changes.items():
        if name in known and phase.end_us is not None:
            said.append(f"Ended {name} at {clock.minute(phase.end_us, project.zone)}.")
    return f"Entered {' '.join(said)}"
