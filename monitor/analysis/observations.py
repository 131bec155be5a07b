"""What one band measured in one phase, as changes since the baseline, and what it lacks."""

from collections.abc import Sequence

import numpy as np

from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.zeros import NEEDS_S_M, Zeros
from monitor.arch.records import Indications, Observed, Strains, Suspect
from monitor.project.registers import spots_of
from monitor.words import listed

NOT_SURVEYED = "No survey in this phase."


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
    spots = spots_of([gauge for gauge, _, _ in gauges])
    strains = Strains(
        tuple(gauge.channel for gauge, _, _ in gauges),
        np.array([gauge.s_m for gauge, _, _ in gauges]),
        spots.at_crest,
        np.array([change for _, change, _ in gauges]),
        np.array([sd for _, _, sd in gauges]),
        spots.outside,
        spots.rib_mm,
    )
    others = [
        (one, level, zero_of(one.channel, level.run))
        for one in zeros.instruments
        if (level := values.levels.get(one.channel)) and one.channel not in unused
    ]
    instruments = Indications(
        tuple(one.channel for one, _, _ in others),
        tuple(one.kind_name for one, _, _ in others),
        np.array([one.s_m for one, _, _ in others]),
        np.array([one.to_s_m for one, _, _ in others]),
        np.array([level.microstrain - zero.value[0] if zero else np.nan for _, level, zero in others]),
        np.array([zero.sd if zero else 0.0 for _, _, zero in others]),
    )
    seen = {t.point: values.positions[t.point] for t in zeros.targets if t.point in values.positions}
    starts = [zero for name, position in seen.items() if (zero := zero_of(name, position.run))]
    movements = zeros.movements({name: position.grid_m for name, position in seen.items()}, starts)
    phase, first = values.phase, baseline.phase
    thermal_sd = {name: sd for name in strains.names if (sd := values.levels[name].thermal_sd_microstrain)}
    return Observed(
        phase.fill_left_m,
        phase.fill_right_m,
        strains,
        movements,
        first.fill_left_m,
        first.fill_right_m,
        thermal_sd,
        instruments,
    )


def lacking(zeros: Zeros, values: PhaseValues, used: Observed) -> list[str]:
    """Sentences on the surveys that a phase lacks, and on the sensors whose zero is not a measured one."""
    unseen = [target.point for target in zeros.targets if target.point not in values.positions]
    notes = list(values.survey_notes) if zeros.targets else []
    if unseen:
        notes.append(NOT_SURVEYED if len(unseen) == len(zeros.targets) else f"Not surveyed: {listed(unseen)}.")
    if zeros.misplaced:
        name, reason = next(iter(zeros.misplaced.items()))
        check = " Check the band's place on the grid, the order of the coordinates and their unit."
        remedy = "" if reason == NEEDS_S_M else check
        notes.append(f"Not placed on the band: {listed(list(zeros.misplaced))} ({name}: {reason}).{remedy}")
    runs = {g.channel: values.levels[g.channel].run for g in zeros.logged if g.channel in values.levels}
    runs |= {t.point: values.positions[t.point].run for t in zeros.targets if t.point in values.positions}
    kinds: dict[str, list[str]] = {}
    for name, run in runs.items():
        zero, in_use = zeros.exact(name, run), name in used.sensors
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
