"""Signs that the site has moved on since the last phase that was entered."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from monitor import clock
from monitor.alarms.survey_traces import zeros_seen
from monitor.analysis.lifts.still_times import STRAIN_SIGMAS, SURVEY_SIGMAS, moved_by
from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.zeros import Zeros
from monitor.arrays import Floats
from monitor.project.folder import Project
from monitor.project.loads import outside
from monitor.project.registers import Phase
from monitor.sensors import quality
from monitor.sensors.gauges import Strain
from monitor.sensors.record import Sensors
from monitor.sensors.steps import load_change, upper_quartile
from monitor.store import imports, surveys
from monitor.store.database import Tx
from monitor.verdict.doubts import AT_ONCE, GRACE_US, Doubt
from monitor.words import listed

_MOST_RECENT = 50
_CREEP_SHARE = 0.05  # a change of this share of all since the baseline is no new load
_OPENING_US = 6 * clock.HOUR  # the start of a phase, with which the newest readings of an open one are also compared
_SUDDEN_DAYS = 14  # in a long phase, the time within which a change must come to count
_ENTER = "If a lift was placed, enter it. If not, look for the cause."


def waiting_surveys(db: Tx, project: Project) -> tuple[int, ...]:
    """The time of each survey that is newer than every phase, oldest first."""
    after_us = max((phase.stop_us for phase in project.phases), default=0)
    found = imports.find(db, _MOST_RECENT, kind="survey", state="imported")
    times = np.unique([one.first_us for one in found if one.first_us is not None and one.first_us >= after_us])
    return tuple(times[outside(times, project.loaded_spans)].tolist())


def waiting_in_words(project: Project, waiting_us: Sequence[int]) -> str:
    times = listed([clock.minute(time_us, project.zone) for time_us in waiting_us], 3)
    return f"Surveyed, but in no phase and so in no result: {times}."


def of_load_tests(project: Project, now_us: int) -> Iterator[Doubt]:
    """A load position that was never ended takes every later reading away from the phases."""
    for phase in (load.phase for load in project.loads[-1:]):
        if phase.start_us + clock.DAY < now_us < phase.stop_us:
            text = (
                f"The test load {phase.name} has stood since {clock.minute(phase.start_us, project.zone)}, and the "
                "readings since then are in no phase. Enter its end on the page Load tests."
            )
            yield Doubt("open load", text)


def _to_compare(
    sensors: Sensors, zeros: Zeros, values: PhaseValues, names: list[str]
) -> tuple[Floats, list[Floats], Floats, int]:
    """The newest levels, the earlier ones, the phase's change since the baseline, and the time to count from."""
    phase = values.phase
    newest = _levels(_newest(sensors, names), values, last=3)
    since_us = _since_us(sensors, phase, max(sensors.recent[name].newest_us for name in names))
    earlier = [np.array([values.levels[name].microstrain for name in names])]
    if phase.end_us is None and phase is not sensors.project.phases[0]:
        earlier.append(_levels(_read(sensors, names, *_opening(phase, since_us)), values))
    zero = [zero.value[0] if (zero := zeros.best(name, values.levels[name].run)) else np.nan for name in names]
    return newest, earlier, earlier[0] - np.array(zero), since_us


def of_gauges(sensors: Sensors, zeros: Zeros, values: PhaseValues) -> Iterator[Doubt]:
    """Whether the newest strains differ from those of the latest phase, or from those at its start."""
    phase, band = values.phase, zeros.band.name if zeros.band else ""
    names = [g.channel for g in zeros.gauges if g.channel in values.levels and not sensors.recent[g.channel].trouble]
    if not names:
        return
    newest, earlier, since_baseline, since_us = _to_compare(sensors, zeros, values, names)
    least = STRAIN_SIGMAS * sensors.project.settings.accuracy.strain_microstrain
    least = max(least, _CREEP_SHARE * upper_quartile(since_baseline))
    for before in earlier:
        if (change := load_change(newest - before)) > least:
            newest_us = max(sensors.recent[name].newest_us for name in names)
            then = _levels(_read(sensors, names, newest_us - GRACE_US - clock.HOUR, newest_us - GRACE_US), values)
            tell_us = AT_ONCE if load_change(then - before) > least else newest_us + GRACE_US
            text = f"The strains{f' of {band}' if band else ''} have changed {_since(phase, since_us)}"
            text += f", by {change:.0f} µε or more at a quarter of the gauges. {_ENTER}"
            yield Doubt(f"lag {band}", text, band, tell_us)
            return


def of_instruments(sensors: Sensors, zeros: Zeros, values: PhaseValues) -> Iterator[Doubt]:
    """Whether a quarter of the instruments, and at least two, now read otherwise than in the latest phase."""
    phase, accuracy = values.phase, sensors.project.settings.accuracy
    reading = [i for i in zeros.instruments if i.channel in values.levels and not sensors.recent[i.channel].trouble]
    if not reading:
        return
    names, band = [one.channel for one in reading], reading[0].band
    newest, earlier, since_baseline, since_us = _to_compare(sensors, zeros, values, names)
    noise = STRAIN_SIGMAS * np.array([getattr(accuracy, one.kind.quantity) for one in reading])
    least = np.fmax(noise, _CREEP_SHARE * np.abs(since_baseline))
    for before in earlier:
        if upper_quartile(times := (newest - before) / least) > 1:
            newest_us = max(sensors.recent[name].newest_us for name in names)
            then = _levels(_read(sensors, names, newest_us - GRACE_US - clock.HOUR, newest_us - GRACE_US), values)
            tell_us = AT_ONCE if upper_quartile((then - before) / least) > 1 else newest_us + GRACE_US
            changed = listed([name for name, size in zip(names, times, strict=True) if abs(size) > 1])
            text = f"The readings of {changed} on {band} have changed {_since(phase, since_us)}. {_ENTER}"
            yield Doubt(f"lag {band}", text, band, tell_us)
            return


def _since_us(sensors: Sensors, phase: Phase, newest_us: int) -> int:
    """From when a change counts. In a long phase a slow one is a trend, which its periods follow."""
    if phase.end_us is None and phase.name in stored_anchors(sensors.db):
        return max(phase.start_us, newest_us - _SUDDEN_DAYS * clock.DAY)
    return phase.start_us


def _since(phase: Phase, since_us: int) -> str:
    return f"within {_SUDDEN_DAYS} days" if since_us > phase.start_us else f"since {phase.name} began"


def _opening(phase: Phase, since_us: int) -> tuple[int, int]:
    """The window whose first readings stand for that time."""
    return since_us, clock.LATEST if since_us > phase.start_us else since_us + _OPENING_US


def _newest(sensors: Sensors, names: Sequence[str]) -> dict[str, Strain]:
    """Each sensor's last usable readings, apart from those of a load test."""
    found = {name: sensors.recent[name].strain for name in names}
    for name, strain in found.items():
        if not outside(strain.time_us, sensors.project.loaded_spans).all():
            record, stop = sensors.logged[name], sensors.recent[name].newest_us + 1
            readings = record.series.raw_except(sensors.project.loaded_spans, clock.EARLIEST, stop, -_MOST_RECENT)
            found[name] = record.strain(*readings).usable()
    return found


def _read(sensors: Sensors, names: Sequence[str], start: int, stop: int) -> dict[str, Strain]:
    records, loaded = {name: sensors.logged[name] for name in names}, sensors.project.loaded_spans
    return {name: r.strain(*r.series.raw_except(loaded, start, stop, 24)).usable() for name, r in records.items()}


def _levels(strains: Mapping[str, Strain], values: PhaseValues, last: int = 0) -> Floats:
    """Each gauge's median, of all its readings or of the `last` few. NaN if none shares the phase's zero."""
    own = [strain.microstrain[strain.run == values.levels[name].run][-last:] for name, strain in strains.items()]
    return np.array([quality.median(one) if len(one) else np.nan for one in own])


def of_targets(sensors: Sensors, zeros: Zeros, values: PhaseValues) -> Iterator[Doubt]:
    """Whether the newest survey differs from the first of the latest phase."""
    phase, stop = values.phase, sensors.survey_horizon_us
    rounds = sensors.surveys.rounds_from_before(stop, stop, [target.point for target in zeros.targets])
    rounds = [survey for survey in sensors.surveys.unloaded(rounds) if zeros_seen(zeros, survey)]
    if not zeros.band or not rounds or rounds[-1].time_us < phase.start_us:
        return
    newest, band = rounds[-1], zeros.band.name
    first_us = min(
        (values.positions[t.point].first_us for t in zeros.targets if t.point in values.positions), default=None
    )
    dated = f"The survey of {clock.minute(newest.time_us, sensors.project.zone)}"
    if first_us is None:
        if not zeros.logged:
            yield Doubt(f"lag {band}", f"{dated} lies in no phase. {_ENTER}", band, newest.time_us + GRACE_US)
        return
    since_us = _since_us(sensors, phase, newest.time_us)
    if phase.end_us is None and phase.name in stored_anchors(sensors.db):  # `first_us` is then that of the last period
        first_us = min(first_us, surveys.first_time_from(sensors.db, since_us) or first_us)
    moved_mm = [
        1000 * math.hypot(*np.nan_to_num(newest.grid_m[name] - first.grid_m[name]))
        for first in sensors.surveys.unloaded(sensors.surveys.rounds(first_us, first_us + 2 * clock.HOUR))[:1]
        for name in (zero.sensor for zero in zeros_seen(zeros, newest))
        if name in first.grid_m and first.run[name] == newest.run[name]
    ]
    change = moved_by(moved_mm)
    if change > SURVEY_SIGMAS * sensors.project.settings.accuracy.survey_mm:
        text = f"{dated} shows that {band} has moved {_since(phase, since_us)}, by {change:.0f} mm or more. {_ENTER}"
        waited = newest.time_us - phase.stop_us > 2 * GRACE_US
        yield Doubt(f"lag {band}", text, band, AT_ONCE if waited else newest.time_us + GRACE_US)
