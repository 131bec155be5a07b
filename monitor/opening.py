"""Opening a project's database. A record that is lost is never begun afresh in silence."""

import logging
from pathlib import Path

from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.last_good import last_good_name
from monitor.project.plan import plan_file
from monitor.store import backups, copying, engines, journal, migrate, whereabouts
from monitor.store.database import FILE_NAME, ONLY_PROJECT, Database, Engine, engine_for, key_in
from monitor.store.failures import place_of
from monitor.store.whereabouts import Whereabouts

log = logging.getLogger("soilshell")


def open_database(project: Project, *, restoring: bool = False) -> Database:
    """Creates or upgrades the schema, after a backup if it holds anything."""
    engine = engine_for(project.folder)
    key = key_in(engine, project.folder, project.settings.id or project.settings.name)

    def back_up(revision: str) -> None:
        files = {**project.files, **plan_file(project.folder)}
        backups.before_migration(project.folder, project.zone, files, engine, key, revision)

    try:
        remark = None
        if not restoring:
            remark = _check_for_loss(project.folder, engine, key)
            if key == ONLY_PROJECT and not (project.folder / FILE_NAME).exists():
                # A new file is empty at first, and stays so after a crash. It must not be taken for an emptied one.
                whereabouts.write(project.folder, Whereabouts(FILE_NAME, key, holds_a_record=False))
        migrate.upgrade(engine, before=back_up)
        database = Database(engine, key, project.folder, may_be_new=restoring or project.settings.id is not None)
        if remark:
            log.warning("Warning: %s", remark)
            with database.writing() as db:
                journal.log(db, "soilshell", remark)
        return database
    except BaseException:
        engine.dispose()
        raise


def note_whereabouts(folder: Path, database: Database) -> bool:
    """Notes in the folder where its record is kept. Returns whether there is anything in it yet."""
    with database.reading() as db:
        holds = copying.holds_a_record(db)
    whereabouts.write(folder, Whereabouts(_in_words(database.engine, database.key), database.key, holds))
    return holds


def _check_for_loss(folder: Path, engine: Engine, key: str) -> str | None:
    """Refuses a database that lacks the record which this folder had. Returns a remark on a change of database."""
    path, here = engines.file_of(engine), _in_words(engine, key)
    is_empty = path is not None and path.exists() and not _has_content(path)
    noted = whereabouts.read(folder)  # only now, since another process that makes the file writes the note first
    if noted and not noted.holds_a_record:
        return None
    if is_empty and key == ONLY_PROJECT:
        raise _lost(engine, "the file is empty, so this project's record is lost", f"{FILE_NAME} and ")
    # The first release left no note, but it kept a copy of the project files whenever it analysed.
    known_as = noted.key if noted else last_good_name(folder)
    if known_as is None:
        return None
    if ONLY_PROJECT not in (key, known_as) and key != known_as:
        return None  # another name or id makes another project
    entered, holds = (False, False) if path and not _has_content(path) else copying.find_record(engine, key)
    if holds or (entered and not noted):
        if noted and noted.database != here:
            return f"This project was last kept in {noted.database}. It now uses {here}, whose record may differ."
        return None
    if key != ONLY_PROJECT and _has_content(folder / FILE_NAME) and (not noted or noted.key == ONLY_PROJECT):
        return (
            f"A new record was begun in {here}. The earlier one stays in {FILE_NAME}. "
            f"To move it, make a backup without {engines.URL_VARIABLE}, and restore it with that variable set."
        )
    if noted and noted.database != here:
        cause = f"it has no record of this project, which was kept in {noted.database}"
        raise _lost(engine, cause, first=f"Check {engines.URL_VARIABLE}. ")
    if path and not path.exists():
        first = "" if noted else f"If the project uses PostgreSQL, set {engines.URL_VARIABLE}. "
        raise _lost(engine, "the file is missing, but this project had a record", first=first)
    raise _lost(engine, "it was emptied or replaced: the record that this project had is not in it")


def _lost(engine: Engine, cause: str, also_delete: str = "", first: str = "") -> InputError:
    remedy = (
        f"{first}To get the record back, run `soilshell restore FILE --overwrite` with the newest backup. "
        f"To begin an empty one on purpose, delete {also_delete}the folder .soilshell in the project's folder."
    )
    return InputError(place_of(engine), cause, remedy)


def _in_words(engine: Engine, key: str) -> str:
    return FILE_NAME if key == ONLY_PROJECT else place_of(engine)


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def awaits_a_project(folder: Path) -> bool:
    """Whether a project may be started here. A folder that has lost its project.toml still holds that one's record."""
    return folder.is_dir() and not (folder / "project.toml").exists() and not has_a_record(folder)


def has_a_record(folder: Path) -> bool:
    """Whether the project has ever been opened, so that opening it again begins nothing."""
    return any((folder / name).exists() for name in (FILE_NAME, ".soilshell"))
