"""A copy of the last project files that were sound, for what runs unattended."""

from pathlib import Path

from monitor.errors import InputError
from monitor.project.folder import Project, load_project, project_files, write_project_files
from monitor.project.register_files import LAST_GOOD
from monitor.project.toml_file import read_toml


def keep_as_last_good(project: Project) -> None:
    home = project.folder / LAST_GOOD
    if project_files(home) != project.files:
        home.mkdir(parents=True, exist_ok=True)
        write_project_files(home, project.files)


def last_good_name(folder: Path) -> str | None:
    """The project's id, or else its name, when it was last analysed. None if it never was."""
    try:
        settings = read_toml(folder / LAST_GOOD / "project.toml")
    except (InputError, OSError):
        return None
    return str(settings.get("id") or settings.get("name")).strip()


def load_or_last_good(folder: Path) -> tuple[Project, InputError | None]:
    """Load the project or, after a broken edit, the last good one with what is wrong in the new one."""
    home = folder / LAST_GOOD
    try:
        return load_project(folder), None
    except InputError as error:
        if not (home / "project.toml").exists():
            raise
        return load_project(folder, home), error


def last_good(folder: Path) -> Project | None:
    """The project as it was when last analysed, if that can be told."""
    try:
        return load_project(folder, folder / LAST_GOOD)
    except InputError:
        return None
