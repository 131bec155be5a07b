"""What a truck adds, against the test simulator."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.arch.added.influence import influence_of, split
from tests.load_scoring import PIPE, error_and_cover, estimated
from tests.monitor.arch.sites import ALL, FIVE, SITES, measure, spoil
from tests.monitor.arch.trucks import five_positions, under_truck


@pytest.mark.parametrize(("site", "declare"), [(SITES["box"], False), (PIPE, True)])
def test_five_pairs_give_the_added_moments_of_five_positions(site, declare):
    axles = five_positions(site)
    truths = [under_truck(site, one, softened=True) for one in axles]
    found = estimated(site, truths, measure(site.arch, truths, 1, FIVE, ()), [one * declare for one in axles])
    error, cover = error_and_cover(found, truths)
    assert error < 0.06
    assert min(cover, *(error_and_cover(found, truths, name)[1] for name in ("thrust_kn_m", "uy_mm"))) > 0.85


def test_axles_declared_on_the_wrong_side_and_a_loose_gauge_are_noticed_and_do_no_harm():
    site = SITES["box"]
    axles = five_positions(site)[:2]
    truths = [under_truck(site, one, softened=True) for one in axles]
    observed = spoil(measure(site.arch, truths, 1, ALL, ()), "S14C", 1, lambda value, _: value + 300)
    found = estimated(site, truths, observed, [[(-x_m, kn_m) for x_m, kn_m in axles[0]], axles[1]])
    assert [one.as_declared for one in found] == [False, True]
    assert [np.array(one.readings.sensors)[one.outlying].tolist() for one in found] == [[], ["S14C"]]
    assert error_and_cover(found, truths)[0] < 0.03


@pytest.mark.parametrize("fill", [(0.0, 0.0), (2.0, 1.0), (40.0, 40.0)])
def test_any_fill_has_a_surface_and_a_load_on_bare_steel_reaches_the_feet(fill):
    site = SITES["low"]
    influence = influence_of(site.arch, site.soil, fill)
    one_soil = replace(influence, soils=influence.soils[:1]).of_surface[0]
    reactions = split(one_soil, influence.s_m, influence.s_m)["reactions_kn_m"][
        :, np.abs(influence.from_crown_m).argmin()
    ]
    carried = reactions[1] + reactions[3]
    assert carried == pytest.approx(1, abs=1e-3) if fill == (0, 0) else 0.05 < carried < 1.2
