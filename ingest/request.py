"""A request to import a file, and whether the file has changed since it was last read."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from ingest.file_options import digest_of, options_of
from ingest.marks import READERS, Mark
from ingest.stamps import instant_on
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import Source
from monitor.store.database import storable_text

SETTLING_S = 120  # a file untouched for this long is no longer being written


@dataclass(frozen=True)
class Request:
    path: Path
    source: Source
    who: str
    asked: Mapping[str, Any] = field(default_factory=dict)  # keys of FileOptions, and at_us, given by hand
    named: bool = False  # a person pointed at this very file
    scheduled: bool = False
    redo: bool = False  # withdraw what was read from it, and read it again
    growing: bool = False  # it was seen to grow while it was being read


def file_label(project: Project, path: Path) -> str:
    """The name that a file is logged under: the same on every machine that shares the project folder."""
    whole = Path(os.path.abspath(path))  # noqa: PTH100 - links are not followed, so a linked inbox keeps its name
    inside = next((p for p in (whole, path.resolve()) if p.is_relative_to(project.folder)), None)
    return storable_text((inside.relative_to(project.folder) if inside else whole).as_posix())


def is_current(mark: Mark, request: Request, project: Project) -> bool:
    """Whether the file and what bears on it are as they were at the last run. It reads none of the file."""
    stat = request.path.stat()
    same = (mark.size, mark.modified_ns) == (stat.st_size, stat.st_mtime_ns)
    left_over = not mark.settled and (mark.error or mark.offset < stat.st_size) and has_settled(stat, request)
    settings = project.digest if mark.error else digest_of(options_of(request.source, {}, project))
    if mark.error and mark.refused_by != READERS:
        return False
    return same and not left_over and mark.source_settings == settings and not days_moved(mark, project)


def as_seen(mark: Mark, stat: os.stat_result, request: Request) -> Mark:
    return replace(mark, size=stat.st_size, modified_ns=stat.st_mtime_ns, settled=has_settled(stat, request))


def has_settled(stat: os.stat_result, request: Request) -> bool:
    return not request.growing and (request.named or abs(time.time() - stat.st_mtime) > SETTLING_S)


def days_moved(mark: Mark, project: Project) -> bool:
    """Whether an edit of the phases has changed where a survey with no time of day belongs."""
    try:
        return any(instant_on(date.fromisoformat(day), project, "") != at_us for day, at_us in mark.days.items())
    except InputError:
        return False  # it was plain when it was filed, and stays there
