"""A check is one quantity under one limit. Its trace is that quantity through time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monitor.arrays import Bools, Floats, Ints
from monitor.project.limits import ChannelLimit, Levels, Limits

LEVELS = ("ok", "warning", "alarm")
SUSPECT = "left-out sensors"  # the subject of a check on the readings that the estimate does not trust
QUANTITIES = {  # a key of [limits]: its title and unit
    "crown_movement_mm": ("Crown movement", "mm"),
    "span_change_mm": ("Span change", "mm"),
    "steel_stress_mpa": ("Steel stress", "MPa"),
    "section_use": ("Section use", ""),
    "fill_difference_m": ("Fill difference", "m"),
    "bearing_use": ("Bearing use", ""),
    "strain_rate_microstrain_h": ("Strain rate", "µε/h"),
    "crown_rate_mm_day": ("Crown rate", "mm/day"),
    "source_silent_h": ("Source silent", "h"),
    "suspect_sensors": ("Suspect sensors", ""),
}
TITLES = {name: title for name, (title, _) in QUANTITIES.items()} | {
    "channel": "Channel",
    "model_difference": "Measured less predicted",
    "model_misfit": "The model does not fit",
    "phase_overruled": "phases.csv replaced a form's entry",
    "conflict": "A file contradicts stored values",
    "import_failed": "Import failed",
    "project_files": "Project files are broken",
    "report_failed": "Scheduled report failed",
}
Key = tuple[str, str, str]


def title_of(name: str, band: str, subject: str) -> str:
    return ", ".join(part for part in (TITLES.get(name, name), band, subject) if part)


def amount(value: float, unit: str) -> str:
    digits = f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{digits} {unit}".strip()


@dataclass(frozen=True)
class Check:
    name: str
    band: str = ""
    subject: str = ""
    unit: str = ""
    warning: float | None = None
    alarm: float | None = None
    when: str = "beyond"  # or "above" or "below"

    @classmethod
    def under(cls, limit: Levels | None, name: str, band: str = "", subject: str = "", unit: str = "") -> "Check":
        when = limit.when if isinstance(limit, ChannelLimit) else "beyond"
        return cls(name, band, subject, unit, limit.warning if limit else None, limit.alarm if limit else None, when)

    @classmethod
    def of(cls, limits: Limits, name: str, band: str = "", subject: str = "") -> "Check":
        return cls.under(getattr(limits, name), name, band, subject, QUANTITIES[name][1])

    @property
    def key(self) -> Key:
        return self.name, self.band, self.subject

    @property
    def title(self) -> str:
        return title_of(*self.key)

    @property
    def limited(self) -> bool:
        return self.warning is not None or self.alarm is not None

    def on_suspects(self) -> "Check":
        return replace(self, subject=SUSPECT)

    def severity(self, values: Floats | float) -> Floats:
        """The values turned so that more is worse."""
        return np.asarray(np.abs(values) if self.when == "beyond" else -values if self.when == "below" else values)

    def reached(self, values: Floats | float, slack_percent: float = 0) -> Ints:
        """The index in LEVELS that each value reaches, with the limits eased by `slack_percent`."""
        level = np.zeros(np.shape(values), np.int64)
        for index, limit in ((1, self.warning), (2, self.alarm)):
            if limit is not None:
                bar = self.severity(limit) - abs(limit) * (slack_percent / 100 + 1e-9)
                level = np.where(self.severity(values) >= bar, index, level)
        return level

    def words(self, value: float, where: str, level: int) -> str:
        text = f"{self.title}: {amount(value, self.unit)}" + f" ({where})" * bool(where)
        limit = (None, self.warning, self.alarm)[level]
        return text + ("" if limit is None else f"; the {LEVELS[level]} level is {amount(limit, self.unit)}")


@dataclass(frozen=True)
class Trace:
    """Each value holds until the next."""

    time_us: Ints
    values: Floats
    where: NDArray[np.object_]  # the sensor or phase behind each value
    newest_us: Ints  # of the data behind each value

    @classmethod
    def of(cls, points: Sequence[tuple[int, float, str, int]]) -> "Trace":
        kinds: tuple[Any, ...] = np.int64, float, object, np.int64
        trace = cls(*(np.array([point[index] for point in points], kind) for index, kind in enumerate(kinds)))
        return trace[np.isfinite(trace.values)]

    @classmethod
    def joined(cls, parts: Sequence["Trace"]) -> "Trace":
        columns = zip(*(vars(part).values() for part in [cls.of([]), *parts]), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    def __len__(self) -> int:
        return len(self.time_us)

    def __getitem__(self, index: Any) -> "Trace":
        return Trace(*(column[index] for column in vars(self).values()))

    def since(self, start_us: int) -> "Trace":
        """From the value in force at `start_us`."""
        return self[max(int(np.searchsorted(self.time_us, start_us, "right")) - 1, 0) :]


def worse_of(check: Check, phases: Trace, live: Trace) -> Trace:
    """At each instant the worse of the last phase's result and the last reading, unless that reading is older."""
    return _either(
        phases,
        live,
        lambda result, reading: (
            (reading.time_us >= result.time_us) & (check.severity(reading.values) > check.severity(result.values))
        ),
    )


def larger_of(first: Trace, second: Trace) -> Trace:
    return _either(first, second, lambda one, other: np.abs(other.values) > np.abs(one.values))


def _either(first: Trace, second: Trace, second_wins: Callable[[Trace, Trace], Bools]) -> Trace:
    if not len(first) or not len(second):
        return first if len(first) else second
    time_us = np.union1d(first.time_us, second.time_us)
    in_first, in_second = (np.searchsorted(trace.time_us, time_us, "right") - 1 for trace in (first, second))
    one, other = first[in_first], second[in_second]
    wins = (in_first < 0) | ((in_second >= 0) & second_wins(one, other))
    newest = np.maximum(np.where(in_first < 0, 0, one.newest_us), np.where(in_second < 0, 0, other.newest_us))
    return Trace(time_us, np.where(wins, other.values, one.values), np.where(wins, other.where, one.where), newest)


@dataclass(frozen=True)
class Step:
    time_us: int
    level: int
    message: str  # of the worst value until the next step
    severity: float | None = None


def episodes(check: Check, trace: Trace, level: int, hysteresis_percent: float) -> list[list[Step]]:
    """Each spell beyond a limit, starting from `level`. One that is over ends with a step to level 0."""
    reached, held = check.reached(trace.values), check.reached(trace.values, hysteresis_percent)
    turns, shown = [], 0
    level = 2 if level and check.warning is None else level
    for index in np.flatnonzero(np.diff(3 * reached + held, prepend=-1)):
        level = max(int(reached[index]), min(level, int(held[index])))
        if level != shown:
            turns.append((index, shown := level))
    found: list[list[Step]] = []
    for (index, level), (end, _) in zip(turns, [*turns[1:], (len(trace), 0)], strict=False):
        peak = index + int(check.severity(trace.values[index:end]).argmax()) * bool(level)
        words = check.words(trace.values[peak], trace.where[peak], level)
        if not found or not found[-1][-1].level:
            found.append([])
        found[-1].append(Step(int(trace.time_us[index]), level, words, float(check.severity(trace.values[peak]))))
    return found
