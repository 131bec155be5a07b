"""The record that arrived last for each channel. When a logger's clock is wrong, it is not the one stamped last."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

import sqlalchemy as sa

from monitor import clock
from monitor.store.database import Tx
from monitor.store.tables import arrivals

CLOCK_SLACK_US = 30 * clock.MINUTE  # how far an instrument's clock may be ahead of ours


@dataclass(frozen=True)
class Arrival:
    source: str
    channel: str
    late: bool  # it came in another file, whose stamps are earlier. It is kept until the leading file goes on
    file: str
    imported_us: int
    record_us: int  # the stamp of the last record with a column for the channel, whether or not it held a value
    highest_us: int  # the channel's latest stamp that was not in the future when it arrived
    contradicted: bool = False  # most of the import's values were for times that already had others
    unread_lines: int = 0  # records after it that were refused

    @property
    def ahead_us(self) -> int:
        """How far its stamp was in the future, or zero."""
        ahead_us = self.record_us - self.imported_us
        return ahead_us if ahead_us > CLOCK_SLACK_US else 0


def find(db: Tx, **equal: str) -> list[Arrival]:
    query = sa.select(*arrivals.c[tuple(Arrival.__dataclass_fields__)]).where(db.mine(arrivals, **equal))
    return [Arrival(*row) for row in db.rows(query)]


def replace_all(db: Tx, source: str, rows: Iterable[Arrival]) -> None:
    db.delete(arrivals, source=source)
    db.insert(arrivals, [asdict(row) for row in rows])
