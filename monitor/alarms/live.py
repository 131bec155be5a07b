"""Traces with one value a reading or a survey, straight from the sensors, so that a limit rings between phases."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from monitor import clock
from monitor.alarms.checks import Check
from monitor.alarms.panel import Feed, Panel, panels
from monitor.alarms.traces import Trace, Traces, larger_of
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.results import latest_zeros
from monitor.analysis.stored import Outcome
from monitor.analysis.zeros import Zeros
from monitor.arch.checks import crown_and_span_mm, gauge_stress_mpa, station_checks
from monitor.arch.stations import paired
from monitor.arrays import Bools, Floats, Ints
from monitor.project.folder import Project
from monitor.project.limits import ChannelLimit
from monitor.sensors.record import Sensors

_NOISE_SIGMAS = 10
_PAIR_AGE = 2 * clock.HOUR  # an older half would mix two loads


def horizon() -> int:
    """A reading dated later than this comes from a wrong clock, and must not pass for the newest."""
    return (clock.now() // clock.HOUR + 24) * clock.HOUR


class Doubts:
    """Who was suspect when. A phase's finding holds from the end of the phase before it."""

    def __init__(self, project: Project, outcomes: Sequence[Outcome]) -> None:
        known = [outcome for outcome in outcomes if outcome.solved or outcome.suspects]
        self._stops = [project.window(project.phase(outcome.phase))[1] for outcome in known[:-1]]
        self._named = [{suspect.sensor for suspect in outcome.suspects} for outcome in known] or [set()]

    def at(self, time_us: Ints, names: Sequence[str]) -> Bools:
        """Times by sensors."""
        table = np.array([[name in named for name in names] for named in self._named], bool)
        return table[np.searchsorted(self._stops, time_us, "right")]


def of_sensors(
    sensors: Sensors, baseline: PhaseValues, outcomes: Mapping[str, Sequence[Outcome]], start: int
) -> Traces:
    """Every limit that single readings or surveys can judge, from just before `start` on."""
    yield from _of_other_channels(sensors, start)
    for band, zeros in latest_zeros(sensors.project, baseline, outcomes).items():
        doubts = Doubts(sensors.project, outcomes.get(band, ()))
        yield from _of_gauges(sensors, zeros, doubts, start)
        yield from _of_surveys(sensors, zeros, doubts, start) if sensors.project.phases else ()


def _of_gauges(sensors: Sensors, zeros: Zeros, doubts: Doubts, start: int) -> Traces:
    project, names = sensors.project, [gauge.channel for gauge in zeros.gauges]
    limits, band = project.settings.limits, zeros.band.name if zeros.band else ""
    whole = ["steel_stress_mpa", "section_use"] * bool(band) + ["strain_rate_microstrain_h"]
    checks = [check for name in whole if (check := Check.of(limits, name, band)).limited and names]
    singles = [(_channel_check(limit, band, "µε"), limit) for limit in limits.channels if limit.channel in names]
    parts: dict[Check, list[Trace]] = {check: [] for check in [*checks, *(check for check, _ in singles)]}
    parts |= {check.on_suspects(): [] for check in checks}
    noise = _NOISE_SIGMAS * project.settings.accuracy.strain_microstrain
    rates = bool(limits.strain_rate_microstrain_h) or any(limit.per_hour for _, limit in singles)
    floor = project.phases[0].start_us if project.phases else clock.DOOM
    feeds = [Feed.of_gauge(sensors.gauges[name], zeros, noise, ranged=True) for name in names]
    for panel in panels(feeds, start, horizon(), floor, rates=rates) if parts else ():
        for check in checks:
            trusted, left_out = _sides(check, zeros, feeds, panel, doubts.at(panel.time_us, names))
            parts[check].append(trusted)
            parts[check.on_suspects()].append(left_out)
        for check, limit in singles:
            parts[check].append(_single(panel, names.index(limit.channel), limit))
    traces = {check: Trace.joined(found) for check, found in parts.items()}
    if checks and any(np.isfinite([gauge.min_reading, gauge.max_reading]).any() for gauge in zeros.gauges):
        # A reading outside its gauge's range is not trusted, but it may be the one true sign of an overload.
        feeds = [Feed.of_gauge(sensors.gauges[name], zeros, noise, ranged=False) for name in names]
        parts = {check.on_suspects(): [] for check in checks}
        for panel in panels(feeds, start, horizon(), floor, rates=rates):
            outside = np.array(
                [_outside(sensors, *column) for column in zip(feeds, panel.read_us.T, panel.values.T, strict=True)]
            )
            for check in checks:
                parts[check.on_suspects()].append(_sides(check, zeros, feeds, panel, outside.T)[1])
        traces |= {check: larger_of(traces[check], Trace.joined(found)) for check, found in parts.items()}
    yield from traces.items()


def _outside(sensors: Sensors, feed: Feed, read_us: Ints, values: Floats) -> Bools:
    """Whether each value lies outside the gauge's range, whose ends are first turned into strain."""
    ends, known = np.clip(sensors.gauges[feed.name].valid_range(ranged=True), -1e15, 1e15), read_us > clock.DAWN
    low, high = np.sort([feed.convert(read_us[known], np.full(known.sum(), end)) for end in ends], axis=0)
    known[known] = (values[known] < low) | (values[known] > high)
    return known


def _sides(check: Check, zeros: Zeros, feeds: Sequence[Feed], panel: Panel, doubted: Bools) -> tuple[Trace, Trace]:
    """The worst among the trusted gauges, and among the doubted ones."""
    values, members = _measured(check.name, zeros, feeds, panel)
    tainted = doubted[:, members].any(axis=2)
    places = ["/".join(dict.fromkeys(feeds[index].name for index in pair)) for pair in members]
    trusted, left_out = np.where(tainted, np.nan, values), np.where(tainted, np.nan_to_num(values), 0.0)
    return _worst(panel, trusted, places), _worst(panel, left_out, places)


def _of_other_channels(sensors: Sensors, start: int) -> Traces:
    for limit in sensors.project.settings.limits.channels:
        if limit.channel not in sensors.gauges:
            series = sensors.channels.series(limit.channel, limit.source or "")
            feed, unit = Feed.of_channel(limit.channel, series), "".join(c.unit for c in series.channels[-1:])
            found = panels([feed], start, horizon(), clock.DAWN, rates=limit.per_hour)
            yield _channel_check(limit, "", unit), Trace.joined([_single(panel, 0, limit) for panel in found])


def _channel_check(limit: ChannelLimit, band: str, unit: str) -> Check:
    words = [limit.channel, f"of {limit.source}" * bool(limit.source), "per hour" * limit.per_hour]
    subject = " ".join(filter(None, [*words, {"above": "high", "below": "low"}.get(limit.when)]))
    return Check.under(limit, "channel", band, subject, unit + "/h" * limit.per_hour)


def _single(panel: Panel, column: int, limit: ChannelLimit) -> Trace:
    values = (panel.rates_per_h if limit.per_hour else panel.values)[:, column]
    return Trace(panel.time_us, values, np.full(len(values), "", object), panel.read_us[:, column])[np.isfinite(values)]


def _measured(name: str, zeros: Zeros, feeds: Sequence[Feed], panel: Panel) -> tuple[Floats, Ints]:
    """Times by places, and the two gauges behind each place: a lone gauge stands there twice."""
    lone = np.repeat(np.arange(len(zeros.gauges))[:, None], 2, axis=1)
    if name == "strain_rate_microstrain_h" or not zeros.band:
        return np.where(panel.time_us[:, None] - panel.read_us > _PAIR_AGE, np.nan, panel.rates_per_h), lone
    arch, s_m = zeros.band.arch, np.array([gauge.s_m for gauge in zeros.gauges])
    at_crest = np.array([gauge.at_crest for gauge in zeros.gauges])
    pairs = np.argwhere(paired(s_m, at_crest))
    crest, valley = pairs.T
    halves = _with_partner(feeds, panel, crest, valley), _with_partner(feeds, panel, valley, crest)
    stress, use = station_checks(arch, s_m[crest], *halves)
    if name == "section_use":
        return use, pairs
    alone = gauge_stress_mpa(arch, s_m, at_crest, panel.values)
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
    where = np.array([f"reading at {place}" for place in places], object)[column]
    return Trace(panel.time_us, worst, where, panel.time_us)[np.isfinite(worst)]


def _of_surveys(sensors: Sensors, zeros: Zeros, doubts: Doubts, start: int) -> Traces:
    project = sensors.project
    names = "crown_movement_mm", "span_change_mm", "crown_rate_mm_day"
    checks = [
        Check.of(project.settings.limits, name, zeros.band.name) for name in names if zeros.band and zeros.targets
    ]
    if not zeros.band or not any(check.limited for check in checks):
        return
    points: dict[Check, list[tuple[int, float, str, int]]] = defaultdict(list)
    rounds = sensors.surveys.rounds_from_before(
        start - 2 * clock.DAY * checks[2].limited, horizon(), [target.point for target in zeros.targets]
    )
    for survey in (survey for survey in rounds if survey.time_us >= project.phases[0].start_us):
        seen = [
            z for t in zeros.targets if t.point in survey.grid_m and (z := zeros.best(t.point, survey.run[t.point]))
        ]
        doubted = doubts.at(np.array([survey.time_us]), [zero.sensor for zero in seen])[0]
        trusted = [zero for zero, doubt in zip(seen, doubted, strict=True) if not doubt]
        sound, every = (crown_and_span_mm(zeros.band.arch, zeros.movements(survey.grid_m, z)) for z in (trusted, seen))
        where = f"survey of {clock.minute(survey.time_us, project.zone)}"
        for check, value, with_all in zip(checks, sound, every, strict=False):
            left_out = with_all if with_all != value else 0.0
            points[check].append((survey.time_us, value, where, survey.time_us))
            points[check.on_suspects()].append((survey.time_us, left_out, where, survey.time_us))
    for check in checks[:2] if rounds else ():
        if check.limited:
            yield from ((one, Trace.of(points[one])) for one in (check, check.on_suspects()))
    if checks[2].limited:
        yield checks[2], _per_day(Trace.of(points[checks[0]]))


def _per_day(trace: Trace) -> Trace:
    """The change over the last day, or since the survey before if that is longer ago."""
    then = np.maximum(np.searchsorted(trace.time_us, trace.time_us - clock.DAY, "right") - 1, 0)
    days = np.maximum((trace.time_us - trace.time_us[then]) / clock.DAY, 1)
    return Trace(trace.time_us, (trace.values - trace.values[then]) / days, trace.where, trace.newest_us)[1:]
