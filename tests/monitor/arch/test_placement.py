"""The place of a band on the site grid, from made-up surveys whose true place is known."""

import math

import numpy as np
import pytest

from monitor.arch.geometry import STRAIGHT_RADIUS_M, Geometry
from monitor.arch.placement import fit_placement, points_on_band
from monitor.arch.ring import RingGeometry

LEG_DEG = math.degrees(1.2 / STRAIGHT_RADIUS_M)
SHAPES = {
    "semicircle": Geometry.from_arcs([6], [180]),
    "wide": Geometry.from_drawing(25.724, 9.11, 16.632, 6.12),
    "stepped": Geometry.from_arcs([3, 8], [70, 70], 0.4),
    "box": Geometry.from_arcs([STRAIGHT_RADIUS_M, 1, 9, 1, STRAIGHT_RADIUS_M], [LEG_DEG, 60, 40, 60, LEG_DEG]),
    "pipe": RingGeometry.closing([2], [360]),
    "pipe-arch": RingGeometry.closing([8.4022, 1, 3.3, 1, 8.4022], [18, 78, 168, 78, 18]),
}
ORIGIN = np.array([7_512_345.6, 5_612_345.7, 212.3])


def on_grid(x, y, bearing):
    return ORIGIN + np.column_stack([x * math.sin(bearing), x * math.cos(bearing), y])


def survey(shape, s_m, bearing, bracket_m=0.0):
    (x, y), (nx, ny) = shape.xy(s_m), shape.normal(s_m)
    return on_grid(x - bracket_m * nx, y - bracket_m * ny, bearing)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("bearing", [0.0, 2.0, 4.5])
def test_exact_points_on_brackets_give_the_true_place(name, bearing):
    shape = SHAPES[name]
    s_m = np.linspace(0.08, 0.92, 11) * shape.length_m
    fit = fit_placement(shape, survey(shape, s_m, bearing, 0.1), leftward=2)
    true = on_grid(*shape.xy(shape.grid_stations_m), bearing)
    # The prior on the bracket holds back a little of it: a tenth is allowed.
    assert np.array([fit.left_m, fit.right_m]) == pytest.approx(true, abs=0.01)
    assert (fit.bracket_m, *fit.s_m) == pytest.approx((0.1, *s_m), abs=0.01)


def test_the_side_that_is_called_left_decides_which_foot_is_which():
    shape = SHAPES["semicircle"]
    points = survey(shape, np.linspace(2, 16, 5), 1.0)
    one, other = fit_placement(shape, points, 0), fit_placement(shape, points, 4)
    assert other.left_m == pytest.approx(one.right_m, abs=1e-4)


def test_the_stated_range_holds_on_rough_surveys_of_a_few_points():
    random, inside = np.random.default_rng(3), []
    for shape in 10 * list(SHAPES.values()):
        count, bearing = random.integers(4, 9), random.uniform(0, 6)
        s_m = (np.linspace(0.15, 0.85, count) + random.normal(0, 0.02, count)) * shape.length_m
        points = survey(shape, s_m, bearing, random.uniform(0, 0.2)) + random.normal(0, 0.02, (count, 3))
        fit = fit_placement(shape, points, 0)
        miss_m = (fit.left_m + fit.right_m) / 2 - on_grid(*shape.xy(shape.grid_stations_m), bearing).mean(axis=0)
        along_m = miss_m[:2] @ [math.sin(bearing), math.cos(bearing)]
        inside.append(max(abs(along_m), abs(miss_m[2])) <= fit.range_m)
    assert np.mean(inside) >= 0.9


@pytest.mark.parametrize(("s_m", "cause"), [([3, 15], "3 or more"), ([8.5, 9.4, 10.3], "too close together")])
def test_points_that_cannot_show_the_place_are_refused(s_m, cause):
    with pytest.raises(ValueError, match=cause):
        fit_placement(SHAPES["semicircle"], survey(SHAPES["semicircle"], np.array(s_m, float), 0.0), 0)


def test_a_band_s_points_are_told_from_references_another_band_and_a_peg_under_it():
    shape = SHAPES["semicircle"]
    own, other = (survey(shape, np.linspace(2, 17, count), 0.0) for count in (7, 5))
    others = [*(other + np.array([3, 0, 0])), *(ORIGIN + np.array([[30, 5, 1], [-20, 40, 2], [0, 6, 0], [0, 35, 1]]))]
    assert points_on_band(shape, np.array([*others, *own])).tolist() == [False] * 9 + [True] * 7
    assert not points_on_band(shape, ORIGIN + (own - ORIGIN) / 0.3048).any()  # a survey in feet
