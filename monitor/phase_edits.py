"""Phases live in phases.csv alone, so a form edits that file."""

import csv
import io
import tempfile
from pathlib import Path

from monitor import clock
from monitor.changes.people import require_signature
from monitor.changes.phase_log import FILE, log_phase_changes
from monitor.errors import InputError
from monitor.project.folder import Project, load_project
from monitor.project.registers import COLUMNS, Phase, open_register
from monitor.project.saving import replace_file
from monitor.site import Site

_OWN_COLUMNS = [name for names in COLUMNS[FILE] for name in names]


def edit_phases(site: Site, changes: dict[str, Phase | None], shown: Project, who: str, why: str) -> None:
    """Put each phase in place of the one named, or add it if the name is new; None removes it.

    `shown` is the project as the form showed it. If phases.csv has changed since, nothing is written.
    """
    require_signature(who, why)
    with site.database.writing() as db:
        project = load_project(site.project.folder)
        if project.phases != shown.phases:
            raise InputError(
                FILE, "it was changed after this form was opened", "Look at the phases and enter it again."
            )
        content = _rewritten(project, changes)
        with tempfile.TemporaryDirectory() as scratch:
            for name, data in {**project.files, FILE: content}.items():
                Path(scratch, name).write_bytes(data)
            edited = load_project(project.folder, Path(scratch))
        log_phase_changes(db, project)
        log_phase_changes(db, edited, who, why)
        try:
            replace_file(project.folder / FILE, content)
        except OSError as error:
            raise InputError(FILE, f"it cannot be written ({error.strerror})", "Close it in other programs.") from None
    site.reload()


def _rewritten(project: Project, changes: dict[str, Phase | None]) -> bytes:
    """The file in its plainest form, with people's own columns kept."""
    notes: dict[str, dict[str, str]] = {}
    extra: list[str] = []
    if FILE in project.files:
        register = open_register(project.folder / FILE, project.settings)
        extra = [column for column in register.columns if column not in _OWN_COLUMNS]
        notes = {name: {c: register.text(c)[i] for c in extra} for i, name in enumerate(register.text("phase"))}
    options, text = project.settings.registers, io.StringIO()
    writer = csv.writer(text, delimiter=";" if options.decimal == "," else ",", lineterminator="\n")
    writer.writerow(_OWN_COLUMNS + extra)
    phases = {phase.name: phase for phase in project.phases} | changes
    for old_name, phase in sorted(((n, p) for n, p in phases.items() if p), key=lambda pair: pair[1].start_us):
        if old_name in changes and (
            not phase.name.strip() or phase.name.strip()[0] in "=+-@" or not phase.name.isprintable()
        ):
            remedy = (
                "Use one line of text that starts with a letter or a digit, so that a spreadsheet keeps it as text."
            )
            raise InputError(FILE, f"'{phase.name}' cannot be a phase's name", remedy)
        times = ["" if time is None else clock.written(time, project.zone) for time in (phase.start_us, phase.end_us)]
        fills = [
            f"{fill:.10g}".replace(".", options.decimal or ".") for fill in (phase.fill_left_m, phase.fill_right_m)
        ]
        writer.writerow([phase.name, *times, *fills, *(notes.get(old_name, {}).get(column, "") for column in extra)])
    try:
        return text.getvalue().encode(options.encoding or "utf-8-sig")
    except UnicodeEncodeError:
        raise InputError(FILE, f"a name cannot be written in {options.encoding}", "Use plainer letters.") from None
