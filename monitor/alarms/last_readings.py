"""Limits on the very last readings, where the traces cannot judge them: not yet confirmed, or with a wrong time."""

from collections.abc import Sequence

import numpy as np

from monitor import clock
from monitor.alarms.gauge_traces import GaugeChecks
from monitor.alarms.panel import Feed, Panel
from monitor.alarms.traces import Trace, Traces
from monitor.sensors.channels import far_horizon
from monitor.store import readings

_MEDIAN_OF = 3


def unconfirmed(checks: GaugeChecks) -> Traces:
    """Each limit on every gauge's last reading, with no spike taken out."""
    if not (checks.of_all or checks.of_one):
        return
    feeds, read_us, values = checks.feeds(ranged=False), [], []
    for feed in feeds:
        recent, gauge = checks.sensors.recent[feed.name], checks.sensors.logged[feed.name].gauge
        if np.isfinite([gauge.min_reading, gauge.max_reading]).any():
            time_us, strain = feed.before(feed.series.horizon_us, clock.EARLIEST)
        else:
            time_us = recent.strain.time_us
            strain = checks.zeros.since_baseline(feed.name, recent.strain.microstrain, recent.strain.run)
        usable = len(time_us) and feed.zeroed and recent.trouble != "out of service"
        read_us.append(int(time_us[-1]) if usable else clock.EARLIEST)
        values.append(float(strain[-1]) if usable else np.nan)
    yield from checks.of_one_record(feeds, _one_record(max(read_us), values, read_us))


def misdated(checks: GaugeChecks) -> Traces:
    """Each limit on what a logger whose clock has jumped has read last, as a value now. It is zero while none has."""
    if not (checks.of_all or checks.of_one):
        return
    feeds, now = checks.feeds(ranged=True), clock.now()
    values = [_last_arrived(checks, feed) for feed in feeds]
    for check, trace in checks.of_one_record(feeds, _one_record(now, values, [now] * len(feeds))):
        if check.when == "beyond":
            yield check.on_misdated(), trace if np.isfinite(values).any() else Trace.of([(now, 0.0, "", now)])


def _last_arrived(checks: GaugeChecks, feed: Feed) -> float:
    """The strain in the last records, by their median, if their stamps put them where no trace sees them as newest."""
    series, arrival = feed.series, feed.series.arrival
    if not arrival or not feed.zeroed:
        return np.nan
    last_us, highest_us = series.true_time(arrival.record_us), series.true_time(arrival.highest_us)
    if last_us is None or highest_us is None or (highest_us <= last_us < far_horizon() and not arrival.contradicted):
        return np.nan
    raw = np.array(readings.last_arrived(checks.sensors.db, series.channels[-1].id, arrival.record_us, _MEDIAN_OF))
    # They are converted as if read at the last sound time, for the gauge's events and its temperature.
    strain = feed.convert(np.full(len(raw), checks.sensors.recent[feed.name].newest_us), raw)
    return float(np.median(strain[np.isfinite(strain)])) if np.isfinite(strain).any() else np.nan


def _one_record(time_us: int, values: Sequence[float], read_us: Sequence[int]) -> Panel:
    return Panel(np.array([time_us]), np.array([values]), np.array([read_us]), np.full((1, len(values)), np.nan))
