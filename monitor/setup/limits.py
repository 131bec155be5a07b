"""Limits that can never be reached, and so would leave the verdict green whatever happens."""

from collections.abc import Iterator

from monitor.arch.instruments import KINDS
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.project.limits import Levels
from monitor.setup.findings import Finding
from monitor.words import amount

STRENGTH_PER_YIELD = 1.5  # about the tensile strength of a structural steel
STRONGEST_STEEL_MPA = 1500.0
MOST_MOVEMENT_SHARE = 0.25  # of the rise or the span: an arch has collapsed long before
MOST_USE = 3.0
MOST_MICROSTRAIN = 20_000.0  # ten times the strain at yield, and beyond the range of a gauge
YEAR_H = 366 * 24.0
LONGEST_SILENCE_H = {"strain": YEAR_H, "survey": 3 * YEAR_H}

Bound = tuple[float, str, str]  # the most that can be reached, the limit's unit, and why


def unreachable_limits(project: Project) -> list[Finding]:
    settings = project.settings
    found: list[Finding] = []
    bounds: dict[str, Bound] = {
        "steel_stress_mpa": (STRONGEST_STEEL_MPA, "MPa", "no steel plate is so strong. Give it in MPa"),
        "section_use": (MOST_USE, "", "the section is fully used at 1. Give a share, not a percentage"),
        "bearing_use": (MOST_USE, "", "the ground fails at 1. Give a share, not a percentage"),
        "crown_movement_percent": (100 * MOST_MOVEMENT_SHARE, "%", "a band collapses before. Give it in percent"),
        "span_change_percent": (100 * MOST_MOVEMENT_SHARE, "%", "a band collapses before. Give it in percent"),
        "strain_rate_microstrain_h": (MOST_MICROSTRAIN, "µε/h", "no gauge has such a range"),
        "suspect_sensors": (max(len(project.logged) + len(project.targets), 10), "", "there are not so many sensors"),
    }
    bounds |= {kind.quantity: (kind.most, kind.unit, "no standing structure gives so much") for kind in KINDS.values()}
    # A limit holds for every band, so it is in doubt only where no band can reach it.
    for key in ("steel_stress_mpa", "crown_movement_mm", "span_change_mm", "crown_rate_mm_day", "fill_difference_m"):
        if settings.bands:
            widest = max(_bounds_of(band)[key] for band in settings.bands)
            bounds[key] = min(widest, bounds.get(key, widest))
    for key, bound in bounds.items():
        found += _doubts(key, getattr(settings.limits, key), bound)
    gauges = {gauge.channel for gauge in project.gauges}
    kinds = {one.channel: one.kind for one in project.instruments}
    for limit in settings.limits.channels:
        if limit.channel in kinds:
            found += _doubts(f"the channel {limit.channel}", limit, bounds[kinds[limit.channel].quantity])
        if limit.channel in gauges:
            bound = (MOST_MICROSTRAIN, "µε", "no gauge has such a range. A gauge is judged in microstrain")
            found += _doubts(f"the channel {limit.channel}", limit, bound)
    for source in settings.sources:
        key = f"silent_h of the source {source.name}" if source.silent_h else "source_silent_h"
        bound = (LONGEST_SILENCE_H[source.kind], "h", "data so old say nothing of today. Give it in hours")
        found += _doubts(key, project.silence_limit(source), bound)
    if settings.alarms.remind_minutes > 60 * YEAR_H:
        sentence = "remind_minutes in project.toml is more than a year, so no reminder would come. Give it in minutes."
        found.append(Finding("", "project.toml", sentence, "limits"))
    return list(dict.fromkeys(found))


def _bounds_of(band: Band) -> dict[str, Bound]:
    geometry, yield_mpa = band.arch.geometry, max(plate.yield_strength_mpa for plate in band.profiles)
    rise, span = f"the rise is {amount(geometry.rise_m, 'm')}", f"the span is {amount(geometry.span_m, 'm')}"
    crown_mm = 1000 * MOST_MOVEMENT_SHARE * geometry.rise_m
    return {
        "steel_stress_mpa": (STRENGTH_PER_YIELD * yield_mpa, "MPa", f"the plate yields at {amount(yield_mpa, 'MPa')}"),
        "crown_movement_mm": (crown_mm, "mm", rise),
        "span_change_mm": (1000 * MOST_MOVEMENT_SHARE * geometry.span_m, "mm", span),
        "crown_rate_mm_day": (crown_mm, "mm/day", rise),
        "fill_difference_m": (geometry.rise_m, "m", f"{rise}. Give it in metres"),
    }


def _doubts(name: str, limit: Levels | None, bound: Bound) -> Iterator[Finding]:
    most, unit, why = bound
    levels = {"warning": limit.warning, "alarm": limit.alarm} if limit else {}
    beyond = [(level, value) for level, value in levels.items() if value is not None and abs(value) > most]
    for level, value in beyond[-1:]:
        size = f"{value:g} {unit}".strip()
        sentence = f"The {level} level of {name} in project.toml, {size}, cannot be reached in time: {why}."
        yield Finding("", "project.toml", sentence, "limits")
