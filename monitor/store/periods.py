"""The periods of long phases: what was measured in each, and its result once that is worked out."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from monitor.clock import EARLIEST, LATEST
from monitor.store.database import Row, Tx
from monitor.store.tables import periods

# A period's result is due, then estimated, and then held against the limits.
DUE, ESTIMATED, JUDGED = "due", "estimated", "judged"
_AT_A_TIME = 500  # keys in one statement


def between(
    db: Tx, band: str, columns: Sequence[str], start: int = EARLIEST, stop: int = LATEST, most: int = 0, **equal: str
) -> Sequence[Row]:
    """The periods that begin in this window, in order: all, the first `most`, or with a negative `most` the last."""
    query = sa.select(*periods.c["start_us", *columns]).where(
        db.mine(periods, band=band, **equal), periods.c.start_us >= start, periods.c.start_us < stop
    )
    query = query.order_by(periods.c.start_us.desc() if most < 0 else periods.c.start_us).limit(abs(most) or None)
    return db.rows(query)[:: -1 if most < 0 else 1]


def count_due(db: Tx) -> dict[str, int]:
    """By band."""
    query = sa.select(periods.c.band, sa.func.count()).where(db.mine(periods, state=DUE)).group_by(periods.c.band)
    return {band: int(count) for band, count in db.rows(query)}


def add_due(db: Tx, band: str, rows: Sequence[Mapping[str, Any]]) -> None:
    db.insert(periods, [{"band": band, "state": DUE, "summary": {}, **row} for row in rows])


def drop(db: Tx, band: str, starts: Sequence[int]) -> None:
    for first in range(0, len(starts), _AT_A_TIME):
        named = periods.c.start_us.in_(starts[first : first + _AT_A_TIME])
        db.connection.execute(periods.delete().where(db.mine(periods, band=band), named))


def drop_except(db: Tx, bands: Collection[str], phases: Collection[str]) -> None:
    gone = periods.c.band.not_in(bands) | periods.c.phase.not_in(phases)
    db.connection.execute(periods.delete().where(db.mine(periods), gone))


def keep_result(db: Tx, band: str, start_us: int, fingerprint: str, summary: Any) -> None:
    """Nothing is kept if the period's inputs have changed since the result was worked out."""
    key = {"band": band, "start_us": start_us, "fingerprint": fingerprint, "state": DUE}
    db.update(periods, key, state=ESTIMATED, summary=summary)


def first_unjudged(db: Tx) -> int:
    first = db.connection.scalar(sa.select(sa.func.min(periods.c.start_us)).where(db.mine(periods, state=ESTIMATED)))
    return LATEST if first is None else int(first)


def mark_judged(db: Tx, start: int) -> None:
    unjudged = db.mine(periods, state=ESTIMATED), periods.c.start_us >= start
    db.connection.execute(periods.update().where(*unjudged).values(state=JUDGED))
