"""The estimate on closed rings of the test simulator, kept as a site keeps them."""

import numpy as np
import pytest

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
