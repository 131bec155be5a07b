"""Finding a source's new and grown files, and the source that a named file belongs to."""

import glob
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatch
from itertools import takewhile
from pathlib import Path, PurePath
from typing import Any

from ingest.finished import finished_files
from ingest.importing import Receipt, import_file, mark_of
from ingest.marks import Mark
from ingest.readers import read_file
from ingest.readers.records import LoggerFile, ReadOptions
from ingest.rechecking import needs_recheck, recheck
from ingest.request import Request, file_label, is_current
from monitor.changes import renames
from monitor.errors import InputError
from monitor.project import plan
from monitor.project.folder import FILES, Project
from monitor.project.settings import Kind, Source
from monitor.site import Progress, Site, quietly
from monitor.store import imports

_BY_HAND: dict[Kind, str] = {
    "strain": "logger",
    "survey": "surveys",
}  # the source of a file where the project names none of its kind
_NOT_DATA = re.compile(
    r"^~\$|\.(tmp|part|partial|crdownload|filepart)$|^(thumbs\.db|desktop\.ini|soilshell\.db.*)$", re.I
)


def folder_of(project: Project, source: Source) -> Path:
    """The part of the source's pattern that has no wildcard."""
    parts = PurePath(source.files).parts[:-1]
    return project.folder.joinpath(*takewhile(lambda part: not set(part) & set("*?["), parts))


def _names_in(project: Project, source: Source) -> list[str]:
    """What the source's pattern takes in its folder, in order of name. Letter case does not matter, as on Windows."""
    folder = folder_of(project, source)
    if not folder.is_dir():
        raise InputError(f"source {source.name}", f"the folder {folder} is not there", "Make it, or correct `files`.")
    rest = str((project.folder / source.files).relative_to(folder))
    either_case = rest if "[" in rest else re.sub(r"[A-Za-z]", lambda c: f"[{c[0].lower()}{c[0].upper()}]", rest)
    return sorted(glob.glob(either_case, root_dir=folder, recursive=True))  # noqa: PTH207 - skips hidden files


def _is_data(path: Path, project: Project) -> bool:
    is_register = path.name in FILES and path.name not in project.passed_over
    own = path.parent == project.folder and (is_register or plan.is_a_plan(path))
    return path.is_file() and not _NOT_DATA.search(path.name) and not own


def unread_files(site: Site, source: Source) -> list[Path]:
    """The source's files that were never imported, or that were refused the last time."""
    project = site.project
    with site.database.reading() as db:
        marks = imports.marks(db, source.name)
    read = {label for label, mark in marks.items() if not Mark(**mark).error}
    paths = [folder_of(project, source) / name for name in _names_in(project, source)]
    return [path for path in paths if file_label(project, path) not in read and _is_data(path, project)]


def import_source(
    site: Site, source: Source, who: str, progress: Progress = quietly, *, scheduled: bool = False
) -> Iterator[Receipt]:
    """A receipt for each file, changed or not, or a single one for a missing folder.

    A file that an earlier release read differently gets a further receipt, which says so.
    """
    project, folder = site.project, folder_of(site.project, source)
    try:
        names = _names_in(project, source)
    except InputError as error:
        yield Receipt("", error=str(error))
        return
    renames.before_importing(site, source)
    finished = finished_files(site, source, folder)
    marks: dict[str, Mapping[str, Any]] = {}
    if not finished.receipts:
        with site.database.reading() as db:
            marks = imports.marks(db, source.name)
        finished.to_recheck = [label for label, mark in marks.items() if needs_recheck(Mark(**mark))]
    # Before they are read on, since a file that is read whole again would be compared with itself.
    notices = {label: notice for label in finished.to_recheck if (notice := recheck(site, source, label, progress))}
    finished.to_recheck = [
        label for label in finished.to_recheck if label in notices or needs_recheck(mark_of(site, source, label))
    ]
    for name in names:
        if receipt := finished.receipt(name):
            yield receipt
        elif _is_data(path := folder / name, project):
            request, label = Request(path, source, who, scheduled=scheduled), file_label(project, path)
            mark = Mark(**marks[label]) if label in marks else mark_of(site, source, label)
            try:
                current = is_current(mark, request, project)
            except OSError:
                continue  # renamed since the folder was listed
            if current:
                finished.add(name, label, mark)
            yield Receipt(label, error=mark.error) if current else import_file(site, request, progress)
    yield from notices.values()


def recheck_named_files(site: Site, progress: Progress = quietly) -> Iterator[Receipt]:
    """As `import_source` does for a source's files, check those that were imported by name and belong to no source."""
    for kind in _BY_HAND:
        source = Source(name=_BY_HAND[kind], kind=kind, files="*")
        if all(own.name != source.name for own in site.project.settings.sources):
            with site.database.reading() as db:
                labels = [
                    label for label, mark in imports.marks(db, source.name).items() if needs_recheck(Mark(**mark))
                ]
            yield from filter(None, (recheck(site, source, label, progress) for label in labels))


def import_named(
    site: Site,
    path: Path,
    who: str,
    asked: Mapping[str, Any],
    source: str | None = None,
    kind: str | None = None,
    progress: Progress = quietly,
    *,
    redo: bool = False,
) -> Receipt:
    try:
        chosen = site.project.source(source) if source else source_for(site.project, path, kind)
    except InputError as error:
        return Receipt(file_label(site.project, path), error=str(error))
    renames.before_importing(site, chosen)
    label = file_label(site.project, path)
    unchecked = not (redo or asked) and needs_recheck(mark_of(site, chosen, label))
    notice = recheck(site, chosen, label, progress) if unchecked else None
    receipt = import_file(site, Request(path, chosen, who, asked, named=True, redo=redo), progress)
    still_misread = notice and not receipt.error and mark_of(site, chosen, label).misread
    return replace(receipt, error=notice.error) if notice and still_misread else receipt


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
        # Only the kind is wanted here, so whatever else the file leaves open is decided anyhow.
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
