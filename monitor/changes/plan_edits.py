"""Making the plan from a lift thickness and a final cover."""

import math
from pathlib import Path

from monitor.changes.people import require_signature
from monitor.changes.saving import keep_copy, unwritable
from monitor.errors import InputError
from monitor.project import plan
from monitor.project.folder import Project
from monitor.project.plan import FILE, MOST_LIFTS, SAME_LEVEL_M, THICKEST_M, Lift
from monitor.project.register_files import workbook_of
from monitor.project.register_writing import plain_text
from monitor.project.saving import replace_file
from monitor.site import Site
from monitor.store import journal
from monitor.tables.register import Cell


def even_lifts(project: Project, thickness_m: float, cover_m: float) -> tuple[Lift, ...]:
    """Lifts from the present fill up to `cover_m` over the highest crown. A lower side is brought level first."""
    if not 2 * SAME_LEVEL_M <= thickness_m <= THICKEST_M:
        remedy = f"Give it in metres, from {2 * SAME_LEVEL_M:g} to {THICKEST_M:g}."
        raise InputError("Lift thickness", f"{thickness_m:g} m is not plausible", remedy)
    crown_m = max(band.arch.geometry.rise_m for band in project.settings.bands)
    if not 0 <= cover_m <= (most_m := plan.highest_fill_m(project) - crown_m):
        remedy = f"Give it in metres over the crown, from 0 to {math.floor(most_m)}."
        raise InputError("Final cover", f"{cover_m:g} m is beyond the model", remedy)
    (left, right), final_m = plan.present_fill(project), math.floor(100 * (crown_m + cover_m) + 1e-6) / 100
    count = math.ceil((final_m - min(left, right) - SAME_LEVEL_M) / thickness_m)
    if count < 1:
        raise InputError("Final cover", f"the fill has already reached {final_m:g} m", "Give a greater cover.")
    if count > MOST_LIFTS:
        raise InputError("Lift thickness", f"it makes {count} lifts, and {MOST_LIFTS} is the most", "Join some.")
    levels = [round(min(left, right) + step * thickness_m, 3) for step in range(1, count)] + [final_m]
    return plan.named_lifts(project, [(max(left, level), max(right, level)) for level in levels])


def write_plan(site: Site, thickness_m: float, cover_m: float, who: str, why: str) -> str:
    """Write the plan and log it. A file that it replaces is kept in backups/. Returns what was done, in words."""
    require_signature(who, why)
    project = site.project
    lifts = even_lifts(project, thickness_m, cover_m)
    said = f"Planned lifts of {thickness_m:g} m to a cover of {cover_m:g} m, {len(lifts)} in all, "
    said += f"ending with {lifts[-1].name} at {lifts[-1].levels_in_words}."
    with site.database.writing() as db:
        try:
            path = plan.chosen_file(project).path
        except InputError:  # a workbook with a faulty row, which the new plan replaces
            path = project.folder / workbook_of(FILE)
        try:
            content = _written(project, path, lifts)
            if path.is_file():
                kept = keep_copy(project, path.name)
                said += f" The earlier {path.name} is kept as {kept.parent.name}/{kept.name}."
            journal.log(db, who, said, why)
            replace_file(path, content)
        except OSError as error:
            raise unwritable(path.name, error) from None
    return said


def _written(project: Project, path: Path, lifts: tuple[Lift, ...]) -> bytes:
    rows: list[dict[str, Cell]] = []
    for lift in lifts:
        name = f"lift {lift.name}" if lift.name[0] in "=+-@" else lift.name  # or a spreadsheet would run it
        rows.append(dict(zip(plan.COLUMNS, (name, *lift.fill), strict=True)))
    if path.name == FILE:
        return plain_text(FILE, {column: column for column in plan.COLUMNS}, rows, project.settings)
    from monitor.tables.workbook_editing import edited_workbook

    register = plan.open_plan(project, path)
    return edited_workbook(path.read_bytes(), register, dict.fromkeys(register.lines), rows)
