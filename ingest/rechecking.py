"""Finding the files that an earlier release imported, and that today's readers would read differently.

Each such file is read once more, into a transaction that is then undone. What is stored never changes here.
"""

import shlex
from dataclasses import asdict, replace
from pathlib import Path

from ingest.file_options import digest_of, options_of, read_options
from ingest.importing import Receipt, stored_mark
from ingest.marks import READERS, Mark
from ingest.readers import read_file
from ingest.readers.records import LoggerFile
from ingest.storing import Destination, store_logger, store_survey
from ingest.superseding import Chain
from monitor import clock
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import Source
from monitor.site import Progress, Site
from monitor.store import imports
from monitor.store.database import Tx
from monitor.store.failures import StoreError
from monitor.store.imports import Import
from monitor.store.loading import Tally
from monitor.words import listed

_UNCHANGED_START = b'"TOA5"'  # a Campbell logger's own files are read as they always were, and can be very long


def needs_recheck(mark: Mark) -> bool:
    return mark.first_import > 0 and mark.readers < READERS


def recheck(site: Site, source: Source, label: str, progress: Progress) -> Receipt | None:
    """A receipt that says how to import the file again, if what is stored from it is not what it now reads as."""
    with site.database.reading() as db:
        mark = stored_mark(db, source, label)
        in_use = _in_use(Chain(db, source.name, label, mark.first_import).entries())
    if needs_recheck(mark) and not mark.misread:
        progress(f"Checking {label} against the corrected readers", 0)
        try:
            with site.database.writing() as db:
                mark = stored_mark(db, source, label)  # now under the lock
                misread = _difference(db, site.project, source, label, mark)
                mark = replace(mark, misread=misread) if misread else replace(mark, readers=READERS)
                imports.save_mark(db, source.name, label, asdict(mark))
        except OSError:
            return None  # it is tried again next time
    if mark.misread and in_use:
        numbers = listed([str(entry.id) for entry in reversed(in_use)], 5)
        name = f'"{label}"' if shlex.quote(label) != label else label
        advice = f"See what it reads as with `soilshell inspect {name}`, then run `soilshell import --redo {name}`."
        stored = f"What is stored (import {numbers}) is unchanged, and may be wrong."
        return Receipt(
            label, error=f"{label}: an earlier release read it differently. {mark.misread} {stored} {advice}"
        )
    return None


def _in_use(chain: list[Import]) -> list[Import]:
    return [entry for entry in chain if entry.state == "imported"]


def _difference(db: Tx, project: Project, source: Source, label: str, mark: Mark) -> str:
    """How the bytes that were imported now read differently, as a sentence; empty if they do not, or are gone."""
    path, chain = project.folder / label, Chain(db, source.name, label, mark.first_import).entries()
    same_settings = mark.read_as == digest_of(options_of(source, mark.asked, project))
    if not (_in_use(chain) and same_settings and path.is_file()) or _is_campbells_own(path):
        return ""
    if not mark.still_begins(path, path.stat().st_size, thorough=True):
        return ""
    undo = db.savepoint()
    try:
        tally = _trial_import(db, project, source, label, mark, max(entry.end_byte for entry in chain))
    except StoreError:
        raise
    except InputError as error:
        return f"It is now refused, because {error.cause.rstrip('.')}. {error.remedy}".rstrip()
    finally:
        undo()
    things = "values" if source.kind == "strain" else "points"
    # A survey's withdrawn points would come back as new.
    withdrawn = sum(entry.new for entry in chain if entry.state == "withdrawn" and source.kind == "survey")
    gone = sum(entry.new for entry in _in_use(chain)) - tally.repeated
    changed = (
        tally.conflicting
        if source.kind == "strain"
        else max(tally.conflicting - sum(one.conflicting for one in chain), 0)
    )
    counts = {"that are not stored": tally.new - withdrawn, "that differ from those stored": changed}
    counts["that are stored but no longer read"] = gone - changed
    found = [f"{things} {what}: {count}" for what, count in counts.items() if count > 0]
    return f"{'; '.join(found).capitalize()}." if found else ""


def _is_campbells_own(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_UNCHANGED_START)) == _UNCHANGED_START


def _trial_import(db: Tx, project: Project, source: Source, label: str, mark: Mark, size: int) -> Tally:
    options = options_of(source, mark.asked, project)
    reading = read_options(project, source, mark.asked, settled=mark.settled, size=size)
    found = read_file(project.folder / label, reading)
    zone, number = clock.zone_named(options["timezone"]), imports.next_id(db)
    to = Destination(db, project, number, source.name, label, zone, options.get("at_us"), reading.date_order)
    if isinstance(found, LoggerFile):
        return store_logger(to, found, {}, lambda offset: None, afresh=False).tally
    return store_survey(to, found, Chain(db, source.name, label, 0), "").tally
