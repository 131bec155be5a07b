import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.reference.barrel_roof import MODEL, RoofCase
from monitor.reference.cases import case_from
from monitor.reference.model import Probe
from monitor.validation import validated
from tests.monitor.reference.solved import assert_finite

EXAMPLES = Path(__file__).parents[3] / "examples" / "reference"
COMMON = {"thickness_m": 0.08, "spans_m": [30], "load_kpa": 3, "steel_stress_mpa": 200}
CIRCLE = {"radius_m": 6, "half_angle_deg": 45}
ARC_M, LOAD_KN_M = 3 * math.pi, 9 * math.pi
BUILT = [{"s_m": 0, "area_cm2": 97.091 / 2}, {"s_m": 9.425, "area_cm2": 97.091 / 2}]


def roof(**changes):
    return validated(RoofCase, COMMON | ({} if "pieces" in changes else CIRCLE) | changes, "roof.toml")


def plates(*rows):
    return [{"length_m": length, "slope_deg": slope} for length, slope in rows]


def reading(case, quantity, x_m, s_m):
    return MODEL.predict(case, [Probe(quantity, {"x_m": x_m, "s_m": s_m})])[0]


def assert_sound(solution):
    summary = solution.summary
    assert_finite(solution)
    assert summary["unbalanced_force_kn_m"] < 1e-2 * summary["beam_load_kn_m"]
    length_m = solution.tables["section"]["s_m"][-1]
    assert summary["unbalanced_moment_knm_m"] < 1e-2 * summary["beam_load_kn_m"] * length_m


def between(low, high):
    return st.sampled_from([low, high]) | st.floats(low, high)


OPTIONS = {
    "thickness_m": between(0.005, 5) | st.floats(0.05, 0.2),
    "spans_m": st.lists(between(0.5, 500) | st.floats(10, 40), min_size=1, max_size=4),
    "load_kpa": between(0, 1000) | st.floats(1, 6),
    "steel_stress_mpa": between(10, 2000),
    "modular_ratio": between(1, 50),
    "propped_edge": st.sampled_from(["none", "left", "right"]),
    "edge_beam_depth_m": between(0, 20) | st.floats(0, 2),
    "steel": st.lists(st.fixed_dictionaries({"s_m": st.floats(0, 9), "area_cm2": between(0.01, 1e5)}), max_size=4),
}
PIECE = st.fixed_dictionaries(
    {"length_m": between(0.01, 200) | st.floats(0.5, 6), "slope_deg": between(-180, 180) | st.floats(-90, 90)},
    optional={"radius_m": between(-1e4, 1e4) | st.floats(-20, 20), "load_kpa": st.floats(0, 10)},
)
SHAPES = st.fixed_dictionaries({"radius_m": between(0.1, 200), "half_angle_deg": between(5, 120)}) | (
    st.fixed_dictionaries({"pieces": st.lists(PIECE, min_size=1, max_size=5)})
)


@settings(max_examples=80)
@given(SHAPES, st.fixed_dictionaries({}, optional=OPTIONS))
def test_any_input_gives_finite_balanced_results_or_a_refusal(shape, options):
    try:
        solution = MODEL.solve(roof(**shape, **options))
    except InputError as error:
        assert error.cause
    else:
        assert_sound(solution)


@settings(max_examples=20)
@given(
    st.floats(2, 15),
    st.floats(20, 90),
    st.lists(st.floats(10, 50), min_size=1, max_size=3),
    st.sampled_from(["none", "left", "right"]),
    st.sampled_from([0, 0.5, 1.5]),
)
@example(2, 20, [10], "left", 0.5)
def test_an_ordinary_barrel_is_always_solved_at_its_working_stress(radius, angle, spans, prop, beam):
    case = roof(radius_m=radius, half_angle_deg=angle, spans_m=spans, propped_edge=prop, edge_beam_depth_m=beam)
    solution = MODEL.solve(case)
    assert_sound(solution)
    assert solution.summary["steel_stress_mpa"] == pytest.approx(200, rel=1e-4)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("b[ae]*.toml")), ids=lambda path: path.stem)
def test_the_examples_solve(path):
    model, case = case_from(tomllib.loads(path.read_text(encoding="utf-8")), path.name)
    assert next(iter(model.solve(case).summary.values())) > 0


def test_an_arc_in_two_pieces_is_the_circular_barrel():
    pieces = [{"length_m": ARC_M / 2, "slope_deg": 45, "radius_m": 6}, {"length_m": ARC_M / 2, "radius_m": 6}]
    assert MODEL.solve(roof(pieces=pieces)).summary["steel_area_cm2"] == pytest.approx(97.091, rel=1e-4)


def test_two_plates_act_as_a_rectangular_beam():
    summary = MODEL.solve(roof(pieces=plates((3, 30), (3, -30)))).summary
    depth, width, steel = 1.5, 2 * 0.08 / 0.5, 15 * summary["steel_area_cm2"] / 1e4
    axis = (math.sqrt(steel**2 + 2 * width * steel * depth) - steel) / width
    assert summary["neutral_axis_depth_m"] == pytest.approx(axis, rel=1e-3)
    assert summary["lever_arm_m"] == pytest.approx(depth - axis / 3, rel=1e-3)


def test_a_propped_edge_tilts_the_axis_until_the_couple_lies_in_the_plane_of_the_load():
    left, right = (MODEL.solve(roof(propped_edge=side)) for side in ("left", "right"))
    summary, shell, stringers = left.summary, left.tables["section"], left.tables["stringers"]
    points, stress = np.array([shell["y_m"], shell["z_m"]]), shell["span_concrete_stress_mpa"]
    couple = np.array([stringers["y_m"], stringers["z_m"]]) @ (stringers["force_kn"] * (stringers["area_cm2"] > 0))
    couple -= 1e3 * 0.08 * np.trapezoid(points * stress, shell["s_m"])
    assert couple == pytest.approx(np.array([9, 9 - LOAD_KN_M]) * 30**2 / 8, rel=1e-3)  # eq. 1 gives 9 kN/m each way
    first, last = points[:, np.flatnonzero(stress)[[0, -1]]].T
    tilt = math.degrees(math.atan2(*(last - first)[::-1]))
    assert summary["neutral_axis_tilt_deg"] == pytest.approx(tilt, abs=0.3)
    assert abs(tilt) > 5 and summary["warping_percent"] == 0
    assert right.summary["neutral_axis_tilt_deg"] == pytest.approx(-summary["neutral_axis_tilt_deg"], abs=1e-3)
    assert right.summary["steel_area_cm2"] == pytest.approx(summary["steel_area_cm2"], rel=1e-4)


def test_an_unsymmetric_section_is_not_given_absurd_steel_to_keep_its_axis_straight():
    pieces = [{"length_m": 1, "slope_deg": 90, "thickness_m": 0.2}, {"length_m": 8, "slope_deg": 45, "radius_m": 6}]
    solution = MODEL.solve(roof(pieces=pieces))
    assert solution.summary["steel_area_cm2"] < 2 * solution.summary["tension_kn"] / 20
    assert any("twists" in warning for warning in solution.warnings)


def test_three_equal_spans_have_the_textbook_moments_and_reactions():
    solution = MODEL.solve(roof(spans_m=[30, 30, 30]))
    assert solution.summary["support_moment_knm"] == pytest.approx(0.1 * LOAD_KN_M * 900)
    assert solution.summary["span_moment_knm"] == pytest.approx(0.08 * LOAD_KN_M * 900)
    assert solution.tables["supports"]["reaction_kn"] == pytest.approx(np.array([0.4, 1.1, 1.1, 0.4]) * LOAD_KN_M * 30)


def test_a_chosen_support_moment_can_equal_the_span_moment():
    plastic = LOAD_KN_M * 900 * (1.5 - math.sqrt(2))
    solution = MODEL.solve(roof(spans_m=[30, 30], support_moments_knm=[plastic]))
    assert solution.summary["span_moment_knm"] == pytest.approx(plastic)
    assert any("from the elastic one" in warning for warning in solution.warnings)


def test_edge_beams_add_their_weight():
    summary = MODEL.solve(roof(edge_beam_depth_m=1, edge_beam_width_m=0.2)).summary
    assert summary["beam_load_kn_m"] == pytest.approx(LOAD_KN_M + 2 * 0.2 * 25)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"load_kpa": 0}, "no load"),
        ({"radius_m": None}, "section is missing"),
        ({"pieces": plates((1, 0)), "radius_m": 6}, "given twice"),
        ({"pieces": [{"length_m": 1}]}, "needs slope_deg"),
        ({"pieces": plates((4, 10), (4, 10))}, "flat"),
        ({"pieces": plates((3, 40), (4, -40))}, "meet in one line"),
        ({"pieces": plates((3, 60), (3, -60), (3, 180))}, "closes on itself"),
        ({"pieces": plates((3, 60), (2, -60), (4, 180))}, "closes on itself"),
        ({"pieces": plates((3, 30), (3, -30)), "propped_edge": "left"}, "membrane rule"),
        ({"prop_force_kn_m": 5}, "which edge"),
        ({"support_moments_knm": [100]}, "each inner support"),
        ({"spans_m": [30, 30], "support_moments_knm": [1e5]}, "no span sags"),
        ({"spans_m": [True]}, "valid number"),
        ({"steel": [{"s_m": 10, "area_cm2": 5}]}, "off the section"),
        ({"steel": BUILT[:1]}, "cannot balance the load in the span"),
        ({"steel": BUILT, "spans_m": [30, 30]}, "over the support"),
    ],
)
def test_input_outside_the_method_is_refused_with_the_cause(changes, why):
    with pytest.raises(InputError, match=why):
        MODEL.solve(roof(**changes))


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"steel": BUILT, "load_kpa": 4}, "steel's 267 MPa"),
        ({"concrete_limit_mpa": 6}, "concrete's 6.8 MPa"),
        ({"thickness_m": 0.05}, "may buckle"),
        ({"thickness_m": 0.5}, "thicker"),
        ({"spans_m": [90, 30]}, "lifts off"),
    ],
)
def test_input_near_the_methods_edge_is_warned_of(changes, why):
    assert any(why in warning for warning in MODEL.solve(roof(**changes)).warnings)


@pytest.mark.parametrize("load_kpa", [0, 1.5, 3])
def test_readings_follow_the_load_and_the_cracked_beams_formulas(load_kpa):
    case, share = roof(steel=BUILT, load_kpa=load_kpa), load_kpa / 3
    steel, concrete = 1000 * share, -6.7904 * 15 / 0.2 * share
    curvature = (steel - concrete) / 1e6 / (6 - 6 * math.cos(math.pi / 4))
    assert reading(case, "steel_strain_microstrain", 15, 0) == pytest.approx(steel, rel=1e-3)
    assert reading(case, "steel_strain_microstrain", 7.5, ARC_M) == pytest.approx(0.75 * steel, rel=1e-3)
    assert reading(case, "concrete_strain_microstrain", 15, ARC_M / 2) == pytest.approx(concrete, rel=1e-3)
    assert reading(case, "deflection_mm", 15, 1) == pytest.approx(1e3 * 5 / 48 * curvature * 900, rel=1e-3)


def test_with_no_load_the_edge_beams_still_strain_the_steel():
    built = [{"s_m": 0, "area_cm2": 40}, {"s_m": ARC_M + 2, "area_cm2": 40}]
    bare, loaded = (
        reading(roof(steel=built, edge_beam_depth_m=1, load_kpa=load), "steel_strain_microstrain", 15, 0)
        for load in (0, 3)
    )
    assert bare / loaded == pytest.approx(4 / (4 + LOAD_KN_M))


def test_the_loads_work_on_a_twisting_section_equals_its_strain_energy():
    case = roof(steel=[{"s_m": 0, "area_cm2": 90}, {"s_m": ARC_M, "area_cm2": 30}])
    s_m = np.linspace(0, ARC_M, 201)
    drop, strain = (
        np.array(MODEL.predict(case, [Probe(quantity, {"x_m": 15, "s_m": s}) for s in s_m]))
        for quantity in ("deflection_mm", "concrete_strain_microstrain")
    )
    assert drop[-1] > 1.2 * drop[0]
    work = 3 * np.trapezoid(drop / 1e3, s_m) * 30 * 16 / 25  # the mean of a beam's quartic
    concrete = 0.08 / 15 * np.trapezoid(np.minimum(strain, 0) ** 2, s_m)
    energy = 2e8 * 1e-12 * (concrete + 90e-4 * strain[0] ** 2 + 30e-4 * strain[-1] ** 2) * 30 * 8 / 15
    assert work == pytest.approx(energy, rel=1e-3)


def test_the_crown_stretches_over_a_support_whatever_moment_was_chosen():
    keys = {"steel": [*BUILT, {"s_m": ARC_M / 2, "area_cm2": 100}], "spans_m": [30, 30]}
    strain = reading(roof(**keys, support_moments_knm=[2500]), "steel_strain_microstrain", 30, ARC_M / 2)
    assert strain == pytest.approx(MODEL.solve(roof(**keys)).summary["support_steel_stress_mpa"] / 0.2, rel=1e-3)
    assert reading(roof(**keys), "deflection_mm", 30, 0) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "x_m", "s_m", "why"),
    [
        ({"steel": BUILT}, 31, 0, "off the structure"),
        ({"steel": BUILT, "load_kpa": 0}, 15, -1, "off the section"),
        ({}, 15, 0, "steel as built"),
        ({"steel": BUILT, "propped_edge": "left"}, 15, 0, "no deflection for a propped roof"),
    ],
)
def test_a_reading_that_the_method_cannot_give_is_refused(changes, x_m, s_m, why):
    with pytest.raises(InputError, match=why):
        reading(roof(**changes), "deflection_mm", x_m, s_m)
