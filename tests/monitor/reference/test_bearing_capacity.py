import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.reference.bearing_capacity import MODEL, BearingCase, inclined_capacity_kn_m
from monitor.reference.model import Probe
from monitor.validation import validated
from tests.monitor.reference.solved import assert_finite


def case_with(**changes):
    return validated(BearingCase, MODEL.example.model_dump() | changes, "case.toml")


def ends_or_between(low, high):
    return st.sampled_from([low, high]) | st.floats(low, high)


@given(
    width=st.floats(0.01, 1000) | st.floats(0.5, 6),
    rise=ends_or_between(0, 0.5),
    friction=ends_or_between(0, 50),
    cohesion=ends_or_between(0, 1e5) | st.floats(0, 20),
    weight=ends_or_between(0, 100),
    surcharge=ends_or_between(0, 1e5) | st.floats(0, 20),
)
@example(width=2, rise=0.5, friction=50, cohesion=0, weight=18, surcharge=0)
@example(width=2, rise=0.5, friction=0, cohesion=30, weight=18, surcharge=0)
def test_any_input_gives_finite_balanced_results_or_a_refusal(width, rise, friction, cohesion, weight, surcharge):
    keys = dict(
        zip(BearingCase.model_fields, (width, rise * width, friction, cohesion, weight, surcharge), strict=True)
    )
    try:
        solution = MODEL.solve(case_with(**keys))
    except InputError as error:
        assert any(why in error.cause for why in ("too weak", "nearly a liquid", "no strength"))
        assert cohesion < 0.1 * weight * width + 1e-6
        assert friction < 20 or weight + surcharge < 1e-3
        return
    summary = solution.summary
    assert_finite(solution)
    assert solution.tables["slip_lines"]["height_m"].min() >= -1.001 * summary["failure_depth_m"]
    assert 0 < summary["equilibrium_force_kn_m"] <= summary["flat_bed_force_kn_m"] * 1.001
    assert summary["equilibrium_error_percent"] < 0.5 or solution.warnings


@pytest.mark.parametrize("friction", [20, 25, 30, 40, 50])
def test_sand_without_surcharge_holds_the_steepest_bed(friction):
    solution = MODEL.solve(case_with(friction_angle_deg=friction, surcharge_kpa=0, rise_m=2))
    assert solution.summary["equilibrium_error_percent"] < 0.2
    assert solution.warnings == ()


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"rise_m": 2.01}, "more than half"),
        ({"friction_angle_deg": 51}, "less than or equal to 50"),
        ({"friction_angle_deg": 0}, "no strength"),
        ({"unit_weight_kn_m3": 0, "surcharge_kpa": 0}, "no strength"),
        ({"friction_angle_deg": 10, "surcharge_kpa": 0}, "would slump"),
        ({"friction_angle_deg": 0, "cohesion_kpa": 1, "surcharge_kpa": 0}, "would slump"),
        ({"friction_angle_deg": 0.1, "surcharge_kpa": 0, "rise_m": 0}, "nearly a liquid"),
    ],
)
def test_input_outside_the_method_is_refused_with_the_cause(changes, why):
    with pytest.raises(InputError, match=why):
        MODEL.solve(case_with(**changes))


def test_a_bed_that_must_pull_on_soft_clay_is_warned_of():
    solution = MODEL.solve(case_with(friction_angle_deg=0, cohesion_kpa=6, surcharge_kpa=0, rise_m=2))
    assert any("tension" in warning for warning in solution.warnings)


def test_prandtls_mechanism_is_drawn_for_clay():
    solution = MODEL.solve(case_with(friction_angle_deg=0, cohesion_kpa=50, rise_m=0))
    lines = solution.tables["slip_lines"]
    assert solution.summary["failure_reach_m"] == pytest.approx(4, rel=1e-3)
    assert solution.summary["failure_depth_m"] == pytest.approx(4 / math.sqrt(2), rel=1e-3)
    assert (lines["x_m"].max(), lines["height_m"].max()) == pytest.approx((6, 0), abs=5e-3)
    assert set(lines["zone"]) == {"Passive zone", "Fan", "Core"}


def test_limit_stresses_under_weightless_clay_are_those_of_a_uniform_field():
    case = case_with(friction_angle_deg=0, cohesion_kpa=10, unit_weight_kn_m3=0, surcharge_kpa=0)
    # The bed slopes at 45° at its edges.
    found = {name: MODEL.predict(case, [Probe(name, {"x_m": -2.0})])[0] for name in MODEL.quantities}
    assert found == pytest.approx(
        {
            "limit_vertical_stress_kpa": 10 * (2 + math.pi),
            "limit_horizontal_stress_kpa": 10 * math.pi,
            "limit_normal_stress_kpa": 10 * (1 + math.pi),
            "limit_shear_stress_kpa": -10,
        },
        rel=1e-3,
    )


@pytest.mark.parametrize("x_m", [2.1, math.nan])
def test_a_place_off_the_bed_is_refused(x_m):
    with pytest.raises(InputError, match="off the structure"):
        MODEL.predict(MODEL.example, [Probe("limit_normal_stress_kpa", {"x_m": x_m})])


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"surcharge_kpa": 0}, 18 * 16 * 14.75 / 2 * 0.8**3),
        ({"unit_weight_kn_m3": 0}, 4 * 72 * 18.401 * 0.8**2),
        ({"friction_angle_deg": 0, "cohesion_kpa": 50}, 4 * (72 + 50 * (2 + math.pi)) - 2 * 100),
        (
            {"unit_weight_kn_m3": 0, "surcharge_kpa": 0, "cohesion_kpa": 125 / math.sqrt(3)},
            4 * 125 / math.sqrt(3) * 30.140 * (0.81 - 0.19 / 17.401),
        ),
    ],
)
def test_each_term_takes_vesics_factor_for_an_inclined_load(changes, expected):
    case = case_with(rise_m=0, **changes)
    assert inclined_capacity_kn_m(case, 500, -100) == pytest.approx(expected, rel=2e-3)


def test_a_vertical_load_has_the_equilibrium_force_as_its_capacity():
    for vertical in (500, 0):
        assert inclined_capacity_kn_m(MODEL.example, vertical, 0) == pytest.approx(8691.3, rel=1e-3)


@given(st.sampled_from([(30, 0), (20, 15), (0, 40)]), st.floats(), st.floats())
def test_the_inclined_capacity_is_never_negative_and_falls_as_the_push_grows(soil, vertical, horizontal):
    case = case_with(friction_angle_deg=soil[0], cohesion_kpa=soil[1])
    less, more = (inclined_capacity_kn_m(case, vertical, push) for push in (horizontal, 2 * horizontal))
    assert 0 <= more <= less * (1 + 1e-12) <= inclined_capacity_kn_m(case, 1, 0) * (1 + 1e-9)


def test_a_soil_that_cannot_hold_its_bed_has_no_capacity():
    assert inclined_capacity_kn_m(case_with(friction_angle_deg=10, surcharge_kpa=0), 100, 0) == 0
