"""The stored periods, for the limits and the verdict."""

from collections.abc import Mapping, Sequence

from monitor.analysis import stored
from monitor.analysis.stored import Outcome
from monitor.clock import EARLIEST
from monitor.project.folder import Project
from monitor.store import periods
from monitor.store.database import Tx

BEFORE = 3  # periods before a change, since the readings just before it are judged again


def with_periods(
    db: Tx, project: Project, found: Mapping[str, Sequence[Outcome]], start: int
) -> dict[str, list[Outcome]]:
    """By band, the outcomes with a long phase's newest period replaced by its periods from just before `start` on."""
    return {
        band: [one for last in own for one in (*_before(db, project, last, start), last)] for band, own in found.items()
    }


def _before(db: Tx, project: Project, last: Outcome, start: int) -> list[Outcome]:
    if not last.period:
        return []
    begins, newest = project.phase(last.phase).start_us, last.period[0]
    rows = [*periods.between(db, last.band, ["summary", "inputs"], begins, min(start, newest), -BEFORE)]
    # While a band's sensors are dead its last result stands, and not that of an earlier phase.
    read_us = max((start_us for row in rows[:1] for start_us, _ in row.inputs["latest"].values()), default=EARLIEST)
    if rows and begins <= read_us < rows[0].start_us:
        rows[:0] = periods.between(db, last.band, ["summary"], read_us, most=1)
    # A value holds until the next, so one that comes before a backlog would seem to last through all of it.
    due = periods.between(db, last.band, [], max(begins, start), newest, -1, state=periods.DUE)
    rows += periods.between(db, last.band, ["summary"], max(begins, start, *(row.start_us for row in due)), newest)
    return [stored.outcome_from(row.summary) for row in rows if row.summary]


def complete_from_us(outcomes: Sequence[Outcome], start: int) -> int:
    """From when no period is missing among the outcomes that `with_periods` gave."""
    before = [one.first_us or one.period[0] for one in outcomes if one.period and one.period[0] < start]
    return min(before[-BEFORE], start) if len(before) >= BEFORE else EARLIEST


def first_period(db: Tx, project: Project, outcome: Outcome) -> Outcome:
    """How a long phase began. Any other phase's outcome is given back."""
    window = project.window(project.phase(outcome.phase))
    rows = periods.between(db, outcome.band, ["summary"], *window, 1) if outcome.period else ()
    return next((stored.outcome_from(row.summary) for row in rows if row.summary), outcome)
