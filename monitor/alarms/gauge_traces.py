"""Traces with one value a record, straight from the gauges, the instruments and the other channels."""

from collections.abc import Iterator, Sequence

import numpy as np

from monitor import clock
from monitor.alarms.checks import Check
from monitor.alarms.panel import Feed, Panel, panels
from monitor.alarms.suspects import SuspectHistory
from monitor.alarms.traces import Trace, Traces, larger_of
from monitor.analysis.zeros import Zeros
from monitor.arch.checks import gauge_stress_mpa, station_checks
from monitor.arch.instruments import KINDS, Kind
from monitor.arch.section import fibres_at, on_inside_face
from monitor.arch.stations import paired
from monitor.arrays import Bools, Floats, Ints
from monitor.project.limits import ChannelLimit
from monitor.project.registers import spots_of
from monitor.sensors.record import Sensors

_NOISE_SIGMAS = 10
_PAIR_AGE = 2 * clock.HOUR  # an older half would mix two loads
_READING_AT = "reading at "


class GaugeChecks:
    """The limits that one band's gauges, or its instruments of one kind, can judge from single records."""

    def __init__(self, sensors: Sensors, zeros: Zeros, kind: Kind | None = None) -> None:
        self.sensors, self.zeros, settings = sensors, zeros, sensors.project.settings
        limits, band = settings.limits, zeros.band.name if zeros.band else ""
        if kind:
            self.names = [one.channel for one in zeros.instruments if one.kind is kind]
            quantities, unit, accuracy = [kind.quantity], kind.unit, getattr(settings.accuracy, kind.quantity)
        else:
            self.names = [gauge.channel for gauge in zeros.gauges]
            quantities = [*(["steel_stress_mpa", "section_use"] if band else []), "strain_rate_microstrain_h"]
            unit, accuracy = "µε", settings.accuracy.strain_microstrain
        every = [Check.of(limits, name, band) for name in quantities]
        self.of_all = [check for check in every if check.limited and self.names]
        self.of_one = {_channel_check(one, band, unit): one for one in limits.channels if one.channel in self.names}
        self._noise = _NOISE_SIGMAS * accuracy
        self._rates = bool(limits.strain_rate_microstrain_h) or any(one.per_hour for one in self.of_one.values())

    def feeds(self, *, ranged: bool) -> list[Feed]:
        return [Feed.of_gauge(self.sensors.logged[name], self.zeros, self._noise, ranged=ranged) for name in self.names]

    def traces(self, suspects: SuspectHistory, start: int) -> Traces:
        """Each limit on the trusted gauges and, apart from that, on those that are left out."""
        parts: dict[Check, list[Trace]] = {check: [] for check in [*self.of_all, *self.of_one]}
        parts |= {check.on_suspects(): [] for check in self.of_all}
        feeds = self.feeds(ranged=True)
        for panel in self._panels(feeds, start) if parts else ():
            for check in self.of_all:
                trusted, left_out = _sides(check, self.zeros, feeds, panel, suspects.at(panel.time_us, self.names))
                parts[check].append(trusted)
                parts[check.on_suspects()].append(left_out)
            for check, limit in self.of_one.items():
                parts[check].append(_single(panel, self.names.index(limit.channel), limit))
        traces = {check: Trace.joined(found) for check, found in parts.items()}
        traces |= {check: larger_of(traces[check], found) for check, found in self._out_of_range(start)}
        yield from traces.items()

    def of_one_record(self, feeds: Sequence[Feed], panel: Panel) -> Traces:
        """Each limit on a value, not on a rate, over all the gauges whether suspect or not."""
        for check in self.of_all:
            if check.name != "strain_rate_microstrain_h":
                yield check, _sides(check, self.zeros, feeds, panel, np.zeros(panel.values.shape, bool))[0]
        for check, limit in self.of_one.items():
            if not limit.per_hour:
                yield check, _single(panel, self.names.index(limit.channel), limit)

    def _out_of_range(self, start: int) -> Traces:
        """A reading outside its gauge's range is not trusted, but it may be the one true sign of an overload."""
        gauges = [self.sensors.logged[name].gauge for name in self.names]
        ranges = [(gauge.min_reading, gauge.max_reading) for gauge in gauges]
        if not self.of_all or not np.isfinite(ranges).any():
            return
        feeds = self.feeds(ranged=False)
        parts: dict[Check, list[Trace]] = {check: [] for check in self.of_all}
        for panel in self._panels(feeds, start):
            columns = zip(feeds, panel.read_us.T, panel.values.T, strict=True)
            outside = np.array([_outside(self.sensors, *column) for column in columns])
            for check in self.of_all:
                parts[check].append(_sides(check, self.zeros, feeds, panel, outside.T)[1])
        yield from ((check.on_suspects(), Trace.joined(found)) for check, found in parts.items())

    def _panels(self, feeds: Sequence[Feed], start: int) -> Iterator[Panel]:
        phases = self.sensors.project.phases
        stop = max(feed.series.horizon_us for feed in feeds)
        return panels(feeds, start, stop, phases[0].start_us if phases else clock.LATEST, rates=self._rates)


def logged_checks(sensors: Sensors, zeros: Zeros) -> list[GaugeChecks]:
    """Those of a band's gauges, then those of each kind of instrument that it has."""
    kinds = [kind for kind in KINDS.values() if any(one.kind is kind for one in zeros.instruments)]
    return [GaugeChecks(sensors, zeros), *(GaugeChecks(sensors, zeros, kind) for kind in kinds)]


def _outside(sensors: Sensors, feed: Feed, read_us: Ints, values: Floats) -> Bools:
    """Whether each value lies outside the gauge's range, whose ends are first turned into strain."""
    ends, known = np.clip(sensors.logged[feed.name].valid_range(ranged=True), -1e15, 1e15), read_us > clock.EARLIEST
    low, high = np.sort([feed.convert(read_us[known], np.full(known.sum(), end)) for end in ends], axis=0)
    known[known] = (values[known] < low) | (values[known] > high)
    return known


def _sides(check: Check, zeros: Zeros, feeds: Sequence[Feed], panel: Panel, is_suspect: Bools) -> tuple[Trace, Trace]:
    """The worst among the trusted gauges, and among the suspect ones."""
    values, members = _measured(check.name, zeros, feeds, panel)
    has_suspect = is_suspect[:, members].any(axis=2)
    places = ["/".join(dict.fromkeys(feeds[index].name for index in pair)) for pair in members]
    trusted, left_out = np.where(has_suspect, np.nan, values), np.where(has_suspect, np.nan_to_num(values), 0.0)
    return _worst(panel, trusted, places), _worst(panel, left_out, places)


def of_other_channels(sensors: Sensors, start: int) -> Traces:
    for limit in sensors.project.settings.limits.channels:
        if limit.channel not in sensors.logged:
            series = sensors.channels.series(limit.channel, limit.source or "")
            feed, unit = Feed.of_channel(limit.channel, series), "".join(c.unit for c in series.channels[-1:])
            found = panels([feed], start, series.horizon_us, clock.EARLIEST, rates=limit.per_hour)
            yield _channel_check(limit, "", unit), Trace.joined([_single(panel, 0, limit) for panel in found])


def _channel_check(limit: ChannelLimit, band: str, unit: str) -> Check:
    subject = limit.channel
    if limit.source:
        subject += f" of {limit.source}"
    if limit.per_hour:
        subject, unit = f"{subject} per hour", f"{unit}/h"
    subject += {"above": " high", "below": " low", "beyond": ""}[limit.when]
    return Check.under(limit, "channel", band, subject, unit)


def _single(panel: Panel, column: int, limit: ChannelLimit) -> Trace:
    values = (panel.rates_per_h if limit.per_hour else panel.values)[:, column]
    return Trace(panel.time_us, values, np.full(len(values), "", object), panel.read_us[:, column])[np.isfinite(values)]


def _measured(name: str, zeros: Zeros, feeds: Sequence[Feed], panel: Panel) -> tuple[Floats, Ints]:
    """Times by places, and the two gauges behind each place: a lone gauge stands there twice."""
    lone = np.repeat(np.arange(len(feeds))[:, None], 2, axis=1)
    if any(name == kind.quantity for kind in KINDS.values()):
        return panel.values, lone
    if name == "strain_rate_microstrain_h" or not zeros.band:
        return np.where(panel.time_us[:, None] - panel.read_us > _PAIR_AGE, np.nan, panel.rates_per_h), lone
    arch, s_m = zeros.band.arch, np.array([gauge.s_m for gauge in zeros.gauges])
    spots = spots_of(zeros.gauges)
    pairs, fibres = np.argwhere(paired(s_m, spots.at_crest)), fibres_at(arch.section_at(s_m), *spots)
    crest, valley = pairs.T
    halves = _with_partner(feeds, panel, crest, valley), _with_partner(feeds, panel, valley, crest)
    halves = on_inside_face(arch.section_at(s_m[crest]), *halves, fibres.of(crest), fibres.of(valley))
    stress, use = station_checks(arch, s_m[crest], *halves)
    if name == "section_use":
        return use, pairs
    alone = gauge_stress_mpa(arch, s_m, spots, panel.values)
    return np.hstack([stress, alone]), np.vstack([pairs, lone])


def _with_partner(feeds: Sequence[Feed], panel: Panel, own: Ints, partner: Ints) -> Floats:
    """One half of each pair. Where the other half has fallen silent, both stay as they last read together."""
    values, then = panel.values[:, own], panel.read_us[:, partner]
    ahead = (panel.read_us[:, own] - then > _PAIR_AGE) & np.isfinite(values + panel.values[:, partner])
    for pair in np.flatnonzero(ahead.any(axis=0)):
        for time_us in np.unique(then[ahead[:, pair], pair]):
            values[ahead[:, pair] & (then[:, pair] == time_us), pair] = feeds[own[pair]].at(int(time_us))
    return values


def _worst(panel: Panel, values: Floats, places: Sequence[str]) -> Trace:
    if not places:
        return Trace.of([])
    column = np.nan_to_num(np.abs(values), nan=-1).argmax(axis=1)
    worst = values[np.arange(len(column)), column]
    where = np.array([_READING_AT + place for place in places], object)[column]
    return Trace(panel.time_us, worst, where, panel.time_us)[np.isfinite(worst)]


def names_gauge(where: str, channel: str) -> bool:
    """Whether a trace's place is this gauge, or a pair that it belongs to."""
    return f"/{channel}/" in f"/{where.removeprefix(_READING_AT)}/"
