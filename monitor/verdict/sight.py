"""Until when the sensors that can see a band's stress, crown and span have vouched for them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from monitor import clock
from monitor.alarms.survey_traces import zeros_seen
from monitor.analysis.zeros import Zero, Zeros
from monitor.arch.checks import crown_and_span_mm
from monitor.arch.records import Movements
from monitor.project.registers import Gauge
from monitor.sensors.record import Sensors
from monitor.sensors.targets import Round
from monitor.verdict.sources import stale_after_us, stale_after_us_for
from monitor.words import listed

GAUGES, INSTRUMENTS, TARGETS, CROWN, SPAN = "gauges", "instruments", "targets", "crown", "span"
REMEDY = "Repair them, or record them as out of service."
_BLIND_SHARE = 1 / 3  # of the sensors in service: with so many lost, the rest do not speak for the band
_BLIND_STRETCH = 1 / 4  # of the band's length


@dataclass(frozen=True)
class Sight:
    band: str
    of: str  # one of the names above, the quantity of a kind of instrument, or one sensor's name
    valid_until_us: int  # `clock.EARLIEST` while too few sensors are working
    lack: str  # what is missing once that time has passed
    surveyed_us: int | None = None  # for what targets see: when they last saw it


def of_gauges(sensors: Sensors, zeros: Zeros) -> Iterator[Sight]:
    """A band's gauges see it while two thirds of those in service, and half of all, read and have a zero."""
    if not zeros.gauges:
        return
    band, troubles = zeros.band.name if zeros.band else "", gauge_troubles(sensors, zeros, zeros.gauges)
    names = [gauge.channel for gauge in zeros.gauges]
    sight, (working, lost) = of_most(sensors, band, GAUGES, names, troubles), _working_and_lost(names, troubles)
    if sight.valid_until_us > clock.EARLIEST and (stretch := _blind_stretch(zeros, working, lost)):
        lack = f"No gauge of {band} reads between s = {stretch[0]:.1f} m and {stretch[1]:.1f} m"
        sight = Sight(band, GAUGES, clock.EARLIEST, f"{lack}. Lost: {listed(lost)}. {REMEDY}")
    yield sight


def of_most(sensors: Sensors, band: str, what: str, names: Sequence[str], troubles: Mapping[str, str]) -> Sight:
    """Until when two thirds of those in service, and half of all, have read."""
    of_band, (working, lost) = f" of {band}" if band else "", _working_and_lost(names, troubles)
    if 2 * len(working) < len(names) or len(lost) >= _BLIND_SHARE * (len(lost) + len(working)):
        lack = f"{len(troubles)} of the {len(names)} {what}{of_band} give no usable reading"
        return Sight(band, what, clock.EARLIEST, f"{lack}: {listed(list(troubles))}.")
    until_us = sorted(valid_until_us(sensors, name) for name in working)
    spare = math.ceil(_BLIND_SHARE * (len(lost) + len(working))) - 1 - len(lost)
    return Sight(band, what, until_us[spare], f"Too few {what}{of_band} have a recent reading.")


def _working_and_lost(names: Sequence[str], troubles: Mapping[str, str]) -> tuple[list[str], list[str]]:
    lost = [name for name, trouble in troubles.items() if trouble != "out of service"]
    return [name for name in names if name not in troubles], lost


def of_single_gauges(sensors: Sensors, zeros: Zeros) -> Iterator[Sight]:
    """For limits and ties on one gauge or instrument, under its name."""
    troubles = gauge_troubles(sensors, zeros, zeros.logged)
    project = sensors.project
    named = {limit.channel for limit in project.settings.limits.channels}
    named |= {tie.sensor for reference in project.references for tie in reference.ties if tie.limit}
    for name in (gauge.channel for gauge in zeros.logged if gauge.channel in named):
        until_us = clock.EARLIEST if sensors.recent[name].trouble else valid_until_us(sensors, name)
        noun = "Gauge" if name in sensors.gauges else "Instrument"
        yield Sight("", name, until_us, f"{noun} {name}: {troubles.get(name, 'no recent reading')}.")


def gauge_troubles(sensors: Sensors, zeros: Zeros, gauges: Sequence[Gauge]) -> dict[str, str]:
    """Why each of these gauges or instruments that sees nothing does not."""
    troubles = {}
    for name in (gauge.channel for gauge in gauges):
        if trouble := sensors.recent[name].trouble:
            troubles[name] = trouble
        elif zeros.best(name, sensors.logged[name].pieces[-1].run) is None:
            troubles[name] = "no value at the baseline"
    return troubles


def valid_until_us(sensors: Sensors, name: str) -> int:
    recent, project = sensors.recent[name], sensors.project
    own = [stale_after_us(project, source) for source in project.settings.sources if source.name == recent.source]
    return min(recent.newest_us, clock.now()) + (own[0] if own else stale_after_us_for(project, "strain"))


def _blind_stretch(zeros: Zeros, working: Sequence[str], lost: Sequence[str]) -> tuple[float, float] | None:
    """The ends of a long stretch in which two or more stations are lost, and no gauge is left."""
    if not zeros.band:
        return None
    length_m, s_m = zeros.band.arch.geometry.length_m, {gauge.channel: gauge.s_m for gauge in zeros.gauges}
    edges = sorted([0.0, length_m, *(s_m[name] for name in working)])
    for start, stop in pairwise(edges):
        inside = [s_m[name] for name in lost if start < s_m[name] < stop]
        if stop - start >= _BLIND_STRETCH * length_m and inside and max(inside) - min(inside) > length_m / 50:
            return start, stop
    return None


def of_targets(sensors: Sensors, zeros: Zeros) -> Iterator[Sight]:
    """The crown and the span, where the band has targets that can see them, and its targets as a whole."""
    placed = [zero for target in zeros.targets if (zero := zeros.best(target.point, 0))]
    if not zeros.band or not placed:
        return
    band, window_us = zeros.band, stale_after_us_for(sensors.project, "survey")
    s_m, still = np.array([zero.s_m for zero in placed]), np.zeros(len(placed))
    across = np.array([np.nan if zero.is_levelled else 0.0 for zero in placed])
    possible = np.isfinite(crown_and_span_mm(band.arch, Movements(("",) * len(placed), s_m, across, still, still)))
    wanted = [what for what, can in zip((CROWN, SPAN), possible, strict=True) if can] + [TARGETS]
    newest_us, last_us = _last_seen(sensors, zeros, wanted, len(placed), window_us)
    geometry, reach_m = band.arch.geometry, band.arch.survey_reach * band.arch.geometry.length_m
    places = {CROWN: band.arch.crown_stations_m, SPAN: geometry.span_stations_m}
    for what in wanted:
        near = [z for z in placed if what == TARGETS or _is_near(z, places[what], reach_m)]
        since_us = newest_us.get(what, clock.EARLIEST)
        unseen = [zero.sensor for zero in near if last_us.get(zero.sensor, clock.EARLIEST) <= since_us]
        lack = f"The {what} of {band.name} {'have' if what == TARGETS else 'has'} not been surveyed for more than "
        lack += f"{clock.age(window_us)}. Not seen: {listed(unseen or [zero.sensor for zero in near])}."
        yield Sight(band.name, what, min(since_us, clock.now()) + window_us, lack, newest_us.get(what))


def _is_near(zero: Zero, places_m: Sequence[float], reach_m: float) -> bool:
    return any(abs(zero.s_m - place) <= reach_m for place in places_m)


def _last_seen(
    sensors: Sensors, zeros: Zeros, wanted: Sequence[str], targets: int, window_us: int
) -> tuple[dict[str, int], dict[str, int]]:
    """When each wanted thing was last seen, and each target. The newest survey usually answers for all."""
    stop = sensors.survey_horizon_us
    newest_us: dict[str, int] = {}
    last_us: dict[str, int] = {}

    def look_at(rounds: Sequence[Round]) -> None:
        for survey in reversed(rounds):
            if len(newest_us) == len(wanted):
                return
            seen = zeros_seen(zeros, survey)
            last_us.update({zero.sensor: max(survey.time_us, last_us.get(zero.sensor, 0)) for zero in seen})
            assert zeros.band, "only a band has targets"
            crown, span = crown_and_span_mm(zeros.band.arch, zeros.movements(survey.grid_m, seen))
            enough = targets - len(last_us) < _BLIND_SHARE * targets
            for what, is_seen in ((CROWN, math.isfinite(crown)), (SPAN, math.isfinite(span)), (TARGETS, enough)):
                if is_seen and what in wanted:
                    newest_us.setdefault(what, survey.time_us)

    look_at(sensors.surveys.rounds_from_before(stop, stop, [target.point for target in zeros.targets]))
    if len(newest_us) < len(wanted):
        look_at(sensors.surveys.rounds(clock.now() - window_us, stop))
    return newest_us, last_us
