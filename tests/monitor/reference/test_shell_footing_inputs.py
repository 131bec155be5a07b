"""What the shell footing does with awkward input, and what it predicts for a sensor."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from monitor.errors import InputError
from monitor.reference.model import Probe
from monitor.reference.shell_footing import MODEL
from monitor.validation import validated
from tests.monitor.reference.solved import assert_finite, powers_of_ten


def footing(**changes):
    return validated(MODEL.case, MODEL.example.model_dump() | changes, "case")


def read(case, **place):
    return dict(
        zip(MODEL.quantities, MODEL.predict(case, [Probe(name, place) for name in MODEL.quantities]), strict=True)
    )


@st.composite
def footings(draw):
    width, load = draw(powers_of_ten(-1, 3)), st.floats(-1e7, 1e7)
    length = min(max(width * draw(powers_of_ten(-3.3, 3.3)), 0.1), 1e5)
    x, y = (sorted(side * draw(st.floats(-0.5, 0.5)) for _ in range(2)) for side in (length, width))
    along = {"x_from_m": x[0], "x_to_m": x[1]}
    return {
        "width_m": width,
        "length_m": length,
        "radius_m": width / 2 * draw(powers_of_ten(0, 3) | st.just(1e300)),
        "thickness_m": max(min(width, length) / 2 * draw(powers_of_ten(-5, 0)), 0.001),
        "youngs_modulus_gpa": draw(powers_of_ten(-2, 4)),
        "poisson_ratio": draw(st.floats(-0.999, 0.5)),
        "subgrade_modulus_mn_m3": draw(powers_of_ten(-2, 5)),
        "surface_load_kpa": draw(load),
        "edge_load_kn_m": draw(load),
        "edges": draw(st.sampled_from(["clamped", "hinged", "free"])),
        "harmonics": draw(st.none() | st.integers(1, 30)),
        "patches": [{"load_kpa": draw(load), "y_from_m": y[0], "y_to_m": y[1], **along}]
        * (x[0] < x[1] and y[0] < y[1]),
        "edge_loads": [{"edge": "left", "moment_knm_m": draw(load), **along}] * (x[0] < x[1]),
    }


@settings(max_examples=25)
@given(footings())
def test_any_footing_is_solved_with_finite_numbers_or_refused_with_a_cause(keys):
    try:
        solution = MODEL.solve(footing(**keys))
    except InputError as error:
        assert error.cause
    else:
        assert_finite(solution)


def test_no_load_gives_no_movement_and_no_warning():
    case = footing(surface_load_kpa=0, edge_load_kn_m=0)
    solution = MODEL.solve(case)
    assert set(read(case, x_m=1, y_m=2).values()) == {0}
    assert not solution.warnings
    assert "equal_stiffness_thickness_m" not in solution.summary


def test_an_even_load_settles_the_footing_without_bending_it():
    values = read(footing(edge_load_kn_m=0, edges="free"), x_m=3, y_m=-4)
    assert (values.pop("settlement_mm"), values.pop("contact_pressure_kpa")) == approx((0.12, 2.4))
    assert np.abs(list(values.values())).max() < 1e-8


@pytest.mark.parametrize(("face", "sign"), [("top", -1), ("bottom", 1)])
def test_a_gauge_reads_the_strain_of_the_stresses_on_its_face(face, sign):
    values = read(footing(poisson_ratio=0.2), x_m=8, y_m=3.5)
    along, across = (
        values[f"force_{way}_kn_m"] / 0.1 + sign * 6 * values[f"moment_{way}_knm_m"] / 0.1**2
        for way in ("along", "across")
    )
    assert values[f"{face}_strain_along_microstrain"] == approx((along - 0.2 * across) / 50)
    assert values[f"{face}_strain_across_microstrain"] == approx((across - 0.2 * along) / 50)


def test_the_soil_compresses_a_shell_that_bulges_down_and_stretches_one_that_bulges_up():
    down, up = (read(footing(bulge=bulge), x_m=0, y_m=1) for bulge in ("down", "up"))
    assert down["force_across_kn_m"] == approx(-up["force_across_kn_m"])
    assert down["force_across_kn_m"] == approx(-(down["contact_pressure_kpa"] - 2.4) * 9.16, rel=0.05)  # N = pR
    assert down["settlement_mm"] == approx(up["settlement_mm"])


def test_the_greatest_moment_at_a_hinge_is_the_one_applied():
    solution = MODEL.solve(footing(edges="hinged", edge_moment_knm_m=30))
    summary = solution.summary
    assert any("Shear is unbounded" in note for note in solution.notes)
    assert summary["max_moment_across_knm_m"] == approx(30, rel=0.01)  # a plain Fourier series overshoots by 18%


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radius_m": 5}, "not shallow"),
        ({"thickness_m": 0.9}, "not thin"),
        ({"edge_loads": [{"edge": "left", "load_kn_m": 100}]}, "Lift-off"),
        ({"edge_load_kn_m": 20000}, "small-deflection"),
        ({"harmonics": 1}, "0.103 mm"),
        ({"length_m": 2000}, "resolved in full"),
    ],
)
def test_a_case_outside_the_methods_range_is_warned_of(changes, words):
    (warning,) = MODEL.solve(footing(**changes)).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radius_m": 3.9}, "raise the radius"),
        ({"thickness_m": 100}, "check its unit"),
        ({"subgrade_modulus_mn_m3": 0}, "subgrade_modulus_mn_m3"),
        ({"patches": [{"load_kpa": 1, "x_from_m": 12, "x_to_m": 14}]}, r"patches\[1\] is off .* -10 and 10"),
        ({"edge_loads": [{"edge": "left", "x_from_m": 2, "x_to_m": 2}]}, "covers nothing"),
    ],
)
def test_an_impossible_footing_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        footing(**changes)


@pytest.mark.parametrize(
    ("probe", "words"),
    [
        (Probe("settlement_mm", {"x_m": 0, "y_m": 4.1}), "between -4 and 4"),
        (Probe("settlement_mm", {"x_m": float("nan"), "y_m": 0}), "off the structure"),
    ],
)
def test_a_sensor_that_cannot_be_placed_is_refused(probe, words):
    with pytest.raises(InputError, match=words):
        MODEL.predict(MODEL.example, [probe])
