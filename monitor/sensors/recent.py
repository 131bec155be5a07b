"""Each gauge's newest readings, and whether it still gives any."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from monitor.clock import DAY, EARLIEST, HOUR
from monitor.project.instruments import Instrument
from monitor.sensors import quality
from monitor.sensors.gauges import GaugeRecord, Strain
from monitor.store.arrivals import Arrival

_READINGS = 48  # enough to tell a frozen gauge from a steady one
_LEAST_CHANGES = 6  # before its reading became constant, for a gauge to be called frozen
_MISSED_RECORDS, _LEAST_SILENCE_US = 3, 2 * HOUR  # a gauge is dead once it has missed both


@dataclass(frozen=True)
class Recent:
    strain: Strain  # its last usable readings
    source: str
    trouble: str  # "out of service", "no readings", "dead", "frozen", or empty while it reads

    @property
    def newest_us(self) -> int:
        return int(self.strain.time_us[-1]) if len(self.strain.time_us) else EARLIEST


def recent_readings(gauges: Mapping[str, GaugeRecord], arrivals: Sequence[Arrival]) -> dict[str, Recent]:
    """A gauge is dead if its file, or its band's other gauges on the same source, have gone on without it."""
    strains = {name: record.last_usable(record.series.horizon_us, _READINGS) for name, record in gauges.items()}
    sources = {name: "".join(c.source for c in record.series.channels[-1:]) for name, record in gauges.items()}
    band_us: dict[tuple[str, str], int] = {}
    for name, record in gauges.items():
        group = record.gauge.band, sources[name]
        band_us[group] = int(strains[name].time_us.max(initial=band_us.get(group, EARLIEST)))
    file_us: dict[str, int] = {}
    for arrival in (one for one in arrivals if not one.late and not one.ahead_us):
        file_us[arrival.file] = max(file_us.get(arrival.file, EARLIEST), arrival.record_us)
    found = {}
    for name, record in gauges.items():
        logged_us = band_us[record.gauge.band, sources[name]]
        if record.series.arrival and record.series.arrival.file in file_us:
            logged_us = max(logged_us, record.series.true_time(file_us[record.series.arrival.file]) or EARLIEST)
        found[name] = Recent(strains[name], sources[name], _trouble(record, strains[name], logged_us))
    return found


def _trouble(record: GaugeRecord, strain: Strain, logged_us: int) -> str:
    if not record.pieces[-1].in_service:
        return "out of service"
    if not len(strain.time_us):
        return "no readings"
    interval_us = np.median(np.diff(strain.time_us)) if len(strain.time_us) > 1 else DAY
    if logged_us - strain.time_us[-1] > max(_MISSED_RECORDS * interval_us, _LEAST_SILENCE_US):
        return "dead"
    steps = np.diff(strain.microstrain)
    steps = steps[steps != 0]
    # A coarse instrument follows a lift in steps and then rests, so only one that used to flicker can be frozen.
    changes = np.count_nonzero(np.diff(np.sign(steps))) if isinstance(record.gauge, Instrument) else len(steps)
    return "frozen" if changes >= _LEAST_CHANGES and quality.flat_lines(strain.microstrain)[-1] else ""
