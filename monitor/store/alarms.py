"""Alarms with their history, and the workers' heartbeats."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import sqlalchemy as sa

from monitor import clock
from monitor.store.database import Row, Tx
from monitor.store.tables import alarm_history, alarms, workers

DATA_WITHDRAWN = "data withdrawn"  # the `what` of a line in the history. It is stored, so it never changes


@dataclass(frozen=True)
class Alarm:
    name: str
    band: str
    subject: str
    level: str
    worst: str
    message: str
    raised_us: int
    changed_us: int
    told_us: int
    id: int = 0
    cleared_us: int | None = None
    acknowledged_us: int | None = None
    acknowledged_by: str | None = None
    note: str | None = None
    peak: float | None = None  # how severe the value in `message` is

    @property
    def key(self) -> tuple[str, str, str]:
        return self.name, self.band, self.subject

    @property
    def ended_by_edit(self) -> bool:
        """Whether an edit ended it. `cleared_us` is then the edit's time, and `changed_us` the last that was judged."""
        return self.cleared_us is not None and self.cleared_us != self.changed_us

    @property
    def state(self) -> str:
        if self.cleared_us is not None:
            return "cleared"
        return "raised" if self.acknowledged_us is None else "acknowledged"


def _find(db: Tx, where: sa.ColumnElement[bool], most: int | None = None) -> list[Alarm]:
    query = sa.select(*alarms.c[tuple(Alarm.__dataclass_fields__)]).where(where)
    order = alarms.c.cleared_us.is_not(None), alarms.c.raised_us.desc(), alarms.c.id.desc()
    return [Alarm(*row) for row in db.rows(query.order_by(*order).limit(most))]


def find(db: Tx, most: int | None = None, **equal: Any) -> list[Alarm]:
    """The alarms, open ones first, then the newest. `cleared_us=None` gives only the open ones."""
    return _find(db, db.mine(alarms, **equal), most)


def cleared_since(db: Tx, time_us: int, **equal: Any) -> list[Alarm]:
    return _find(db, db.mine(alarms, **equal) & (alarms.c.cleared_us >= time_us))


def open_since(db: Tx, time_us: int) -> list[Alarm]:
    """Those that are open, or that cleared at or after this time."""
    return _find(db, db.mine(alarms) & (alarms.c.cleared_us.is_(None) | (alarms.c.cleared_us >= time_us)))


def save(
    db: Tx,
    alarm: Alarm,
    what: str,
    time_us: int,
    who: str = "",
    note: str = "",
    *,
    level: str | None = None,
    reopened: bool = False,
) -> Alarm:
    """Store a new or changed alarm, with a line in its history. `level` is the new level, if it has changed."""
    alarm = alarm if alarm.id else replace(alarm, id=db.next_id(alarms))
    db.put(alarms, {"id": alarm.id}, **asdict(alarm))
    line = {"what": what, "who": who, "note": note, "level": level, "reopened": reopened}
    db.append(alarm_history, alarm_id=alarm.id, time_us=time_us, **line)
    db.touch()
    return alarm


def note_peak(db: Tx, alarm: Alarm) -> None:
    """A new peak at the same level changes the message, but is no event in the history."""
    db.update(alarms, {"id": alarm.id}, message=alarm.message, peak=alarm.peak)


def history(db: Tx, most: int | None = None, since_alarm: int = 0) -> Sequence[Row]:
    """The lines of the alarms' history, newest first. `id` gives the order in which they were written."""
    same = (alarms.c.project_id == alarm_history.c.project_id) & (alarms.c.id == alarm_history.c.alarm_id)
    query = sa.select(
        *alarm_history.c["time_us", "alarm_id"],
        *alarms.c["name", "band", "subject"],
        *alarm_history.c["what", "who", "note", "level", "reopened", "id"],
    ).join_from(alarm_history, alarms, same)
    order = alarm_history.c.time_us.desc(), alarm_history.c.id.desc()
    return db.rows(
        query.where(db.mine(alarm_history), alarm_history.c.alarm_id >= since_alarm).order_by(*order).limit(most)
    )


def beat(db: Tx, worker: str, *, stopped: bool = False, unreachable: Mapping[str, str] | None = None) -> None:
    db.connection.execute(workers.delete().where(db.mine(workers), workers.c.seen_us < clock.now() - clock.DAY))
    db.put(workers, {"name": worker}, seen_us=clock.now(), stopped=stopped, unreachable=unreachable or {})


def heartbeats(db: Tx) -> Sequence[Row]:
    """Each worker's `name`, `seen_us`, `stopped` and `unreachable`, the most recent first."""
    return db.rows(sa.select(workers).where(db.mine(workers)).order_by(workers.c.seen_us.desc()))
