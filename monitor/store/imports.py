"""The import log, and how far each file has been read."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import sqlalchemy as sa

from monitor.store.database import Row, Tx
from monitor.store.tables import arrivals, bad_lines, channels, events, files, imports, repeats


@dataclass(frozen=True)
class Import:
    id: int
    source: str
    kind: str
    file: str
    state: str  # imported, refused or withdrawn
    imported_us: int
    who: str
    format: str = ""
    sha256: str = ""  # of the bytes from `first_byte` up to `end_byte`: the whole file, or what was appended
    first_byte: int = 0
    end_byte: int = 0
    read_as: str = ""  # a digest of the settings that decided the stored values
    new: int = 0
    repeated: int = 0
    conflicting: int = 0
    refused: int = 0
    message: str = ""
    first_us: int | None = None
    last_us: int | None = None
    heard_us: int | None = None

    @property
    def counts(self) -> str:
        others = {"repeated": self.repeated, "conflicting": self.conflicting, "lines refused": self.refused}
        new = f"{self.new} new {'values' if self.kind == 'strain' else 'points'}"
        return ", ".join([new, *(f"{count} {what}" for what, count in others.items() if count)])


def _select(db: Tx, **equal: Any) -> sa.Select[*tuple[Any, ...]]:
    return sa.select(*imports.c[tuple(Import.__dataclass_fields__)]).where(db.mine(imports, **equal))


def next_id(db: Tx) -> int:
    return db.next_id(imports)


def record(db: Tx, entry: Import) -> None:
    db.insert(imports, [asdict(entry)])
    db.touch()


def mark_withdrawn(db: Tx, entry: Import, message: str) -> None:
    db.update(imports, {"id": entry.id}, state="withdrawn", heard_us=None, message=message)


def find(db: Tx, most: int | None = None, **equal: Any) -> list[Import]:
    """The imports, newest first."""
    return [Import(*row) for row in db.rows(_select(db, **equal).order_by(imports.c.id.desc()).limit(most))]


def feeding(db: Tx, stop_us: int) -> list[Import]:
    """The imports in use that brought values from before `stop_us`, oldest first."""
    query = _select(db, state="imported").where(sa.or_(imports.c.first_us < stop_us, imports.c.first_us.is_(None)))
    return [Import(*row) for row in db.rows(query.order_by(imports.c.id))]


def repeated_by(db: Tx, entry: Import) -> list[Import]:
    """Earlier imports, read with the same settings, that lie wholly within what this one brought again."""
    owned = sa.select(channels.c.id).where(db.mine(channels, source=entry.source))
    span = sa.select(sa.func.min(repeats.c.first_us), sa.func.max(repeats.c.last_us))
    ((first_us, last_us),) = db.rows(span.where(repeats.c.channel_id.in_(owned), repeats.c.import_id == entry.id))
    if first_us is None:
        return []
    query = _select(db, source=entry.source, state="imported", read_as=entry.read_as).where(imports.c.id < entry.id)
    query = query.where(imports.c.first_us >= first_us, imports.c.last_us <= last_us, imports.c.new <= entry.repeated)
    return [Import(*row) for row in db.rows(query)]


def with_conflicts(db: Tx, after: int) -> list[Import]:
    query = _select(db, state="imported").where(imports.c.id > after, imports.c.conflicting > 0)
    return [Import(*row) for row in db.rows(query)]


def last_heard(db: Tx, source: str) -> int | None:
    query = sa.select(sa.func.max(imports.c.heard_us)).where(db.mine(imports, source=source))
    heard_us: int | None = db.connection.scalar(query)
    return heard_us


def stamped_last(db: Tx, kind: str, ahead_by_us: int | None = None) -> Import | None:
    """The import in use that holds the latest stamp, among those no further than this ahead of their own time."""
    query = _select(db, kind=kind, state="imported").where(imports.c.last_us.is_not(None))
    if ahead_by_us is not None:
        query = query.where(imports.c.last_us <= imports.c.imported_us + ahead_by_us)
    return next((Import(*row) for row in db.rows(query.order_by(imports.c.last_us.desc()).limit(1))), None)


def files_by_source(db: Tx, other_than: Collection[str]) -> Sequence[Row]:
    """The `source`, `kind` and `file` of each file that was imported under none of these sources."""
    query = sa.select(*imports.c["source", "kind", "file"]).where(db.mine(imports), imports.c.source.not_in(other_than))
    return db.rows(query.distinct())


def rename_source(db: Tx, old: str, new: str) -> None:
    for table in (channels, imports, files, arrivals):
        db.update(table, {"source": old}, source=new)
    db.update(events, {"kind": "clock-corrected", "subject": old}, subject=new)


def keep_bad_lines(db: Tx, import_id: int, lines: Iterable[tuple[int, str, str]]) -> None:
    rows = [{"import_id": import_id, "number": number, "text": text, "cause": cause} for number, text, cause in lines]
    db.insert(bad_lines, rows)


def kept_bad_lines(db: Tx, most: int) -> Sequence[Row]:
    same = (imports.c.project_id == bad_lines.c.project_id) & (imports.c.id == bad_lines.c.import_id)
    query = sa.select(bad_lines.c.import_id, imports.c.file, *bad_lines.c["number", "cause", "text"])
    query = query.join_from(bad_lines, imports, same).where(db.mine(bad_lines))
    return db.rows(query.order_by(bad_lines.c.import_id.desc(), bad_lines.c.number).limit(most))


def marks(db: Tx, source: str, **equal: str) -> dict[str, Mapping[str, Any]]:
    query = sa.select(files.c.file, files.c.mark).where(db.mine(files, source=source, **equal))
    return {row.file: row.mark for row in db.rows(query)}


def save_mark(db: Tx, source: str, file: str, mark: Mapping[str, Any]) -> None:
    db.put(files, {"source": source, "file": file}, mark=mark)
