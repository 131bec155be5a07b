"""A channel's readings at a size fit to plot."""

from dataclasses import replace

import numpy as np
import pandas as pd

from monitor.clock import DAY, EARLIEST, HOUR, LATEST
from monitor.listings.readings import Interpreter
from monitor.listings.table import zoned
from monitor.sensors import quality
from monitor.sensors.channels import Series
from monitor.sensors.record import Sensors
from monitor.site import Site
from monitor.store import readings, summarise
from monitor.store.readings import Summary

_MOST_RAW = 200_000  # readings that are fetched and condensed when hours would be too coarse
_FEWEST_IN_PERIOD = 3  # readings, so that a single spike cannot be a period's median


def of_channel(
    site: Site, name: str, source: str = "", start: int = EARLIEST, stop: int = LATEST, most: int = 1500
) -> pd.DataFrame:
    """About `most` rows at most. One with a `count` above 1 is a period's median, with its lowest and highest.

    Its time is the middle of the period. For an instrument, the columns `microstrain` are in the unit of its kind.
    """
    with site.database.reading() as db:
        sensors = Sensors(db, site.project)
        return fit_to_plot(sensors, Interpreter(sensors), name, source, start, stop, most)


def of_gauges(site: Site, names: list[str], start: int = EARLIEST, stop: int = LATEST, most: int = 400) -> pd.DataFrame:
    """`of_channel` for several registered gauges, one after the other, with a `channel` column."""
    with site.database.reading() as db:
        sensors = Sensors(db, site.project)
        interpreter, sources = Interpreter(sensors), {g.channel: g.source for g in site.project.gauges}
        parts = [
            fit_to_plot(sensors, interpreter, n, sources.get(n, ""), start, stop, most).assign(channel=n)
            for n in names or [""]
        ]
    return pd.concat(parts, ignore_index=True)


def fit_to_plot(
    sensors: Sensors, interpreter: Interpreter, name: str, source: str, start: int, stop: int, most: int
) -> pd.DataFrame:
    """`of_channel`, within a transaction that is already open."""
    found = sensors.channels.series(name, source)
    periods = _readings_or_periods(found, max(start, found.start_us), min(stop, found.stop_us), most)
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


def _readings_or_periods(found: Series, start: int, stop: int, most: int) -> Summary:
    span_us = max(-((start - stop) // most), 1)
    limit = most if span_us >= HOUR // 2 else max(most, _MOST_RAW)
    time_us, values = found.raw(start, stop, limit + 1)
    single = Summary(time_us, np.ones(len(values), np.int64), values, values, values)
    if len(values) <= most:
        return single
    span_us = max(span_us, _FEWEST_IN_PERIOD * int(np.median(np.diff(time_us))))
    if len(values) <= limit:
        return _condensed(single, 0, span_us)
    stored_us = DAY if span_us >= DAY // 2 else HOUR
    periods = found.summary(stored_us, start // stored_us * stored_us, stop)
    return _condensed(periods, stored_us, -(-span_us // stored_us) * stored_us)


def _condensed(finer: Summary, finer_us: int, span_us: int) -> Summary:
    """Periods of `span_us`, each timed at the middle of what it holds. The rows of `finer` last `finer_us`."""
    periods = summarise.condensed(finer, span_us)
    first, after = (np.searchsorted(finer.time_us, periods.time_us + edge) for edge in (0, span_us))
    return replace(periods, time_us=(finer.time_us[first] + finer.time_us[after - 1] + finer_us) // 2)


def unit_of(site: Site, name: str, source: str) -> str:
    """A channel's unit as its file states it, or empty."""
    with site.database.reading() as db:
        return next((c.unit for c in readings.all_channels(db) if (c.name, c.source) == (name, source)), "")
