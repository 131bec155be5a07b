"""The estimate on closed rings of the test simulator, kept as a site keeps them."""

import numpy as np
import pytest

from monitor.arch.checks import crown_and_span_mm, least_crown_movement_mm
from monitor.arch.records import Movements
from tests.monitor.arch import sites
from tests.monitor.arch.ring.sites import RINGS
from tests.monitor.arch.simulator import backfill


@pytest.mark.parametrize("name", RINGS)
def test_the_simulated_ring_is_in_equilibrium(name):
    """The soil's loads sum to nothing, and thrust at the springlines carries those on the upper part."""
    site = RINGS[name]
    geometry, curves = site.arch.geometry, backfill(site)[-1].curves
    s_m, (nx, ny) = curves["s_m"], geometry.normal(curves["s_m"])
    down_kpa = curves["pressure_kpa"] * ny + curves["shear_kpa"] * nx
    upper = np.linspace(*geometry.span_stations_m, 400)
    on_top = np.trapezoid(np.interp(upper, s_m, down_kpa), upper)
    assert abs(np.trapezoid(down_kpa, s_m)) < 0.001 * on_top
    assert sites.sample(curves, "thrust_kn_m", upper[[0, -1]]).sum() == pytest.approx(on_top, rel=0.03)


@pytest.mark.parametrize("name", ["Wide ellipse, 9 m", "Tall ellipse, 4.5 m", "Underpass, 6.2 m"])
def test_the_estimate_is_near_the_truth_holds_it_and_accuses_nothing(name):
    site = RINGS[name]
    estimates = sites.follow(site, sites.as_on_site(site))
    for curve, most in (("pressure_kpa", 20), ("thrust_kn_m", 12)):
        error, _, inside = sites.score(estimates, backfill(site), curve)
        assert error < most
        assert inside >= 85
    along, peak = sites.stress_errors(site, estimates)
    assert along < 18
    assert peak < 15
    assert all(estimate.model_fits and not estimate.suspects for estimate in estimates)


def surveyed_rise_mm(name, curves, shares, crown_mm=0.0):
    """From targets at the crown, moved by so much more, and at these shares of the ring."""
    arch = RINGS[name].arch
    s_m = arch.geometry.length_m * np.array([0.5, *shares])
    ux, uy = (sites.sample(curves, key, s_m) for key in ("ux_mm", "uy_mm"))
    uy[0] += crown_mm
    moved = Movements(("",) * len(s_m), s_m, ux, uy, 0 * s_m)
    return least_crown_movement_mm(crown_and_span_mm(arch, moved)[0], arch.crown_overstated_mm(moved))


@pytest.mark.parametrize("name", ["Pipe-arch, 5 m", "Underpass, 6.2 m"])
def test_a_survey_that_does_not_see_a_flat_bottom_gives_a_lower_bound_of_the_change_of_rise(name):
    """The corners sink past the bottom. From them, the underpass seems to have risen where it has sagged."""
    for curves in (truth.curves for truth in backfill(RINGS[name])):
        true_mm = sites.sample(curves, "uy_mm", curves["s_m"][-1] / 2) - curves["uy_mm"][0]
        assert min(true_mm, 0) - 0.5 <= surveyed_rise_mm(name, curves, [0.2, 0.8]) <= max(true_mm, 0) + 0.5
        assert surveyed_rise_mm(name, curves, [0.03, 0.2, 0.8]) == pytest.approx(true_mm, abs=1)
        for crown_mm in (-150, 150):  # never more than the truth, and short of it by 0.5% of the rise at most
            short_mm = abs(true_mm + crown_mm) - np.sign(crown_mm) * surveyed_rise_mm(
                name, curves, [0.2, 0.8], crown_mm
            )
            assert -0.5 <= short_mm <= 5 * RINGS[name].arch.geometry.rise_m + 0.5
