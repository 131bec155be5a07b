"""What people did: dated sensor events, and the log of who changed what, when and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from monitor import clock
from monitor.store.database import Row, Tx
from monitor.store.tables import events, journal, phases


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
    """Newest first."""
    query = sa.select(*journal.c["time_us", "who", "what", "why"]).where(db.mine(journal))
    return db.rows(query.order_by(journal.c.id.desc()).limit(most))


def add_event(db: Tx, kind: str, subject: str, time_us: int, details: Mapping[str, Any], who: str, why: str) -> int:
    row = {"kind": kind, "subject": subject, "time_us": time_us, "details": details, "who": who, "why": why}
    return db.append(events, cancelled=False, **row)


def cancel_event(db: Tx, number: int) -> None:
    db.update(events, {"id": number}, cancelled=True)


def all_events(db: Tx, **equal: Any) -> list[Event]:
    """In order of time."""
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
