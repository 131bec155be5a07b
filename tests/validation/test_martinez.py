"""Martínez and Echeverría (2019): Johansen's printed figures, and closed forms for the same method."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from monitor.reference.barrel_roof import MODEL, RoofCase, section
from monitor.reference.barrel_roof.copenhagen import copenhagen_steps
from monitor.reference.barrel_roof.formulas import arc_moment, arc_moment_series, radial_buckling_pressure

BARREL = {
    "radius_m": 6,
    "half_angle_deg": 45,
    "thickness_m": 0.08,
    "spans_m": [30],
    "load_kpa": 3,
    "steel_stress_mpa": 200,
}
STEPS = {step.name: step for steps in copenhagen_steps().values() for step in steps}


def solved(**changes):
    return MODEL.solve(RoofCase(**BARREL | changes))


@pytest.mark.parametrize(
    ("name", "printed", "tolerance"),
    [
        ("Pillar reaction", 2.70, 0.002),
        ("Elastic support moment", 400, 0.002),
        ("Span moment", 365, 0.005),
        ("Concrete stress", 43, 0.002),
        ("Resisting moment", 367, 0.002),
        ("Tension over the support", 205, 0.005),
        ("Flow in the cell", 0.430, 0.005),
        ("Shear gradient in A-B'", 0.72, 0.005),
        ("Shear gradient in B'-C", 1.80, 0.005),
        ("Shear gradient in B''-D", 1.38, 0.005),
        ("Upper arc at B'", -1020, 0.005),
        ("Lower arc at B''", -636, 0.012),  # the paper uses a shortened series
        ("Wall and canopy", 2330, 0.002),
        ("Whole cell at B'B''", 680, 0.025),  # its own terms sum to 674, and the two above take 10 more
    ],
)
def test_the_copenhagen_steps_give_the_printed_figures(name, printed, tolerance):
    assert STEPS[name].printed == printed
    assert STEPS[name].computed == pytest.approx(printed, rel=tolerance)


@pytest.mark.parametrize(
    ("name", "value"),
    [("Upper arc at B'", -1023), ("Lower arc at B''", -643), ("Load on the beam", 8), ("Steel in the span", 161)],
)
def test_the_steps_that_the_paper_rounds_or_gets_wrong(name, value):
    assert STEPS[name].computed == pytest.approx(value, rel=0.003)


def test_the_printed_polynomial_is_eq_12_to_2_percent_from_the_edge_to_the_crown():
    phi, alpha = np.linspace(0.05, 0.85, 17), math.radians(48.62)
    given = phi, 9.28, alpha, 440, 1.63 * 440, 440 * 9.28 * math.cos(alpha), 0
    printed = 815 * (1 + 2.5 * phi + 0.5 * phi**2) * phi**3
    assert arc_moment(*given) == pytest.approx(printed, rel=0.02)
    assert arc_moment_series(*given)[phi <= 0.6] == pytest.approx(printed[phi <= 0.6], rel=0.02)


def test_the_series_misses_eq_12_by_a_sixth_order_term():
    given = np.array([0.1, 0.2]), 9.0, 0.8, 4.0, 7.0, 3.0, 1.0
    near, far = arc_moment_series(*given) - arc_moment(*given)
    assert far / near == pytest.approx(2**6, rel=0.05)


def test_the_solver_gives_the_pillar_reaction_and_the_3_32_moment_of_the_copenhagen_spans():
    summary = MODEL.solve(MODEL.example).summary
    assert summary["prop_force_kn_m"] / 9.80665 == pytest.approx(2.70, rel=0.002)
    assert summary["support_moment_knm"] == pytest.approx(3 / 32 * summary["beam_load_kn_m"] * 24**2)


def test_a_circular_barrel_matches_an_independent_solution():
    expected = {
        "span_moment_knm": 3180.9,
        "lever_arm_m": 1.6381,
        "steel_area_cm2": 97.091,
        "concrete_stress_mpa": 6.7904,
    }
    summary = solved().summary
    assert {key: summary[key] for key in expected} == pytest.approx(expected, rel=1e-4)


def closed_form(half_deg, span_m, r=6, thickness=0.08, load=3, steel=200e3, ratio=15):
    """Concrete stress (kPa), tension and lever arm of a barrel with steel at its edges, compressed over ±β."""
    half = math.radians(half_deg)

    def state(beta):
        slope = steel / ratio / (math.cos(beta) - math.cos(half))
        first = 2 * (math.sin(beta) - beta * math.cos(beta))
        second = beta - math.sin(beta) * math.cos(beta)
        return slope * (1 - math.cos(beta)), slope * thickness * r * first, r * (second / first - math.cos(half))

    moment = load * 2 * half * r * span_m**2 / 8
    return state(brentq(lambda beta: math.prod(state(beta)[1:]) - moment, 1e-3, half - 1e-9, xtol=1e-14))


@pytest.mark.parametrize(("half_deg", "span_m"), [(20, 30), (45, 12), (60, 50), (90, 40)])
def test_other_barrels_match_the_closed_form(half_deg, span_m):
    summary = solved(half_angle_deg=half_deg, spans_m=[span_m]).summary
    found = 1e3 * summary["concrete_stress_mpa"], 20 * summary["steel_area_cm2"], summary["lever_arm_m"]
    assert found == pytest.approx(closed_form(half_deg, span_m), rel=5e-4)


def test_the_error_falls_with_the_square_of_the_strips_width(monkeypatch):
    def error(strips):
        monkeypatch.setattr(section, "STRIPS", strips)
        spans = range(20, 41, 2)  # the neutral axis falls between nodes, so one span alone converges unevenly
        return sum(abs(solved(spans_m=[m]).summary["lever_arm_m"] - closed_form(45, m)[2]) for m in spans)

    assert error(25) / error(100) > 10


def test_eq_12_is_the_statics_of_the_slice_wherever_the_concrete_has_cracked():
    for changes in ({}, {"edge_beam_depth_m": 1.0}, {"propped_edge": "left"}, {"propped_edge": "right"}):
        solution = solved(**changes)
        table, shell = solution.tables["arc_formulas"], solution.tables["section"]
        cracked = np.interp(table["s_m"], shell["s_m"], shell["span_concrete_stress_mpa"]) == 0
        assert cracked.sum() > 20
        assert table["eq_12_knm_m"][cracked] == pytest.approx(table["statics_knm_m"][cracked], abs=2e-3)


def test_the_crown_moment_matches_direct_integration():
    stress, tension, _ = closed_form(45, 30)
    half, moment_m2 = math.pi / 4, 30**2 / 8
    cos_beta = (stress * math.cos(half) + 200e3 / 15) / (stress + 200e3 / 15)

    def gradient(angle):
        beta = math.acos(cos_beta)
        angle = min(angle, beta)
        compressed = math.sin(beta) - math.sin(angle) - (beta - angle) * cos_beta
        return (tension / 2 - stress / (1 - cos_beta) * 0.08 * 6 * compressed) / moment_m2

    crown = 36 * quad(lambda a: gradient(a) * (1 - math.cos(a)) - 3 * math.sin(a), 0, half)[0]
    assert solved().summary["max_transverse_moment_knm_m"] == pytest.approx(crown, rel=1e-3)


def test_the_shear_flow_is_the_shear_force_over_the_lever_arm():
    solution = solved()
    flow = solution.tables["stringers"]["shear_flow_to_next_kn_m"]
    half = 3 * 6 * math.pi / 2 * 15 / 1.6381 / 2  # eq. 5, shared by the two sides
    assert flow == pytest.approx([half, -half, 0], rel=1e-3)


def test_the_buckling_pressure_is_the_least_of_donnells_modes():
    waves, along, bending = np.arange(2, 200), math.pi * 10 / 20, 0.01**2 / (12 * (1 - 0.2**2))
    both = waves**2 + along**2
    least = (0.01 * (bending * both**2 + along**4 / both**2) / waves**2).min()
    assert radial_buckling_pressure(1, 0.1, 10, 20) == pytest.approx(least, rel=0.08)  # the formula is for long shells


@pytest.mark.parametrize(
    ("span_m", "beam_m", "warned"), [(12, 0, True), (29, 0, True), (30, 0, False), (17, 1, True), (18, 1, False)]
)
def test_a_span_under_five_radii_or_three_with_edge_beams_is_warned_of(span_m, beam_m, warned):
    warnings = solved(spans_m=[span_m], edge_beam_depth_m=beam_m).warnings
    assert any("long shells" in warning for warning in warnings) == warned
