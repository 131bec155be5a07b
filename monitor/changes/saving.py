"""Trying a form's change of the project files, and then saving it."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from monitor.errors import InputError
from monitor.project.folder import Project, load_project
from monitor.project.saving import replace_file
from monitor.store.backups import automatic_path


def as_edited(project: Project, files: Mapping[str, bytes]) -> Project:
    """The project as it would be with these files. Nothing is written in its folder."""
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in {**project.files, **files}.items():
            Path(scratch, name).write_bytes(content)
        return load_project(project.folder, Path(scratch), strict=True)


def save_file(project: Project, file: str, content: bytes) -> None:
    """Replace one of the project's files. A workbook is first kept in backups/, as saving it may drop a chart."""
    try:
        if file.endswith(".xlsx") and (project.folder / file).is_file():
            keep_copy(project, file)
        replace_file(project.folder / file, content)
    except OSError as error:
        raise unwritable(file, error) from None


def keep_copy(project: Project, file: str) -> Path:
    path = project.folder / file
    kept = automatic_path(project.folder, project.zone, path.stem).with_suffix(path.suffix)
    replace_file(kept, path.read_bytes())
    return kept


def unwritable(file: str, error: OSError) -> InputError:
    return InputError(file, f"it cannot be written ({error.strerror})", "Close it in other programs.")
