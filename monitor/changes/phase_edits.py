"""Phases live in their register alone, so a form edits that file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from monitor import clock
from monitor.changes.people import require_signature
from monitor.changes.phase_log import FILE, log_phase_changes
from monitor.changes.saving import as_edited, save_file
from monitor.errors import InputError
from monitor.project.folder import Project, load_project
from monitor.project.loads import LOAD_COLUMNS, UNLOADED, LoadPosition
from monitor.project.register_writing import edited_register, time_cell
from monitor.project.registers import Phase
from monitor.site import Site
from monitor.tables.register import Cell

Changes = Mapping[str, Phase | LoadPosition | None]


def edit_phases(site: Site, changes: Changes, shown: Project, who: str, why: str) -> None:
    """Put each phase or load position in place of the one named, or add it if the name is new; None removes it.

    `shown` is the project as the form showed it. If phases.csv has changed since, nothing is written.
    """
    require_signature(who, why)
    with site.database.writing() as db:
        project = load_project(site.project.folder)
        file = project.file_of(FILE)
        if (project.every_phase, project.loads) != (shown.every_phase, shown.loads):
            cause = "it was changed after this form was opened"
            raise InputError(file, cause, "Look at the phases and enter it again.")
        content = _rewritten(project, changes)
        edited = as_edited(project, {file: content})
        log_phase_changes(db, project)
        log_phase_changes(db, edited, who, why)
        save_file(project, file, content)
    site.reload()


def with_closings(project: Project, lifts: Sequence[Phase], ends_us: Mapping[str, int | None]) -> dict[str, Phase]:
    """The changes that add these lifts, and end each phase that one of them lies in at its time in `ends_us`."""
    changes: dict[str, Phase] = {}
    for lift in lifts:
        if lift.name in changes or any(lift.name == phase.name for phase in project.every_phase):
            raise InputError("Name of the phase", f"there is already a phase '{lift.name}'", "Give another name.")
        changes[lift.name] = lift
    for lift in sorted(lifts, key=lambda lift: lift.start_us):
        phase = project.phase_at(lift.start_us)
        if phase and phase.name in ends_us and phase.name not in changes and phase.start_us < lift.start_us:
            end_us, place = ends_us[phase.name], f"End of {phase.name}"
            if end_us is None:
                raise InputError(place, "it is empty, and the data do not show it", "Give the time when work resumed.")
            if not phase.start_us < end_us <= lift.start_us:
                first, last = (clock.minute(time_us, project.zone) for time_us in (phase.start_us, lift.start_us))
                remedy = f"Give a time after {first}, and not after {last}."
                raise InputError(place, f"{phase.name} must end after its start, and before {lift.name} starts", remedy)
            changes[phase.name] = replace(phase, end_us=end_us)
    return changes


def _rewritten(project: Project, changes: Changes) -> bytes:
    changed = {name: new.phase if isinstance(new, LoadPosition) else new for name, new in changes.items()}
    edits = {name: _cells(project, phase) if phase else None for name, phase in changed.items()}
    for name, cells in _load_cells(project, changes).items():
        if name not in edits or edits[name]:
            edits[name] = {**(edits.get(name) or {}), **cells}
    phases = {phase.name: phase for phase in project.every_phase} | changed
    in_order = sorted(filter(None, phases.values()), key=lambda phase: phase.start_us)
    return edited_register(project, FILE, edits, [phase.name for phase in in_order])


def _cells(project: Project, phase: Phase) -> dict[str, Cell]:
    return {
        "phase": phase.name,
        "start": time_cell(phase.start_us, project),
        "end": time_cell(phase.end_us, project),
        "fill_left_m": phase.fill_left_m,
        "fill_right_m": phase.fill_right_m,
    }


def _load_cells(project: Project, changes: Changes) -> dict[str, dict[str, str]]:
    """The cells of load tests that change, by row: those entered, and those that name a phase which is renamed."""
    cells = {}
    for load in project.loads:
        unloaded = changes.get(load.unloaded.name, load.unloaded)
        if unloaded is None and load.name not in changes:
            cause = f"the load position '{load.name}' is compared with '{load.unloaded.name}'"
            raise InputError(
                project.file_of(FILE), cause, "Remove that position first, or compare it with another phase."
            )
        if unloaded and load.unloaded.name in changes:
            cells[load.name] = {UNLOADED: unloaded.name}
    for name, new in changes.items():
        if isinstance(new, LoadPosition):
            loads = " ".join(f"{axle.load_kn:g}" for axle in new.axles)
            # A spreadsheet would take a list that starts with a minus sign for a formula.
            places = " ".join(f"{axle.from_crown_m + 0.0:g}" for axle in new.axles).replace("-", "−")
            cells[name] = dict(zip(LOAD_COLUMNS, (new.unloaded.name, loads, places), strict=True))
    return cells
