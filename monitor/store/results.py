"""Derived values, each stored with a fingerprint of its inputs, and the list of data changed since."""

from collections.abc import Collection, Sequence
from typing import Any

import sqlalchemy as sa

from monitor import __version__, clock
from monitor.store.database import Row, Tx
from monitor.store.tables import changes, derived, results


def note_change(db: Tx, kind: str, first_us: int = clock.DAWN, last_us: int = clock.DOOM) -> None:
    """Record that "strain" or "survey" data changed in this stretch, or with "event" that their meaning did."""
    db.append(changes, kind=kind, first_us=first_us, last_us=last_us)
    db.touch()


def pending_changes(db: Tx) -> Sequence[Row]:
    return db.rows(sa.select(*changes.c["kind", "first_us", "last_us"]).where(db.mine(changes)))


def finish_changes(db: Tx, analysed: str) -> None:
    db.delete(changes)
    db.touch(analysed=analysed)


def cached(db: Tx, kind: str) -> dict[str, Row]:
    """`fingerprint` and `content` by name."""
    query = sa.select(*derived.c["name", "fingerprint", "content"]).where(db.mine(derived, kind=kind))
    return {row.name: row for row in db.rows(query)}


def cache(db: Tx, kind: str, name: str, content: Any, fingerprint: str = "") -> None:
    db.put(derived, {"kind": kind, "name": name}, fingerprint=fingerprint, content=content)


def drop_cached_except(db: Tx, kind: str, names: Collection[str]) -> None:
    db.connection.execute(derived.delete().where(db.mine(derived, kind=kind), derived.c.name.not_in(names)))


def stored(db: Tx, columns: Sequence[str], **equal: str) -> dict[str, Row]:
    """These columns of the results of one band, method and choice of data, by phase."""
    query = sa.select(results.c.phase, *results.c[tuple(columns)]).where(db.mine(results, **equal))
    return {row.phase: row for row in db.rows(query)}


def store(db: Tx, band: str, method: str, data: str, phase: str, **content: Any) -> None:
    db.put(results, {"band": band, "method": method, "data": data, "phase": phase}, version=__version__, **content)


def drop_results_except(db: Tx, bands: Collection[str], phases: Collection[str]) -> None:
    gone = results.c.band.not_in(bands) | results.c.phase.not_in(phases)
    db.connection.execute(results.delete().where(db.mine(results), gone))
