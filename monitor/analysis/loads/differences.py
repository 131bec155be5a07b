"""Loaded minus unloaded for one band's sensors, and what the reader should know about it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor import clock
from monitor.analysis import observations
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Observed, Suspect
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.words import listed

_LONG_APART_US = clock.DAY  # beyond this, the weather may show as much as the load does
_WANDERING_US = 7 * clock.DAY  # in which a target moves by itself as far as one survey errs
_MOVING_SIGMAS, _MOVING_SHARE = 6, 0.3  # a change within a position that is neither noise nor small


@dataclass(frozen=True)
class Difference:
    observed: Observed
    first_us: int | None  # of the later data, those under the load or after it
    last_us: int | None
    notes: tuple[str, ...]


def difference(
    project: Project, band: Band, now: PhaseValues, unloaded: PhaseValues, left_out: Sequence[Suspect]
) -> Difference:
    """The unloaded values stand in for the baseline, so a sensor that was installed for the test counts too."""
    seen = observations.observed(Zeros(project, band, unloaded), now, unloaded, left_out)
    apart_us = np.array(
        [now.positions[name].first_us - unloaded.positions[name].last_us for name in seen.movements.names]
    )
    wandered_mm = project.settings.accuracy.survey_mm * np.sqrt(np.abs(apart_us) / _WANDERING_US)
    seen = replace(seen, movements=replace(seen.movements, zero_sd_mm=wandered_mm))
    if not seen.sensors:
        return Difference(seen, None, None, (_lack(project, band, now, unloaded),))
    (first_us, last_us), then = _times(now, seen), _times(unloaded, seen)
    notes = [f"Compared with the phase {unloaded.phase.name}, by its data {between(project, *then)}."]
    if (apart := max(first_us - then[1], then[0] - last_us)) > _LONG_APART_US:
        notes.append(f"Those data are {clock.age(apart)} away, so weather and creep are in the difference too.")
    if left_out:
        notes.append(f"Not used, as in {unloaded.phase.name}: {listed([suspect.sensor for suspect in left_out])}.")
    return Difference(seen, first_us, last_us, (*notes, *_moving(project, now, seen), *now.survey_notes))


def between(project: Project, first_us: int, last_us: int) -> str:
    first, last = (clock.minute(time_us, project.zone) for time_us in (first_us, last_us))
    return f"at {first}" if first == last else f"from {first} to {last.removeprefix(first[:11])}"


def _times(values: PhaseValues, seen: Observed) -> tuple[int, int]:
    used = [values.levels.get(name) or values.positions[name] for name in seen.sensors]
    return min(one.first_us for one in used), max(one.last_us for one in used)


def _lack(project: Project, band: Band, now: PhaseValues, unloaded: PhaseValues) -> str:
    own = {one.channel for one in project.logged if one.band == band.name}
    own |= {target.point for target in project.targets if target.band == band.name}
    if own.isdisjoint([*now.levels, *now.positions]):
        return "No result: no reading and no survey lies in this time. Check the times and the logger's clock."
    return f"No result: {unloaded.phase.name} has no data of the same sensors to compare with."


def _moving(project: Project, now: PhaseValues, seen: Observed) -> Iterator[str]:
    least = _MOVING_SIGMAS * project.settings.accuracy.strain_microstrain
    least = max(least, _MOVING_SHARE * np.abs(seen.strains.microstrain).max(initial=0))
    if sum(abs(now.levels[name].drift_microstrain) > least for name in seen.strains.names) >= 2:
        yield "The strains changed during this time, so the load may have moved. Check the start and the end."
