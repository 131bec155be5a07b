"""Gauges on stiffening ribs, from the register to the forces and the alarms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.arch.records import Accuracy, Movements, Observed, Strains
from monitor.arch.section import strain_at
from monitor.arch.stations import measured_stations
from monitor.listings.measured import measured_points
from monitor.project.folder import load_project
from tests.dashboards.pages import Page
from tests.monitor.project.test_profiles import RIB, band, crown

RIBS = """[[bands.sections]]
from_s_m = 8
to_s_m = 11
rib = { area_mm2 = 3810, inertia_mm4 = 9.144e6, height_mm = 147, spacing_mm = 762, composite = %s }"""


def on_a_rib(ring, cell="147", composite="true", s_m="9.425"):
    """The crown's crest gauge, G3C, is moved to a rib."""
    ring.settings(RIBS % composite)
    ring.edit("gauges.csv", "factor\n", "factor,rib_mm\n")
    ring.edit("gauges.csv", "G3C,B1,9.425,crest,microstrain,1", f"G3C,B1,{s_m},Rib,microstrain,1,{cell}")
    return ring


@given(st.floats(-500, 500), st.floats(-3, 3), st.sampled_from([1, -1]), st.booleans(), st.sampled_from([0, 40, 147]))
def test_a_gauge_on_a_rib_and_one_on_the_plate_give_what_the_stresses_add_up_to(
    middle, per_mm, side, composite, rib_mm
):
    """`middle` is the strain on the plate's centre line. The rib's own centroid lies 147 mm from that."""
    arch = band(crown(rib=RIB | {"face": "outside" if side > 0 else "inside", "composite": composite})).arch
    at_centroid = (middle + per_mm * side * 147) * composite
    on_rib, on_plate = at_centroid + per_mm * side * (rib_mm - 73.5), middle + per_mm * (-side * 70 - 3.5)
    thrust = -0.205 * (10 * middle + 5 * at_centroid)
    moment = -0.205 * (per_mm * 36000 + 5 * at_centroid * side * 147) / 1e3

    s_m, read = np.repeat([6.0, 8.0, 10.0], 2), np.tile([on_rib, on_plate], 3)
    at_crest, ribs_mm = np.tile([side > 0, side < 0], 3), np.tile([rib_mm, np.nan], 3)
    gauges = Strains(tuple("ABCDEF"), s_m, at_crest, read, 0 * read, rib_mm=ribs_mm)
    assert strain_at(arch.section_at(s_m), moment, thrust, *gauges.spots) == pytest.approx(read, abs=1e-6)
    found = measured_stations(arch, Accuracy(5, 0, 1), Observed(0, 0, gauges, Movements((), *np.zeros((4, 0)))))
    assert found.thrust_kn_m == pytest.approx([thrust] * 3, abs=1e-6)
    assert found.moment_knm_m == pytest.approx([moment] * 3, abs=1e-6)
    if not composite:  # the rib's gauge alone then gives the curvature
        assert found.moment_sd_knm_m == pytest.approx([0.205 * 36 * 5 / abs(rib_mm - 73.5)] * 3)


def test_the_register_places_it_and_the_pair_gives_the_thrust(ring):
    """The rib slides, so the plate alone takes thrust. Its centre line has -100, and the gradient is -1 a mm."""
    on_a_rib(ring, composite="false").phases(("baseline", 0, 6, 0, 0), ("lift", 8, 14, 3, 3))
    ring.log_strain(0, 7, 0)
    ring.log_strain(7, 14, -100, G3C=-73.5, G3V=-26.5)
    ring.ok("import")
    points = measured_points(load_project(ring.path).band("B1").arch, ring.result("lift")).set_index("sensor")
    crown_pair = points.loc["G3C and G3V"].set_index("quantity")["value"]
    assert crown_pair["thrust_kn_m"] == pytest.approx(0.205 * 100 * 9.81, rel=1e-3)
    assert crown_pair["moment_knm_m"] == pytest.approx(0.205 * (24.165 + 12), rel=1e-3)


def test_one_reading_of_a_rib_raises_the_alarm_for_stress(ring):
    on_a_rib(ring).settings("[limits]\nsteel_stress_mpa = { alarm = 200 }")
    ring.log_strain(0, 7, 0)
    ring.log_strain(7, 9, 0, G3C=-1100)
    ring.ok("import")
    (alarm,) = ring.alarms("steel_stress_mpa")
    assert "G3C" in alarm["message"]
    assert float(alarm["message"].split(": ")[1].split()[0]) == pytest.approx(0.205 * 1100, abs=8)  # and self-weight


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"s_m": "7"}, "band B1 has none at s = 7 m"),
        ({"cell": ""}, "not said where on the rib"),
        ({"cell": "290"}, "off the rib, which is 147 mm high"),
        ({"cell": "0.147"}, "seems to be in metres"),
        ({"cell": "top"}, "'top' cannot be read as a number"),
        ({"cell": "70", "composite": "false"}, "at the neutral axis"),
    ],
)
def test_a_place_that_cannot_be_is_refused_with_its_line(ring, slip, words):
    on_a_rib(ring, **slip)
    for command in ("import", "check"):
        done = ring.run(command)
        assert done.code and words in done.out + done.err and "line 6" in done.out + done.err


def test_a_note_under_that_heading_does_not_stop_a_register_without_ribs(ring):
    ring.edit("gauges.csv", "factor\n", "factor,rib_mm\n")
    ring.edit("gauges.csv", "crest,microstrain,1", "crest,microstrain,1,about 50")
    assert {gauge.position for gauge in load_project(ring.path).gauges} == {"crest", "valley"}


def test_the_set_up_draws_it(ring):
    page = Page(on_a_rib(ring), "setup", step="Gauges")
    assert page.drawn("Band B1", "sensor").set_index("sensor")["kind"]["G3C"] == "rib"
    assert "share a place" not in page.text
