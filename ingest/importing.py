"""Importing one file: one transaction, on the record, and repeatable without change."""

import os
from dataclasses import asdict, dataclass, replace

from ingest import marks
from ingest.file_options import digest_of, options_of, read_options
from ingest.marks import Mark
from ingest.readers import read_file
from ingest.readers.records import Bookmark, LoggerFile
from ingest.request import Request, as_seen, days_moved, file_label, has_settled
from ingest.storing import Destination, Stored, store_logger, store_survey
from ingest.superseding import chain_of, settle_twins, supersede
from monitor import clock
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import Source
from monitor.site import Progress, Site, quietly
from monitor.store import imports, results
from monitor.store.database import Tx, storable_text
from monitor.store.engines import StoreError
from monitor.store.imports import Import


@dataclass(frozen=True)
class Receipt:
    file: str
    entry: Import | None = None  # None if there was nothing to do
    error: str = ""


def import_file(site: Site, request: Request, progress: Progress = quietly) -> Receipt:
    """A fault of the file comes back in the receipt. A fault of the database is raised."""
    label = file_label(site.project, request.path)
    try:
        stat = request.path.stat()
        try:
            with site.database.writing() as db:
                return Receipt(label, _Job(db, site.project, request, label, stat, progress).run())
        except StoreError:
            raise
        except InputError as error:
            return _refuse(site, request, label, stat, str(error))
    except OSError as error:  # not remembered, since a locked or vanished file may well be there next time
        return Receipt(
            label, error=f"{label}: it cannot be read ({error.strerror}). Check the name and its permissions."
        )


def _refuse(site: Site, request: Request, label: str, stat: os.stat_result, error: str) -> Receipt:
    """The log gets the refusal once, however often the file is tried."""
    source, error = request.source, storable_text(error)
    with site.database.writing() as db:
        if error not in [entry.message for entry in imports.find(db, 1, source=source.name, file=label)]:
            entry = Import(imports.next_id(db), source.name, source.kind, label, "refused", clock.now(), request.who)
            imports.record(db, replace(entry, message=error))
        if not request.asked:  # a slip in an option is no fault of the file
            failed = replace(
                as_seen(_mark(db, source, label), stat, request), source_settings=site.project.digest, error=error
            )
            imports.save_mark(db, source.name, label, asdict(failed))
    return Receipt(label, error=error)


class _Job:
    def __init__(
        self, db: Tx, project: Project, request: Request, label: str, stat: os.stat_result, progress: Progress
    ) -> None:
        self.db, self.project, self.request, self.label, self.stat = db, project, request, label, stat
        self.source, self.path, self.progress = request.source, request.path, progress
        self.mark = _mark(db, self.source, label)
        self.intact = self.mark.still_begins(self.path, stat.st_size, thorough=not request.scheduled)
        grown = self.intact and (self.source.kind == "strain" or self.mark.offset == stat.st_size)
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
            mark = Mark(first_import=mark.first_import)
        sha256, crc = marks.digests(self.path, mark.offset, size, mark.crc)
        number, undo = imports.next_id(self.db), self.db.savepoint() if mark.offset else None
        stored, kind = self._store(number, mark)
        end, now = stored.bookmark.offset if stored.bookmark else size, self.path.stat()
        if not stored.bookmark and (now.st_size, now.st_mtime_ns) != (size, self.stat.st_mtime_ns):
            raise OSError(0, "it changed while it was being read")
        if undo and end == mark.offset and not stored.tally.new and not stored.tally.conflicting:
            undo()  # there was only a last line with no line end, which is half-written or was taken before
            self._remember(mark)
            return None
        if end != size:  # it grew meanwhile, or its last line is to be read again
            grown, crc = marks.digests(self.path, mark.offset, end, mark.crc)
            sha256 = grown if end > size else sha256
        state = stored.bookmark.state if stored.bookmark else None
        read = Mark(offset=end, crc=crc, state=state, last_us=stored.last_us, days=stored.days)
        self._remember(
            replace(read, first_import=mark.first_import or number, kept_out=mark.kept_out or stored.kept_out)
        )
        return self._record(number, kind, stored, sha256, mark.offset, max(end, size))

    def _starting_mark(self) -> Mark:
        """Where to go on from. What was read under other settings is withdrawn, since it is about to be read again."""
        if not self.intact:
            if self.mark.read_as not in ("", self.read_as) and self.source.kind == "strain" and not self.request.asked:
                self.notes.append("Its settings have changed, but what it held before is gone and stays as first read.")
            return Mark()
        changed = self.mark.read_as != self.read_as or days_moved(self.mark, self.project)
        if not changed and not self.request.named:
            return self.mark
        chain = self._chain(self.mark)
        withdrawn = [entry for entry in chain if entry.state == "withdrawn"]
        if not changed:
            return Mark() if withdrawn or self.mark.kept_out else self.mark
        if withdrawn and not self.request.named and not any(entry.state == "imported" for entry in chain):
            return self.mark
        self.notes, self.afresh = supersede(self.db, chain, self.request.who), True
        return Mark()

    def _chain(self, mark: Mark) -> list[Import]:
        return chain_of(self.db, self.source.name, self.label, mark.first_import)

    def _store(self, number: int, mark: Mark) -> tuple[Stored, str]:
        options = self.options
        reading = read_options(self.project, self.source, self.asked, settled=has_settled(self.stat, self.request))
        self.progress(f"Importing {self.label}", 0)
        found = read_file(self.path, reading, None if mark.state is None else Bookmark(mark.offset, mark.state))
        zone, at_us = clock.zone_named(options["timezone"]), options.get("at_us")
        to = Destination(self.db, self.project, number, self.source.name, self.label, zone, at_us, reading.date_order)
        if not isinstance(found, LoggerFile):
            earlier = [entry for entry in self._chain(mark) if entry.state == "imported"]
            return store_survey(to, found, earlier, self.request.who), found.format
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
            results.note_change(self.db, "conflict", clock.DOOM, clock.DOOM)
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
            notes += settle_twins(self.db, self.project, entry)
        imports.record(self.db, entry := replace(entry, message=" ".join(dict.fromkeys(notes))))
        return entry


def _mark(db: Tx, source: Source, label: str) -> Mark:
    return Mark(**imports.marks(db, source.name, file=label).get(label, {}))
