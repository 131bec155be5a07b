"""The shell footing against the Swedish Geotechnical Institute's paper, closed forms and a second solution."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson

from monitor.reference.model import Probe
from monitor.reference.shell_footing import MODEL
from monitor.reference.shell_footing.fields import FORCES, fields
from monitor.reference.shell_footing.loads import loads_of
from monitor.reference.shell_footing.resolution import Resolution, resolution
from monitor.reference.shell_footing.shapes import Splines, Waves
from monitor.reference.shell_footing.shell import Shell
from monitor.reference.shell_footing.solver import deflect
from tests.validation.donnell_collocation import collocate

EDGES = ("clamped", "hinged", "free")
FLAT = {"radius_m": 1e12, "thickness_m": 0.25}
UNLOADED = {"surface_load_kpa": 0, "edge_load_kn_m": 0}
UNEVEN = {
    "poisson_ratio": 0.2,
    "patches": [{"load_kpa": 300, "x_from_m": 3, "x_to_m": 4, "y_from_m": 0.5, "y_to_m": 2, "load_y_to_kpa": 500}],
    "edge_loads": [{"edge": "left", "x_to_m": 2, "load_kn_m": 10, "load_x_to_kn_m": 40, "moment_knm_m": 3}],
}


def footing(**changes):
    return MODEL.case(**MODEL.example.model_dump() | changes)


def deflected(case):
    shell, loads = Shell.of(case), loads_of(case)
    return deflect(shell, loads, resolution(shell, loads, case.harmonics))


def at(case, quantity, x_m, y_m):
    return MODEL.predict(case, [Probe(quantity, {"x_m": x_m, "y_m": y_m})])[0]


def method(solution, name):
    table = solution.tables["methods"]
    return {key: column[table["method"].index(name)] for key, column in table.items() if key != "method"}


def test_one_harmonic_gives_table_2():
    summary = MODEL.solve(footing(harmonics=1)).summary
    assert round(summary["relative_deflection_mm"], 2) == 0.12
    assert summary["relative_deflection_mm"] == approx(0.125, abs=5e-4)
    assert round(summary["concrete_m3"], 1) == 16.6
    assert summary["plate_concrete_m3"] == approx(40.0)
    assert round(summary["concrete_saving_percent"]) == 59


def test_converged_example_matches_an_independent_ritz_solution():
    solution = MODEL.solve(MODEL.example)
    assert solution.summary["relative_deflection_mm"] == approx(0.1032, abs=5e-5)
    assert solution.summary["edge_settlement_mm"] == approx(0.442, abs=5e-4)
    assert not solution.warnings


@pytest.mark.parametrize(("harmonics", "expected_mm"), [(1, 0.47), (None, 0.41)])
def test_the_plate_deflects_more_than_the_printed_third_of_a_millimetre(harmonics, expected_mm):
    summary = MODEL.solve(footing(harmonics=harmonics)).summary
    assert summary["plate_relative_deflection_mm"] == approx(expected_mm, abs=0.005)


def test_a_plate_of_the_equal_stiffness_thickness_deflects_as_the_shell_does():
    shell = MODEL.solve(MODEL.example).summary
    plate = MODEL.solve(footing(radius_m=1e12, thickness_m=shell["equal_stiffness_thickness_m"])).summary
    assert plate["relative_deflection_mm"] == approx(shell["relative_deflection_mm"], rel=1e-3)


def hetenyi_mm(edges):
    """End less middle of a beam on springs with 20 kN at each end: its ends guided, or free to turn."""
    k, stiffness = 20e3, 50e6 * 0.25**3 / 12
    beta = (k / (4 * stiffness)) ** 0.25
    a = beta * 8
    if edges == "clamped":
        middle = 2 * (np.sinh(a / 2) * np.cos(a / 2) + np.cosh(a / 2) * np.sin(a / 2))
        return 1e3 * 20 * beta / k * (np.sinh(a) + np.sin(a) - middle) / (np.cosh(a) - np.cos(a))
    middle = 2 * np.cosh(a / 2) * np.cos(a / 2)
    return 1e3 * 2 * 20 * beta / k * (np.cosh(a) + np.cos(a) - middle) / (np.sinh(a) + np.sin(a))


@pytest.mark.parametrize("edges", EDGES)
def test_a_very_long_flat_footing_and_the_strip_method_give_hetenyis_beam(edges):
    assert hetenyi_mm("clamped") == approx(0.458, abs=5e-4)
    shorter, solution = (MODEL.solve(footing(**FLAT, length_m=length_m, edges=edges)) for length_m in (500, 1000))
    # The ends carry a share of the load that falls as 1 / length, so two lengths give the endless footing.
    endless_mm = 2 * solution.summary["relative_deflection_mm"] - shorter.summary["relative_deflection_mm"]
    assert endless_mm == approx(hetenyi_mm(edges), rel=3e-4)
    assert method(solution, "strip")["relative_deflection_mm"] == approx(hetenyi_mm(edges), rel=1e-6)


def test_the_strip_method_is_the_limit_of_a_long_curved_shell():
    solution = MODEL.solve(footing(length_m=1000, poisson_ratio=0.2))
    assert method(solution, "strip") == approx(method(solution, "shell"), rel=2e-3)


def test_the_uniform_pressure_method_gives_timoshenkos_simply_supported_square_plate():
    # Timoshenko and Woinowsky-Krieger (1959), Table 8: w = 0.00406 qa⁴/D and M = 0.0479 qa² for ν = 0.3.
    found = method(MODEL.solve(footing(**FLAT, length_m=8, edges="hinged", poisson_ratio=0.3)), "uniform pressure")
    pressure_kpa, stiffness_knm = 2 * 20 / 8, 50e6 * 0.25**3 / (12 * 0.91)
    assert found["relative_deflection_mm"] == approx(4.06 * pressure_kpa * 8**4 / stiffness_knm, rel=2e-3)
    assert found["largest_moment_across_knm_m"] == approx(-0.0479 * pressure_kpa * 8**2, rel=2e-3)


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("poisson_ratio", [0.0, 0.35])
def test_every_field_matches_collocation_of_donnells_equations_under_loads_with_no_symmetry(edges, poisson_ratio):
    case = footing(
        edges=edges,
        poisson_ratio=poisson_ratio,
        harmonics=3,
        edge_moment_knm_m=1.0,
        patches=[{"load_kpa": 5, "load_x_to_kpa": 25, "load_y_to_kpa": -11}],
        edge_loads=[
            {"edge": "left", "load_kn_m": 0, "load_x_to_kn_m": 30},
            {"edge": "right", "moment_knm_m": -4, "moment_x_to_knm_m": 6},
        ],
    )
    x_m, y_m = np.linspace(-10, 10, 9), np.linspace(-4, 4, 13)
    expected = collocate(
        case,
        5,
        pressure=lambda x, y: 2.4 + 5 + (x + 10) - 2 * (y + 4),
        edge_force=lambda x, side: 20 + 1.5 * (x + 10) * (side < 0),
        edge_moment=lambda x, side: 1 + (1 + x / 2) * (side > 0),
        x=x_m,
        y=y_m,
    )
    found = fields(deflected(case), x_m, y_m)
    assert set(expected) == {"settlement_mm", *FORCES}
    for name, values in expected.items():
        assert np.abs(found[name] - values).max() < 1e-3 * np.abs(values).max(), name


def test_a_small_patch_on_a_wide_plate_gives_westergaards_deflection_and_moment():
    side_m, nu, stiffness_knm = 0.2, 0.2, 50e6 * 0.25**3 / (12 * 0.96)
    patch = {"load_kpa": 100 / side_m**2, "x_from_m": 0.9, "x_to_m": 1.1, "y_from_m": -0.6, "y_to_m": -0.4}
    case = footing(**FLAT, **UNLOADED, width_m=24, length_m=24, poisson_ratio=nu, patches=[patch])
    # The moment goes with the mean of ln r over the load, which a circle of this radius shares with the square.
    radius_m = side_m / np.sqrt(2) * np.exp(np.pi / 4 - 1)
    reach_m = (stiffness_knm / 20e3) ** 0.25
    moment = 100 * (1 + nu) / (4 * np.pi) * (np.log(2 * reach_m / radius_m) + 0.5 - np.euler_gamma)
    assert at(case, "settlement_mm", 1, -0.5) == approx(1e5 / (8 * np.sqrt(20e3 * stiffness_knm)), rel=5e-3)
    assert at(case, "moment_along_knm_m", 1, -0.5) == approx(moment, rel=3e-3)
    assert at(case, "moment_across_knm_m", 1, -0.5) == approx(moment, rel=3e-3)


@pytest.mark.parametrize("edges", EDGES)
def test_the_contact_pressure_balances_the_loads_and_both_their_moments(edges):
    x_m, y_m = np.linspace(-10, 10, 801), np.linspace(-4, 4, 321)
    pressure = fields(deflected(footing(**UNEVEN, edges=edges)), x_m, y_m)["contact_pressure_kpa"]
    found = [simpson(simpson(pressure * arm, x=y_m), x=x_m) for arm in (1, x_m[:, None], y_m)]
    # The patch is 600 kN at (3.5, 1.3125). The wall is 300 kN at (-2.8, -4), with 36 kNm that lifts the left edge.
    assert found == approx([1184 + 600 + 300, 600 * 3.5 - 300 * 2.8, 600 * 1.3125 - 300 * 4 + 36], rel=1e-5)


def test_a_stiff_footing_tilts_as_a_rigid_one():
    summary = MODEL.solve(footing(**UNEVEN, thickness_m=2, youngs_modulus_gpa=1e4)).summary
    assert summary["tilt_along_mm_m"] == approx(1e3 * 1260 / (20e3 * 8 * 20**3 / 12), rel=1e-3)
    assert summary["tilt_across_mm_m"] == approx(1e3 * -376.5 / (20e3 * 20 * 8**3 / 12), rel=1e-3)


@pytest.mark.parametrize("edges", EDGES)
def test_the_default_resolution_is_converged(edges):
    case = footing(**UNEVEN, edges=edges)
    shell, loads = Shell.of(case), loads_of(case)
    default = resolution(shell, loads, None)
    mesh_m = default.splines.mesh_m
    fine = Resolution(
        Waves.sines(20, 4 * len(default.waves.phases_rad)), Splines(np.union1d(mesh_m, (mesh_m[1:] + mesh_m[:-1]) / 2))
    )
    # No place is on an end or on the wall's end: the shears there are singular in thin-shell theory.
    x_m, y_m = np.linspace(-9.75, 9.75, 40), np.linspace(-4, 4, 33)
    found, expected = (fields(deflect(shell, loads, each), x_m, y_m) for each in (default, fine))
    for name, values in expected.items():
        limit = {"settlement_mm": 5e-4, "shear_along_kn_m": 3e-2, "shear_across_kn_m": 3e-2}.get(name, 5e-3)
        assert np.abs(found[name] - values).max() < limit * np.abs(values).max(), name


def test_the_series_closes_on_the_converged_deflection():
    errors = [abs(at(footing(harmonics=count), "settlement_mm", 0, 4) - 0.44195) for count in (1, 4, 16)]
    assert errors[0] > 3 * errors[1] > 30 * errors[2]
