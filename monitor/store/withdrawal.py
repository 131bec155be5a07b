"""Taking an import's readings out of use. They are kept, and what other imports brought takes their place."""

import numpy as np
import sqlalchemy as sa

from monitor.clock import DAY, HOUR
from monitor.store import readings as queries
from monitor.store import summarise
from monitor.store.database import Tx
from monitor.store.tables import readings, repeats, set_aside

_COPIED = ("channel_id", "time_us", "value", "import_id")


def withdraw_readings(db: Tx, import_id: int, source: str) -> None:
    hours = {}
    for channel in queries.all_channels(db):
        if channel.source == source:
            hours[channel.id] = np.array(_withdraw_from(db, channel.id, import_id), np.int64)
    summarise.redo(db, hours, {channel: starts // DAY * DAY for channel, starts in hours.items()})


def _withdraw_from(db: Tx, channel: int, import_id: int) -> list[int]:
    """Withdraw an import's readings of one channel. Returns the hours in which its readings changed."""
    run = db.connection.execute

    def its(table: sa.Table) -> sa.ColumnElement[bool]:
        return (table.c.channel_id == channel) & (table.c.import_id == import_id)

    run(set_aside.update().where(its(set_aside)).values(withdrawn=True))
    run(repeats.delete().where(its(repeats)))
    kept = sa.select(*readings.c[_COPIED], sa.true()).where(its(readings))
    run(set_aside.insert().from_select([*_COPIED, "withdrawn"], kept))
    later = sa.select(repeats).where(repeats.c.channel_id == channel, repeats.c.import_id > import_id)
    for heir in db.rows(later.order_by(repeats.c.import_id)):
        covered = readings.c.time_us.between(heir.first_us, heir.last_us)
        run(readings.update().where(its(readings), covered).values(import_id=heir.import_id))
    hour = readings.c.time_us - (readings.c.time_us % HOUR + HOUR) % HOUR  # rounds down before 1970 too
    hours = list(db.connection.scalars(sa.select(hour).where(its(readings)).distinct()))
    run(readings.delete().where(its(readings)))
    _promote_conflicts(db, channel)
    return hours


def _promote_conflicts(db: Tx, channel: int) -> None:
    """Where a time has lost its value, the earliest import that disagreed supplies one."""
    same_time = (readings.c.channel_id == channel) & (readings.c.time_us == set_aside.c.time_us)
    waiting = (set_aside.c.channel_id == channel) & ~set_aside.c.withdrawn
    query = sa.select(*set_aside.c[_COPIED]).where(waiting, ~sa.exists().where(same_time))
    rivals = db.rows(query.order_by(set_aside.c.import_id.desc(), set_aside.c.value))
    if heirs := {row.time_us: row._asdict() for row in rivals}:
        db.connection.execute(readings.insert(), list(heirs.values()))
        agrees = sa.exists().where(same_time, readings.c.value == set_aside.c.value).correlate(set_aside)
        again = sa.select(*set_aside.c["channel_id", "import_id", "time_us"], set_aside.c.time_us.label("last_us"))
        others = again.where(waiting, agrees.where(readings.c.import_id < set_aside.c.import_id))
        db.connection.execute(repeats.insert().from_select(["channel_id", "import_id", "first_us", "last_us"], others))
        db.connection.execute(set_aside.delete().where(waiting, agrees))
