"""What people did: dated sensor events, and the log of who changed what, when and why."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from monitor import clock
from monitor.store.database import Row, Tx
from monitor.store.tables import events, journal, phases, settings_seen


@dataclass(frozen=True)
class Event:
    id: int
    kind: str
    subject: str
    time_us: int
    details: Mapping[str, Any]
    who: str
    why: str
    cancelled: bool


def log(db: Tx, who: str, what: str, why: str = "") -> None:
    db.append(journal, time_us=clock.now(), who=who, what=what, why=why)
    db.touch()


def entries(db: Tx, most: int) -> Sequence[Row]:
    """The log of changes, newest first."""
    query = sa.select(*journal.c["time_us", "who", "what", "why"]).where(db.mine(journal))
    return db.rows(query.order_by(journal.c.id.desc()).limit(most))


def entries_by(db: Tx, files: Collection[str], most: int) -> Sequence[Row]:
    """The log's lines on an edit of these files, by hand or by a form, newest first."""
    by_form = [journal.c.what.startswith(f"{file}: ") for file in files]
    query = sa.select(*journal.c["time_us", "who", "what", "why"])
    query = query.where(db.mine(journal), sa.or_(journal.c.who.in_(files), *by_form))
    return db.rows(query.order_by(journal.c.id.desc()).limit(most))


def last_seen(db: Tx, name: str) -> Any:
    """What `see` last stored under this name, or None."""
    return db.connection.scalar(sa.select(settings_seen.c.content).where(db.mine(settings_seen, name=name)))


def see(db: Tx, name: str, content: Any) -> None:
    db.put(settings_seen, {"name": name}, content=content)


def add_event(db: Tx, kind: str, subject: str, time_us: int, details: Mapping[str, Any], who: str, why: str) -> int:
    row = {"kind": kind, "subject": subject, "time_us": time_us, "details": details, "who": who, "why": why}
    return db.append(events, cancelled=False, **row)


def cancel_event(db: Tx, number: int) -> None:
    db.update(events, {"id": number}, cancelled=True)


def all_events(db: Tx, **equal: Any) -> list[Event]:
    """The sensor events, in order of time."""
    query = sa.select(*events.c[tuple(Event.__dataclass_fields__)]).where(db.mine(events, **equal))
    return [Event(*row) for row in db.rows(query.order_by(events.c.time_us, events.c.id))]


def phases_last_seen(db: Tx) -> dict[str, tuple[str, str]]:
    """Each phase in words, and who set it with a form, if anyone."""
    return {row.name: (row.wording, row.form_editor) for row in db.rows(sa.select(phases).where(db.mine(phases)))}


def see_phase(db: Tx, name: str, wording: str | None, form_editor: str = "") -> None:
    if wording is None:
        db.delete(phases, name=name)
    else:
        db.put(phases, {"name": name}, wording=wording, form_editor=form_editor)
