import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.arch.corrugations import corrugation_values
from monitor.arch.section import (
    Section,
    moment_from_pair,
    peak_stress_mpa,
    section_use,
    strain_at,
    thrust_from_pair,
)

PLATE = Section(140, 7, 10, 24500, 200, 300, plastic_modulus_mm3_per_mm=450)


@given(st.floats(-500, 500), st.floats(-3000, 3000))
def test_a_pair_gives_back_the_forces_that_strained_it(moment, thrust):
    pair = strain_at(PLATE, moment, thrust, [True, False])
    assert (moment_from_pair(PLATE, *pair), thrust_from_pair(PLATE, *pair)) == pytest.approx((moment, thrust), abs=1e-6)


def test_stress_and_use_match_a_hand_calculation():
    assert peak_stress_mpa(PLATE, -49, 500) == pytest.approx(50 + 147)
    assert section_use(PLATE, -60.75, 1350) == pytest.approx(0.5**2 + 0.5)


def test_the_default_plastic_moment_lies_between_first_yield_and_that_of_a_sine_wave():
    plate = Section(140, 7, 10, 24500, 200, 300)
    assert 24500 / 73.5 < plate.plastic_moment_knm_m / 0.3 < 10 * 140 / math.pi


def test_a_corrugation_of_half_circles_has_the_values_of_a_thin_tube():
    area, inertia = corrugation_values(400, 200, 1, bend_radius_mm=99.5)
    assert (area, inertia) == pytest.approx((math.tau * 100 / 400, math.pi * 100**3 / 400), rel=1e-4)


def test_a_corrugation_with_sharp_bends_has_the_values_of_a_zigzag():
    length = 2 * np.hypot(150, 100) / 300
    assert corrugation_values(300, 100, 0.01, 0) == pytest.approx(
        (0.01 * length, 0.01 * length * 100**2 / 12), rel=1e-3
    )


def test_the_default_bend_comes_within_five_percent_of_the_ostroda_data_sheet():
    assert corrugation_values(500, 237, 9.65) == pytest.approx((14.507, 96761), rel=0.05)


@pytest.mark.parametrize("profile", [(150, 50, 3, 200), (0, 50, 3), (150, 50, 3, -1)])
def test_an_impossible_corrugation_is_refused(profile):
    with pytest.raises(ValueError, match="corrugation"):
        corrugation_values(*profile)
