"""What one band measured in one phase, as changes since the baseline, and what it lacks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from monitor.analysis.phase_values import Level, PhaseValues
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Observed, Strains, Suspect
from monitor.clock import DAY
from monitor.sensors.gauges import problems
from monitor.sensors.quality import FLAT_READINGS
from monitor.sensors.record import Sensors
from monitor.words import listed

_DRIFT_SIGMAS = 6


@dataclass(frozen=True)
class Gaps:
    """What can be said of a band's gauges in a phase before any mechanics."""

    suspects: list[Suspect]
    notes: list[str]


def gaps(sensors: Sensors, zeros: Zeros, values: PhaseValues, previous: PhaseValues, baseline: PhaseValues) -> Gaps:
    phase, records = values.phase, [sensors.gauges[gauge.channel] for gauge in zeros.gauges]
    levels = {r.gauge.channel: values.levels[r.gauge.channel] for r in records if r.gauge.channel in values.levels}
    suspects = [
        Suspect(name, "This reference point moved while the others stood still.") for name in values.moved_references
    ]
    notes = problems(records)
    notes += ["No strain readings in this phase."] * bool(records and not levels)
    # A gauge is judged against every gauge on its logger, so that a whole band can be found dead.
    sources = {channel.source for record in records for channel in record.series.channels}
    peers = [
        level.last_us
        for name, level in values.levels.items()
        if any(channel.source in sources for channel in sensors.gauges[name].series.channels)
    ]
    if not peers:
        return Gaps(suspects, notes)
    stop_us, resting, waiting = max(peers), [], []
    for record in records:
        name = record.gauge.channel
        if name in levels or record.problem:
            continue
        if not record.in_service(np.array([phase.start_us, stop_us])).all():
            resting.append(name)
        elif stop_us < record.series.start_us < record.series.stop_us:
            waiting.append(name)
        else:
            suspects.append(Suspect(name, "Dead: it gave no usable reading in this phase while other gauges did."))
    reason = "Dead: it stopped giving usable readings more than a day before the other gauges' newest."
    stopped = [name for name, level in levels.items() if stop_us - level.last_us > DAY]
    suspects += [Suspect(name, reason) for name in stopped if sensors.gauges[name].pieces[-1].in_service]
    levels = {name: level for name, level in levels.items() if name not in stopped}
    reason = "Frozen: its reading has stopped changing."
    suspects += [Suspect(name, reason) for name in _frozen(levels, previous, baseline)]
    notes += [f"Out of service: {listed(resting)}."] * bool(resting)
    notes += [f"Not reading yet: {listed(waiting)}."] * bool(waiting)
    tolerance = _DRIFT_SIGMAS * sensors.project.settings.accuracy.strain_microstrain
    drifting = [name for name, level in levels.items() if abs(level.drift_microstrain) > tolerance]
    if len(drifting) >= max(2, len(levels) / 4):
        notes.append(
            f"Strain changed during this phase at {len(drifting)} gauges, so its average may mix two loads. "
            "Check the phase's start and end."
        )
    return Gaps(suspects, notes)


def _frozen(levels: Mapping[str, Level], previous: PhaseValues, baseline: PhaseValues) -> list[str]:
    """A constant reading is a fault only where it is odd: the other gauges flicker, or this one used to."""
    flat = [name for name, level in levels.items() if level.changing == 0 and level.samples >= FLAT_READINGS // 2]
    others = [level.changing for name, level in levels.items() if name not in flat]
    if others and np.median(others) > 0.5:
        return flat
    earlier = [(name, then.levels[name]) for name in flat for then in (previous, baseline) if name in then.levels]
    lively = {name for name, level in earlier if level.changing > 0.5 and level.samples >= FLAT_READINGS // 2}
    return [name for name in flat if name in lively and levels[name].samples >= FLAT_READINGS]


def observed(
    zeros: Zeros, values: PhaseValues, baseline: PhaseValues, left_out: Sequence[Suspect], *, bridged: bool = False
) -> Observed:
    """Sensors without a zero are left out, unless `bridged` lets an earlier run's zero stand in."""
    zero_of, unused = zeros.best if bridged else zeros.exact, {suspect.sensor for suspect in left_out}
    gauges = [
        (gauge, level.microstrain - zero.value[0], zero.sd)
        for gauge in zeros.gauges
        if (level := values.levels.get(gauge.channel)) and gauge.channel not in unused
        if (zero := zero_of(gauge.channel, level.run))
    ]
    strains = Strains(
        tuple(gauge.channel for gauge, _, _ in gauges),
        np.array([gauge.s_m for gauge, _, _ in gauges]),
        np.array([gauge.at_crest for gauge, _, _ in gauges], bool),
        np.array([change for _, change, _ in gauges]),
        np.array([sd for _, _, sd in gauges]),
    )
    seen = {t.point: values.positions[t.point] for t in zeros.targets if t.point in values.positions}
    starts = [zero for name, position in seen.items() if (zero := zero_of(name, position.run))]
    movements = zeros.movements({name: position.grid_m for name, position in seen.items()}, starts)
    phase, first = values.phase, baseline.phase
    return Observed(phase.fill_left_m, phase.fill_right_m, strains, movements, first.fill_left_m, first.fill_right_m)


def lacking(zeros: Zeros, values: PhaseValues, used: Observed) -> list[str]:
    """Sentences on the surveys that a phase lacks, and on the sensors whose zero is not a measured one."""
    unseen = [target.point for target in zeros.targets if target.point not in values.positions]
    notes = list(values.survey_notes) if zeros.targets else []
    if unseen:
        notes.append(
            "No survey in this phase." if len(unseen) == len(zeros.targets) else f"Not surveyed: {listed(unseen)}."
        )
    if zeros.misplaced:
        name, reason = next(iter(zeros.misplaced.items()))
        notes.append(
            f"Not placed on the band: {listed(list(zeros.misplaced))} ({name}: {reason}). "
            "Check the feet, the order of the coordinates and their unit."
        )
    runs = {g.channel: values.levels[g.channel].run for g in zeros.gauges if g.channel in values.levels}
    runs |= {t.point: values.positions[t.point].run for t in zeros.targets if t.point in values.positions}
    kinds: dict[str, list[str]] = {}
    for name, run in runs.items():
        zero, in_use = zeros.exact(name, run), name in used.strains.names + used.movements.names
        if zero and zero.phase:
            words = "Zero estimated from the other sensors, after a late start or a break"
            kinds.setdefault(words if in_use else "Used from the next phase on, with an estimated zero", []).append(
                name
            )
        elif not zero and in_use:
            kinds.setdefault("Taken as unchanged during a break in the record", []).append(name)
        elif not zero and name not in zeros.misplaced:
            kinds.setdefault("No value at the baseline to compare with", []).append(name)
    return notes + [f"{words}: {listed(names)}." for words, names in kinds.items()]
