import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.arch.frame import Frame
from monitor.arch.geometry import Geometry
from monitor.arch.section import Section
from tests.monitor.arch.simulator import backfill
from tests.monitor.arch.sites import DEEP, SITES

RADIUS = 6.0
SEMICIRCLE = Geometry.from_arcs([RADIUS], [180])
INEXTENSIBLE = Section(140, 7, 1e9, 25000, 200, 315)
EI = 5000


def point_load(frame, node, fx=0.0, fy=0.0):
    forces = np.zeros((2, len(frame.s_m), 1))
    forces[:, node, 0] = fx, fy
    return frame.under_forces(*forces)


@pytest.mark.parametrize("fixed", [False, True])
def test_a_ring_under_uniform_pressure_carries_it_by_thrust_alone(fixed):
    frame = Frame(SEMICIRCLE, INEXTENSIBLE, fixed)
    response = frame.under_soil(np.full((145, 1), 100.0), np.zeros((145, 1)))
    assert response.thrust_kn_m == pytest.approx(100 * RADIUS, rel=1e-3)
    assert response.moment_knm_m == pytest.approx(0, abs=1e-3)


def test_a_ring_whose_feet_follow_it_shrinks_by_the_hoop_strain():
    frame, shrink_m = Frame(SEMICIRCLE, DEEP, fixed=True), 100 * RADIUS**2 / (205e3 * 9.81)
    loaded = frame.under_soil(np.full((145, 1), 100.0), np.zeros((145, 1)))
    feet = frame.foot_influence.uy_mm @ [shrink_m, 0, 0, -shrink_m, 0, 0]
    assert loaded.uy_mm[72, 0] + feet[72] == pytest.approx(-1e3 * shrink_m, rel=1e-3)


def test_a_two_hinged_semicircle_under_a_crown_load_has_its_closed_form():
    response = point_load(Frame(SEMICIRCLE, INEXTENSIBLE, fixed=False), 72, fy=-10)
    sag_m = 10 * RADIUS**3 / EI * (3 * math.pi / 8 - 1 - 1 / (2 * math.pi))
    assert response.reactions_kn_m[:, 0] == pytest.approx([10 / math.pi, 5, 10 / math.pi, 5], rel=1e-3)
    assert response.moment_knm_m[72, 0] == pytest.approx(10 * RADIUS * (0.5 - 1 / math.pi), rel=1e-3)
    assert response.uy_mm[72, 0] == pytest.approx(-1e3 * sag_m, rel=1e-3)


def test_a_fixed_semicircle_under_a_crown_load_has_its_closed_form():
    response = point_load(Frame(SEMICIRCLE, INEXTENSIBLE, fixed=True), 72, fy=-1)
    assert response.reactions_kn_m[0, 0] == pytest.approx((4 - math.pi) / (math.pi**2 - 8), rel=1e-3)
    assert response.moment_knm_m[[0, -1], 0] == pytest.approx(0.1106 * RADIUS, rel=1e-3)


def test_the_error_falls_as_the_square_of_the_step():
    thrusts = [
        point_load(Frame(SEMICIRCLE, INEXTENSIBLE, False, n), n // 2, fy=-1).reactions_kn_m[0, 0] for n in (16, 32, 64)
    ]
    errors = np.abs(np.array(thrusts) - 1 / math.pi)
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2, abs=0.05)


@given(st.booleans(), st.integers(1, 143), st.integers(1, 143))
def test_influence_lines_of_an_unsymmetric_arch_obey_maxwell_and_statics(fixed, first, second):
    frame = Frame(SITES["skew"].arch.geometry, DEEP, fixed)
    pushed, lifted = point_load(frame, first, fx=1), point_load(frame, second, fy=1)
    assert pushed.uy_mm[second, 0] == pytest.approx(lifted.ux_mm[first, 0], abs=1e-4)
    left_h, left_v, right_h, right_v = pushed.reactions_kn_m[:, 0]
    about_left_foot = right_v * frame.x_m[-1] + right_h * frame.y_m[-1] - frame.y_m[first]
    assert (left_h + 1, left_v) == pytest.approx((right_h, -right_v), abs=1e-9)
    assert about_left_foot == pytest.approx(pushed.moment_knm_m[0, 0] - pushed.moment_knm_m[-1, 0], abs=1e-9)


def test_a_pinned_arch_follows_a_settling_foot_without_bending():
    influence = Frame(SEMICIRCLE, DEEP, fixed=False).foot_influence
    assert influence.moment_knm_m[:, 1] == pytest.approx(0, abs=1e-6)
    assert influence.uy_mm[72, 1] == pytest.approx(500)


def test_the_feet_carry_the_weight_of_the_steel():
    reactions = Frame(SEMICIRCLE, DEEP, fixed=False).self_weight.reactions_kn_m[:, 0]
    assert reactions[[1, 3]] == pytest.approx(77 * 0.00981 * math.pi * RADIUS / 2)


@pytest.mark.parametrize("name", ["low", "skew"])
def test_the_frame_agrees_with_the_stiffness_method(name):
    arch, truth = SITES[name].arch, backfill(SITES[name])[-1].curves
    frame = Frame(arch.geometry, arch.section, arch.supports == "fixed", len(truth["s_m"]) - 1)
    response = frame.under_soil(truth["pressure_kpa"][:, None], truth["shear_kpa"][:, None])
    for quantity in "moment_knm_m", "ux_mm", "uy_mm":
        assert getattr(response, quantity)[:, 0] == pytest.approx(truth[quantity], abs=0.01 * np.ptp(truth[quantity]))
