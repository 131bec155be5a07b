"""Temperature in the analysis: fitted corrections from phase to phase, and channels that could give one."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from monitor.analysis.levels import Level
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.record import Sensors
from monitor.sensors.thermal import Correction, Slope, pooled
from monitor.store.readings import Channel
from monitor.words import listed

ADVICE = (
    "If the gauges respond to temperature, give each a temperature_channel and microstrain_per_c = auto in gauges.csv, "
    "so that weather is not read as load."
)
_CELSIUS = re.compile(r"(°|º|deg(rees?)?)?[ _]?(c|celsius)", re.IGNORECASE)
_NAMED_SO = re.compile(r"temp|therm", re.IGNORECASE)
_NOT_THE_STEEL = re.compile(r"ptemp|panel|logger|cpu|batt|board|air|ambient", re.IGNORECASE)


def corrected(phases: Sequence[Mapping[str, Level]]) -> tuple[list[dict[str, Level]], dict[str, Correction]]:
    """Each phase's levels with the fitted correction added, and each gauge's newest correction.

    A phase is corrected by the slopes of the phases up to it, so that later data never change it.
    """
    slopes: dict[str, dict[str, list[Slope]]] = defaultdict(dict)  # by band and gauge
    reference_c: dict[str, float] = {}
    newest: dict[str, Correction] = {}
    found = []
    for levels in phases:
        fitted = {name: level.thermal for name, level in levels.items() if level.thermal}
        for name, thermal in fitted.items():
            reference_c.setdefault(name, thermal.celsius)
            slopes[thermal.band].setdefault(name, []).extend([thermal.slope] if thermal.slope else [])
        for by_gauge in slopes.values():
            newest |= {name: Correction(slope, reference_c[name]) for name, slope in pooled(by_gauge).items()}
        found.append({name: applied(level, newest.get(name)) for name, level in levels.items()})
    return found, newest


def applied(level: Level, correction: Correction | None) -> Level:
    if not level.thermal or not correction:
        return level
    slope, warming = correction.slope, level.thermal.celsius - correction.reference_c
    return level._replace(
        microstrain=level.microstrain + slope.microstrain_per_c * warming,
        thermal=level.thermal._replace(slope=slope),
        thermal_sd_microstrain=slope.sd * warming,
    )


def fitted_slopes(levels: Mapping[str, Level]) -> list[str]:
    """A sentence on the slopes that these levels were corrected with, if any were fitted."""
    slopes = [level.thermal.slope for level in levels.values() if level.thermal and level.thermal.slope]
    if not slopes:
        return []
    values, sds = zip(*slopes, strict=True)
    return [
        f"Corrected for temperature. The fitted microstrain_per_c is {min(values):.1f} to {max(values):.1f}, "
        f"each within ± {2 * max(sds):.1f}."
    ]


def unused_temperatures(sensors: Sensors, records: Sequence[GaugeRecord]) -> list[Channel]:
    """The temperature channels of these gauges' loggers, if none of the gauges is corrected for temperature."""
    if any(record.gauge.temperature_channel for record in records):
        return []
    sources = {channel.source for record in records for channel in record.series.channels}
    taken = {gauge.temperature_channel for gauge in sensors.project.gauges} | set(sensors.gauges)
    channels = [channel for name, named in sensors.channels.by_name.items() if name not in taken for channel in named]
    return [c for c in channels if c.source in sources and (_CELSIUS.fullmatch(c.unit) or _NAMED_SO.search(c.name))]


def suggestion(sensors: Sensors, records: Sequence[GaugeRecord]) -> list[str]:
    """A sentence on unused thermistors. The air and the logger's panel say little about buried steel, so get none."""
    names = [c.name for c in unused_temperatures(sensors, records) if not _NOT_THE_STEEL.search(c.name)]
    return [f"The logger has temperatures that are not used: {listed(names)}. {ADVICE}"] if names else []
