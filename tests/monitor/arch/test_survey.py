import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.arch.survey import grid_shift, learned_noise_mm

ORIGIN = np.array([531_200.0, 5_952_300.0, 100.0])
REFERENCES = ORIGIN + np.array([[18, 51, 2.7], [59, -27, 2], [84, 40, 3.3], [-10, -20, 1], [40, 70, 4]])
TARGETS = ORIGIN + np.array([[30, 5, 3], [40, 10, 10.0]])


def moved(points, east=0.0, north=0.0, up=0.0, turn=0.0):
    cosine, sine = np.cos(turn), np.sin(turn)
    return ORIGIN + (points - ORIGIN) @ [[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]] + [east, north, up]


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_sound_surveys_are_seldom_questioned_and_left_as_they_are(count):
    noise = np.random.default_rng(count).normal(0, 0.001, (200, 2, count, 3))
    shifts = [grid_shift(*(REFERENCES[:count] + pair), 1) for pair in noise]
    assert sum(bool(shift.note) for shift in shifts) <= 2
    assert all((shift.apply(TARGETS) == TARGETS).all() for shift in shifts if not shift.corrected)


@given(st.floats(0.01, 5), st.floats(-5, 5), st.floats(0.01, 1), st.sampled_from([0, 3e-4, -0.01, 2]))
def test_a_shift_that_three_points_agree_on_is_taken_out(east, north, up, turn):
    shift = grid_shift(REFERENCES[:3], moved(REFERENCES[:3], east, north, up, turn), 1)
    assert (shift.shifted, shift.corrected, shift.outliers) == (True, True, ())
    assert shift.apply(moved(TARGETS, east, north, up, turn)) == pytest.approx(TARGETS, abs=1e-6)


@pytest.mark.parametrize("count", [1, 2])
def test_fewer_than_three_points_report_a_shift_but_do_not_correct_it(count):
    shift = grid_shift(REFERENCES[:count], moved(REFERENCES[:count], up=0.02), 1)
    assert (shift.shifted, shift.corrected) == (True, False)
    assert "20 mm in height" in shift.note
    assert (shift.apply(TARGETS) == TARGETS).all()


@pytest.mark.parametrize(("count", "east"), [(2, 0), (3, 0), (4, 0.03), (5, 0.03)])
def test_a_point_that_moved_alone_is_named_and_does_not_bend_the_correction(count, east):
    current = moved(REFERENCES[:count], east)
    current[1, 1] += 0.05
    shift = grid_shift(REFERENCES[:count], current, 1)
    assert (shift.outliers, shift.shifted) == ((1,), east > 0)
    assert shift.apply(moved(TARGETS, east)) == pytest.approx(TARGETS, abs=1e-6)


@pytest.mark.parametrize("true_mm", [1.0, 2.5])
def test_the_noise_of_surveys_is_learned_whatever_their_shifts_and_though_a_point_moves(true_mm):
    rng = np.random.default_rng(0)
    surveys = [moved(REFERENCES, *rng.normal(0, 0.1, 4)) + rng.normal(0, true_mm / 1e3, (5, 3)) for _ in range(15)]
    for survey in surveys[8:]:
        survey[1, 2] += 0.05
    surveys[3][0] = np.nan
    assert true_mm < learned_noise_mm(surveys, 1) < 1.4 * true_mm


def test_jobs_whose_surveys_are_rougher_than_stated_seldom_name_a_reference_point():
    named = 0
    for job in REFERENCES[:3] + np.random.default_rng(1).normal(0, 0.0014, (30, 12, 3, 3)):
        named += any(grid_shift(job[0], job[n], learned_noise_mm(job[:n], 1)).outliers for n in range(1, 12))
    assert named <= 1


def test_points_without_heights_still_correct_the_plan():
    flat = REFERENCES[:3] * [1, 1, np.nan]
    assert grid_shift(flat, flat + 0.02, 1).apply(moved(TARGETS, 0.02, 0.02)) == pytest.approx(TARGETS, abs=1e-6)


def test_points_that_all_went_their_own_way_vouch_for_nothing():
    shift = grid_shift(REFERENCES[:3], REFERENCES[:3] + 0.05 * np.array([[1, 0, 1], [0, -2, -1], [3, 3, 2]]), 1)
    assert not shift.corrected
    assert "cannot confirm" in shift.note
