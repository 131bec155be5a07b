"""Surveyed points. Every import's are kept; for one point at one time, the earliest import in use counts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from monitor.clock import EARLIEST, LATEST
from monitor.store.database import Tx
from monitor.store.loading import Tally
from monitor.store.tables import imports, survey_points

_SAME_M = 1e-6


@dataclass(frozen=True)
class Sighting:
    time_us: int
    point: str
    import_id: int
    easting: float | None  # None, as is the northing, in levelling
    northing: float | None
    height: float | None
    shots: int
    spread_mm: float | None

    @property
    def grid_m(self) -> tuple[float, float, float]:
        """NaN stands for what was not measured."""
        east, north, height = (math.nan if one is None else one for one in (self.easting, self.northing, self.height))
        return east, north, height

    def agrees_with(self, other: "Sighting") -> bool:
        pairs = zip(self.grid_m, other.grid_m, strict=True)
        return all(abs(a - b) < _SAME_M or (math.isnan(a) and math.isnan(b)) for a, b in pairs)


def _live(db: Tx, start: int, stop: int) -> sa.Select[*tuple[Any, ...]]:
    owner = (imports.c.project_id == survey_points.c.project_id) & (imports.c.id == survey_points.c.import_id)
    return (
        sa.select(*survey_points.c[tuple(Sighting.__dataclass_fields__)])
        .join_from(survey_points, imports, owner)
        .where(db.mine(survey_points), imports.c.state == "imported")
        .where(survey_points.c.time_us >= start, survey_points.c.time_us < stop)
    )


def _by_time_and_point(db: Tx, start: int, stop: int) -> dict[tuple[int, str], list[Sighting]]:
    return _grouped(db, _live(db, start, stop))


def _grouped(db: Tx, live: sa.Select[*tuple[Any, ...]]) -> dict[tuple[int, str], list[Sighting]]:
    found: dict[tuple[int, str], list[Sighting]] = {}
    for row in db.rows(live.order_by(survey_points.c.import_id)):
        found.setdefault((row.time_us, row.point), []).append(Sighting(*row))
    return dict(sorted(found.items()))


def sightings(db: Tx, start: int = EARLIEST, stop: int = LATEST) -> list[Sighting]:
    """The sightings in use, in order of time and then name."""
    return [rivals[0] for rivals in _by_time_and_point(db, start, stop).values()]


def sightings_by_file(db: Tx, start: int, stop: int) -> list[list[Sighting]]:
    """`sightings`, kept apart by the file that brought them."""
    named = _live(db, start, stop).with_only_columns(imports.c.id, imports.c.file).distinct()
    file_of, found = {row.id: row.file for row in db.rows(named)}, dict[str, list[Sighting]]()
    for sighting in sightings(db, start, stop):
        found.setdefault(file_of[sighting.import_id], []).append(sighting)
    return list(found.values())


def conflicts(db: Tx) -> list[tuple[Sighting, Sighting]]:
    """Each sighting in use, with one that disagrees with it."""
    key = survey_points.c["time_us", "point"]
    twice = sa.select(*key).where(db.mine(survey_points)).group_by(*key).having(sa.func.count() > 1)
    if not (times := [row.time_us for row in db.rows(twice)]):  # the index alone tells this
        return []
    groups = _grouped(db, _live(db, min(times), max(times) + 1).where(sa.tuple_(*key).in_(twice))).values()
    return [(used, rival) for used, *rivals in groups for rival in rivals if not rival.agrees_with(used)]


def point_names(db: Tx) -> list[str]:
    return [
        row.point for row in db.rows(_live(db, EARLIEST, LATEST).with_only_columns(survey_points.c.point).distinct())
    ]


def last_time_before(db: Tx, time_us: int) -> int | None:
    found: int | None = db.connection.scalar(
        _live(db, EARLIEST, time_us).order_by(survey_points.c.time_us.desc()).limit(1)
    )
    return found


def first_time_from(db: Tx, time_us: int) -> int | None:
    found: int | None = db.connection.scalar(_live(db, time_us, LATEST).order_by(survey_points.c.time_us).limit(1))
    return found


def start_of_newest(db: Tx, count: int, start: int, stop: int) -> int:
    """From when on the window holds no more than `count` sightings."""
    newest_first = _live(db, start, stop).order_by(survey_points.c.time_us.desc())
    too_old: int | None = db.connection.scalar(newest_first.offset(count).limit(1))
    return start if too_old is None else too_old + 1


def first_seen(db: Tx, is_meant: Callable[[str], bool]) -> int | None:
    """The time of the first sighting of a point whose name in its file `is_meant`. It reads no further."""
    in_order = _live(db, EARLIEST, LATEST).order_by(survey_points.c.time_us)
    with db.connection.execute(in_order) as rows:
        return next((int(row.time_us) for row in rows if is_meant(row.point)), None)


def are_more_than(db: Tx, count: int, start: int, stop: int) -> bool:
    """Whether more than `count` sightings lie in the window. It counts no further."""
    return bool(db.rows(_live(db, start, stop).offset(count).limit(1)))


def _known(db: Tx, arrivals: Sequence[Sighting]) -> list[list[Sighting]]:
    """For each arrival, what is already stored for its point and time."""
    times = [arrival.time_us for arrival in arrivals]
    stored = _by_time_and_point(db, min(times), max(times) + 1) if times else {}
    return [stored.get((arrival.time_us, arrival.point), []) for arrival in arrivals]


def contradict(db: Tx, arrivals: Sequence[Sighting], continues: Callable[[int], bool]) -> bool:
    """Whether an arrival differs from what was brought by an import that this one `continues`."""
    pairs = zip(arrivals, _known(db, arrivals), strict=True)
    return any(not old.agrees_with(new) and continues(old.import_id) for new, rivals in pairs for old in rivals)


def add(db: Tx, arrivals: Sequence[Sighting], continues: Callable[[int], bool]) -> Tally:
    """Store one import's points, no two of which share a name and a time.

    What the imports that it `continues` brought is not stored again, or a growing file would fill the table.
    """
    tally, rows = Tally(), []
    for arrival, rivals in zip(arrivals, _known(db, arrivals), strict=True):
        if not rivals:
            tally.add_new(1, arrival.time_us, arrival.time_us)
        elif any(arrival.agrees_with(rival) for rival in rivals):
            tally.repeated += 1
        else:
            tally.conflicting += 1
        if not any(continues(rival.import_id) for rival in rivals):
            rows.append(vars(arrival))
    db.insert(survey_points, rows)
    return tally


def tallies(db: Tx, start: int, stop: int) -> dict[str, tuple[int, int]]:
    """How often each point was seen in the window, and when last."""
    live = _live(db, start, stop).subquery()
    query = sa.select(live.c.point, sa.func.count(live.c.time_us.distinct()), sa.func.max(live.c.time_us))
    return {point: (count, last_us) for point, count, last_us in db.rows(query.group_by(live.c.point))}
