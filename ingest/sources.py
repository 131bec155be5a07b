"""Finding a source's new and grown files, and the source that a named file belongs to."""

import glob
import re
from collections.abc import Iterator, Mapping
from fnmatch import fnmatch
from itertools import takewhile
from pathlib import Path, PurePath
from typing import Any

from ingest.importing import Receipt, import_file
from ingest.marks import Mark
from ingest.readers import read_file
from ingest.readers.records import LoggerFile, ReadOptions
from ingest.request import Request, file_label, is_current
from monitor.errors import InputError
from monitor.project.folder import FILES, Project
from monitor.project.settings import Kind, Source
from monitor.site import Progress, Site, quietly
from monitor.store import imports

_BY_HAND = {"strain": "logger", "survey": "surveys"}  # the source of a file where the project names none of its kind
_NOT_DATA = re.compile(
    r"^~\$|\.(tmp|part|partial|crdownload|filepart)$|^(thumbs\.db|desktop\.ini|soilshell\.db.*)$", re.I
)


def folder_of(project: Project, source: Source) -> Path:
    """The part of the source's pattern that has no wildcard."""
    parts = PurePath(source.files).parts[:-1]
    return project.folder.joinpath(*takewhile(lambda part: not set(part) & set("*?["), parts))


def files_of(project: Project, source: Source) -> list[Path]:
    """In order of name. Letter case does not matter on any system, as it does not on Windows."""
    folder = folder_of(project, source)
    if not folder.is_dir():
        raise InputError(f"source {source.name}", f"the folder {folder} is not there", "Make it, or correct `files`.")
    rest = str((project.folder / source.files).relative_to(folder))
    either_case = rest if "[" in rest else re.sub(r"[A-Za-z]", lambda c: f"[{c[0].lower()}{c[0].upper()}]", rest)
    names = sorted(glob.glob(either_case, root_dir=folder, recursive=True))  # noqa: PTH207 - skips hidden files
    own = {project.folder / name for name in FILES}
    return [
        path
        for name in names
        if (path := folder / name).is_file() and not _NOT_DATA.search(path.name) and path not in own
    ]


def import_source(
    site: Site, source: Source, who: str, progress: Progress = quietly, *, scheduled: bool = False
) -> Iterator[Receipt]:
    """A receipt for each file, changed or not, or a single one for a missing folder."""
    try:
        paths = files_of(site.project, source)
    except InputError as error:
        yield Receipt("", error=str(error))
        return
    with site.database.reading() as db:
        known = imports.marks(db, source.name)
    for path in paths:
        request, label = Request(path, source, who, scheduled=scheduled), file_label(site.project, path)
        mark = Mark(**known.get(label, {}))
        try:
            current = is_current(mark, request, site.project)
        except OSError:
            continue  # renamed since the folder was listed
        yield Receipt(label, error=mark.error) if current else import_file(site, request, progress)


def import_named(
    site: Site,
    path: Path,
    who: str,
    asked: Mapping[str, Any],
    source: str | None = None,
    kind: str | None = None,
    progress: Progress = quietly,
) -> Receipt:
    try:
        chosen = site.project.source(source) if source else source_for(site.project, path, kind)
    except InputError as error:
        return Receipt(file_label(site.project, path), error=str(error))
    return import_file(site, Request(path, chosen, who, asked, named=True), progress)


def source_for(project: Project, path: Path, kind: str | None = None) -> Source:
    """The source whose pattern takes the file, or else the only one of its kind."""
    sources, label = [s for s in project.settings.sources if kind in (None, s.kind)], file_label(project, path)
    by_place = [s for s in sources if fnmatch(label.lower(), file_label(project, project.folder / s.files).lower())]
    if len(by_place) == 1:
        return by_place[0]
    found = _kind_of(path, kind)
    sources = [s for s in by_place or sources if s.kind == found]
    by_name = [s for s in sources if fnmatch(path.name.lower(), PurePath(s.files).name.lower())]
    if len(sources := by_name or sources) > 1:
        names = " or ".join(source.name for source in sources)
        raise InputError(label, f"it could belong to {names}", "Say which with --source.")
    return sources[0] if sources else Source(name=_BY_HAND[found], kind=found, files=path.name.replace("*", ""))


def _kind_of(path: Path, kind: str | None) -> Kind:
    if kind is None:
        # Only the kind is wanted here, so whatever else the file leaves open is settled anyhow.
        lenient = [ReadOptions(date_order=order) for order in (None, "dmy")]
        lenient += [ReadOptions(date_order="dmy", order=order) for order in ("PENZD", "PENZT")]
        errors = []
        for options in lenient:
            try:
                return "strain" if isinstance(read_file(path, options), LoggerFile) else "survey"
            except InputError as error:
                errors.append(error)
        raise errors[0]
    return "strain" if kind == "strain" else "survey"
