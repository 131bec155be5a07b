"""The staged soil model against closed forms, for convergence, and for what it keeps."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.arch.frame import Arch
from monitor.arch.fused.basis import CARRIED, basis_of
from monitor.arch.fused.modelled import modelled
from monitor.arch.geometry import Geometry
from monitor.arch.records import Soil
from monitor.arch.soil import ensemble
from monitor.arch.soil.draws import draw_soils
from monitor.arch.soil.elements import Quads
from monitor.arch.soil.material import ATMOSPHERE_KPA, Soils
from monitor.arch.soil.mesh import mesh_around
from monitor.arch.soil.staged import RIGID, StagedModel
from tests.monitor.arch.sites import DEEP, SITES

RADIUS_M = 5.0
HALF_RING = Arch(Geometry.from_arcs([RADIUS_M], [180]), DEEP, "pinned")
EA, EI = 205e3 * 9.81, 205e-3 * 24165


def one_soil(young_kpa=30e3, poisson=0.3, **others):
    """Linear elastic and bonded to the shell, unless `others` say otherwise."""
    values = {
        "unit_weight_kn_m3": 20,
        "modulus_number": young_kpa / ATMOSPHERE_KPA,
        "modulus_exponent": 0,
        "failure_ratio": 0,
        "friction_rad": 0.6,
        "cohesion_kpa": 10,
        "bulk_number": 1e-9,
        "ultimate_strain": 1e30,
        "least_poisson": poisson,
        "least_confinement_kpa": 5,
        "compaction_kpa": 0,
        "wall_friction": 100,
        "second_order": 0,
        "foot_fixity_knm_rad": 0,
        "patchiness": 1,
    }
    return Soils(**{name: np.full((1, 1), float(value)) for name, value in (values | others).items()})


def beam_forces(model, moved):
    """Thrust in each beam, and the moment at each node but the last."""
    ends = np.einsum("bij,bj->bi", model.shell.stiffness(), moved[0, model.shell.ends].reshape(-1, 6))
    return (ends[:, :2] * model.shell.along).sum(axis=1), -ends[:, 2]


def burns_and_richard(radius_m, ea, ei, young_kpa, poisson, pressure):
    """Thrust at the springline and at the crown, and the moment that turns the ring oval (1964, with no slip)."""
    k = poisson / (1 - poisson)
    b, c, confined = (1 + k) / 2, (1 - k) / 2, young_kpa * (1 - poisson) / (1 + poisson) / (1 - 2 * poisson)
    uf, vf = 2 * b * confined * radius_m / ea, 2 * c * confined * radius_m**3 / (6 * ei)
    below = (1 + b) * vf + c * (vf + 1 / b) * uf + 2 * (1 + c)
    a0, a2 = (uf - 1) / (uf + b / c), (c * (1 - uf) * vf - c / b * uf + 2 * b) / below
    b2 = ((b + c * uf) * vf - 2 * b) / below
    springline, crown = (pressure * radius_m * (b * (1 - a0) + sign * c * (1 + a2)) for sign in (1, -1))
    return springline, crown, pressure * radius_m**2 * c / 2 * (1 - a2 - 2 * b2)


def filled(model, levels_m, **options):
    stage = model.bare()
    for level in levels_m:
        stage = model.place(stage, (level, level), **options)
    return stage


@pytest.mark.parametrize("young_kpa", [5e3, 50e3])
def test_a_deeply_buried_ring_has_the_thrust_and_moment_of_burns_and_richard(young_kpa):
    """Burns and Richard 1964, with no slip. Half a ring on a smooth base is a whole one, by symmetry.

    Their soil has no end and the mesh ends four radii out, which adds a few percent.
    """
    mesh, poisson, pressure = mesh_around(HALF_RING.geometry, 49), 0.3, 100.0
    sliding = np.r_[mesh.soil_dofs[[0, -1], :-1, 0].ravel(), mesh.shell_dofs[[0, -1], 0]]
    mesh = replace(mesh, held=np.setdiff1d(mesh.held, sliding))
    model = StagedModel(HALF_RING, mesh, one_soil(young_kpa, poisson, foot_fixity_knm_rad=RIGID))
    before = filled(model, [mesh.top_m + 50])
    after = model.place(before, (mesh.top_m + 50 + pressure / 20,) * 2)
    thrust, moment = beam_forces(model, after.moved - before.moved)

    springline, crown, ovalling = burns_and_richard(RADIUS_M, EA, EI, young_kpa, poisson, pressure)
    assert (thrust[0], thrust[24]) == pytest.approx((springline, crown), rel=0.07)
    assert (moment[24] - moment[0]) / 2 == pytest.approx(ovalling, rel=0.1)


def test_far_from_the_arch_the_stress_is_geostatic():
    model = StagedModel(HALF_RING, mesh_around(HALF_RING.geometry, 49, 24), one_soil())
    stress = filled(model, np.arange(1.0, 11)).stress_kpa[:, 0]
    x, y = model.quads.xy_m.mean(axis=1).T
    far = (x < -10) & (y < 6)
    assert -stress[1, far] == pytest.approx(20 * (10 - y[far]), rel=0.05)
    assert np.mean(stress[0, far] / stress[1, far]) == pytest.approx(0.3 / 0.7, rel=0.1)


def test_compaction_alone_bends_a_two_hinged_semicircle_as_a_sideways_pressure_does():
    """With q on both sides, H = 4qR/3π and the crown's moment is qR²(4/3π - 1/2)."""
    soil = one_soil(1e-3, unit_weight_kn_m3=0, compaction_kpa=10)
    model = StagedModel(HALF_RING, mesh_around(HALF_RING.geometry, 49), soil)
    moment = beam_forces(model, filled(model, [1.3, 3.1, 6]).moved)[1]
    assert moment[24] == pytest.approx(10 * RADIUS_M**2 * (4 / 3 / np.pi - 0.5), rel=0.01)


def test_the_soil_has_the_moduli_of_duncan_and_selig():
    """SW90 at one atmosphere and half its strength: E = 640 pa (1 - 0.75 / 2)², B = 40.8 pa (1 + σm / 2.04 pa)²."""
    sw90 = {"modulus_number": 640, "modulus_exponent": 0.43, "failure_ratio": 0.75, "bulk_number": 40.8}
    soil = one_soil(poisson=0, friction_rad=np.radians(30), cohesion_kpa=0, ultimate_strain=0.05, **sw90)
    shear, _ = soil.moduli_kpa(-ATMOSPHERE_KPA * np.array([1.0, 2.0, 0.0])[:, None, None])
    young, bulk = 640 * 0.625**2, 40.8 * (1 + 1.5 / 2.04) ** 2
    assert shear.item() / ATMOSPHERE_KPA == pytest.approx(3 * bulk * young / (9 * bulk - young))


def test_shear_on_the_shell_stays_within_coulombs_friction():
    model = StagedModel(HALF_RING, mesh_around(HALF_RING.geometry, 49), one_soil(wall_friction=0.2))
    stage = filled(model, np.arange(1.0, 11), passes=6)
    assert 0.15 < np.max(np.abs(stage.shear_kpa / (stage.pressure_kpa + 2))[0, 2:-2]) < 0.21


@pytest.mark.parametrize("name", ["box", "high"])
def test_the_result_converges_with_the_mesh_and_the_one_in_use_is_within_a_few_percent(name):
    arch = SITES[name].arch
    levels = np.linspace(0, arch.geometry.rise_m + 2, 9)[1:]
    soil = one_soil(60e3, modulus_exponent=0.5, failure_ratio=0.5, wall_friction=0.7, compaction_kpa=3)
    found = []
    for rays, layers in (25, 4), (49, 8), (97, 16), (193, 24):
        model = StagedModel(arch, mesh_around(arch.geometry, rays, layers), soil)
        found.append(beam_forces(model, filled(model, levels).moved)[1][:: (rays - 1) // 24])
    coarse, in_use, fine = (np.linalg.norm(each - found[-1]) / np.linalg.norm(found[-1]) for each in found[:3])
    assert fine < in_use / 2 and in_use < coarse
    assert in_use < 0.08


@settings(max_examples=25)
@given(st.lists(st.tuples(st.floats(0.5, 20), st.floats(10, 60)), min_size=1, max_size=3), st.floats(-0.1, 0.1))
def test_every_shape_gets_a_mesh_with_no_folded_element(half, tilt):
    arcs = [*half, *reversed(half)]
    if 60 <= sum(sweep for _, sweep in arcs) <= 240:
        level = Geometry.from_arcs(*zip(*arcs, strict=True))
        geometry = Geometry.from_arcs(*zip(*arcs, strict=True), tilt * level.rise_m)
        assert Quads.of(mesh_around(geometry, 49)).area_m2.min() > 0


def test_fill_on_the_left_alone_pushes_the_crown_to_the_right_as_its_mirror_does_to_the_left():
    model = StagedModel(HALF_RING, mesh_around(HALF_RING.geometry, 49), one_soil(compaction_kpa=5))
    left, right = (model.place(model.bare(), fill).moved[0] for fill in ((3, 0), (0, 3)))
    assert left[24, 0] > 0.0005
    assert left[::-1] * [-1, 1, -1] == pytest.approx(right, abs=1e-6)


def test_the_frame_moves_under_the_modelled_loads_as_the_models_own_shell_does():
    arch, soil, history = SITES["box"].arch, Soil(20, 35), ((1.0, 0.8), (2.0, 2.0), (3.0, 3.0))
    basis = basis_of(arch)
    frame_mm = basis.effects["uy_mm"][::3, :CARRIED] @ modelled(basis, soil, history).actions
    assert pytest.approx(1e3 * ensemble.solved(arch, soil, history).stage.moved[:, :, 1], abs=0.1) == frame_mm.T


def test_a_new_lift_solves_only_itself_and_gives_what_a_fresh_start_gives(monkeypatch):
    soil, history, placed, place = Soil(19.5, 35), ((1.0, 1.0), (2.0, 1.5), (3.0, 3.0)), [], StagedModel.place
    monkeypatch.setattr(StagedModel, "place", lambda *given: placed.append(given[2]) or place(*given))
    ensemble.solved(HALF_RING, soil, history[:2])
    carried_on = ensemble.solved(HALF_RING, soil, history).stage.moved
    assert placed == list(history)
    monkeypatch.setattr(ensemble, "_kept", type(ensemble._kept)())
    ensemble.model_of.cache_clear()
    assert np.array_equal(ensemble.solved(HALF_RING, soil, history).stage.moved, carried_on)


def test_a_soil_class_centres_the_soils_on_its_own_values_and_narrows_them():
    any_fill, silt = (draw_soils(HALF_RING, Soil(20, 35, name), np.ones((1, 2))) for name in (None, "ML90"))
    assert np.exp(np.log(silt.modulus_number).mean()) == pytest.approx(200)
    assert np.log(silt.modulus_number).std() < 0.6 * np.log(any_fill.modulus_number).std()
