from dataclasses import replace

import numpy as np
import pytest

from monitor.arch.frame import Arch
from monitor.arch.geometry import Geometry
from monitor.arch.machelski import difference, direct, iterative
from monitor.arch.records import Accuracy, Soil, TooLittleData
from monitor.arch.stations import moment_from_survey
from tests.monitor.arch.simulator import Truth
from tests.monitor.arch.sites import ACCURACY, DEEP, OSTRODA, measure

RING = Arch(Geometry.from_arcs([6], [180]), DEEP, "fixed")
SOIL = Soil(20, 35)
UNEVEN = (1, 2, 4, 5, 8, 12, 13, 17)


def exact_readings(**options):
    """M = s² - 10 s and T = 300 + 6 s on the ring, at stations that fall on the truth's own points."""
    s = np.linspace(0, RING.geometry.length_m, 19)
    curves = dict.fromkeys(("ux_mm", "uy_mm", "plastic_curvature"), 0 * s)
    curves |= {"s_m": s, "moment_knm_m": s**2 - 10 * s, "thrust_kn_m": 300 + 6 * s}
    return measure(RING, [Truth(8, 8, curves)], accuracy=Accuracy(0, 0, 0), **options)[0]


def test_difference_is_exact_for_a_parabola_at_uneven_stations():
    estimate = difference(RING, SOIL, ACCURACY, exact_readings(pairs=UNEVEN))
    s, curves = estimate.s_m, estimate.curves
    assert curves["pressure_from_moment_kpa"].value == pytest.approx(-2)
    assert curves["pressure_kpa"].value == pytest.approx(50 + s - 2)
    assert curves["shear_kpa"].value[1:-1] == pytest.approx(6 + (2 * s[1:-1] - 10) / 6)


def test_half_a_pair_is_passed_over_in_any_order_of_gauges():
    observed = exact_readings(pairs=UNEVEN)
    strains = observed.strains
    fields = {name: value[:0:-1] for name, value in vars(strains).items()}
    estimate = difference(RING, SOIL, ACCURACY, replace(observed, strains=replace(strains, **fields)))
    assert estimate.s_m == pytest.approx(np.pi / 3 * np.array(UNEVEN[1:]))


@pytest.mark.parametrize("method", [difference, direct, iterative])
def test_each_method_falls_back_on_the_survey_and_then_gives_up(method):
    assert "17 surveyed targets" in method(RING, SOIL, ACCURACY, exact_readings(pairs=(3, 9))).notes[0]
    with pytest.raises(TooLittleData, match="has 2 and 1"):
        method(RING, SOIL, ACCURACY, exact_readings(pairs=(3, 9), targets=(9,)))


def test_a_rigid_movement_gives_no_moment_even_where_the_radius_changes():
    s = np.linspace(0, OSTRODA.length_m, 19)
    x, y = OSTRODA.xy(s)
    assert moment_from_survey(Arch(OSTRODA, DEEP, "pinned"), s, 5 - 2 * y, 3 + 2 * x) == pytest.approx(0, abs=1e-9)


def test_iterative_says_when_no_pressure_can_give_the_moments():
    with_moment_at_a_pin = exact_readings(pairs=(4, 9, 14, 18))
    estimate = iterative(replace(RING, supports="pinned"), SOIL, ACCURACY, with_moment_at_a_pin)
    assert not estimate.model_fits
    assert estimate.curves["pressure_kpa"].value.min() >= 0
