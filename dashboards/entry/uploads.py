"""An uploaded file: how it reads, and its place in the project folder."""

import hashlib
import re
import tempfile
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ingest.file_options import read_options
from ingest.readers import read_file
from ingest.readers.records import LoggerFile, SurveyFile
from ingest.readers.tidy import Summary, summarise
from ingest.sources import import_named, source_for
from monitor import clock
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.saving import replace_file
from monitor.project.settings import Source
from monitor.sensors.targets import loosely
from monitor.site import Site
from monitor.tables.times import time_in_name

FOLDER = "uploads"
_MOST_NAME_BYTES = 120
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)  # names that Windows keeps for itself


def safe_name(name: str) -> str:
    """A name that any system can hold and that cannot leave its folder. Its end, with the date and type, is kept."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    last = re.sub(r"[^\w .+,()-]", "_", last).encode()[-_MOST_NAME_BYTES:].decode(errors="ignore").strip(". ")
    return f"_{last}" if not last or _DEVICES.match(last) else last


@dataclass(frozen=True)
class Upload:
    name: str  # a safe one
    content: bytes = field(repr=False)
    source: str | None  # None leaves it to the file
    asked: Mapping[str, Any]  # keys of FileOptions


@dataclass(frozen=True)
class Preview:
    source: Source
    summary: Summary
    timing: str  # where its time comes from; empty if someone must give it
    may_set_time: bool
    strangers: list[str]  # points or channels that no register lists
    absent: list[str]  # registered targets that it lacks


def preview(project: Project, upload: Upload) -> Preview:
    """Writes nothing in the project."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        (path := Path(scratch, upload.name)).write_bytes(upload.content)
        try:
            source = project.source(upload.source) if upload.source else source_for(project, path)
            options = read_options(project, source, upload.asked)
            summary = summarise(found := read_file(path, options))
        except InputError as error:
            place = error.place.replace(path.as_posix(), upload.name).replace(str(path), upload.name)
            raise InputError(place, error.cause, error.remedy) from None
    zone = source.timezone or project.settings.timezone
    if isinstance(found, LoggerFile):
        timing = "" if found.relative else f"Times that name no zone are read in {zone}."
        return Preview(source, summary, timing, found.relative, [], [])
    seen, known = list(summary.table["point"].unique()), [target.point for target in project.targets]
    strangers, absent = _not_among(seen, known), _not_among(known, seen)
    timed = all(point.time for point in found.points) and not found.whole_days
    return Preview(
        source, summary, _timing(project, found, upload.name, options.date_order, zone), not timed, strangers, absent
    )


def _not_among(names: list[str], others: list[str]) -> list[str]:
    known = set(map(loosely, others))
    return [name for name in names if loosely(name) not in known]


def _timing(project: Project, found: SurveyFile, name: str, date_order: str | None, zone: str) -> str:
    if all(point.time for point in found.points):
        return f"The file gives its own {'dates' if found.whole_days else 'times'}, which are read in {zone}."
    try:
        if not (named := time_in_name(name, date_order)):
            return ""
        if not named[1]:
            return f"Its name dates it {named[0]:%Y-%m-%d}, with no time of day."
        time_us = clock.instant(named[0], clock.zone_named(zone), name)
    except InputError:
        return ""
    phase = next((row for row in project.every_phase[::-1] if row.start_us <= time_us < row.stop_us), None)
    within = f"in phase {phase.name}" if phase else "in no phase yet: enter its phase afterwards"
    if phase and phase.end_us is None:
        within += ", still open. If a lift was placed before this survey, enter it afterwards under Phases"
    return f"Its name dates it {clock.minute(time_us, project.zone)}, which is {within}."


def keep_and_import(
    site: Site, upload: Upload, seen: Preview, at_us: int | None, who: str, path: Path | None = None
) -> str:
    """Says what was stored. The file stays in the project even if it is refused, since the log then names it."""
    # By default a folder for each content, so that two files of one name are both kept, each under that name.
    path = path or site.project.folder / FOLDER / hashlib.sha256(upload.content).hexdigest()[:12] / upload.name
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_file(path, upload.content)
    except OSError as error:
        remedy = "Check the project folder's permissions and free space."
        raise InputError(upload.name, f"it cannot be kept ({error.strerror})", remedy) from None
    asked = {**upload.asked, **({} if at_us is None else {"at_us": at_us})}
    named = seen.source.name if seen.source in site.project.settings.sources else None
    receipt = import_named(site, path, who, asked, named, seen.source.kind)
    if receipt.error:
        raise InputError("Nothing was imported", receipt.error)
    if not receipt.entry:
        return f"{upload.name} was imported before, so nothing has changed."
    return f"Imported {upload.name}: {receipt.entry.counts}. {receipt.entry.message}".rstrip()
