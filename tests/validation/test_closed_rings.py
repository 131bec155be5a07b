"""A closed ring against closed forms: the frame alone, and the frame in its soil."""

import math

import numpy as np
import pytest

from monitor.arch.frame import frame_of
from monitor.arch.ring import Ring, RingGeometry
from monitor.arch.ring.mesh import mesh_round
from monitor.arch.section import Section
from monitor.arch.soil.staged import StagedModel
from tests.monitor.arch.test_soil import beam_forces, burns_and_richard, filled, one_soil

R = 2.5
PIPE = Ring(RingGeometry.closing([R], [360]), Section(55, 5, 5.9, 2280, 205, 235), "closed")
EA, EI = 205e3 * 5.9, 205e-3 * 2280


@pytest.mark.parametrize("first", [0, 18, 36])
def test_two_opposed_loads_give_the_moments_and_movements_of_the_textbook(first):
    """M = PR/π under each load and -PR(1/2 - 1/π) between. Diameters change by (π/4 - 2/π) and (2/π - 1/2) PR³/EI."""
    frame, nodes = frame_of(PIPE), first + 36 * np.arange(4)
    fx, fy = np.zeros((2, 145, 1))
    fx[nodes[::2], 0], fy[nodes[::2], 0] = -10 * frame.nx[nodes[::2]], -10 * frame.ny[nodes[::2]]
    found = frame.under_forces(fx, fy)
    outward_m = (frame.nx * found.ux_mm[:, 0] + frame.ny * found.uy_mm[:, 0])[nodes] / 1e3
    assert found.moment_knm_m[nodes, 0] == pytest.approx(10 * R * (1 / math.pi - np.array([0, 0.5] * 2)), rel=1e-3)
    assert found.thrust_kn_m[nodes[1::2], 0] == pytest.approx([5, 5])
    diameters = np.array([2 / math.pi - math.pi / 4, 2 / math.pi - 0.5]) * 10 * R**3 / EI
    assert outward_m[:2] + outward_m[2:] == pytest.approx(diameters, rel=2e-3)


def test_an_even_pressure_gives_thrust_alone():
    found = frame_of(PIPE).under_soil(np.full((145, 1), 100.0), np.zeros((145, 1)))
    assert found.thrust_kn_m == pytest.approx(100 * R, rel=1e-3)
    assert found.moment_knm_m == pytest.approx(0, abs=1e-6)


def test_the_bed_balances_any_load_and_the_ring_stays_whole():
    frame = frame_of(
        Ring(RingGeometry.closing([8.4022, 1, 3.3, 1, 8.4022], [18, 78, 168, 78, 18]), PIPE.section, "closed")
    )
    loads = np.random.default_rng(1).normal(0, 10, (2, 145, 5))
    fx, fy = frame.forces(*frame.as_carried(*loads))
    assert np.array([fx.sum(0), fy.sum(0), frame.x_m @ fy - frame.y_m @ fx]) == pytest.approx(0, abs=1e-8)
    found = frame.under_soil(*loads)
    for curve in (found.moment_knm_m, found.ux_mm, found.uy_mm, found.rotation_rad):
        assert curve[0] == pytest.approx(curve[-1], abs=1e-6)


def test_its_own_weight_bends_the_crown_a_little_less_than_on_a_line_support():
    """On a line the crown has wR²/2 and the invert 3wR²/2; a bed relieves the invert most."""
    moment = frame_of(PIPE).self_weight.moment_knm_m[:, 0] / (77 * 5.9e-3 * R**2)
    assert 0.47 < moment[72] < 0.5
    assert 1.0 < moment[0] < 1.5


@pytest.mark.parametrize("young_kpa", [5e3, 50e3])
def test_a_deeply_buried_pipe_has_the_thrust_and_moment_of_burns_and_richard(young_kpa):
    """Burns and Richard 1964, with no slip. Their soil has no end, so the mesh is made 12 spans wide."""
    mesh, poisson, pressure = mesh_round(PIPE.geometry, reach=6, ground=6), 0.3, 100.0
    model = StagedModel(PIPE, mesh, one_soil(young_kpa, poisson))
    before = filled(model, [mesh.top_m + 50])
    after = model.place(before, (mesh.top_m + 50 + pressure / 20,) * 2)
    thrust, moment = beam_forces(model, after.moved - before.moved)

    springline, crown, ovalling = burns_and_richard(R, EA, EI, young_kpa, poisson, pressure)
    assert thrust[[0, 18, 36, 54]] == pytest.approx([crown, springline] * 2, rel=0.02)
    assert (moment[[0, 36]] - moment[[18, 54]]) / 2 == pytest.approx([ovalling] * 2, rel=0.04)
