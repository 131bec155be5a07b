"""Slips in the registers that would explain a band's readings, and the readings as they would be without each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.arch.frame import Terms
from monitor.arch.geometry import Geometry
from monitor.arch.records import Observed
from monitor.project.registers import Gauge
from monitor.setup import distances
from monitor.setup.findings import Concern


@dataclass(frozen=True)
class Explanation:
    slip: str  # completes "The readings fit if ..."
    file: str
    remedy: str
    concerns: Concern = "gauges"
    swapped: bool = False  # crest and valley
    other_face: bool = False
    scale: float = 1.0  # of every strain
    gauge_s_m: dict[str, float] | None = None
    feet_swapped: bool = False
    fills_swapped: bool = False

    def in_terms(self, terms: Terms) -> "Explanation":
        """With the words of one kind of structure filled in."""
        words = terms._asdict() | {"point": terms.grid_point}
        return replace(self, slip=self.slip.format_map(words), remedy=self.remedy.format_map(words))

    def applied(self, seen: Observed, geometry: Geometry) -> Observed:
        """The observations as they would be with the slip put right."""
        gauges, targets = seen.strains, seen.movements
        gauges = replace(gauges, at_crest=gauges.at_crest ^ self.swapped, microstrain=self.scale * gauges.microstrain)
        gauges = replace(gauges, outside=gauges.outside ^ self.other_face)
        if self.gauge_s_m:
            gauges = replace(gauges, s_m=np.array([self.gauge_s_m[name] for name in gauges.names]))
        if self.feet_swapped:
            turned = replace(targets, s_m=geometry.length_m - targets.s_m, ux_mm=-targets.ux_mm)
            targets = type(targets)(*(column[::-1] for column in vars(turned).values()))
        if self.fills_swapped:
            seen = replace(seen, fill_left_m=seen.fill_right_m, fill_right_m=seen.fill_left_m)
            left_m, right_m = seen.baseline_fill_left_m, seen.baseline_fill_right_m
            seen = replace(seen, baseline_fill_left_m=right_m, baseline_fill_right_m=left_m)
        return replace(seen, strains=gauges, movements=targets)


_SWAPPED = Explanation(
    "crest and valley are swapped",
    "gauges.csv",
    "Check `position` in gauges.csv: the crest is the part of the corrugation that reaches into the soil.",
    swapped=True,
)
_REVERSED = Explanation(
    "the gauges have the wrong sign",
    "gauges.csv",
    "Check the sign of `factor` in gauges.csv: tension must be positive.",
    scale=-1.0,
)
_FACE = Explanation(
    "the gauges are on the other face of the plate",
    "gauges.csv",
    "Check `face` in gauges.csv: it is inside unless it says outside, which is the face toward the soil.",
    other_face=True,
)
_FEET = Explanation(
    "the left {point} and the right {point} are swapped, so that the surveys are mirrored",
    "project.toml",
    "Check left_{point} and right_{point} in project.toml.",
    "surveys",
    feet_swapped=True,
)
_FILLS = Explanation(
    "the left and right fill levels are swapped",
    "phases.csv",
    "Check fill_left_m and fill_right_m in phases.csv. If they are right, then left and right are mirrored both in "
    "gauges.csv and in left_{point} and right_{point} in project.toml.",
    "structure",
    fills_swapped=True,
)
_DISTANCES = "Check `s_m` in gauges.csv: it is the distance along the {noun} from {origin}, {onward}."
_FACTORS = "Check `unit` and `factor` in gauges.csv against the logger and the calibration sheets."
_SEVERAL = [2 * 1.2**step for step in range(11)]  # 2 to 12: digits taken for microstrain, or a misplaced decimal point
_SCALES = {
    **dict.fromkeys(_SEVERAL, "several times too small"),
    **dict.fromkeys((1 / times for times in _SEVERAL), "several times too large"),
    1e3: "1000 times too small",
    1e-3: "1000 times too large",
    1e6: "a million times too small",
    1e-6: "a million times too large",
}


def explanations_for(geometry: Geometry, gauges: Sequence[Gauge]) -> Iterator[Explanation]:
    """Every slip that is tried on a band with these gauges."""
    yield from (_FEET, _FILLS)
    if not gauges:
        return
    yield from (_SWAPPED, _REVERSED, _FACE)
    both = "crest and valley are swapped and the gauges have the wrong sign"
    yield replace(_SWAPPED, slip=both, remedy=f"{_SWAPPED.remedy} {_REVERSED.remedy}", scale=-1.0)
    for scale, words in _SCALES.items():
        yield Explanation(f"the gauges' strains are {words}", "gauges.csv", _FACTORS, scale=scale)
    names = [gauge.channel for gauge in gauges]
    for way, s_m in distances.other_readings(geometry, np.array([gauge.s_m for gauge in gauges])):
        places = dict(zip(names, s_m.tolist(), strict=True))
        yield Explanation(f"the gauges' `s_m` is measured {way}", "gauges.csv", _DISTANCES, gauge_s_m=places)
