"""A copy of the last project files that were sound, for what runs unattended."""

from pathlib import Path

from monitor.errors import InputError
from monitor.project.folder import Project, load_project, project_files, write_project_files

_HOME = Path(".soilshell", "last-good")


def keep_as_last_good(project: Project) -> None:
    home = project.folder / _HOME
    if project_files(home) != project.files:
        home.mkdir(parents=True, exist_ok=True)
        write_project_files(home, project.files)


def load_or_last_good(folder: Path) -> tuple[Project, InputError | None]:
    """For what runs unattended: after a broken edit, the last good project and what is wrong with the new one."""
    home = folder / _HOME
    try:
        return load_project(folder), None
    except InputError as error:
        if not (home / "project.toml").exists():
            raise
        return load_project(folder, home), error
