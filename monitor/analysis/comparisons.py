"""Measurements beside the reference models: tied sensors, and foot reactions against bearing capacity."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.stored import Outcome
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.references import Reference, Tie
from monitor.reference.model import Probe
from monitor.store import results
from monitor.store.database import Tx


@dataclass(frozen=True)
class Comparison:
    """Both values are changes since the baseline, or since the sensor's first phase if it started later."""

    reference: str
    sensor: str
    quantity: str
    phase: str
    first_us: int | None
    last_us: int | None
    measured: float | None
    predicted: float | None
    note: str

    @property
    def difference(self) -> float | None:
        return None if self.measured is None or self.predicted is None else self.measured - self.predicted


@dataclass(frozen=True)
class Bearing:
    band: str
    foot: str
    reference: str
    phase: str
    first_us: int | None
    last_us: int | None
    vertical_kn_m: float
    horizontal_kn_m: float
    capacity_kn_m: float

    @property
    def use(self) -> float:
        return bearing_use(self.vertical_kn_m, self.capacity_kn_m)


def bearing_use(vertical_kn_m: float, capacity_kn_m: float) -> float:
    """The load over the capacity. It is capped, since a load inclined enough leaves no capacity at all."""
    return min(max(vertical_kn_m, 0.0) / max(capacity_kn_m, 1e-9), 99.0)


def comparisons(db: Tx) -> list[Comparison]:
    return [Comparison(**row) for found in results.cached(db, "ties").values() for row in found.content]


def bearings(db: Tx) -> list[Bearing]:
    return [Bearing(**row) for found in results.cached(db, "bearing").values() for row in found.content]


class _Solved:
    """A model's answers, kept between runs because some take a good part of a second."""

    def __init__(self, db: Tx) -> None:
        self._db, self._kept, self.used = db, results.cached(db, "model"), dict[str, Any]()

    def __call__(self, work: Callable[[], Any], *inputs: object) -> Any:
        key = fingerprint(*inputs)
        if key not in self.used:
            self.used[key] = self._kept[key].content if key in self._kept else work()
            if key not in self._kept:
                results.cache(self._db, "model", key, self.used[key])
        return self.used[key]


def update_comparisons(
    db: Tx, project: Project, values: Sequence[PhaseValues], outcomes: Mapping[str, Sequence[Outcome]]
) -> None:
    solved = _Solved(db)
    ties = [row for reference in project.references for row in _tied(reference, values, outcomes, solved)]
    results.cache(db, "ties", "", [asdict(row) for row in ties])
    results.cache(db, "bearing", "", [asdict(row) for row in _borne(project, outcomes, solved)])
    results.drop_cached_except(db, "model", list(solved.used))


def _tied(
    reference: Reference, values: Sequence[PhaseValues], outcomes: Mapping[str, Sequence[Outcome]], solved: _Solved
) -> list[Comparison]:
    probes = [Probe(tie.quantity, tie.at) for tie in reference.ties]
    predicted: dict[str, list[float] | str] = {}
    for name in (value.phase.name for value in values if probes):
        if name == values[0].phase.name and name not in reference.by_phase:
            predicted[name] = [0.0] * len(probes)  # an unloaded structure
        elif reference.speaks_for(name):
            case = reference.case_in(name)
            predicted[name] = solved(partial(_predict, reference, case, probes), case, probes)
        else:
            predicted[name] = "by_phase gives no inputs for this phase."
    doubted = {(o.phase, s.sensor): s.reason for band in outcomes.values() for o in band for s in o.suspects}
    rows = []
    for index, tie in enumerate(reference.ties):
        readings = {value.phase.name: _reading(tie, value) for value in values}
        first, start = next(((name, found) for name, found in readings.items() if found), ("", None))
        for name, reading in list(readings.items())[1:]:
            now, then = predicted[name], predicted[first or values[0].phase.name]
            notes = [found for found in (now, then) if isinstance(found, str)][:1]
            if not reading:
                notes.append("No value in this phase.")
            if first not in ("", values[0].phase.name):
                notes.append(f"Since {first}, its first phase.")
            if reading and start and reading[1] != start[1]:
                notes.append("Taken as unchanged during a break in its record.")
            notes += [doubted[name, tie.sensor]] if (name, tie.sensor) in doubted else []
            model = None if isinstance(now, str) or isinstance(then, str) else now[index] - then[index]
            change = reading[0] - start[0] if reading and start else None
            times = (reading[2] if reading else None, reading[3] if reading else None)
            rows.append(
                Comparison(reference.name, tie.sensor, tie.quantity, name, *times, change, model, " ".join(notes))
            )
    return rows


def _predict(reference: Reference, case: Any, probes: Sequence[Probe]) -> list[float] | str:
    try:
        return [float(value) for value in reference.model.predict(case, probes)]
    except InputError as error:
        return str(error)


def _reading(tie: Tie, values: PhaseValues) -> tuple[float, int, int, int] | None:
    """The value in the quantity's unit, its run, and its first and last time."""
    if level := values.levels.get(tie.sensor):
        return level.microstrain, level.run, level.first_us, level.last_us
    if (place := values.positions.get(tie.sensor)) and tie.toward is not None:
        if isinstance(tie.toward, str):
            along_m = place.grid_m[2] * (1 if tie.toward == "up" else -1)
        else:
            along_m = float(np.dot(place.grid_m[:2], [f(math.radians(tie.toward)) for f in (math.sin, math.cos)]))
        return None if math.isnan(along_m) else (1000 * along_m, place.run, place.first_us, place.last_us)
    return None


def _borne(project: Project, outcomes: Mapping[str, Sequence[Outcome]], solved: _Solved) -> list[Bearing]:
    references, rows = {reference.name: reference for reference in project.references}, []
    for band in project.settings.bands:
        for foot, name in (("left", band.left_footing), ("right", band.right_footing)):
            for found in (outcome for outcome in outcomes[band.name] if name and outcome.solved):
                from monitor.reference.bearing_capacity import inclined_capacity_kn_m

                load = [found.figures[f"{foot}_{way}_reaction_kn_m"].value for way in ("vertical", "horizontal")]
                case = references[str(name)].case_in(found.phase)
                capacity = solved(partial(inclined_capacity_kn_m, case, load[0], load[1]), case, load)
                times = found.first_us, found.last_us
                rows.append(Bearing(band.name, foot, str(name), found.phase, *times, load[0], load[1], capacity))
    return rows
