"""Machelski 2022: the two arches that the paper describes, its formulas, and its methods on simulated arches."""

import math

import numpy as np
import pandas as pd
import pytest

from monitor.arch.frame import Arch, Frame, frame_of
from monitor.arch.geometry import Geometry
from monitor.arch.machelski import direct, influence_matrix, three_point_radius_m
from monitor.arch.records import Accuracy, Soil
from monitor.arch.section import Section, moment_from_pair, thrust_from_pair
from monitor.arch.stations import moment_from_survey
from tests.cases import truth_file
from tests.monitor.arch.simulator import Truth
from tests.monitor.arch.sites import DEEP, DEEPEST, OSTRODA, SHUMAL, measure
from tests.scoring import opened

ARCH = Arch(OSTRODA, DEEPEST, "pinned")
STATIONS = OSTRODA.length_m * np.arange(1, 18) / 18


@pytest.mark.parametrize(("geometry", "crown_deg", "foot_deg"), [(OSTRODA, 39.893, 95.092), (SHUMAL, 21.522, 87.920)])
def test_both_arches_follow_from_their_span_rise_and_radii(geometry, crown_deg, foot_deg):
    assert math.degrees(geometry.sweeps_rad[1] / 2) == pytest.approx(crown_deg, abs=1e-3)
    assert math.degrees(geometry.slope(0)) == pytest.approx(foot_deg, abs=1e-3)


def test_the_papers_stiffnesses_are_for_a_band_half_a_metre_wide():
    assert DEEPEST.axial_stiffness_kn_m / 2 == pytest.approx(1487e3, rel=1e-4)
    assert DEEPEST.bending_stiffness_knm2_m / 2 == pytest.approx(9918, rel=1e-4)


def test_equations_1_and_2_turn_a_gauge_pair_into_forces():
    pair = (Section(237, 9.65, 14, 90_000, 205, 500), -964.557, 319.996)
    assert (thrust_from_pair(*pair), moment_from_pair(*pair)) == pytest.approx((1000, 100), rel=1e-5)


def test_equation_6_gives_the_radius_from_half_chord_and_rise():
    radius = three_point_radius_m(np.array([-2.0, 0, 2]), np.array([0, 0.12, 0]))
    assert radius == pytest.approx((2**2 + 0.12**2) / (2 * 0.12))


@pytest.mark.parametrize(("shape", "weights"), [("stepwise", [1 / 6, 4 / 6, 1 / 6]), ("polyline", [1 / 3] * 3)])
def test_equations_15_and_19_are_the_terms_of_the_influence_matrix(shape, weights):
    """The paper integrates by Simpson's rule, which holds to 1% away from the kink at the station itself."""
    frame, spacing = frame_of(ARCH), STATIONS[0]
    line = frame.at(STATIONS[8], frame.pressure_influence.moment_knm_m) / frame.share_m
    term = spacing * np.interp(STATIONS[4] + spacing * np.array([-0.5, 0, 0.5]), frame.s_m, line) @ weights
    assert influence_matrix(ARCH, STATIONS, STATIONS, shape)[8, 4] == pytest.approx(term, rel=0.01)


def test_equation_27_gives_the_moment_of_a_ring_that_ovalises():
    """r = cos 2θ mm with no stretching, for which r'' + r/R² = -3r/R²."""
    ring = Arch(Geometry.from_arcs([6], [180]), DEEP, "pinned")
    s = np.linspace(0, 6 * math.pi, 73)
    (nx, ny), radial, along = ring.geometry.normal(s), np.cos(s / 3), -np.sin(s / 3) / 2
    moment = moment_from_survey(ring, s, radial * nx + along * ny, radial * ny - along * nx)
    assert moment == pytest.approx(205 * 24.165 * -3e-3 * radial[1:-1] / 36, abs=1e-3)


def test_the_direct_solution_is_exact_without_noise_and_ruined_by_it():
    frame, pressure = frame_of(ARCH), 60 + 30 * np.cos(STATIONS / 5)
    response = frame.under_soil(np.interp(frame.s_m, STATIONS, pressure)[:, None], np.zeros((len(frame.s_m), 1)))
    curves = {name: values[:, 0] for name, values in vars(response).items()}
    truth = Truth(11, 11, curves | {"s_m": frame.s_m, "plastic_curvature": 0 * frame.s_m})
    errors = []
    for accuracy in Accuracy(0, 0, 0), Accuracy(5, 2, 1):
        estimate = direct(ARCH, Soil(20.4, 38), accuracy, measure(ARCH, [truth], accuracy=accuracy)[0])
        errors.append(np.abs(frame.at(STATIONS, estimate.curves["pressure_kpa"].value) - pressure).max())
    assert errors[0] < 1e-6 and errors[1] > 20
    assert estimate.figures["condition_number"].value > 1000


@pytest.mark.parametrize(
    ("case", "arch"),
    [
        ("wide-arch", ARCH),
        ("uneven-fill", Arch(OSTRODA, DEEPEST, "fixed")),
        ("semicircle", Arch(Geometry.from_arcs([6], [180]), DEEP, "pinned")),
    ],
)
def test_the_frame_gives_a_cases_true_forces_and_movements_from_its_true_loads(case, arch):
    """Within 2% RMS, with a node for each row of the table, since its loads are forces at those nodes."""
    table = pd.read_csv(truth_file(case))
    truth = table[table["phase"] == table["phase"].iloc[-1]]
    frame = Frame(arch.geometry, arch.section, arch.supports == "fixed", elements=len(truth) - 1)
    true = {name: np.interp(frame.s_m, truth["s_m"], truth[name])[:, None] for name in truth.columns[2:]}
    response = frame.under_soil(true["pressure_kpa"], true["shear_kpa"])
    for name in "moment_knm_m", "thrust_kn_m", "ux_mm", "uy_mm":
        assert np.linalg.norm(getattr(response, name) - true[name]) < 0.02 * np.linalg.norm(true[name])


def test_iterative_reproduces_the_measured_moments_to_their_noise_without_suction(tmp_path):
    with opened("wide-arch", tmp_path / "wide") as project:
        measured, fitted = (project.results(method=method) for method in ("difference", "iterative"))
    assert fitted["pressure_kpa"].min() >= 0
    for phase, pairs in measured.groupby("phase"):
        curve = fitted[fitted["phase"] == phase]
        misfit = np.interp(pairs["s_m"], curve["s_m"], curve["moment_knm_m"]) - pairs["moment_knm_m"]
        # Each gauge has 5 microstrain and 2%; 1 microstrain between the two is 0.0837 kNm/m.
        strain_squared = (pairs["moment_knm_m"] / 0.0837 / 2) ** 2 + (pairs["thrust_kn_m"] / 2.974) ** 2
        variance = 2 * 0.0837**2 * (5**2 + 0.02**2 * strain_squared)
        assert np.sqrt(np.mean(misfit**2 / variance)) < 1.05
