"""The first files of a source: its folder, and where an uploaded file is kept."""

import re
from collections.abc import Sequence
from fnmatch import fnmatch
from pathlib import Path, PurePath

from dashboards.entry.uploads import Preview, Upload, keep_and_import, safe_name
from ingest.sources import folder_of, import_source
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import Source
from monitor.site import Site
from monitor.words import listed

Arrival = tuple[Upload, Preview, int | None]  # with its time, if that was typed


def pattern_for(project: Project, name: str) -> str:
    """All files of a new folder under inbox/. Whatever the source's name is, the folder stays there."""
    stem = safe_name(re.sub(r"[\W_]+", "-", name.lower()).strip("-")[:40] or "files")
    taken = {folder_of(project, source).name.lower() for source in project.settings.sources}
    free = next(one for one in (stem, *(f"{stem}-{number}" for number in range(2, len(taken) + 3))) if one not in taken)
    return f"inbox/{free}/*"


def make_folder(project: Project, source: Source) -> None:
    """One outside the project, such as a network drive, is left to its owner."""
    if (folder := folder_of(project, source)).resolve().is_relative_to(project.folder):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(str(folder), f"it cannot be made ({error.strerror})", "Check the permissions.") from None


def bring_in(site: Site, source_name: str, arrivals: Sequence[Arrival], who: str) -> str:
    """Import the uploads, and read the source's other files again if its settings have changed."""
    source, said, errors = site.project.source(source_name), [], []
    for upload, seen, at_us in arrivals:
        try:
            place = None if at_us else _place_in_source(site.project, source, upload)
            said.append(keep_and_import(site, upload, seen, at_us, who, place))
        except InputError as error:
            errors.append(error.cause)
    with site.database.claim(f"source {source.name}") as won:  # or else the worker is at it
        receipts = list(import_source(site, source, who)) if won else []
    if errors := list(dict.fromkeys([*errors, *(one.error for one in receipts if one.error)])):
        raise InputError("The settings are saved, but not every file is imported", listed(errors, 3, " "))
    said += [f"Imported {one.file}: {one.entry.counts}." for one in receipts if one.entry]
    return " ".join(said) if len(said) <= 2 else f"Imported {len(said)} files. Data, Imports lists them."


def _place_in_source(project: Project, source: Source, upload: Upload) -> Path | None:
    """In the source's own folder, so that the file follows a change of its settings. None where it cannot go there."""
    path = folder_of(project, source) / upload.name
    is_taken = path.exists() and (not path.is_file() or path.read_bytes() != upload.content)
    pattern = PurePath(source.files.lower())
    matches = fnmatch(upload.name.lower(), pattern.name) and (project.folder / source.files).parent == path.parent
    return path if matches and not is_taken and project.folder in path.parent.resolve().parents else None
