import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.arch.geometry import Geometry

arcs = st.lists(st.tuples(st.floats(2, 30), st.floats(15, 35)), min_size=2, max_size=5)


def test_a_semicircle_has_its_closed_form():
    geometry = Geometry.from_arcs([6], [180])
    assert (geometry.length_m, geometry.chord_m, geometry.span_m) == pytest.approx((6 * math.pi, 12, 12))
    assert (geometry.rise_m, geometry.crown_s_m) == pytest.approx((6, 3 * math.pi))
    assert geometry.xy(math.pi) == pytest.approx((6 - 6 * math.cos(math.pi / 6), 3))
    assert geometry.normal(0) == pytest.approx((-1, 0))


def test_span_is_watched_at_half_the_rise_unless_the_arch_is_widest_well_above_its_feet():
    semicircle, horseshoe = Geometry.from_arcs([6], [180]), Geometry.from_arcs([4], [260])
    assert semicircle.xy(semicircle.span_stations_m)[1] == pytest.approx([3, 3], abs=1e-3)
    assert np.diff(horseshoe.xy(horseshoe.span_stations_m)[0]) == pytest.approx(8)


@given(arcs, st.floats(-0.02, 0.02))
def test_any_arcs_join_smoothly_and_end_at_the_stated_foot(arcs, step_m):
    geometry = Geometry.from_arcs(*zip(*arcs, strict=True), step_m)
    s = np.linspace(0, geometry.length_m, 4001)
    x, y = geometry.xy(s)
    assert (x[0], y[0], y[-1]) == pytest.approx((0, 0, step_m), abs=1e-9)
    assert np.hypot(np.diff(x), np.diff(y)) == pytest.approx(s[1], rel=1e-4)
    assert (geometry.span_m, geometry.rise_m) == pytest.approx((np.ptp(x), y.max()), abs=1e-3)


@given(arcs, st.floats(0.01, 0.99), st.floats(-0.5, 0.5))
def test_locate_finds_a_point_set_off_from_the_band(arcs, share, offset_m):
    geometry = Geometry.from_arcs(*zip(*arcs, strict=True))
    s = share * geometry.length_m
    point = np.array(geometry.xy(s)) + offset_m * np.array(geometry.normal(s))
    assert geometry.locate(*point) == pytest.approx((s, offset_m), abs=1e-6)


@pytest.mark.parametrize("drawing", [(12, 6, 6, 6, 0), (20, 7, 14, 4, 0.5), (20, 7, 14, 4, -0.5), (8, 6, 3, 7, 0)])
def test_a_drawing_gives_back_its_span_and_rise(drawing):
    geometry = Geometry.from_drawing(*drawing)
    assert (geometry.span_m, geometry.rise_m) == pytest.approx(drawing[:2])
    assert geometry.xy(geometry.length_m)[1] == pytest.approx(drawing[4], abs=1e-9)
    assert geometry.radius(geometry.crown_s_m) == drawing[2]


@pytest.mark.parametrize(
    ("make", "arguments", "words"),
    [
        (Geometry.from_arcs, ([], []), "at least one arc"),
        (Geometry.from_arcs, ([5, -1], [90, 90]), "above zero"),
        (Geometry.from_arcs, ([math.nan], [90]), "above zero"),
        (Geometry.from_arcs, ([5], [360]), "less than 360"),
        (Geometry.from_arcs, ([5], [180], 11), "10.000 m apart"),
        (Geometry.from_arcs, ([5], [30], 2), "no arch"),
        (Geometry.from_drawing, (40, 9.11, 16.632, 6.12), "not 40 m"),
        (Geometry.from_drawing, (13, 6, 6, 6), "span of 12.000 m"),
        (Geometry.from_drawing, (5, 12, 16, 2), "rise"),
    ],
)
def test_an_impossible_shape_is_refused_in_plain_words(make, arguments, words):
    with pytest.raises(ValueError, match=words):
        make(*arguments)
