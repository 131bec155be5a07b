"""Changing project.toml and the lists of sensors from a form: tried first, written together, and logged."""

import hashlib
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from monitor.changes.people import require_signature
from monitor.changes.saving import as_edited, save_file, unwritable
from monitor.changes.settings_log import LOGGED_FILES, log_settings_changes
from monitor.errors import InputError
from monitor.project.folder import Project, load_project
from monitor.project.last_good import last_good
from monitor.project.register_writing import Edits, edited_register
from monitor.project.saving import replace_file
from monitor.project.settings import Settings
from monitor.project.toml_file import toml_text
from monitor.project.toml_writing import with_values
from monitor.site import Site
from monitor.store import journal
from monitor.store.database import ONLY_PROJECT
from monitor.validation import validated

FILE = "project.toml"
_NEW_FILE = """\
# A soilshell project. Change it on the dashboard's page Set-up, or here: the forms keep your comments.
# Every key is described in the manual's page on project files.

name = ""
timezone = ""  # the site's; phases.csv is written in it
"""
_HEADERS = {  # the tables that get a header of their own, each with its comment
    "soil": "the backfill",
    "accuracy": "one standard deviation",
    "bands": "an instrumented ring; its sizes are those of the corrugation's centre line",
    "bands.profile": "the plate",
    "bands.sections": "a stretch with another plate, or with ribs",
    "sources": "the files of one logger, or of the surveys",
    "limits": "the designer's; each holds for either sign",
    "report": "",
    "recipients": "the address is a secret, so url_env names the environment variable that holds it",
}


@dataclass(frozen=True)
class Edit:
    settings: Mapping[str, Any] | None = None  # all that project.toml is to hold
    registers: Mapping[str, Edits] = field(default_factory=dict)  # by the name of the register's .csv file
    remarks: Sequence[str] = ()  # for the log: where values come from that nobody typed


def start_project(folder: Path, name: str, timezone: str, who: str) -> None:
    """Write the least that project.toml can hold, in a folder that has none."""
    values, path = {"name": name, "timezone": timezone}, folder / FILE
    validated(Settings, values, FILE)
    try:
        with path.open("xb") as file:
            file.write(with_values(_NEW_FILE, values, _HEADERS, FILE).encode())
    except FileExistsError:
        raise InputError(FILE, "someone has just started a project here", "Load this page again.") from None
    except OSError as error:
        raise InputError(FILE, f"it cannot be written ({error.strerror})", "Check the folder's permissions.") from None
    try:
        with Site(folder) as site, site.database.writing() as db:
            journal.log(db, who, f"Started the project {name}")
    except InputError:
        path.unlink()
        raise


def settings_of(project: Project) -> dict[str, Any]:
    """project.toml as it is written, with no default filled in. The caller may change it."""
    return tomllib.loads(toml_text(project.files[FILE]))


def settings_digest(project: Project) -> str:
    """Changes when a file that these forms write does."""
    contents = [project.files.get(project.file_of(name)) for name in LOGGED_FILES]
    return hashlib.sha256(repr(contents).encode()).hexdigest()[:12]


def as_it_would_be(project: Project, edit: Edit) -> Project:
    return as_edited(project, _changed_files(project, edit))


def edit_project(site: Site, edit: Edit, shown: Project, who: str, why: str) -> str:
    """Save the edit, and say what was done. `shown` is the project as the form showed it, which it must still be."""
    require_signature(who, why)
    with site.database.writing() as db:
        project = load_project(site.project.folder)
        if settings_digest(project) != settings_digest(shown):
            cause = "they were changed after this form was opened, so nothing was saved"
            raise InputError("The project's files", cause, "Load the page again, and enter your change again.")
        if not (files := _changed_files(project, _keeping_its_record(site, edit))):
            return "The settings were already so."
        edited = as_edited(project, files)
        log_settings_changes(db, project, last_good(project.folder))  # what was edited by hand is not this person's
        log_settings_changes(db, edited, None, who, why)
        for remark in edit.remarks:
            journal.log(db, who, f"{FILE}: {remark}", why)
        _save_together(project, files)
    site.reload()
    return f"Saved {' and '.join(files)}."


def _keeping_its_record(site: Site, edit: Edit) -> Edit:
    """A shared database knows a project by its name, unless it has an id."""
    renamed = edit.settings and edit.settings["name"] != site.project.settings.name
    if edit.settings and renamed and site.database.key != ONLY_PROJECT:
        return replace(edit, settings={**edit.settings, "id": site.database.key})
    return edit


def _changed_files(project: Project, edit: Edit) -> dict[str, bytes]:
    files = {}
    if edit.settings is not None and edit.settings != settings_of(project):
        validated(Settings, edit.settings, FILE)
        text = with_values(toml_text(project.files[FILE]), edit.settings, _HEADERS, FILE)
        files[FILE] = text.replace("\n", "\r\n" if b"\r" in project.files[FILE] else "\n").encode()
    for name, rows in edit.registers.items():
        if rows:
            files[project.file_of(name)] = edited_register(project, name, rows)
    return {name: content for name, content in files.items() if content != project.files.get(name)}


def _save_together(project: Project, files: Mapping[str, bytes]) -> None:
    """If one cannot be written, as when a spreadsheet holds it open, the others are put back."""
    saved: list[str] = []
    try:
        for name, content in files.items():
            save_file(project, name, content)
            saved.append(name)
    except InputError:
        for name in saved:
            try:
                if name in project.files:
                    replace_file(project.folder / name, project.files[name])
                else:
                    (project.folder / name).unlink()
            except OSError as error:
                raise unwritable(name, error) from None
        raise
