"""The unit in a logger file's header, against the one in gauges.csv."""

import re
import statistics
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from monitor.project.registers import Gauge
from monitor.setup.findings import Finding
from monitor.words import figure, listed

_SPELLINGS = {  # as `unit_named` leaves them: in lower case, without spaces or dots, and with u for micro
    "microstrain": r"u(e|eps|epsilon|s|st|str|strains?|m/m|mm/mm|in/in|def\w*|dehnung)|ppm|x?(1e-0?6|10-6)(m/m)?",
    "millistrain": r"mm/m|m(e|strains?)|millistrains?|‰|permille?",
    "percent": r"%(strain|e)?|percent",
    "strain": r"e|strains?|m/m|mm/mm|in/in",
    "digits": r"digits?|dg(ts?)?|digs?|b-?units?|linear(digits?|units?)?|(hz|f)2(/1000|x?10-3|x?1?e-0?3)|khz2x?1000",
    "hz": r"hz|hertz|1/s|freq(uency)?(hz)?",
    "hz2": r"(hz|f)2",
    "khz": r"khz",
    "period": r"usecs?|useconds?|ms|msecs?|period",
    "signal": r"[mu]?v(/v)?|(milli)?volts?|ma|counts?|bits?",
    "c": r"(°|o|deg|degrees?|grad|st)?(c|celsius|centigrade)",
    "f": r"(°|o|deg|degrees?)?(f|fahrenheit)",
    "k": r"(°|deg|degrees?)?(k|kelvins?)",
    "ohm": r"ohms?|ω",
    "kohm": r"k(ilo?)?(ohms?|ω)",
    "other": r"[cu]?m|mm|in|inch(es)?|[kmg]?pa|psi|ksi|bar|k?n|n/mm2|m?rad",
}
# For each unit of gauges.csv, the headers that it can stand for, and the factor that each then takes.
_FACTORS = {
    "microstrain": {"microstrain": 1.0, "millistrain": 1e3, "percent": 1e4, "strain": 1e6},
    "strain": {"strain": 1.0, "percent": 1e-2, "millistrain": 1e-3, "microstrain": 1e-6},
    "digits": {"digits": 1.5, "hz2": 1.5e-3},  # gauges of the usual lengths have 0.4 to 4 microstrain a digit
    "hz": {"hz": 1.5, "khz": 1.5e6},
}
_LEEWAY = {"microstrain": 8.0, "strain": 8.0, "digits": 30.0, "hz": 30.0}  # times, either way
_ODD_ONE_OUT = 300.0  # times the factor of the other gauges


def unit_named(header: str) -> str:
    """A key of `_SPELLINGS`, or nothing for a header that names no unit that is known here."""
    text = unicodedata.normalize("NFKC", header).replace("µS", "ue").casefold()
    text = re.sub(r"[\s._()\[\]^*·]|â", "", text).replace("μ", "u").replace("ε", "e").replace("×", "x")
    text = re.sub(r"^(micro|mikro)-?|^u-", "u", text).replace("−", "-").replace("˚", "°")
    return next((unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, text)), "")


def unit_clashes(gauges: Sequence[Gauge], strains: Mapping[str, str], temperatures: Mapping[str, str]) -> list[Finding]:
    """`strains` and `temperatures` hold, by gauge, the header's unit of its own channel and of its thermometer's."""
    groups: dict[tuple[str, str], list[str]] = {}
    for gauge in gauges:
        header = strains.get(gauge.channel, "")
        doubts = [*_of_temperature(gauge, temperatures.get(gauge.channel, ""))]
        doubts += _of_strain(gauge, header) if unit_named(header) else _odd_factor(gauge, gauges, strains)
        for doubt in doubts:
            groups.setdefault((gauge.band, doubt), []).append(gauge.channel)
    return [
        Finding(band, "gauges.csv", f"For {listed(names, 3)}, {doubt}", "gauges", tuple(names))
        for (band, doubt), names in groups.items()
    ]


def _size_of_factor(gauge: Gauge) -> float:
    """For the unit `strain`, a factor may hold the million or leave it out."""
    size = abs(gauge.factor)
    return size / 1e6 if gauge.unit == "strain" and size >= 1e4 else size


def _of_strain(gauge: Gauge, header: str) -> Iterator[str]:
    unit, size, leeway = unit_named(header), _size_of_factor(gauge), _LEEWAY[gauge.unit]
    if unit == "signal" and gauge.unit in ("microstrain", "strain") and not 0.5 <= size <= 2:
        return  # a bridge's signal, which the factor turns into strain
    expected = _FACTORS[gauge.unit].get(unit)
    if expected and 1 / leeway <= size / expected <= leeway:
        return
    if unit == gauge.unit:
        way = "large" if size > 1 else "small"
        yield f"`factor` in gauges.csv is far too {way} for readings in {header}. Check the calibration sheet's unit."
    else:
        yield (
            f"the logger's header says {header}, but gauges.csv says {gauge.unit}, so the strains may be wrong. "
            "Correct `unit` and `factor` in gauges.csv, or else the header."
        )


def _odd_factor(gauge: Gauge, gauges: Sequence[Gauge], strains: Mapping[str, str]) -> Iterator[str]:
    """With no unit in the header, a factor can still be held against those of gauges of the same kind."""
    kind = gauge.unit, gauge.source, gauge.band, strains.get(gauge.channel, "")
    peers = [_size_of_factor(g) for g in gauges if (g.unit, g.source, g.band, strains.get(g.channel, "")) == kind]
    usual = statistics.median_low(peers)
    if len(peers) >= 3 and not 1 / _ODD_ONE_OUT < _size_of_factor(gauge) / usual < _ODD_ONE_OUT:
        yield f"`factor` in gauges.csv is far from the {figure(usual)} of the other gauges. Check its unit."


def _of_temperature(gauge: Gauge, header: str) -> Iterator[str]:
    if gauge.temperature_channel and unit_named(header) not in ("", gauge.temperature_unit):
        yield (
            f"the logger's header gives the temperature in {header}, but `temperature_unit` in gauges.csv is "
            f"{gauge.temperature_unit}. Correct that or `temperature_channel`, or have the logger write °C."
        )
