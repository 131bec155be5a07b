"""Everything that can be drawn against time, in one form: channels, prisms, results and the fill."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from monitor.analysis.stored import Outcome
from monitor.clock import EARLIEST, HOUR, LATEST, duration
from monitor.listings import prisms, trends
from monitor.listings.readings import Interpreter
from monitor.listings.results import all_outcomes
from monitor.listings.series import fit_to_plot
from monitor.listings.table import instants, zoned
from monitor.sensors import calibration
from monitor.sensors.record import Sensors
from monitor.site import Site

COLUMNS = ["time", "value", "low", "high", "count", "flag", "since_us", "until_us"]
MISFIT = "the model does not fit"  # the flag of such a result
Kind = Literal["sensor", "temperature", "raw", "prism", "phase", "period", "fill"]


@dataclass(frozen=True)
class Plottable:
    kind: Kind
    name: str  # of a channel, a prism or a band
    quantity: str = ""  # a key that ends in its unit
    source: str = ""  # of a channel, where two sources have one of this name
    unit: str = ""  # of a raw reading, as its file states it

    @property
    def key(self) -> str:
        """Its name in a link."""
        quantity = self.quantity if self.kind not in ("sensor", "temperature") else ""
        return ":".join(part for part in (self.kind, self.source, self.name, quantity) if part)

    @property
    def is_estimate(self) -> bool:
        """Whether `low` and `high` are a 95% range, and not the extremes of some readings."""
        return self.kind in ("phase", "period")


def catalogue(site: Site) -> dict[str, Plottable]:
    """By key, with what people look for most at the top."""
    project, outcomes = site.project, all_outcomes(site)
    with site.database.reading() as db:
        sensors = Sensors(db, project)
        zeros, channels = Interpreter(sensors).zeros, list(_channels(sensors))
    found = [one for one in channels if one.kind != "raw" or one.name not in sensors.logged]
    found += [Plottable("prism", t.point, way) for t in project.targets for way in prisms.directions(t, zeros)]
    found += [Plottable("phase", outcome.band, key) for outcome in outcomes for key in outcome.figures]
    for band in project.settings.bands:
        found += [Plottable("period", band.name, key) for key in trends.quantities(site, band.name)]
    if project.settings.bands and project.phases:
        found += [Plottable("fill", "", key) for key in ("fill_left_m", "fill_right_m")]
    return {one.key: one for one in [*found, *channels]}


def _channels(sensors: Sensors) -> Iterator[Plottable]:
    kinds = {one.channel: one.kind.quantity for one in sensors.project.instruments}
    thermometers = {gauge.temperature_channel for gauge in sensors.project.gauges}
    for name, record in sensors.logged.items():
        if record.series.channels:
            yield Plottable("sensor", name, kinds.get(name, "strain_microstrain"))
    for name, channels in sensors.channels.by_name.items():
        is_ambiguous = len(channels) > 1 and sensors.channels.problem(name)
        for channel in channels if is_ambiguous else channels[-1:]:
            source = channel.source if is_ambiguous else ""
            if name in thermometers:
                yield Plottable("temperature", name, source=source, unit="°C")
            unit = sensors.logged[name].gauge.unit if name in sensors.logged else channel.unit
            yield Plottable("raw", name, source=source, unit=unit)


def through_time(
    site: Site, wanted: Sequence[Plottable], start: int = EARLIEST, stop: int = LATEST, most: int = 1500
) -> list[pd.DataFrame]:
    """A table of `COLUMNS` for each. A row holds from `since_us` to `until_us`, and its `time` is in the middle.

    A channel with more than `most` readings is condensed, as in `series.of_channel`.
    """
    outcomes = all_outcomes(site) if any(one.kind in ("phase", "fill") for one in wanted) else []
    found = _by_period(site, [one for one in wanted if one.kind == "period"], start, stop)
    with site.database.reading() as db:
        window = _Window(Sensors(db, site.project), outcomes, start, stop)
        found |= {one: window.rows(one, most) for one in wanted if one not in found}
    return [_whole(found[one], site) for one in wanted]


def _by_period(site: Site, wanted: Sequence[Plottable], start: int, stop: int) -> dict[Plottable, pd.DataFrame]:
    """Each band's periods are read once. The first may have begun before the window."""
    found: dict[Plottable, pd.DataFrame] = {}
    earliest = start - duration(site.project.settings.trends.period_h + 1, HOUR)
    for band in {one.name for one in wanted}:
        own = [one for one in wanted if one.name == band]
        rows = trends.trends(site, band, earliest, stop, [one.quantity for one in own])
        rows = rows.assign(since_us=instants(rows["start"]), until_us=instants(rows["end"]) - 1)
        rows = rows[rows["until_us"] >= start].assign(flag=rows["model_fits"].map({True: "", False: MISFIT}))
        found |= {one: rows[rows["quantity"] == one.quantity] for one in own}
    return found


def _whole(rows: pd.DataFrame, site: Site) -> pd.DataFrame:
    """The rows with every column."""
    rows = rows.astype({"since_us": "int64", "until_us": "int64", "value": float}).reset_index(drop=True)
    usual: dict[str, float | str] = {"low": np.nan, "high": np.nan, "count": 1, "flag": ""}
    rows = rows.assign(**{name: value for name, value in usual.items() if name not in rows})
    if "time" not in rows:
        rows["time"] = zoned((rows["since_us"] + rows["until_us"]) // 2, site.project.zone)
    return rows.astype({"low": float, "high": float, "flag": "str"})[COLUMNS]


class _Window:
    def __init__(self, sensors: Sensors, outcomes: Sequence[Outcome], start: int, stop: int) -> None:
        self._sensors, self._outcomes, self._start, self._stop = sensors, outcomes, start, stop
        self._interpreter = Interpreter(sensors)

    def rows(self, one: Plottable, most: int) -> pd.DataFrame:
        match one.kind:
            case "prism":
                target = next(target for target in self._sensors.project.targets if target.point == one.name)
                return self._prisms.movement(target, one.quantity)
            case "phase":
                return self._overlapping(self._by_phase(one))
            case "fill":
                return self._overlapping(self._fill(one))
            case _:
                return self._channel(one, most)

    @cached_property
    def _prisms(self) -> prisms.Prisms:
        return prisms.Prisms(self._sensors, self._interpreter.zeros, self._start, self._stop)

    def _channel(self, one: Plottable, most: int) -> pd.DataFrame:
        """A fault code is no value, so it is left out."""
        record = self._sensors.logged.get(one.name)
        source = record.gauge.source if record and not one.source else one.source
        found = fit_to_plot(self._sensors, self._interpreter, one.name, source, self._start, self._stop, most)
        column = "microstrain" if one.kind == "sensor" else "value"
        lines = found[[column, f"{column}_low", f"{column}_high"]].to_numpy(float)
        if one.kind != "sensor":
            codes = [*self._sensors.channels.series(one.name, source).fault_codes]
            lines = np.where(np.isin(lines, [*codes, *(record.gauge.fault_codes if record else ())]), np.nan, lines)
        if one.kind == "temperature":
            gauge = next(gauge for gauge in self._sensors.project.gauges if gauge.temperature_channel == one.name)
            lines = calibration.celsius(lines, gauge.temperature_unit)
        time_us = instants(found["time"])
        edges = {"low": np.fmin.reduce(lines, axis=1), "high": np.fmax.reduce(lines, axis=1)}
        return found[["count", "flag"]].assign(since_us=time_us, until_us=time_us, value=lines[:, 0], **edges)

    def _by_phase(self, one: Plottable) -> pd.DataFrame:
        rows = [
            (
                outcome.first_us,
                outcome.last_us,
                figure.value,
                figure.low,
                figure.high,
                "" if outcome.model_fits else MISFIT,
            )
            for outcome in self._outcomes
            if outcome.band == one.name and outcome.first_us is not None
            if (figure := outcome.figures.get(one.quantity))
        ]
        return pd.DataFrame(rows, columns=["since_us", "until_us", "value", "low", "high", "flag"])

    def _fill(self, one: Plottable) -> pd.DataFrame:
        """A phase that is still open lasts as long as its data."""
        project, rows = self._sensors.project, []
        newest_us = max((outcome.last_us or EARLIEST for outcome in self._outcomes), default=EARLIEST)
        for phase in project.begun_phases():
            start, stop = project.window(phase)
            rows.append((start, stop - 1 if stop < LATEST else max(start, newest_us), getattr(phase, one.quantity)))
        return pd.DataFrame(rows, columns=["since_us", "until_us", "value"])

    def _overlapping(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[(rows["until_us"] >= self._start) & (rows["since_us"] < self._stop)]
