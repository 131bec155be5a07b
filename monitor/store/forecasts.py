"""The forecasts that were made. Rows are only ever added."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from monitor import __version__
from monitor.store.database import Row, Tx
from monitor.store.tables import forecasts


def add(db: Tx, **columns: Any) -> None:
    db.append(forecasts, version=__version__, **columns)


def newest(db: Tx, band: str, follows: str, *, afterwards: bool) -> Row | None:
    query = sa.select(forecasts).where(db.mine(forecasts, band=band, follows=follows, afterwards=afterwards))
    return next(iter(db.rows(query.order_by(forecasts.c.id.desc()).limit(1))), None)


def every(db: Tx) -> Sequence[Row]:
    """Oldest first."""
    return db.rows(sa.select(forecasts).where(db.mine(forecasts)).order_by(forecasts.c.id))


def phases_followed(db: Tx, band: str) -> set[str]:
    """The phases in which a forecast was made for this band."""
    query = sa.select(forecasts.c.follows).where(db.mine(forecasts, band=band)).distinct()
    return set(db.connection.scalars(query))
