"""Dead and frozen sensors, and loads that changed within a phase: what shows before any mechanics."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from monitor.analysis import temperature
from monitor.analysis.levels import Level
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.zeros import Zeros
from monitor.arch.instruments import KINDS
from monitor.arch.records import Suspect
from monitor.clock import DAY, LATEST
from monitor.sensors.gauges import GaugeRecord, problems
from monitor.sensors.quality import FLAT_READINGS
from monitor.sensors.record import Sensors
from monitor.store import surveys
from monitor.words import listed

DEAD = "Dead"  # how the reason begins
UNUSED_SURVEY = "The survey is not used"
_DRIFT_SIGMAS = 6


@dataclass(frozen=True)
class Gaps:
    """What can be said of a band's gauges and instruments in a phase before any mechanics."""

    suspects: list[Suspect]
    notes: list[str]


@dataclass(frozen=True)
class _Family:
    """A band's gauges, or its instruments of one kind."""

    records: Sequence[GaugeRecord]
    quantity: str
    noun: str  # in the plural
    accuracy: float
    peers: str = "sensors"  # what read on while one of them was dead


def gaps_in(sensors: Sensors, zeros: Zeros, values: PhaseValues, previous: PhaseValues, baseline: PhaseValues) -> Gaps:
    gauges = [sensors.logged[gauge.channel] for gauge in zeros.gauges]
    levels = {g.channel: values.levels[g.channel] for g in zeros.gauges if g.channel in values.levels}
    suspects = [
        Suspect(name, "This reference point moved while the others stood still.") for name in values.moved_references
    ]
    notes = problems(sensors.logged[one.channel] for one in zeros.logged)
    notes += temperature.fitted_slopes(levels) + temperature.suggestion(sensors, gauges)
    notes += _not_listed(sensors, zeros, values, baseline)
    # Each kind has a resolution of its own, and may be read by hand now and then, so kinds are judged apart.
    accuracy = sensors.project.settings.accuracy
    families = [_Family(gauges, "strain", "gauges", accuracy.strain_microstrain, "gauges")]
    for kind in KINDS.values():
        records = [sensors.logged[one.channel] for one in zeros.instruments if one.kind is kind]
        families.append(_Family(records, kind.title.lower(), f"{kind.noun}s", getattr(accuracy, kind.quantity)))
    for family in families:
        found = _among(sensors, family, values, previous, baseline)
        suspects, notes = suspects + found.suspects, notes + found.notes
    return Gaps(suspects, [sensors.project.worded(note) for note in notes])


def _not_listed(sensors: Sensors, zeros: Zeros, values: PhaseValues, baseline: PhaseValues) -> Iterator[str]:
    """Data that have come, but that the registers do not connect with this band."""
    project, points = sensors.project, [target.point for target in zeros.targets]
    if not project.logged and any(channel.last_us for found in sensors.channels.by_name.values() for channel in found):
        yield "The logger's readings are not used, because gauges.csv lists no gauge."
    if not any(point in values.positions or point in baseline.positions for point in points):
        start_us, stop_us = project.window(values.phase)
        if (surveys.first_time_from(sensors.db, start_us) or LATEST) < stop_us:
            cause = f"it has none of the targets {listed(points, 3)}" if points else "targets.csv lists no target here"
            yield f"{UNUSED_SURVEY} for this band, because {cause}."


def _among(
    sensors: Sensors, family: _Family, values: PhaseValues, previous: PhaseValues, baseline: PhaseValues
) -> Gaps:
    """Which sensors of one family are dead or frozen, and whether the load changed within the phase."""
    phase, records, suspects, notes = values.phase, family.records, list[Suspect](), list[str]()
    levels = {r.gauge.channel: values.levels[r.gauge.channel] for r in records if r.gauge.channel in values.levels}
    if records and not levels:
        notes.append(f"No {family.quantity} readings in this phase.")
    # A gauge is judged against every gauge on its logger, so that a whole band can be found dead.
    sources = {channel.source for record in records for channel in record.series.channels}
    peers = [
        level.last_us
        for name, level in values.levels.items()
        if any(channel.source in sources for channel in sensors.logged[name].series.channels)
    ]
    if not peers:
        return Gaps(suspects, notes)
    stop_us, out_of_service, waiting = max(peers), [], []
    for record in records:
        name = record.gauge.channel
        if name in levels or record.problem:
            continue
        if not record.in_service(np.array([phase.start_us, stop_us])).all():
            out_of_service.append(name)
        elif stop_us < record.series.start_us < record.series.stop_us:
            waiting.append(name)
        else:
            suspects.append(
                Suspect(name, f"{DEAD}: it gave no usable reading in this phase while other {family.peers} did.")
            )
    reason = f"{DEAD}: it stopped giving usable readings more than a day before the other {family.peers}' newest."
    stopped = [name for name, level in levels.items() if stop_us - level.last_us > DAY]
    suspects += [Suspect(name, reason) for name in stopped if sensors.logged[name].pieces[-1].in_service]
    levels = {name: level for name, level in levels.items() if name not in stopped}
    reason = "Frozen: its reading has stopped changing."
    suspects += [Suspect(name, reason) for name in _frozen(levels, previous, baseline)]
    if out_of_service:
        notes.append(f"Out of service: {listed(out_of_service)}.")
    if waiting:
        notes.append(f"Not reading yet: {listed(waiting)}.")
    drifting = [
        name for name, level in levels.items() if abs(level.drift_microstrain) > _DRIFT_SIGMAS * family.accuracy
    ]
    if len(drifting) >= max(2, len(levels) / 4):
        notes.append(
            f"{family.quantity.capitalize()} changed during this phase at {len(drifting)} {family.noun}, so its "
            "average may mix two loads. Check the phase's start and end."
        )
    return Gaps(suspects, notes)


def _frozen(levels: Mapping[str, Level], previous: PhaseValues, baseline: PhaseValues) -> list[str]:
    """The gauges whose reading is constant where that is odd: the others flicker, or this one used to."""
    flat = [name for name, level in levels.items() if level.changing == 0 and level.samples >= FLAT_READINGS // 2]
    others = [level.changing for name, level in levels.items() if name not in flat]
    if others and np.median(others) > 0.5:
        return flat
    earlier = [(name, then.levels[name]) for name in flat for then in (previous, baseline) if name in then.levels]
    lively = {name for name, level in earlier if level.changing > 0.5 and level.samples >= FLAT_READINGS // 2}
    return [name for name in flat if name in lively and levels[name].samples >= FLAT_READINGS]
