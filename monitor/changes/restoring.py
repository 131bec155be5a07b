"""A backup is a zip file: the project files, and the project's rows at one instant as an SQLite database."""

import hashlib
import json
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePath

from monitor import __version__, clock
from monitor.errors import InputError
from monitor.project.folder import FILES, Project, load_project, project_files, write_project_files
from monitor.site import Progress, Site, open_database, quietly
from monitor.store import copying, journal, migrate
from monitor.store.database import FILE_NAME, Engine, storable_text

FORMAT = 1
_MANIFEST = "backup.json"
_AUTOMATIC = "backups"
_LARGEST_PROJECT_FILE = 64 << 20


def back_up(site: Site, path: Path, progress: Progress = quietly) -> None:
    """Others may go on importing meanwhile. `path` is replaced only by a whole backup, and only if it is one."""
    if path.exists() and not (path.is_file() and zipfile.is_zipfile(path) and _is_backup(path)):
        raise InputError(str(path), "this exists and is not a backup", "Choose another name.")
    _write(path, site.project.files, site.database.engine, site.database.key, progress)


def before_migration(project: Project, engine: Engine, key: str, revision: str) -> None:
    """A migration changes every project in the database, so each is saved. Only this one's files are at hand."""
    for other in copying.project_keys(engine):
        name = "" if other == key else f"-{hashlib.sha256(other.encode()).hexdigest()[:8]}"
        path = _automatic(project, f"before-upgrade-from-{revision}{name}")
        _write(path, project.files if other == key else {}, engine, other, quietly)


def _automatic(project: Project, name: str) -> Path:
    (project.folder / _AUTOMATIC).mkdir(exist_ok=True)
    return project.folder / _AUTOMATIC / f"{clock.local(clock.now(), project.zone):%Y-%m-%d-%H%M%S-%f}-{name}.zip"


def _write(path: Path, files: Mapping[str, bytes], engine: Engine, key: str, progress: Progress) -> None:
    if not path.parent.is_dir():
        raise InputError(str(path), "its folder does not exist", "Make the folder, or choose another.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as scratch:
        rows, draft = Path(scratch, FILE_NAME), Path(scratch, "draft.zip")
        revision = copying.copy_out(engine, key, rows, progress)
        manifest = {"format": FORMAT, "revision": revision, "version": __version__, "project": key}
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(_MANIFEST, json.dumps(manifest))
            for name, content in files.items():
                archive.writestr(name, content)
            archive.write(rows, FILE_NAME)
        draft.replace(path)


def _is_backup(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return {_MANIFEST, FILE_NAME} <= set(archive.namelist())


def restore(path: Path, folder: Path, who: str, *, overwrite: bool = False, progress: Progress = quietly) -> None:
    """Into `folder`, and into whichever database that project would use. What is overwritten is backed up first."""
    if folder.exists() and not folder.is_dir():
        raise InputError(str(folder), "this is not a folder", "Give a folder with --project.")
    folder.mkdir(parents=True, exist_ok=True)
    present = project_files(folder)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".restore-") as scratch:
        _unpack(path, Path(scratch))
        project = load_project(folder, Path(scratch) if Path(scratch, FILES[0]).exists() else None)
        remedy = "Restore into an empty folder, or add --overwrite, which first saves what is there in backups/."
        if (differing := [name for name in present if present[name] != project.files.get(name)]) and not overwrite:
            raise InputError(str(folder / differing[0]), "this exists and differs from the backup's", remedy)
        database = open_database(project, may_be_new=True)
        try:
            with database.writing() as db:
                if (held := copying.holds_a_record(db)) and not overwrite:
                    raise InputError(project.settings.name, "the database already holds this project", remedy)
                if held or differing:
                    _write(_automatic(project, "before-restore"), present, database.engine, database.key, progress)
                copying.copy_in(Path(scratch, FILE_NAME), db, progress)
                db.touch(folder=storable_text(str(project.folder)))
                journal.log(db, who, f"Restored the backup {path.name}")
                _lay_out(project)
        finally:
            database.close()


def _unpack(path: Path, scratch: Path) -> None:
    """Only known names are taken out, so no entry can land outside the folder."""
    remedy = "Give a file made by `soilshell backup`."
    try:
        with zipfile.ZipFile(path) as archive:
            sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
            if max(sizes.get(name, 0) for name in (_MANIFEST, *FILES)) > _LARGEST_PROJECT_FILE:
                raise InputError(str(path), "it holds a project file of more than 64 MB", remedy)
            if sizes[FILE_NAME] > shutil.disk_usage(scratch).free:
                raise InputError(str(path), "there is too little free space to unpack it", "Free some space.")
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] > FORMAT or manifest["revision"] not in migrate.revisions():
                raise InputError(str(path), f"a newer soilshell ({manifest['version']}) wrote it", "Upgrade soilshell.")
            archive.extractall(scratch, [name for name in (FILE_NAME, *FILES) if name in sizes])
    except (FileNotFoundError, IsADirectoryError):
        raise InputError(str(path), "there is no such file", remedy) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError):
        raise InputError(str(path), "this is not a backup, or it is damaged", remedy) from None


def _lay_out(project: Project) -> None:
    write_project_files(project.folder, project.files)
    for inbox in (PurePath(source.files).parent for source in project.settings.sources):
        if not inbox.anchor and not set(str(inbox)) & set("*?[") and ".." not in inbox.parts:
            (project.folder / inbox).mkdir(parents=True, exist_ok=True)
