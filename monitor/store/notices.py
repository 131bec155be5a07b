"""The notices that wait to go out, and what each recipient has been told."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import sqlalchemy as sa

from monitor import clock
from monitor.store.database import Row, Tx
from monitor.store.tables import heard, imports, notices


@dataclass(frozen=True)
class Point:
    """One piece of news in a notice."""

    topic: str  # later news on the same topic may make this needless
    what: str
    alarm_id: int | None = None


@dataclass(frozen=True)
class Notice:
    level: str  # alarm and warning are marked as such where the service can; any other is plain information
    title: str
    body: str
    about: Sequence[Point] = ()


@dataclass(frozen=True)
class Heard:
    """What one recipient knows of the latest alarm of one check."""

    recipient: str
    topic: str
    url_env: str  # the variable's name, by which a recipient who has been removed can still be told
    alarm_id: int
    level: str  # the worst of that alarm
    told_us: int  # by the clock on the wall
    peak: float | None  # the most severe value that they were told of
    returns: int = 0  # how often in a row it has come back soon
    hold_us: int = 0  # how long it must stay clear before they are told so
    cleared_us: int | None = None  # a time in the data
    due_us: int | None = None  # set while the news that it has cleared is held back: when to tell it


def queue_notice(db: Tx, recipient: str, url_env: str, notice: Notice) -> None:
    times = {"created_us": clock.now(), "due_us": clock.now()}
    db.append(notices, recipient=recipient, url_env=url_env, attempts=0, error="", **times, **asdict(notice))


def waiting_notices(db: Tx) -> Sequence[Row]:
    """The notices that are not yet delivered, oldest first."""
    return db.rows(sa.select(notices).where(db.mine(notices, delivered_us=None)).order_by(notices.c.id))


def points_of(notice: Row) -> list[Point]:
    return [Point(**point) for point in notice.about]


def update_notice(db: Tx, number: int, **values: Any) -> None:
    db.update(notices, {"id": number}, **values)


def all_heard(db: Tx) -> list[Heard]:
    return [
        Heard(*row) for row in db.rows(sa.select(*heard.c[tuple(Heard.__dataclass_fields__)]).where(db.mine(heard)))
    ]


def replace_heard(db: Tx, rows: Sequence[Heard]) -> None:
    db.delete(heard)
    db.insert(heard, [asdict(row) for row in rows])


def logged_until_us(db: Tx) -> int:
    """The time up to which every logger's data are in."""
    newest = sa.select(sa.func.max(imports.c.heard_us)).where(db.mine(imports, kind="strain"))
    found = db.connection.scalars(newest.group_by(imports.c.source))
    return min((time_us for time_us in found if time_us is not None), default=clock.EARLIEST)
