"""The periods that a trace spends beyond its limits."""

from dataclasses import dataclass

import numpy as np

from monitor.alarms.checks import Check
from monitor.alarms.traces import Trace


@dataclass(frozen=True)
class Step:
    time_us: int
    level: int
    message: str  # of the worst value until the next step
    severity: float | None = None


def episodes(check: Check, trace: Trace, level: int, hysteresis_percent: float) -> list[list[Step]]:
    """Each period beyond a limit, starting from `level`. One that is over ends with a step to level 0."""
    reached, held = check.reached(trace.values), check.reached(trace.values, hysteresis_percent)
    turns, shown = [], 0
    level = 2 if level and check.warning is None else level
    for index in np.flatnonzero(np.diff(3 * reached + held, prepend=-1)):
        level = max(int(reached[index]), min(level, int(held[index])))
        if level != shown:
            turns.append((index, shown := level))
    found: list[list[Step]] = []
    for (index, level), (end, _) in zip(turns, [*turns[1:], (len(trace), 0)], strict=False):
        peak = index + int(check.severity(trace.values[index:end]).argmax()) if level else index
        words = check.words(trace.values[peak], trace.where[peak], level)
        if not found or not found[-1][-1].level:
            found.append([])
        found[-1].append(Step(int(trace.time_us[index]), level, words, float(check.severity(trace.values[peak]))))
    return found
