"""Importing one file: one transaction, on the record, and repeatable without change."""

import os
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

from ingest import marks
from ingest.file_options import digest_of, options_of, read_options
from ingest.marks import READERS, Mark
from ingest.readers import read_file
from ingest.readers.records import Bookmark, LoggerFile, ReadAgain
from ingest.request import Request, as_seen, days_moved, file_label, has_settled
from ingest.storing import Destination, Stored, store_logger, store_survey
from ingest.superseding import Chain, check_twins, supersede
from monitor import clock
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import Source
from monitor.site import Progress, Site, quietly
from monitor.store import imports, results
from monitor.store.database import Tx, storable_text
from monitor.store.failures import StoreError
from monitor.store.imports import Import


@dataclass(frozen=True)
class Receipt:
    file: str
    entry: Import | None = None  # None if there was nothing to do
    error: str = ""


class _StillWritten(Exception):
    """A file that was taken to be finished has grown, so the last line that was read may be half-written."""


def import_file(site: Site, request: Request, progress: Progress = quietly) -> Receipt:
    """Import one file. A fault of the file comes back in the receipt. A fault of the database is raised."""
    label = file_label(site.project, request.path)
    try:
        stat = request.path.stat()
        try:
            with site.database.writing() as db:
                return Receipt(label, _Job(db, site.project, request, label, stat, progress).run())
        except _StillWritten:
            return import_file(site, replace(request, growing=True), progress)
        except StoreError:
            raise
        except InputError as error:
            return _refuse(site, request, label, stat, str(error))
    except OSError as error:  # not remembered, since a locked or vanished file may well be there next time
        return Receipt(
            label, error=f"{label}: it cannot be read ({error.strerror}). Check the name and its permissions."
        )


def _refuse(site: Site, request: Request, label: str, stat: os.stat_result, error: str) -> Receipt:
    """Record that a file is refused. The log gets it once, however often the file is tried."""
    source, error = request.source, storable_text(error)
    with site.database.writing() as db:
        if error not in [entry.message for entry in imports.find(db, 1, source=source.name, file=label)]:
            entry = Import(imports.next_id(db), source.name, source.kind, label, "refused", clock.now(), request.who)
            imports.record(db, replace(entry, message=error))
        if not request.asked:  # a slip in an option is no fault of the file
            failed = replace(
                as_seen(stored_mark(db, source, label), stat, request),
                source_settings=site.project.digest,
                error=error,
                refused_by=READERS,
            )
            imports.save_mark(db, source.name, label, asdict(failed))
    return Receipt(label, error=error)


class _Job:
    def __init__(
        self, db: Tx, project: Project, request: Request, label: str, stat: os.stat_result, progress: Progress
    ) -> None:
        self.db, self.project, self.request, self.label, self.stat = db, project, request, label, stat
        self.source, self.path, self.progress = request.source, request.path, progress
        self.mark = stored_mark(db, self.source, label)
        self.intact = self.mark.still_begins(self.path, stat.st_size, thorough=not request.scheduled)
        grown = self.intact and (
            self.source.kind == "strain" or self.mark.offset == stat.st_size or self.mark.state is not None
        )
        self.asked = {**(self.mark.asked if grown else {}), **request.asked}
        self.options = options_of(self.source, self.asked, project)
        self.read_as = digest_of(self.options)
        self.notes: list[str] = []
        self.afresh = request.named  # whether values that were withdrawn may come back

    def run(self) -> Import | None:
        mark, size = self._starting_mark(), self.stat.st_size
        if mark.offset and (mark.offset == size or (mark.size == size and mark.settled and not mark.error)):
            self._remember(mark)
            return None
        if mark.state is None:
            return self._read(_from_the_start(mark))
        undo = self.db.savepoint()
        try:
            return self._read(mark, undo)
        except (ReadAgain, InputError) as error:
            # The end of a list of points may leave open what the whole of it decides.
            if isinstance(error, StoreError) or (isinstance(error, InputError) and self.source.kind == "strain"):
                raise
            undo()
        if self.source.kind == "survey":
            return self._read(_from_the_start(mark))
        how = "while the file was too short to show what its columns mean"
        self.notes += supersede(self.db, self._chain(mark).entries(), self.request.who, how)
        self.afresh = True
        return self._read(Mark())

    def _read(self, mark: Mark, undo: Callable[[], None] | None = None) -> Import | None:
        """Import the bytes from the mark up to the size that the file had at the start."""
        size = self.stat.st_size
        sha256, crc = marks.digests(self.path, mark.offset, size, mark.crc)
        number = imports.next_id(self.db)
        stored, kind = self._store(number, mark)
        end = stored.bookmark.offset if stored.bookmark else size
        if end != size:  # its end is to be read again
            crc = marks.crc_of(self.path, mark.offset, end, mark.crc)
        self._check_only_grew(stored, crc)
        if undo and mark.offset and end == mark.offset and not stored.tally.new and not stored.tally.conflicting:
            undo()  # there was only a last line with no line end, which is half-written or was taken before
            self._remember(mark)
            return None
        state = stored.bookmark.state if stored.bookmark else None
        read = Mark(offset=end, crc=crc, state=state, last_us=stored.last_us, days=stored.days)
        read = replace(read, readers=mark.readers if mark.first_import else READERS, misread=mark.misread)
        self._remember(
            replace(read, first_import=mark.first_import or number, kept_out=mark.kept_out or stored.kept_out)
        )
        return self._record(number, kind, stored, sha256, mark.offset, size)

    def _check_only_grew(self, stored: Stored, crc: int) -> None:
        """A file may be added to while it is read, but not rewritten."""
        now = self.path.stat()
        if (now.st_size, now.st_mtime_ns) == (self.stat.st_size, self.stat.st_mtime_ns):
            return
        # A survey with no times that is still being copied would be judged by some of its points.
        whole = stored.bookmark is None
        if now.st_size < self.stat.st_size or (whole and self.source.kind == "survey"):
            raise OSError(0, "it changed while it was being read")
        if whole and marks.crc_of(self.path, 0, self.stat.st_size) != crc:
            raise OSError(0, "it changed while it was being read")
        if has_settled(self.stat, self.request):
            raise _StillWritten

    def _starting_mark(self) -> Mark:
        """Where to go on from. What was read under other settings is withdrawn, since it is about to be read again."""
        if self.request.redo and (self.intact or self.mark.misread):
            how = "by an earlier release" if self.mark.readers < READERS else "from it before"
            self.notes = supersede(self.db, self._chain(self.mark).entries(), self.request.who, how)
            return Mark()
        if not self.intact and self.mark.misread and self.source.kind == "strain":
            return _from_the_start(self.mark)  # saving it again does not put right what was stored from it
        if not self.intact:
            if self.mark.read_as not in ("", self.read_as) and self.source.kind == "strain" and not self.request.asked:
                self.notes.append("Its settings have changed, but what it held before is gone and stays as first read.")
            return Mark()
        changed = self.mark.read_as != self.read_as or days_moved(self.mark, self.project)
        if not changed and not self.request.named:
            return self.mark
        chain = self._chain(self.mark).entries()
        withdrawn = [entry for entry in chain if entry.state == "withdrawn"]
        if not changed:
            return Mark() if withdrawn or self.mark.kept_out else self.mark
        if withdrawn and not self.request.named and not any(entry.state == "imported" for entry in chain):
            return self.mark
        self.notes, self.afresh = supersede(self.db, chain, self.request.who), True
        return Mark()

    def _chain(self, mark: Mark) -> Chain:
        return Chain(self.db, self.source.name, self.label, mark.first_import)

    def _store(self, number: int, mark: Mark) -> tuple[Stored, str]:
        options = self.options
        settled = has_settled(self.stat, self.request)
        reading = read_options(self.project, self.source, self.asked, settled=settled, size=self.stat.st_size)
        self.progress(f"Importing {self.label}", 0)
        found = read_file(self.path, reading, None if mark.state is None else Bookmark(mark.offset, mark.state))
        zone, at_us = clock.zone_named(options["timezone"]), options.get("at_us")
        to = Destination(self.db, self.project, number, self.source.name, self.label, zone, at_us, reading.date_order)
        if not isinstance(found, LoggerFile):
            return store_survey(to, found, self._chain(mark), self.request.who, whole=mark.state is None), found.format
        return store_logger(to, found, mark.last_us, self._report, afresh=self.afresh), found.format

    def _report(self, offset: int) -> None:
        self.progress(f"Importing {self.label}", offset / max(self.stat.st_size, 1))

    def _remember(self, mark: Mark) -> None:
        mark = replace(
            as_seen(mark, self.stat, self.request),
            source_settings=digest_of(options_of(self.source, {}, self.project)),
            read_as=self.read_as,
            asked=self.asked,
            ends=marks.ends_of(self.path, mark.offset),
            error="",
        )
        if mark != self.mark:
            imports.save_mark(self.db, self.source.name, self.label, asdict(mark))

    def _record(self, number: int, kind: str, stored: Stored, sha256: str, start: int, end: int) -> Import:
        tally, now, notes = stored.tally, clock.now(), self.notes + stored.notes
        if tally.conflicting:
            notes.append(
                f"{tally.conflicting} values differ from those already stored, which stay in use. See "
                "`soilshell log conflicts`; if the new ones are right, `soilshell withdraw` the earlier import."
            )
            results.note_change(self.db, "conflict", clock.LATEST, clock.LATEST)
        if tally.first_us is not None and tally.last_us is not None:
            results.note_change(self.db, self.source.kind, tally.first_us, tally.last_us)
            if tally.last_us > now + clock.HOUR // 2:
                notes.append("It has times in the future. Check the instrument's clock and the source's timezone.")
        entry = Import(
            *(number, self.source.name, self.source.kind, self.label, "imported", now, self.request.who),
            *(kind, sha256, start, end, self.read_as),
            **asdict(tally),
            refused=stored.refused,
            heard_us=None if tally.last_us is None else min(tally.last_us, now),
        )
        if entry.kind == "survey" and entry.new:
            notes += check_twins(self.db, self.project, entry)
        imports.record(self.db, entry := replace(entry, message=" ".join(dict.fromkeys(notes))))
        return entry


def _from_the_start(mark: Mark) -> Mark:
    """The mark of a file that has grown, and is read whole because it cannot be read on from where it was left."""
    return Mark(first_import=mark.first_import, readers=mark.readers, misread=mark.misread)


def mark_of(site: Site, source: Source, label: str) -> Mark:
    with site.database.reading() as db:
        return stored_mark(db, source, label)


def stored_mark(db: Tx, source: Source, label: str) -> Mark:
    return Mark(**imports.marks(db, source.name, file=label).get(label, {}))
