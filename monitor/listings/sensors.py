"""Each sensor's health, its series at a size fit to plot, and surveyed movements."""

import numpy as np
import pandas as pd

from monitor import clock
from monitor.analysis.results import outcomes
from monitor.clock import DAWN, DAY, DOOM, HOUR
from monitor.listings.readings import Interpreter
from monitor.listings.table import table, zoned
from monitor.sensors import quality
from monitor.sensors.channels import Series
from monitor.sensors.record import Sensors
from monitor.site import Site
from monitor.store import readings, summarise, surveys
from monitor.store.readings import Summary

_MOST_RAW = 20_000  # readings that are fetched and condensed when hours would be too coarse


def series(
    site: Site, name: str, source: str = "", start: int = DAWN, stop: int = DOOM, most: int = 1500
) -> pd.DataFrame:
    """About `most` rows at most. One with a `count` above 1 is a period's median, with its lowest and highest."""
    with site.database.reading() as db:
        sensors = Sensors(db, site.project)
        return _series(sensors, Interpreter(sensors), name, source, start, stop, most)


def gauge_series(site: Site, names: list[str], start: int = DAWN, stop: int = DOOM, most: int = 400) -> pd.DataFrame:
    """`series` for several registered gauges, one after the other, with a `channel` column."""
    with site.database.reading() as db:
        sensors = Sensors(db, site.project)
        interpreter, sources = Interpreter(sensors), {g.channel: g.source for g in site.project.gauges}
        parts = [
            _series(sensors, interpreter, n, sources.get(n, ""), start, stop, most).assign(channel=n)
            for n in names or [""]
        ]
    return pd.concat(parts, ignore_index=True)


def _series(
    sensors: Sensors, interpreter: Interpreter, name: str, source: str, start: int, stop: int, most: int
) -> pd.DataFrame:
    found = sensors.channels.series(name, source)
    periods = _fit_to_plot(found, max(start, found.start_us), min(stop, found.stop_us), most)
    time_us, lines = periods.time_us, {"": periods.median, "_low": periods.low, "_high": periods.high}
    strains, flags = dict.fromkeys(lines, np.empty(0)), np.empty(0, np.int64)
    if len(time_us):
        judge = interpreter.flagged if periods.count.max() == 1 else interpreter.strain
        middle, flags = judge(found.channels[-1], time_us, periods.median)
        ends = [interpreter.strain(found.channels[-1], time_us, edge)[0] for edge in (periods.low, periods.high)]
        strains = {"": middle, "_low": np.fmin.reduce([middle, *ends]), "_high": np.fmax.reduce([middle, *ends])}
    columns = {f"value{edge}": line for edge, line in lines.items()} | {
        f"microstrain{e}": s for e, s in strains.items()
    }
    flag = pd.Series(np.array(quality.FLAGS)[flags], dtype="str")
    return pd.DataFrame({"time": zoned(time_us, sensors.project.zone), **columns, "count": periods.count, "flag": flag})


def _fit_to_plot(found: Series, start: int, stop: int, most: int) -> Summary:
    span_us = max(-((start - stop) // most), 1)
    limit = most if span_us >= HOUR else _MOST_RAW * 10
    time_us, values = found.raw(start, stop, limit + 1)
    if len(values) <= most:
        return Summary(time_us, np.ones(len(values), np.int64), values, values, values)
    if len(values) <= limit:
        return summarise.of_values(time_us, values, span_us)
    stored_us = DAY if span_us >= DAY // 2 else HOUR
    periods = found.summary(stored_us, start // stored_us * stored_us, stop)
    return summarise.condensed(periods, -(-span_us // stored_us) * stored_us)


def health(site: Site) -> pd.DataFrame:
    """Every registered sensor, then every other channel. `state` is ok, suspect, silent, no data or out of service."""
    project = site.project
    with site.database.reading() as db:
        sensors, counts = Sensors(db, project), readings.counts(db)
        last = [[o for o in outcomes(db, project, band.name) if o.solved][-1:] for band in project.settings.bands]
        doubts = {s.sensor: s.reason for found in last for outcome in found for s in outcome.suspects}
        late = {z.sensor: f"Zero estimated in {z.phase}." for found in last for o in found for z in o.late_zeros}
        channels = [channel for named in sensors.channels.by_name.values() for channel in named]
        newest = {c.source: max(o.last_us or DAWN for o in channels if o.source == c.source) for c in channels}
        expected = _expected_counts(sensors, channels, counts)
        rows: list[tuple[object, ...]] = []
        for name, record in sensors.gauges.items():
            own = record.series.channels
            count, last_us = sum(counts[c.id] for c in own), max((c.last_us or DAWN for c in own), default=DAWN)
            state = _state(last_us, max((newest[c.source] for c in own), default=DAWN), name in doubts)
            state = state if record.pieces[-1].in_service else "out of service"
            share = count / max(sum(expected[c.source] for c in own), count, 1)
            note = record.problem or doubts.get(name) or late.get(name, "")
            rows.append(
                (
                    name,
                    "gauge",
                    own[-1].source if own else "",
                    record.gauge.band,
                    record.gauge.s_m,
                    state,
                    last_us if count else None,
                    count,
                    share,
                    note,
                )
            )
        seen, total = surveys.tallies(db)
        tallies = {sensors.surveys.registered(name): tally for name, tally in seen.items()}
        for target in project.targets:
            count, last_us = tallies.get(target.point, (0, DAWN))
            state = _state(last_us, max((time for _, time in tallies.values()), default=DAWN), target.point in doubts)
            note = doubts.get(target.point) or late.get(target.point, "")
            rows.append(
                (
                    target.point,
                    target.role,
                    "",
                    target.band,
                    target.s_m,
                    state,
                    last_us if count else None,
                    count,
                    count / max(total, 1),
                    note,
                )
            )
        for c in channels:
            if c.name not in sensors.gauges:
                share = counts[c.id] / max(expected[c.source], counts[c.id], 1)
                rows.append(
                    (
                        c.name,
                        "channel",
                        c.source,
                        "",
                        None,
                        _state(c.last_us or DAWN, newest[c.source], False),
                        c.last_us,
                        counts[c.id],
                        share,
                        "",
                    )
                )
    frame = table("sensor kind source band s_m state newest_us values completeness note", rows, project.zone)
    return frame.astype({"s_m": float, "completeness": float})


def _state(last_us: int, peers_us: int, doubted: bool) -> str:
    """Silent means behind its own source. Whether the source itself is stale is for the status to say."""
    if last_us == DAWN:
        return "no data"
    return "suspect" if doubted else "silent" if peers_us - last_us > 3 * clock.HOUR else "ok"


def _expected_counts(sensors: Sensors, channels: list[readings.Channel], counts: dict[int, int]) -> dict[str, float]:
    """What a channel of each source would hold had it never missed a reading, at the fullest one's recent interval."""
    expected = {}
    for source in {channel.source for channel in channels}:
        fullest = max((c for c in channels if c.source == source), key=lambda channel: counts[channel.id])
        time_us, _ = readings.values(sensors.db, fullest.id, DAWN, DOOM, -200)
        length_us = (fullest.last_us or 0) - (fullest.first_us or 0)
        expected[source] = length_us / float(np.median(np.diff(time_us))) + 1 if len(time_us) > 1 else 1.0
    return expected


def unit_of(site: Site, name: str, source: str) -> str:
    """As the channel's file states it, or empty."""
    with site.database.reading() as db:
        return next((c.unit for c in readings.all_channels(db) if (c.name, c.source) == (name, source)), "")
