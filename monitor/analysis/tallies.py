"""How often each point was surveyed, and when last.

The count of all but the newest surveys is kept, since counting years of hourly ones would take seconds on each page.
"""

from collections.abc import Sequence

from monitor.clock import DAY, EARLIEST, LATEST
from monitor.store import results, surveys
from monitor.store.database import Row, Tx

_KIND = "survey tallies"
_OPEN_US = 7 * DAY  # before the newest survey: a file that comes this late changes nothing that is kept
Tallies = dict[str, tuple[int, int]]  # by the name in the files


def tallies(db: Tx) -> Tallies:
    until_us, kept = _kept(db, results.pending_changes(db))
    return _added(kept, surveys.tallies(db, until_us, LATEST))


def update_tallies(db: Tx, changes: Sequence[Row]) -> None:
    until_us, kept = _kept(db, changes)
    later_us = max((surveys.last_time_before(db, LATEST) or EARLIEST) - _OPEN_US, until_us)
    results.cache(db, _KIND, "", [later_us, _added(kept, surveys.tallies(db, until_us, later_us))])


def _kept(db: Tx, changes: Sequence[Row]) -> tuple[int, Tallies]:
    """The time before which the surveys are counted already, and that count."""
    for row in results.cached(db, _KIND).values():
        until_us, kept = row.content
        if not any(change.kind == "survey" and change.first_us < until_us for change in changes):
            return until_us, {point: (count, last_us) for point, (count, last_us) in kept.items()}
    return EARLIEST, {}


def _added(earlier: Tallies, later: Tallies) -> Tallies:
    return earlier | {point: (earlier.get(point, (0,))[0] + count, last) for point, (count, last) in later.items()}
