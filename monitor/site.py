"""An open project: its files and its share of the database."""

import os
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Self

from monitor.errors import InputError
from monitor.project.folder import Project, load_project, project_files
from monitor.project.last_good import load_or_last_good
from monitor.store import migrate
from monitor.store.database import ONLY_PROJECT, Database, engine_for, key_in

Progress = Callable[[str, float], None]  # told the work in hand, and the share of it that is done


def quietly(work: str, share: float) -> None:
    """The Progress that shows nothing."""


def open_database(project: Project, *, may_be_new: bool = False) -> Database:
    """Creates or upgrades the schema, after a backup if it holds anything."""
    engine = engine_for(project.folder)
    key = key_in(engine, project.folder, project.settings.id or project.settings.name)

    def back_up(revision: str) -> None:
        from monitor.changes.restoring import before_migration

        before_migration(project, engine, key, revision)

    try:
        migrate.upgrade(engine, before=back_up)
        return Database(engine, key, project.folder, may_be_new=may_be_new or project.settings.id is not None)
    except BaseException:
        engine.dispose()
        raise


class Site:
    def __init__(self, folder: Path, *, unattended: bool = False) -> None:
        """An `unattended` site keeps its last good files through a broken edit, and `broken` says what is wrong."""
        self._unattended = unattended
        self.project, self.broken = load_or_last_good(folder) if unattended else (load_project(folder), None)
        self._seen = None if self.broken else self.project.files
        self.database = open_database(self.project)
        try:
            self._refuse_a_copy()
        except InputError:
            self.close()
            raise

    def reload(self) -> None:
        """Pick up edited project files."""
        try:
            files = project_files(self.project.folder)
            if files == self._seen:
                return
            self._seen = files if self._unattended else None
            edited = load_project(self.project.folder)
            self._check_identity(edited)
            self.project, self.broken, self._seen = edited, None, edited.files
        except InputError as error:
            if not self._unattended:
                raise
            self.broken = error

    def _refuse_a_copy(self) -> None:
        """In a shared database, an edited copy of the folder would rewrite the live project's results and alarms."""
        with self.database.reading() as db:
            home = Path(db.project().folder)
        if self.database.key != ONLY_PROJECT and home != self.project.folder:
            theirs = project_files(home) if os.access(home, os.R_OK | os.X_OK) else {}
            if "project.toml" in theirs and theirs != project_files(self.project.folder):
                cause = f"the database keeps '{self.database.key}' for {home}, whose files differ from these"
                raise InputError("project.toml, key name", cause, "Work there, or give this copy its own name or id.")

    def _check_identity(self, edited: Project) -> None:
        key = key_in(self.database.engine, edited.folder, edited.settings.id or edited.settings.name)
        if key != self.database.key:
            remedy = f'To rename it and keep its record add id = "{self.database.key}".'
            raise InputError("project.toml, key name", "the database knows this project by its name or id", remedy)

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()
