"""`microstrain_per_c = auto`: slopes are fitted within phases, applied across them, and shown."""

import numpy as np
import pytest

from monitor.clock import HOUR
from monitor.listings.health import health
from monitor.sensors.thermal import Slope, pooled, slope_within_phase
from monitor.site import Site
from tests.sites import GAUGES

PHASES = ("baseline", 0, 24, 0, 0), ("one", 30, 54, 8, 8), ("cold", 60, 84, 8, 8)


def weather(ring, slope, swing_c=3.0, setting="auto"):
    """Every gauge answers with 2.5 microstrain a degree. After the lift it turns 12 °C colder, and no load changes."""
    ring.phases(*PHASES)
    if setting:
        header, *rows = (ring.path / "gauges.csv").read_text().splitlines()
        lines = [f"{header},temperature_channel,microstrain_per_c", *(f"{row},Temp1,{setting}" for row in rows)]
        ring.write("gauges.csv", "\n".join(lines) + "\n")
    rng, rows = np.random.default_rng(0), []
    for hour in range(84):
        celsius = 15 + swing_c * np.sin(hour * np.pi / 12) - (12 if hour > 56 else 0)
        strain = 1000 - (250 if hour > 26 else 0) + slope * (celsius - 15) + rng.normal(0, 0.5, len(GAUGES))
        rows.append((hour, *strain.round(1).tolist(), round(float(celsius), 2)))
    ring.log(rows, channels=[*GAUGES, "Temp1"])
    ring.ok("import")


def health_note(ring, sensor):
    with Site(ring.path) as site:
        return health(site).set_index("sensor")["note"][sensor]


def test_a_cold_spell_is_not_read_as_load_and_the_slope_is_shown(ring):
    weather(ring, 2.5, setting="Auto")
    assert ring.strains("cold") == pytest.approx(dict.fromkeys(GAUGES, -250), abs=1.5)
    note = health_note(ring, "G1C")
    assert any("microstrain_per_c is -2." in note for note in ring.result("cold").outcome.notes)
    assert float(note.split("microstrain_per_c: ")[1].split()[0]) == pytest.approx(-2.5, abs=0.1)
    assert float(ring.rows("export", "readings", "--channel", "G1C", "--flags")[-1]["microstrain"]) == pytest.approx(
        -250, abs=3
    )


def test_with_no_swing_to_fit_a_cold_spell_widens_the_range_of_thrust(ring):
    weather(ring, 2.5, swing_c=0)
    one, cold = (ring.result(phase) for phase in ("one", "cold"))
    assert not one.observed.thermal_sd_microstrain
    assert cold.observed.thermal_sd_microstrain["G1C"] < -30
    before, after = (result.estimate.curves["thrust_kn_m"] for result in (one, cold))
    assert after.value[72] == pytest.approx(before.value[72], rel=0.02)  # the 30 microstrain would be 12%


def test_a_thermistor_that_is_not_used_is_suggested(ring):
    weather(ring, 0, setting="")
    assert any("Temp1" in note and "auto" in note for note in ring.result("one").outcome.notes)
    assert "auto" in health_note(ring, "Temp1")


def test_a_slope_that_is_neither_a_number_nor_auto_is_refused_with_the_remedy(ring):
    ring.write("gauges.csv", "channel,unit,temperature_channel,microstrain_per_c\nG,microstrain,T,automatic\n")
    assert "line 2" in (said := ring.run("status").err) and "Or write auto" in said


def test_noise_in_the_thermistor_and_spikes_in_the_gauge_do_not_flatten_the_slope():
    rng, hours = np.random.default_rng(0), np.arange(2000)
    celsius = 0.5 * np.sin(hours * np.pi / 12)
    strain = 3 * celsius + 0.01 * hours + rng.normal(0, 0.5, 2000) + np.where(hours % 97 == 5, 900, 0)
    slope = slope_within_phase(hours * HOUR, strain, celsius + rng.normal(0, 0.2, 2000))
    assert slope.microstrain_per_c == pytest.approx(-3, abs=0.2)  # an ordinary fit gives -2.3


def test_a_gauge_with_no_slope_of_its_own_takes_that_of_the_others_with_more_doubt():
    found = pooled({"A": [Slope(2.0, 0.1)], "B": [Slope(2.2, 0.1)], "C": []})
    assert found["C"].microstrain_per_c == pytest.approx(2.1, abs=0.1)
    assert found["C"].sd > 3 * found["A"].sd
