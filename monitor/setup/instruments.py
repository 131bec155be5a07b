"""The units and factors of instruments.csv, against the logger's header and against each other."""

from collections.abc import Iterator, Mapping, Sequence

from monitor.arch.instruments import KINDS
from monitor.project.instruments import FILE, Instrument, size_of_unit
from monitor.setup.findings import Finding
from monitor.setup.units import unit_named
from monitor.words import figure

_LEEWAY = 1.6  # times, either way: a calibration corrects a unit's factor, but by far less than another unit would
_RAW = ("digits", "hz", "hz2", "khz", "period", "signal")


def instrument_clashes(instruments: Sequence[Instrument], headers: Mapping[str, str]) -> list[Finding]:
    """`headers` holds the unit that the logger's file gives for each channel."""
    return [
        Finding(one.band, FILE, f"For the {one.kind.noun} {one.channel}, {doubt}", "gauges", (one.channel,))
        for one in instruments
        for doubt in _doubts(one, headers.get(one.channel, ""))
    ]


def _doubts(one: Instrument, header: str) -> Iterator[str]:
    entered, logged = size_of_unit(one.kind, one.unit), size_of_unit(one.kind, header)
    clash = (
        f"the logger's header says {header}, but {FILE} says {one.unit}. Correct `unit` and `factor`, or the header."
    )
    if logged:
        if not _is_near(one.factor, logged):
            yield _wrong_factor(one, header, logged) if entered == logged else clash
    elif (named := unit_named(header)) in _RAW:
        # With the kind's own unit entered, a factor that is far from 1 is the calibration of the raw signal.
        is_calibrated = entered and not _is_near(one.factor, entered) and named != "hz"
        if named != unit_named(one.unit) and not is_calibrated:
            yield clash
    elif named or any(size_of_unit(kind, header) for kind in KINDS.values()):
        if header.casefold() != one.unit.casefold():
            yield clash
    elif entered and not _is_near(one.factor, entered):
        yield _wrong_factor(one, one.unit, entered)


def _is_near(factor: float, expected: float) -> bool:
    return 1 / _LEEWAY <= abs(factor) / expected <= _LEEWAY


def _wrong_factor(one: Instrument, unit: str, expected: float) -> str:
    return (
        f"`factor` in {FILE} is {figure(one.factor)}, but readings in {unit} need about {figure(expected)} to give "
        f"{one.kind.unit}. Correct it, or leave it empty."
    )
