import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.project.registers import Gauge
from monitor.setup.units import unit_clashes, unit_named

SPELLINGS = {
    "microstrain": "µε|με|uE|ue|µm/m|um/m|micro strain|Micro-Strains|uStrain|µS|[µε]|Âµm/m|ppm|µin/in|10^-6",
    "strain": "Strain|m/m|mm/mm|ε",
    "millistrain": "mm/m|‰",
    "digits": "digits|Digit|Dg|B units|Hz²/1000|Hz^2 x 10^-3",
    "hz": "Hz|hertz|Freq",
    "signal": "mV/V|mV|Volts",
    "c": "Deg C|°C|degC|℃|ºC|Celsius|C",
    "f": "Deg F|°F",
    "ohm": "Ohms|Ω",
    "kohm": "kΩ|kOhm",
    "": "|-|Smp|unitless|arb",
}


@pytest.mark.parametrize("unit", SPELLINGS)
def test_a_unit_is_known_however_it_is_spelt(unit):
    assert {text: unit_named(text) for text in SPELLINGS[unit].split("|") if unit_named(text) != unit} == {}


@given(st.text(max_size=30))
def test_any_header_gives_one_doubt_at_most(header):
    assert len(unit_clashes([Gauge("G", "microstrain")], {"G": header}, {})) <= 1


@pytest.mark.parametrize(
    ("header", "unit", "factor"),
    [
        ("µm/m", "microstrain", -0.97),
        ("mm/m", "microstrain", 1000),
        ("mV/V", "microstrain", 1905),
        ("m/m", "strain", 1),
        ("m/m", "strain", 1e6),
        ("digits", "digits", 0.391),
        ("Hz^2", "digits", 0.004062),
        ("Hz", "hz", 3.304),
        ("", "digits", 4.062),
    ],
)
def test_a_factor_that_suits_the_header_is_no_clash(header, unit, factor):
    assert unit_clashes([Gauge("G", unit, factor)], {"G": header}, {}) == []


@pytest.mark.parametrize(
    ("header", "unit", "factor", "words"),
    [
        ("digits", "microstrain", 1, "says digits, but gauges.csv says microstrain"),
        ("µε", "digits", 3.859, "says µε, but gauges.csv says digits"),
        ("Hz", "digits", 3.859, "says Hz"),
        ("digits", "hz", 3.859, "says digits"),
        ("mm/m", "microstrain", 1, "says mm/m"),
        ("mV/V", "microstrain", 1, "says mV/V"),
        ("microstrain", "strain", 1, "gauges.csv says strain"),
        ("Deg C", "microstrain", 1, "says Deg C"),
        ("microstrain", "microstrain", 1000, "far too large"),
        ("Hz", "hz", 0.003304, "far too small"),
    ],
)
def test_a_clash_names_both_units(header, unit, factor, words):
    (found,) = unit_clashes([Gauge("G", unit, factor, "B1")], {"G": header}, {})
    assert words in found.sentence
    assert (found.band, found.file, found.sensors) == ("B1", "gauges.csv", ("G",))


@pytest.mark.parametrize(
    ("header", "unit", "clashes"),
    [
        ("Deg C", "c", 0),
        ("Ω", "ohm", 0),
        ("", "ohm", 0),
        ("°F", "c", 1),
        ("K", "c", 1),
        ("Ohms", "c", 1),
        ("°C", "ohm", 1),
    ],
)
def test_the_unit_of_temperature_is_checked_too(header, unit, clashes):
    gauge = Gauge("G", "microstrain", temperature_channel="T", temperature_unit=unit)
    assert len(unit_clashes([gauge], {}, {"G": header})) == clashes


def test_with_no_unit_in_the_header_a_factor_is_held_against_the_others():
    gauges = [Gauge(name, "digits", factor) for name, factor in {"A": 3.86, "B": 3859, "C": 3.9, "D": 0.39}.items()]
    assert [found.sensors for found in unit_clashes(gauges, {}, {})] == [("B",)]
