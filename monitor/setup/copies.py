"""An earlier survey under a new name or date, which would pass for proof that nothing has moved."""

import math
from collections.abc import Sequence

from monitor import clock
from monitor.sensors.record import Sensors
from monitor.setup.findings import Finding
from monitor.store import imports, surveys
from monitor.store.database import Tx
from monitor.store.surveys import Sighting

RECENT_SURVEYS = 30  # how many are compared with each other
BY_CHANCE = 1e-5  # the most that two real surveys may be likely to agree in every digit
_MOST_NAMED = 3
_ONE_SURVEY_US = 45 * clock.MINUTE  # less than the hour between a robotic total station's rounds


def start_of_recent_surveys(db: Tx) -> int:
    start = clock.LATEST
    for _ in range(RECENT_SURVEYS):
        if (earlier := surveys.last_time_before(db, start)) is None:
            break
        start = earlier - _ONE_SURVEY_US
    return start


def copied_surveys(sensors: Sensors, start: int) -> list[Finding]:
    """Among the surveys from `start` on."""
    db, project = sensors.db, sensors.project
    rounds: dict[tuple[int, int], list[Sighting]] = {}
    for sighting in surveys.sightings(db, start):
        if sensors.surveys.registered(sighting.point):
            rounds.setdefault((sighting.time_us, sighting.import_id), []).append(sighting)
    first_with: dict[tuple[object, ...], Sighting] = {}
    found = []
    for points in rounds.values():
        this = points[0]
        original = first_with.setdefault(tuple((p.point, p.easting, p.northing, p.height) for p in points), this)
        if original is not this and chance_of_a_repeat(points, project.settings.accuracy.survey_mm) < BY_CHANCE:
            file, first_file = (imports.find(db, id=one.import_id)[0].file for one in (this, original))
            sentence = (
                f"The survey of {clock.minute(this.time_us, project.zone)} in {file} repeats that of "
                f"{clock.minute(original.time_us, project.zone)} in {first_file} to the last digit, so it seems to be "
                f"a copy. Withdraw the one that has the wrong date (import {this.import_id} or {original.import_id})."
            )
            names = tuple(filter(None, (sensors.surveys.registered(point.point) for point in points)))
            phase = project.phase_at(this.time_us)  # between phases, a survey is in no estimate
            found.append(Finding("", file, sentence, "surveys", names if phase else (), (phase.name,) if phase else ()))
    return found[-_MOST_NAMED:]


def chance_of_a_repeat(points: Sequence[Sighting], accuracy_mm: float) -> float:
    """That points which stand still get the same digits twice, from an instrument twice as good as is stated."""
    coordinates_mm = [1000 * value for point in points for value in point.grid_m if math.isfinite(value)]
    steps_mm = (step for step in (10.0, 1.0) if all(abs(math.remainder(mm, step)) < 1e-3 for mm in coordinates_mm))
    difference_sd_mm = math.sqrt(2) * accuracy_mm / 2
    return float(math.erf(next(steps_mm, 0.1) / 2 / (math.sqrt(2) * difference_sd_mm)) ** len(coordinates_mm))
