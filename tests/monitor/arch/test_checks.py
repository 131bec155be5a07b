import math

import numpy as np
import pytest

from monitor.arch.checks import crown_and_span_mm, gauge_stress_mpa, station_checks
from monitor.arch.frame import Arch
from monitor.arch.geometry import Geometry
from monitor.arch.records import Movements, Spots
from tests.monitor.arch.sites import DEEP

ARCH = Arch(Geometry.from_arcs([6], [180]), DEEP, "pinned")
CROWN = 3 * math.pi
# A two-hinged semicircle under its own weight w: H = wR/2 and, at the crown, M = wR²(π - 3)/2.
WEIGHT = 77 * 0.00981
OWN_THRUST, OWN_MOMENT = WEIGHT * 6 / 2, WEIGHT * 36 * (math.pi - 3) / 2


def targets(shares):
    """An arch that peaks by 40 mm and draws in by 10 mm on each side at half its rise."""
    angle = math.pi * np.array(shares)
    names = tuple(map(str, shares))
    return Movements(
        names, 6 * angle, 10 * np.sin(2 * angle) / math.sin(math.pi / 3), 40 * np.sin(angle) ** 4, 0 * angle
    )


def test_stress_at_a_pair_adds_self_weight_over_many_readings():
    change = np.array([[0.0], [-100.0]])
    stress, use = station_checks(ARCH, [CROWN], change, change)
    own = OWN_THRUST / 9.81 + 1e3 * OWN_MOMENT * 73.5 / 24165
    assert stress == pytest.approx(np.array([[own], [own + 20.5]]), rel=2e-3)
    assert use[1, 0] - use[0, 0] == pytest.approx((20.5 / 0.9 / 315) ** 2, rel=0.05)


def test_a_lone_valley_gauge_adds_the_tension_of_self_weight():
    own = 1e3 * OWN_MOMENT * 73.5 / 24165 - OWN_THRUST / 9.81
    found = gauge_stress_mpa(ARCH, CROWN, Spots(False, False, np.nan), [100, -100])
    assert found == pytest.approx([20.5 + own, 20.5 - own], rel=2e-3)


def test_unknown_supports_take_the_worse_of_pinned_and_fixed():
    pinned, fixed, unknown = (
        station_checks(Arch(ARCH.geometry, DEEP, supports), [0, CROWN], 0, 0)[0]
        for supports in ("pinned", "fixed", "unknown")
    )
    assert unknown == pytest.approx([fixed[0], pinned[1]])


@pytest.mark.parametrize("shares", [np.arange(1, 18) / 18, (np.arange(16) + 0.5) / 16, [1 / 6, 0.5, 5 / 6]])
def test_crown_and_span_come_from_the_nearest_targets(shares):
    assert crown_and_span_mm(ARCH, targets(shares)) == pytest.approx((40, -20), rel=0.01)


def test_targets_that_are_too_far_away_tell_nothing():
    assert np.isnan(crown_and_span_mm(ARCH, targets([1 / 6, 0.3, 0.7]))).all()
    assert np.isnan(crown_and_span_mm(ARCH, targets([]))).all()
