"""Reading the raw values and their summaries. Every window includes its start and not its stop."""

from collections.abc import Sequence
from dataclasses import dataclass

import sqlalchemy as sa

from monitor import clock
from monitor.arrays import Floats, Ints
from monitor.store import bulk
from monitor.store.database import Row, Tx
from monitor.store.tables import channels, readings, set_aside, summaries


@dataclass(frozen=True)
class Channel:
    id: int
    source: str
    name: str
    unit: str
    first_us: int | None  # None while it has no value
    last_us: int | None


@dataclass(frozen=True)
class Summary:
    """Whole hours or days in UTC. A day's median is the median of its hours'."""

    time_us: Ints
    count: Ints
    low: Floats
    median: Floats
    high: Floats


def within(table: sa.Table) -> sa.ColumnElement[bool]:
    return sa.and_(
        table.c.channel_id == sa.bindparam("channel"),
        table.c.time_us >= sa.bindparam("start"),
        table.c.time_us < sa.bindparam("stop"),
    )


_VALUES = sa.select(readings.c.time_us, readings.c.value).where(within(readings))
_EARLIEST = _VALUES.order_by(readings.c.time_us).limit(sa.bindparam("most", type_=sa.BigInteger))
_LATEST = _VALUES.order_by(readings.c.time_us.desc()).limit(sa.bindparam("most", type_=sa.BigInteger))
_SUMMARY = (
    sa.select(*summaries.c["time_us", "count", "low", "median", "high"])
    .where(within(summaries), summaries.c.span_s == sa.bindparam("span_s"))
    .order_by(summaries.c.time_us)
)


def all_channels(db: Tx) -> list[Channel]:
    query = sa.select(*channels.c["id", "source", "name", "unit", "first_us", "last_us"]).where(db.mine(channels))
    return [Channel(*row) for row in db.rows(query.order_by(channels.c.id))]


def values(db: Tx, channel: int, start: int, stop: int, most: int = clock.LATEST) -> tuple[Ints, Floats]:
    """A channel's readings in order of time: the first `most`, or with a negative `most` the last."""
    query = _EARLIEST if most > 0 else _LATEST
    found = bulk.fetch(db.connection, query, channel=channel, start=int(start), stop=int(stop), most=abs(most))
    step = 1 if most > 0 else -1
    return found["time_us"][::step], found["value"][::step]


def last_stamp(db: Tx, source: str, name: str, until_us: int) -> int:
    """The stamp of a channel's last reading up to this time."""
    channel = db.connection.scalar(sa.select(channels.c.id).where(db.mine(channels, source=source, name=name)))
    return int(values(db, channel or 0, clock.EARLIEST, until_us + 1, -1)[0].max(initial=clock.EARLIEST))


def last_arrived(db: Tx, channel: int, until_us: int, most: int) -> list[float]:
    """A channel's last values up to this stamp. Where a later import brought another value for a stamp, that one."""
    found = dict(
        zip(*(part.tolist() for part in values(db, channel, clock.EARLIEST, until_us + 1, -most)), strict=True)
    )
    rivals = sa.select(*set_aside.c["time_us", "value"]).where(within(set_aside), ~set_aside.c.withdrawn)
    window = {"channel": channel, "start": min(found, default=until_us), "stop": until_us + 1}
    found |= {row.time_us: row.value for row in db.connection.execute(rivals.order_by(set_aside.c.import_id), window)}
    return list(found.values())


def last_withdrawn_us(db: Tx, channel: int) -> int:
    query = sa.select(sa.func.max(set_aside.c.time_us)).where(set_aside.c.channel_id == channel, set_aside.c.withdrawn)
    return int(db.connection.scalar(query) or clock.EARLIEST)


def summary(db: Tx, channel: int, span_us: int, start: int, stop: int) -> Summary:
    """The hours or days that begin within the window."""
    span_s = span_us // clock.SECOND
    return Summary(**bulk.fetch(db.connection, _SUMMARY, channel=channel, span_s=span_s, start=start, stop=stop))


def counts(db: Tx) -> dict[int, int]:
    """How many values each channel holds."""
    days = sa.select(sa.func.sum(summaries.c["count"])).where(
        summaries.c.channel_id == channels.c.id, summaries.c.span_s == clock.DAY // clock.SECOND
    )
    query = sa.select(channels.c.id, days.scalar_subquery()).where(db.mine(channels))
    return {channel: int(count or 0) for channel, count in db.rows(query)}


def conflicts(db: Tx, most: int) -> Sequence[Row]:
    """Readings that came again with another value, newest first, each beside the value in use."""
    same = (readings.c.channel_id == set_aside.c.channel_id) & (readings.c.time_us == set_aside.c.time_us)
    return db.rows(
        sa.select(set_aside.c.time_us, channels.c.name, readings.c.value, set_aside.c.value, set_aside.c.import_id)
        .select_from(set_aside.join(channels, channels.c.id == set_aside.c.channel_id).join(readings, same))
        .where(db.mine(channels), ~set_aside.c.withdrawn)
        .order_by(set_aside.c.time_us.desc(), channels.c.id)
        .limit(most)
    )
