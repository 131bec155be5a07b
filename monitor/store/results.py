"""Derived values, each stored with a fingerprint of its inputs, and the list of data changed since."""

from collections.abc import Collection, Sequence
from typing import Any

import sqlalchemy as sa

from monitor import __version__, clock
from monitor.store.database import Row, Tx
from monitor.store.tables import changes, derived, results

OF_LOAD_TESTS = "load test"  # the `method` of their results, whose `phase` is a position


def note_change(db: Tx, kind: str, first_us: int = clock.EARLIEST, last_us: int = clock.LATEST) -> None:
    """Record that "strain" or "survey" data changed in this stretch. Any other kind only has limits judged again."""
    db.append(changes, kind=kind, first_us=first_us, last_us=last_us)
    db.touch()


def pending_changes(db: Tx) -> Sequence[Row]:
    return db.rows(sa.select(*changes.c["kind", "first_us", "last_us"]).where(db.mine(changes)))


def finish_changes(db: Tx, analysed: str) -> None:
    db.delete(changes)
    db.touch(analysed=analysed)


def cached(db: Tx, kind: str, names: Sequence[str] | None = None) -> dict[str, Row]:
    """The derived values of one kind, or only those with these few names: `fingerprint` and `content` by name."""
    query = sa.select(*derived.c["name", "fingerprint", "content"]).where(db.mine(derived, kind=kind))
    return {row.name: row for row in db.rows(query if names is None else query.where(derived.c.name.in_(names)))}


def fingerprints(db: Tx, kind: str, from_name: str = "") -> dict[str, str]:
    query = sa.select(*derived.c["name", "fingerprint"]).where(db.mine(derived, kind=kind), derived.c.name >= from_name)
    return {row.name: row.fingerprint for row in db.rows(query)}


def drop_cached(db: Tx, kind: str, names: Collection[str]) -> None:
    for name in names:
        db.delete(derived, kind=kind, name=name)


def cache(db: Tx, kind: str, name: str, content: Any, fingerprint: str = "") -> None:
    db.put(derived, {"kind": kind, "name": name}, fingerprint=fingerprint, content=content)


def drop_cached_except(db: Tx, kind: str, names: Collection[str]) -> None:
    db.connection.execute(derived.delete().where(db.mine(derived, kind=kind), derived.c.name.not_in(names)))


def stored(db: Tx, columns: Sequence[str], **equal: str) -> dict[str, Row]:
    """These columns of the results of one band, method and choice of data, by phase."""
    query = sa.select(results.c.phase, *(results.c[name] for name in columns)).where(db.mine(results, **equal))
    return {row.phase: row for row in db.rows(query)}


def store(db: Tx, band: str, method: str, data: str, phase: str, **content: Any) -> None:
    db.put(results, {"band": band, "method": method, "data": data, "phase": phase}, version=__version__, **content)


def drop_result(db: Tx, **key: str) -> None:
    db.delete(results, **key)


def drop_results_except(
    db: Tx, bands: Collection[str], phases: Collection[str], *, of_load_tests: bool = False
) -> None:
    gone = results.c.band.not_in(bands) | results.c.phase.not_in(phases)
    kind = results.c.method == OF_LOAD_TESTS if of_load_tests else results.c.method != OF_LOAD_TESTS
    db.connection.execute(results.delete().where(db.mine(results), kind, gone))
