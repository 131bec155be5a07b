"""Surveyed targets that do not lie where their band is, and the slip that would put them there."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.zeros import OFF_THE_ARCH_M
from monitor.arrays import Bools, Floats
from monitor.project.bands import Band
from monitor.project.registers import Target
from monitor.sensors.targets import Round
from monitor.setup import distances
from monitor.setup.findings import Finding

US_FOOT_M = 1200 / 3937
SAME_PLACE_M = 0.3  # how near its `s_m` a target is usually found
_MOST_MOVEMENT = 0.05  # of the rise: what erection and the fill may add to a target's height
_LENGTH_UNITS = [("millimetres", 1e-3), ("centimetres", 1e-2), ("feet", distances.FOOT_M), ("feet", US_FOOT_M)]
_WITHDRAW = "Then withdraw what was imported, and import it again."


@dataclass(frozen=True)
class _Slip:
    file: str
    words: str  # the cause and the remedy


def misplaced_targets(
    band: Band, targets: Sequence[Target], values: Sequence[PhaseValues], recent: Sequence[Round]
) -> list[Finding]:
    """Each `recent` survey is looked at by itself, since a phase's positions may mix a wrong one with sound ones."""
    phases_of: dict[_Slip, dict[str, None]] = {}
    for phase, places in _surveys_by_phase(values, recent):
        seen = [t for t in targets if t.point in places and np.isfinite(places[t.point][:2]).all()]
        grid_m = np.array([places[target.point] for target in seen])
        slip = _slip_of_survey(band, grid_m) if len(seen) >= 2 else None
        if seen and not slip and phase == values[0].phase.name and np.isfinite(grid_m).all():
            slip = _slip_of_distances(band, seen, grid_m)
        if not seen:
            slip = _slip_of_levelling(band, targets, places)
        if slip:
            phases_of.setdefault(slip, {})[phase] = None
    found = []
    for slip, names in phases_of.items():
        phases = list(names)
        sentence = f"The targets of {band.name} do not lie where they should in a survey of {phases[0]}. {slip.words}"
        spoilt = () if phases[0] == values[0].phase.name else tuple(phases)  # every phase is compared with the baseline
        found.append(Finding(band.name, slip.file, sentence, "surveys", tuple(t.point for t in targets), spoilt))
    return found


def _surveys_by_phase(
    values: Sequence[PhaseValues], recent: Sequence[Round]
) -> Iterator[tuple[str, dict[str, Floats]]]:
    """Each phase's recent surveys, with those up to the start of the next, or else its average positions."""
    starts = [phase.phase.start_us for phase in values]
    for number, phase in enumerate(values, 1):
        own = [survey.grid_m for survey in recent if bisect_right(starts, survey.time_us) == number]
        for places in own or [{name: np.array(position.grid_m) for name, position in phase.positions.items()}]:
            yield phase.phase.name, places


def _on_band(band: Band, grid_m: Floats, *, feet_swapped: bool = False) -> Bools:
    """A point with no height, which is also how a height in millimetres is read, is judged in plan alone."""
    geometry = band.arch.geometry
    x, y, aside = band.in_plane(grid_m).T
    beside = (np.abs(x - geometry.chord_m / 2) - geometry.span_m / 2).clip(0)
    offset = np.where(np.isnan(y), beside, geometry.locate(geometry.chord_m - x if feet_swapped else x, y)[1])
    return np.asarray((np.abs(offset) <= OFF_THE_ARCH_M) & (np.abs(aside) <= geometry.span_m / 2))


def _slip_of_survey(band: Band, grid_m: Floats) -> _Slip | None:
    """Why most targets lie off the band, if they do."""
    if _on_band(band, grid_m).mean() >= 0.5:
        return None
    for other_m, slip in _other_grids(band, grid_m):
        if _on_band(band, other_m).mean() > 0.75:
            return slip
    if _on_band(band, grid_m, feet_swapped=True).mean() > 0.75:
        return _Slip("project.toml", f"They would if {band.grid_keys} in project.toml were swapped.")
    return _Slip("project.toml", f"Check the shape, {band.grid_keys} in project.toml, and the survey's grid.")


def _slip_of_levelling(band: Band, targets: Sequence[Target], places: Mapping[str, Floats]) -> _Slip | None:
    """Why levelled heights do not follow the shape, if they do not. Their datum may be any."""
    geometry = band.arch.geometry
    rows = [(t.s_m, places[t.point][2]) for t in targets if t.point in places and t.s_m is not None]
    if len(rows) < 3:
        return None
    s_m, heights_m = np.array(rows).T

    def miss_m(s_m: Floats, heights_m: Floats) -> float:
        offsets_m = heights_m - geometry.xy(s_m)[1]
        return float(np.quantile(np.abs(offsets_m - np.median(offsets_m)), 0.75))

    if not miss_m(s_m, heights_m) > max(SAME_PLACE_M, _MOST_MOVEMENT * geometry.rise_m):
        return None
    for unit, metres in _LENGTH_UNITS:
        if miss_m(s_m, metres * heights_m) <= min(SAME_PLACE_M, np.ptp(metres * heights_m) / 4):
            return _Slip("the survey's file", f"Its heights seem to be in {unit}. Export it in metres. {_WITHDRAW}")
    for way, other_m in distances.other_readings(geometry, s_m):
        if miss_m(other_m, heights_m) <= SAME_PLACE_M:
            remedy = f"Give it along the {band.arch.terms.noun} from {band.arch.terms.origin}."
            return _Slip("targets.csv", f"Their `s_m` in targets.csv seems to be measured {way}. {remedy}")
    if miss_m(s_m, heights_m) > OFF_THE_ARCH_M:
        return _Slip("targets.csv", "Their levelled heights do not follow the shape. Check `s_m` in targets.csv.")
    return None


def _other_grids(band: Band, grid_m: Floats) -> Iterator[tuple[Floats, _Slip]]:
    for unit, metres in _LENGTH_UNITS:
        remedy = "Set length_unit for its source in project.toml." if unit == "feet" else "Export it in metres."
        slip = _Slip("the survey's file", f"The survey seems to be in {unit}. {remedy} {_WITHDRAW}")
        yield metres * grid_m, slip
        yield (
            grid_m * [1, 1, metres],
            _Slip(slip.file, f"Its heights seem to be in {unit}. Export it in metres. {_WITHDRAW}"),
        )
    words = f"Either length_unit of its source, or {band.grid_keys}, are in feet. Check them in project.toml."
    yield from ((grid_m / foot_m, _Slip("project.toml", words)) for foot_m in (distances.FOOT_M, US_FOOT_M))
    words = (
        f"Easting and northing seem to be swapped. Check `order` of its source, and {band.grid_keys}, in project.toml."
    )
    yield grid_m[:, [1, 0, 2]], _Slip("project.toml", words)


def _slip_of_distances(band: Band, targets: Sequence[Target], grid_m: Floats) -> _Slip | None:
    """Why the survey finds targets elsewhere on the band than at their `s_m`, if it does."""
    geometry, given = band.arch.geometry, [target.s_m is not None for target in targets]
    if sum(given) < 2:
        return None
    entered_m = np.array([target.s_m for target in targets if target.s_m is not None])
    found_m = geometry.locate(*band.in_plane(grid_m[given]).T[:2])[0]

    def miss_m(s_m: Floats) -> float:
        return float(np.quantile(np.abs(s_m - found_m), 0.75))

    if miss_m(entered_m) <= SAME_PLACE_M:
        return None
    way, s_m = min(distances.other_readings(geometry, entered_m), key=lambda reading: miss_m(reading[1]))
    if miss_m(s_m) < min(miss_m(entered_m) / 3, OFF_THE_ARCH_M):
        terms = band.arch.terms
        words = (
            f"Their `s_m` in targets.csv seems to be measured {way}. Give it along the {terms.noun} from {terms.origin}"
        )
        swapped = f", or see whether {band.grid_keys} in project.toml are swapped"
        return _Slip("targets.csv", f"{words}{swapped}." if way == distances.FROM_THE_RIGHT else f"{words}.")
    if np.median(np.abs(entered_m - found_m)) > OFF_THE_ARCH_M:
        return _Slip("targets.csv", "Check `s_m` in targets.csv, or leave it empty so that the survey places them.")
    return None
