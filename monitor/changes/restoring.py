"""Restoring a backup into a project folder and its database."""

import filecmp
import json
import shutil
import tempfile
import zipfile
import zlib
from contextlib import closing
from pathlib import Path, PurePath, PureWindowsPath

from monitor import clock
from monitor.errors import InputError
from monitor.opening import note_whereabouts, open_database
from monitor.project import plan
from monitor.project.folder import FILES, Project, load_project, project_files, write_project_files
from monitor.site import Progress, quietly
from monitor.store import copying, damage, engines, journal, migrate
from monitor.store.backups import FORMAT, MANIFEST, UPLOADS, automatic_path, write_backup
from monitor.store.database import FILE_NAME, ONLY_PROJECT, engine_for, key_in, storable_text
from monitor.store.failures import place_of

_LARGEST_PROJECT_FILE = 64 << 20


def restore(path: Path, folder: Path, who: str, *, overwrite: bool = False, progress: Progress = quietly) -> str | None:
    """Restores into `folder`, and into whichever database that project would use.

    What is overwritten is backed up first. Returns where a damaged database was set aside, if one was.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(str(folder), "this is not a folder", "Give a folder with --project.")
    folder.mkdir(parents=True, exist_ok=True)
    present, others = project_files(folder), _unused_workbooks(folder)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".restore-") as name:
        uploads = _unpack(path, scratch := Path(name))
        project = load_project(folder, scratch if (scratch / FILES[0]).exists() else None)
        others -= project.files.keys()
        present = {name: content for name, content in present.items() if name not in others}
        differing = [name for name in present if present[name] != project.files.get(name)]
        loose = [*uploads, *plan.plan_file(scratch)]
        differing += [name for name in loose if _differs(folder / name, scratch / name)]
        remedy = "Restore into an empty folder, or add --overwrite, which first saves what is there in backups/."
        if differing and not overwrite:
            raise InputError(str(folder / differing[0]), "this exists and differs from the backup's", remedy)
        set_aside = _set_aside_if_damaged(project, overwrite)
        with closing(open_database(project, restoring=True)) as database:
            with database.writing() as db:
                if (held := copying.holds_a_record(db)) and not overwrite:
                    raise InputError(project.settings.name, "the database already holds this project", remedy)
                if held or differing:
                    saved = automatic_path(project.folder, project.zone, "before-restore")
                    write_backup(
                        saved, present | plan.plan_file(folder), database.engine, database.key, progress, project.folder
                    )
                copying.copy_in(scratch / FILE_NAME, db, progress)
                db.touch(folder=storable_text(str(project.folder)))
                why = f"The damaged database was set aside in {set_aside}" if set_aside else ""
                journal.log(db, who, f"Restored the backup {path.name}", why)
                _lay_out(project, scratch, loose, others)
            note_whereabouts(project.folder, database)
    return set_aside


def _unused_workbooks(folder: Path) -> set[str]:
    """Those that are named like a register, but that the project in this folder passes over. They are left alone."""
    try:
        return set(load_project(folder).passed_over)
    except InputError:
        return set()


def _differs(present: Path, restored: Path) -> bool:
    return present.exists() and not filecmp.cmp(present, restored, shallow=False)


def _set_aside_if_damaged(project: Project, overwrite: bool) -> str | None:
    """Moves a damaged database out of the way, and returns where to."""
    engine = engine_for(project.folder)
    file, key = engines.file_of(engine), key_in(engine, project.folder, project.settings.id or project.settings.name)
    try:
        # An empty or missing file is not opened: SQLite would delete its log, which may hold the last rows.
        if not file or (file.exists() and file.stat().st_size):
            if not (cause := damage.damage_of(engine)):
                return None
            if not overwrite:
                raise InputError(place_of(engine), cause, "Add --overwrite, which sets it aside and then restores.")
            if key != ONLY_PROJECT:
                damage.refuse_if_shared(engine, key)
        if not file:
            damage.move_tables(engine, schema := f"damaged_{clock.local(clock.now(), project.zone):%Y%m%d_%H%M%S_%f}")
            return f"the schema {schema}"
    finally:
        engine.dispose()
    if not (remains := damage.files_of(file)):
        return None
    (home := automatic_path(project.folder, project.zone, "damaged").with_suffix("")).mkdir()
    for remnant in remains:
        shutil.move(remnant, home)
    return str(home)


def _unpack(path: Path, scratch: Path) -> list[str]:
    """Takes out only known names, so that no entry can land outside the folder. Returns those of the uploads."""
    remedy = "Give a file made by `soilshell backup`."
    try:
        with zipfile.ZipFile(path) as archive:
            sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
            if max(sizes.get(name, 0) for name in (MANIFEST, *plan.FILES, *FILES)) > _LARGEST_PROJECT_FILE:
                raise InputError(str(path), "it holds a project file of more than 64 MB", remedy)
            uploads = [name for name in sizes if _is_upload(name)]
            if sum(sizes[name] for name in (FILE_NAME, *uploads)) > shutil.disk_usage(scratch).free:
                raise InputError(str(path), "there is too little free space to unpack it", "Free some space.")
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format"] > FORMAT or manifest["revision"] not in migrate.revisions():
                raise InputError(str(path), f"a newer soilshell ({manifest['version']}) wrote it", "Upgrade soilshell.")
            archive.extractall(scratch, [name for name in (FILE_NAME, *plan.FILES, *FILES) if name in sizes])
            # As unpacked, since Windows changes a name that it cannot hold.
            return [
                Path(archive.extract(name, scratch)).resolve().relative_to(scratch.resolve()).as_posix()
                for name in uploads
            ]
    except (FileNotFoundError, IsADirectoryError):
        raise InputError(str(path), "there is no such file", remedy) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError):
        raise InputError(str(path), "this is not a backup, or it is damaged", remedy) from None


def _is_upload(name: str) -> bool:
    return name.startswith(f"{UPLOADS}/") and not name.endswith("/") and ".." not in PureWindowsPath(name).parts


def _lay_out(project: Project, scratch: Path, loose: list[str], others: set[str]) -> None:
    """Writes the project files, and the `loose` ones: the uploads and the plan. Those that the backup lacks stay."""
    write_project_files(project.folder, project.files, keep=others)
    for name in loose:
        (project.folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(scratch / name, project.folder / name)
    for inbox in (PurePath(source.files).parent for source in project.settings.sources):
        if not inbox.anchor and not set(str(inbox)) & set("*?[") and ".." not in inbox.parts:
            (project.folder / inbox).mkdir(parents=True, exist_ok=True)
