"""What the conical tank does with awkward input, and what it predicts for a sensor."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.reference.conical_tank import MODEL
from monitor.reference.model import Probe
from monitor.validation import validated
from tests.monitor.reference.solved import assert_finite, powers_of_ten


def tank(**changes):
    return validated(MODEL.case, MODEL.example.model_dump() | changes, "case")


@st.composite
def tanks(draw):
    radius, cone, cylinder = draw(powers_of_ten(-2, 3)), draw(powers_of_ten(-2, 3)), draw(st.floats(0, 1000))
    return tank(
        base_radius_m=radius,
        height_m=cone,
        cylinder_height_m=cylinder,
        inclination_deg=draw(st.floats(0, 89)),
        liquid_depth_m=draw(st.none() | st.floats(0, cone + cylinder)),
        thickness_m=min(radius, draw(powers_of_ten(-4.9, 1))),
        poisson_ratio=draw(st.floats(-0.999, 0.5)),
        wall_unit_weight_kn_m3=draw(st.floats(0, 1000)),
        wanted_volume_m3=draw(st.none() | powers_of_ten(-20, 12)),
    )


@given(tanks())
def test_any_tank_is_solved_and_no_force_on_its_wall_passes_the_summarys(case):
    solution = MODEL.solve(case)
    wall, summary = solution.tables["wall"], solution.summary
    assert_finite(solution)
    assert wall["hoop_kn_m"].max() == pytest.approx(summary["max_hoop_kn_m"])
    assert wall["meridional_kn_m"].min() == pytest.approx(summary["base_meridional_kn_m"])


def test_an_empty_tank_has_no_strain_and_no_warning():
    case = tank(liquid_depth_m=0)
    assert set(MODEL.predict(case, [Probe(name, {"height_m": 1}) for name in MODEL.quantities])) == {0}
    assert not MODEL.solve(case).warnings


def test_a_depth_or_gauge_at_the_rim_is_not_refused_for_rounding():
    case = tank(height_m=0.7, cylinder_height_m=0.1, liquid_depth_m=0.8)
    assert MODEL.predict(case, [Probe("hoop_kn_m", {"height_m": 0.8})]) == [0]


def test_the_notes_say_what_is_not_checked():
    notes = " ".join(MODEL.solve(MODEL.example).notes)
    assert "Buckling is not checked" in notes
    assert "Edge bending is not checked" in notes


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"inclination_deg": 65}, "leans more"),
        ({"thickness_m": 0.5}, "not thin"),
        ({"liquid_depth_m": 0.5}, "poor guide"),
        ({"thickness_m": 0.002}, "yield"),
        ({"cylinder_height_m": 5, "wanted_volume_m3": 100}, "sizing chart is empty"),
    ],
)
def test_a_case_outside_the_methods_range_is_warned_of(changes, words):
    (warning,) = MODEL.solve(tank(**changes)).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"liquid_depth_m": 9.1}, "rim is at 9 m"),
        ({"inclination_deg": 90}, "inclination_deg"),
        ({"base_radius_m": 0}, "base_radius_m"),
        ({"thickness_m": 8}, "in metres"),
        ({"thickness_m": None, "wall_unit_weight_kn_m3": 25}, "add thickness_m"),
    ],
)
def test_an_impossible_tank_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        tank(**changes)


@pytest.mark.parametrize(
    ("changes", "height_m", "words"),
    [
        ({}, 9.5, "between 0 and 9"),
        ({"thickness_m": None}, 1, "thickness_m"),
        ({"youngs_modulus_gpa": None}, 1, "youngs"),
    ],
)
def test_a_strain_is_never_guessed(changes, height_m, words):
    with pytest.raises(InputError, match=words):
        MODEL.predict(tank(**changes), [Probe("hoop_strain_microstrain", {"height_m": height_m})])
