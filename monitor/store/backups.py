"""Writing a backup: a zip file of the project files, the uploads, and the project's rows as an SQLite database."""

import hashlib
import json
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from datetime import tzinfo
from pathlib import Path

from monitor import __version__, clock
from monitor.errors import InputError
from monitor.store import copying
from monitor.store.database import FILE_NAME, Engine, storable_text

FORMAT = 1
MANIFEST = "backup.json"
UPLOADS = "uploads"
_AUTOMATIC = "backups"


def write_backup(
    path: Path,
    files: Mapping[str, bytes],
    engine: Engine,
    key: str,
    progress: Callable[[str, float], None],
    uploads_in: Path | None = None,
) -> None:
    """Back up one project while others go on importing. Only a backup is ever replaced, and only by a whole one."""
    if path.exists() and not (path.is_file() and zipfile.is_zipfile(path) and _is_backup(path)):
        raise InputError(str(path), "this exists and is not a backup", "Choose another name.")
    if not path.parent.is_dir():
        raise InputError(str(path), "its folder does not exist", "Make the folder, or choose another.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as scratch:
        rows, draft = Path(scratch, FILE_NAME), Path(scratch, "draft.zip")
        revision = copying.copy_out(engine, key, rows, progress)
        manifest = {"format": FORMAT, "revision": revision, "version": __version__, "project": key}
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            archive.writestr(MANIFEST, json.dumps(manifest))
            for name, content in files.items():
                archive.writestr(name, content)
            archive.write(rows, FILE_NAME)
            if uploads_in:  # after the rows, so that every upload which they name is there
                for file in _uploads(uploads_in):
                    if file.resolve() not in (path.resolve(), rows.resolve(), draft.resolve()):
                        archive.write(file, storable_text(file.relative_to(uploads_in).as_posix()))
        draft.replace(path)


def before_migration(
    folder: Path, zone: tzinfo, files: Mapping[str, bytes], engine: Engine, key: str, revision: str
) -> None:
    """Back up every project in the database, since a migration changes them all. Only this one's files are at hand."""
    for other in copying.project_keys(engine):
        name = "" if other == key else f"-{hashlib.sha256(other.encode()).hexdigest()[:8]}"
        path = automatic_path(folder, zone, f"before-upgrade-from-{revision}{name}")
        if other == key:
            write_backup(path, files, engine, key, lambda work, share: None, folder)
        else:
            write_backup(path, {}, engine, other, lambda work, share: None)


def automatic_path(folder: Path, zone: tzinfo, name: str) -> Path:
    """Where a backup that nobody asked for is kept, in the project's folder."""
    (folder / _AUTOMATIC).mkdir(exist_ok=True)
    return folder / _AUTOMATIC / f"{clock.local(clock.now(), zone):%Y-%m-%d-%H%M%S-%f}-{name}.zip"


def _uploads(folder: Path) -> list[Path]:
    """Without hidden files, since an upload that is still being written is one."""
    return sorted(file for file in (folder / UPLOADS).rglob("*") if file.is_file() and not file.name.startswith("."))


def _is_backup(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        return {MANIFEST, FILE_NAME} <= set(archive.namelist())
