"""Closed shapes from arcs and from a drawing's sizes, and their place on the site grid."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.arch.ring import RingGeometry
from monitor.project.bands import Band

PLATE = {"pitch_mm": 200, "depth_mm": 55, "thickness_mm": 5, "yield_strength_mpa": 235}


def band(**keys):
    return Band.model_validate({"name": "B1", "supports": "closed", "profile": PLATE} | keys)


def point(easting, height=102.0):
    return {"easting": easting, "northing": 500.0, "height": height}


def test_a_pipe_runs_from_its_invert_up_the_left_side():
    pipe = band(diameter_m=4).arch.geometry
    assert np.array(pipe.xy(np.arange(4) * math.pi)) == pytest.approx(np.array([[0, -2, 0, 2], [0, 2, 4, 2]]), abs=1e-9)
    assert (pipe.span_m, pipe.rise_m, *pipe.span_stations_m) == pytest.approx((4, 4, math.pi, 3 * math.pi))


def test_the_springlines_place_a_ring_on_the_grid():
    pipe = band(diameter_m=4, left_springline=point(1000), right_springline=point(1004))
    assert pipe.in_plane(np.array([1002.0, 500.5, 104.0])) == pytest.approx([0, 4, 0.5])


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.floats(1, 12), st.floats(0.55, 1.3))
def test_an_ellipse_closes_with_the_span_and_rise_of_its_drawing(span_m, ratio):
    oval = RingGeometry.ellipse(span_m, ratio * span_m)
    crown_m, side_m = oval.radii_m[2], oval.radii_m[1]
    for ring in (oval, *(RingGeometry.ellipse(span_m, ratio * span_m, *r) for r in ((crown_m, None), (None, side_m)))):
        assert (ring.span_m, ring.rise_m) == pytest.approx((span_m, ratio * span_m), rel=2e-3)
        assert ring.xy(ring.length_m - 1e-9) == pytest.approx((0, 0), abs=1e-6)


def test_a_drawings_rounding_is_closed():
    ring = RingGeometry.closing([8.4, 1.0, 3.3, 1.0, 8.4], [18.1, 78, 168, 78, 18.1])
    assert ring.xy(ring.length_m - 1e-9) == pytest.approx((0, 0), abs=1e-6)
    assert ring.span_m == pytest.approx(6.575, abs=0.02)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"arcs": [{"radius_m": 2, "sweep_deg": 180}, {"radius_m": 2.1, "sweep_deg": 180}]}, "end 200 mm from"),
        ({"arcs": [{"radius_m": 2, "sweep_deg": 300}]}, "sweep 300° and end 2000 mm"),
        ({"arcs": [{"radius_m": r, "sweep_deg": s} for r, s in [(8.4022, 36), (1, 78), (3.3, 168), (1, 78)]]}, "leans"),
        ({"span_m": 6, "rise_m": 4, "crown_radius_m": 4, "corner_radius_m": 1}, "corner radius of 1.500 m"),
        ({"span_m": 6, "rise_m": 4, "crown_radius_m": 2.5}, "No ellipse"),
        ({"diameter_m": 4, "span_m": 4}, "in one way"),
        ({"diameter_m": 4, "supports": "pinned"}, 'supports = "closed"'),
        ({"diameter_m": 4, "left_foot": point(0), "right_foot": point(4)}, "placed by left_springline"),
        ({"diameter_m": 4, "left_footing": "Strip"}, "left_footing does not go"),
        ({"diameter_m": 4, "left_springline": point(0)}, "only one springline"),
        ({"diameter_m": 4, "left_springline": point(0), "right_springline": point(5)}, "5.000 m apart"),
        ({"diameter_m": 4, "left_springline": point(0), "right_springline": point(4, 103)}, "differ in height"),
    ],
)
def test_a_ring_that_cannot_be_is_refused_with_the_cause(keys, words):
    with pytest.raises(ValueError, match=words):
        band(**keys)
