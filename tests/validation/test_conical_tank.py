"""The conical tank against its paper, closed forms, and equilibrium integrated down the wall."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from monitor.reference.conical_tank import MODEL
from monitor.reference.model import Probe

COMBINED = {"inclination_deg": 30, "cylinder_height_m": 3, "thickness_m": 0.25, "wall_unit_weight_kn_m3": 25}


def tank(**changes):
    return MODEL.case(**MODEL.example.model_dump() | changes)


def at(case, quantity, *heights_m):
    return MODEL.predict(case, [Probe(quantity, {"height_m": height_m}) for height_m in heights_m])


def test_the_papers_tank_gives_the_closed_forms():
    solution = MODEL.solve(MODEL.example)
    expected = {"volume_m3": 2233.7, "max_hoop_kn_m": 597.51, "max_hoop_height_m": 2.5, "base_meridional_kn_m": -1002.3}
    assert {key: solution.summary[key] for key in expected} == approx(expected, rel=5e-5)
    assert not solution.warnings


@pytest.mark.parametrize(
    ("height_m", "share", "printed"), [(7, 0.214, 0.21), (8, 0.250, 0.24), (9, 0.278, 0.27), (10, 0.300, 0.30)]
)
def test_the_hoop_force_peaks_where_the_paper_says(height_m, share, printed):
    found = MODEL.solve(tank(height_m=height_m)).summary["max_hoop_height_m"] / height_m
    assert found == approx(share, abs=5e-4)
    assert found == approx(printed, abs=0.0101)  # the paper's second figure is out by up to one


@pytest.mark.parametrize(("radius_m", "printed"), [(3, 1 / 3), (6, 1 / 6)])
def test_the_peak_falls_from_a_third_to_a_sixth_of_the_height_as_the_base_widens(radius_m, printed):
    assert MODEL.solve(tank(base_radius_m=radius_m)).summary["max_hoop_height_m"] == approx(9 * printed)


@pytest.mark.parametrize("angle_deg", [30, 40, 45, 50, 60])
def test_the_forces_follow_equations_5_and_6(angle_deg):
    phi, heights_m = np.radians(90 - angle_deg), np.linspace(0, 9, 7)
    level = 4 * np.tan(phi) + 9  # the paper measures from the apex
    s, s0 = (level - 9 + heights_m) / np.sin(phi), level / np.sin(phi)
    hoop = 10 * level * s / np.tan(phi) - 10 * s**2 * np.cos(phi)
    meridional = 10 * np.cos(phi) / s * (level * (s**2 - s0**2) / (2 * np.sin(phi)) - (s**3 - s0**3) / 3)
    case = tank(inclination_deg=angle_deg)
    assert at(case, "hoop_kn_m", *heights_m) == approx(hoop, abs=1e-8)
    assert at(case, "meridional_kn_m", *heights_m) == approx(meridional, abs=1e-8)


def test_the_sweeps_show_the_papers_conclusions():
    tables = MODEL.solve(MODEL.example).tables
    for name, meridional_grows in (("angle_sweep", True), ("radius_sweep", False), ("height_sweep", True)):
        assert (np.diff(tables[name]["max_hoop_kn_m"]) > 0).all()
        assert ((np.diff(tables[name]["base_meridional_kn_m"]) < 0) == meridional_grows).all()


def test_a_cylinder_has_the_boiler_formulas_hoop_force_and_no_meridional_force():
    case = tank(inclination_deg=0)
    summary = MODEL.solve(case).summary
    assert (summary["max_hoop_kn_m"], summary["max_hoop_height_m"], summary["base_meridional_kn_m"]) == (360, 0, 0)
    assert summary["volume_m3"] == approx(np.pi * 16 * 9)
    assert at(case, "radial_movement_mm", 3) == approx([1e3 * 60 * 4**2 / (210e6 * 0.02)])
    assert at(case, "meridional_strain_microstrain", 3) == approx([-0.3 * 1e6 * 60 * 4 / (210e6 * 0.02)])


def test_strains_and_movement_follow_hookes_law_in_two_directions():
    hoop_mpa, meridional_mpa = 90 * 4 * np.sqrt(2) / 20, -1002.324 / 20
    hoop = (hoop_mpa - 0.3 * meridional_mpa) / 0.21
    assert at(MODEL.example, "hoop_strain_microstrain", 0) == approx([hoop])
    assert at(MODEL.example, "meridional_strain_microstrain", 0) == approx([(meridional_mpa - 0.3 * hoop_mpa) / 0.21])
    assert at(MODEL.example, "radial_movement_mm", 0) == approx([4 * hoop / 1e3])


@pytest.mark.parametrize("depth_m", [0, 5, 9, 10.5, 12])
def test_a_heavy_part_full_tank_with_a_cylinder_is_in_equilibrium_at_every_level(depth_m):
    case = tank(**COMBINED, liquid_depth_m=depth_m)

    def shape(y):
        return 4 + min(y, 9) * np.tan(np.pi / 6), np.pi / 6 * (y < 9)

    def downward_kn_m(y):
        radius, tilt = shape(y)
        return 2 * np.pi * radius / np.cos(tilt) * (10 * max(depth_m - y, 0) * np.sin(tilt) + 6.25)

    for y in (0, 2, 7, 8.999, 9.001, 11):
        radius, tilt = shape(y)
        weight_kn = quad(downward_kn_m, y, 12, points=[9, depth_m])[0]
        assert at(case, "meridional_kn_m", y) == approx([-weight_kn / (2 * np.pi * radius * np.cos(tilt))])
    # Horizontally, the hoop force takes the liquid's push and the change in the meridians' thrust.
    for y in (2, 7, 11):
        steps = (y - 1e-4, y + 1e-4)
        thrust = [at(case, "meridional_kn_m", z)[0] * shape(z)[0] * np.sin(shape(z)[1]) for z in steps]
        radius, tilt = shape(y)
        outward = 10 * max(depth_m - y, 0) * radius + (thrust[1] - thrust[0]) / 2e-4
        assert at(case, "hoop_kn_m", y) == approx([outward * np.cos(tilt)], abs=1e-5)
    volume_m3 = quad(lambda y: np.pi * shape(y)[0] ** 2, 0, depth_m, points=[min(9, depth_m)])[0]
    assert MODEL.solve(case).summary["volume_m3"] == approx(volume_m3)


def test_the_rings_take_the_walls_horizontal_thrust():
    assert MODEL.solve(MODEL.example).summary["base_ring_force_kn"] == approx(-1002.324 * 4 / np.sqrt(2))
    top_m = 4 + 9 * np.tan(np.pi / 6)
    assert MODEL.solve(tank(**COMBINED)).summary["junction_ring_force_kn"] == approx(6.25 * 3 * top_m / np.sqrt(3))


@pytest.mark.parametrize("changes", [{}, {"liquid_depth_m": 0}, {"liquid_depth_m": 1}, {"base_radius_m": 30}])
def test_a_finer_and_finer_search_of_the_wall_closes_on_the_peak_hoop_force(changes):
    case = tank(**COMBINED | changes)
    peak = MODEL.solve(case).summary["max_hoop_kn_m"]
    coarse, fine = (max(at(case, "hoop_kn_m", *np.linspace(0, 12, count))) for count in (5, 1201))
    assert coarse <= fine <= peak * (1 + 1e-12)
    assert fine == approx(peak, rel=1e-6)


def test_every_tank_of_the_sizing_chart_holds_the_wanted_volume():
    sizing = MODEL.solve(tank(wanted_volume_m3=1500, liquid_depth_m=2)).tables["sizing"]
    height_m = sizing["height_m"]
    top_m = 4 + height_m * np.tan(np.radians(sizing["inclination_deg"]))
    assert sizing["inclination_deg"][[0, -1]].tolist() == [0, 60]
    assert np.pi * height_m * (16 + 4 * top_m + top_m**2) / 3 == approx(1500)
    assert sizing["max_hoop_kn_m"][0] == approx(10 * 1500 / (np.pi * 16) * 4)
