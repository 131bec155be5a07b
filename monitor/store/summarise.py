"""Keeping the hourly and daily summaries, and each channel's first and last time, equal to the readings."""

from collections.abc import Iterator, Mapping

import numpy as np
import sqlalchemy as sa

from monitor.arrays import Floats, Ints
from monitor.clock import DAY, HOUR, SECOND
from monitor.store import bulk, readings
from monitor.store.database import Tx
from monitor.store.readings import Summary
from monitor.store.tables import channels, summaries
from monitor.store.tables import readings as readings_table

_DELETE = summaries.delete().where(readings.within(summaries), summaries.c.span_s == sa.bindparam("span"))


def of_values(time_us: Ints, values: Floats, span_us: int) -> Summary:
    return condensed(Summary(time_us, np.ones(len(values), np.int64), values, values, values), span_us)


def condensed(finer: Summary, span_us: int) -> Summary:
    """`finer`, which is in order of time, gathered into periods of `span_us`."""
    if not len(finer.time_us):
        return finer
    period = finer.time_us // span_us
    if period[0] == period[-1]:  # as for most of what a small file brings, where the general way costs the most
        middle = np.sort(finer.median)[(len(period) - 1) // 2, None]
        low, high = finer.low.min(keepdims=True), finer.high.max(keepdims=True)
        return Summary(period[:1] * span_us, finer.count.sum(keepdims=True), low, middle, high)
    first = np.flatnonzero(np.r_[True, period[1:] != period[:-1]])
    size = np.diff(np.r_[first, len(period)])
    median = np.empty(len(first))
    for length in np.unique(size):  # periods of one length are sorted together, as the rows of one array
        ranked = np.sort(finer.median[first[size == length, None] + np.arange(length)])
        median[size == length] = ranked[:, (length - 1) // 2]  # a value that was read, so a fault code stays one
    low, high = np.minimum.reduceat(finer.low, first), np.maximum.reduceat(finer.high, first)
    return Summary(period[first] * span_us, np.add.reduceat(finer.count, first), low, median, high)


def runs(starts_us: Ints, span_us: int, longest: int) -> Iterator[tuple[int, int]]:
    """Windows that cover just these periods, none of more than `longest` periods."""
    if len(starts_us) == 1:
        yield int(starts_us[0]), int(starts_us[0]) + span_us
        return
    starts_us = np.unique(starts_us)
    breaks = (np.diff(starts_us) > span_us) | (starts_us[1:] // span_us % longest == 0)
    for run in np.split(starts_us, np.flatnonzero(breaks) + 1) if len(starts_us) else ():
        yield int(run[0]), int(run[-1]) + span_us


def rows(channel: int, span_us: int, periods: Summary) -> bulk.Part:
    return {"channel_id": channel, "span_s": span_us // SECOND, **vars(periods)}


def redo(db: Tx, hours: Mapping[int, Ints], days: Mapping[int, Ints]) -> None:
    """Summarise these hours afresh from the readings, then these days from the hours. Keys are channels."""
    for span_us, periods, longest in ((HOUR, hours, 6), (DAY, days, 400)):
        for channel, starts in periods.items():
            windows = list(runs(starts, span_us, longest))
            if span_us == HOUR:
                fresh = [of_values(*readings.values(db, channel, *window), HOUR) for window in windows]
            else:
                fresh = [condensed(readings.summary(db, channel, HOUR, *window), DAY) for window in windows]
            if windows:
                stale = [{"channel": channel, "start": a, "stop": b, "span": span_us // SECOND} for a, b in windows]
                db.connection.execute(_DELETE, stale)
                bulk.insert(db.connection, summaries, [rows(channel, span_us, part) for part in fresh])
    times = sa.select(readings_table.c.time_us).where(readings_table.c.channel_id == channels.c.id).limit(1)
    first, last = times.order_by(readings_table.c.time_us), times.order_by(readings_table.c.time_us.desc())
    db.connection.execute(
        channels.update()
        .where(channels.c.id.in_(list(days)))
        .values(first_us=first.scalar_subquery(), last_us=last.scalar_subquery())
    )
