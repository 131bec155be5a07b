"""What a period takes from earlier periods: the last reading of a kind of sensor that it lacks, and late zeros."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.zeros import Zeros

GAUGES, TARGETS = "gauge", "target"  # the other families are the kinds of instrument
Link = tuple[int, str]  # a period's start, and the fingerprint of its values


@dataclass(frozen=True)
class Links:
    """As they stand once a period has been read."""

    latest: Mapping[str, Link] = field(default_factory=dict)  # by family of sensors, the last period that has it
    zeroed: Mapping[str, Link] = field(default_factory=dict)  # by sensor and run, the period that gave it its zero

    @classmethod
    def read(cls, stored: Mapping[str, Any]) -> "Links":
        return cls(*({name: tuple(link) for name, link in stored[part].items()} for part in ("latest", "zeroed")))

    def after(self, link: Link, values: PhaseValues, zeros: Zeros, *, unloaded: bool) -> "Links":
        """`zeros` are those of the anchor. If the band is `unloaded`, a sensor needs no others to be given a zero."""
        runs = {one.channel: values.levels[one.channel].run for one in zeros.logged if one.channel in values.levels}
        runs |= {name: position.run for name, position in values.positions.items()}
        keys = {name: f"{name} {run}" for name, run in runs.items() if not zeros.exact(name, run)}
        new = [key for key in keys.values() if key not in self.zeroed]
        zeroed = {**self.zeroed, **dict.fromkeys(new, link)} if unloaded or len(new) < len(runs) else self.zeroed
        families = {family for name, family in families_of(zeros).items() if name in runs}
        return replace(self, latest={**self.latest, **dict.fromkeys(sorted(families), link)}, zeroed=zeroed)

    def borrowed(self, start_us: int) -> dict[str, int]:
        """By family that the period lacks, the start of the last one that had it."""
        return {family: start for family, (start, _) in self.latest.items() if start < start_us}

    def last_zeroing(self, start_us: int) -> int | None:
        """The start of the last period before this one in which a sensor was given a zero."""
        return max((start for start, _ in self.zeroed.values() if start < start_us), default=None)


def families_of(zeros: Zeros) -> dict[str, str]:
    """By sensor."""
    logged = {gauge.channel: GAUGES for gauge in zeros.gauges} | {i.channel: i.kind.noun for i in zeros.instruments}
    return logged | {target.point: TARGETS for target in zeros.targets}
