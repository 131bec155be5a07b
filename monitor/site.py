"""An open project: its files and its share of the database."""

import os
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Self

from monitor.errors import InputError
from monitor.opening import note_whereabouts, open_database
from monitor.project.folder import Project, load_project, project_files
from monitor.project.last_good import load_or_last_good
from monitor.store.database import ONLY_PROJECT, Database, key_in

Progress = Callable[[str, float], None]  # told the work in hand, and the share of it that is done


def quietly(work: str, share: float) -> None:
    """The Progress that shows nothing."""


class Site:
    def __init__(self, folder: Path, *, unattended: bool = False) -> None:
        """An `unattended` site keeps its last good files through a broken edit, and `broken` says what is wrong."""
        self._unattended = unattended
        self.project, self.broken = load_or_last_good(folder) if unattended else (load_project(folder), None)
        self._seen = None if self.broken else self.project.on_disk
        self.database = open_database(self.project)
        try:
            self._refuse_a_copy()
            self._record_noted = note_whereabouts(self.project.folder, self.database)
        except InputError:
            self.close()
            raise

    @classmethod
    def of(cls, project: Project, database: Database) -> Self:
        """A project and a database that the caller has opened. It is not to be reloaded."""
        site = cls.__new__(cls)
        site.project, site.database, site.broken = project, database, None
        return site

    def reload(self) -> None:
        """Pick up edited project files."""
        if not self._record_noted:
            self._record_noted = note_whereabouts(self.project.folder, self.database)
        try:
            files = project_files(self.project.folder)
            if files == self._seen:
                return
            self._seen = files if self._unattended else None
            edited = load_project(self.project.folder)
            self._check_identity(edited)
            self.project, self.broken, self._seen = edited, None, edited.on_disk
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
