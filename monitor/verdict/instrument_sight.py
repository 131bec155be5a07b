"""Until when a band's pressure cells, tiltmeters and tapes have vouched for their own limits, and for the band."""

from collections.abc import Iterator

from monitor import clock
from monitor.analysis.zeros import Zeros
from monitor.arch.instruments import KINDS
from monitor.sensors.record import Sensors
from monitor.verdict.sight import INSTRUMENTS, REMEDY, Sight, gauge_troubles, of_most, valid_until_us
from monitor.words import listed


def of_instruments(sensors: Sensors, zeros: Zeros) -> Iterator[Sight]:
    """They see their band by the rule for gauges, and only while one that feels the shape of the steel is working."""
    if not zeros.band or not zeros.instruments:
        return
    band, troubles = zeros.band.name, gauge_troubles(sensors, zeros, zeros.instruments)
    sight = of_most(sensors, band, INSTRUMENTS, [one.channel for one in zeros.instruments], troubles)
    feeling = [one.channel for one in zeros.instruments if one.kind.feels_shape and one.channel not in troubles]
    if sight.valid_until_us == clock.EARLIEST or zeros.targets:
        yield sight
    elif feeling:
        until_us = max(valid_until_us(sensors, name) for name in feeling)
        yield Sight(band, INSTRUMENTS, min(sight.valid_until_us, until_us), sight.lack)
    else:
        lack = f"Nothing on {band} shows how the steel deforms. That takes gauges, targets, a tiltmeter or a tape."
        yield Sight(band, INSTRUMENTS, clock.EARLIEST, lack)


def of_each_kind(sensors: Sensors, zeros: Zeros) -> Iterator[Sight]:
    """The limit on a kind needs every instrument of it that is in service, since each stands for its own place."""
    band, troubles = zeros.band.name if zeros.band else "", gauge_troubles(sensors, zeros, zeros.instruments)
    for kind in KINDS.values():
        names = [one.channel for one in zeros.instruments if one.kind is kind]
        in_service = [name for name in names if troubles.get(name) != "out of service"]
        if lost := [f"{name} ({troubles[name]})" for name in in_service if name in troubles]:
            yield Sight(band, kind.quantity, clock.EARLIEST, f"No usable reading from {listed(lost)}. {REMEDY}")
        elif in_service:
            oldest = min(in_service, key=lambda name: valid_until_us(sensors, name))
            lack = f"The {kind.noun} {oldest} has no recent reading."
            yield Sight(band, kind.quantity, valid_until_us(sensors, oldest), lack)
        elif names:
            yield Sight(band, kind.quantity, clock.EARLIEST, f"Every {kind.noun} of {band} is out of service.")
