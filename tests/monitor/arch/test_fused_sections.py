"""The estimate on a box with straight legs whose top is stiffer, against a separate finite-element simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest

from monitor.arch.frame import Arch
from monitor.arch.geometry import STRAIGHT_RADIUS_M, Geometry
from monitor.arch.ribs import Ribs, with_ribs
from monitor.arch.stretches import Stretch
from tests.monitor.arch.simulator import Site, backfill
from tests.monitor.arch.sites import SHALLOW, follow, measure, sample, score

LEG_DEG = math.degrees(1.2 / STRAIGHT_RADIUS_M)
BOX = Geometry.from_arcs([STRAIGHT_RADIUS_M, 1.2, 6, 1.2, STRAIGHT_RADIUS_M], [LEG_DEG, 62, 40, 62, LEG_DEG])
PAIRS = (1, 3, 5, 7, 9, 11, 13, 15, 17)
# The product's section, and the simulator's area, inertia and shift of the axis, worked out by hand.
# The rib's centroid is 28 + 40 mm from the plate's, and the axis moves 68 × 3 / 9.15 mm.
TOPS = {
    "thicker": (replace(SHALLOW, thickness_mm=7, area_mm2_per_mm=8.7, inertia_mm4_per_mm=2990), (8.7, 2990, 0)),
    "ribbed": (with_ribs(SHALLOW, Ribs(3, 2000, 70, 40, outside=True, composite=True)), (9.15, 13403, 22.3)),
}


def with_strains_of(truth, seen, section, stiffer_m, rng, rib_mm):
    """Strains from the simulated shape alone, on the inside face. With `rib_mm`, crest gauges move to the ribs."""
    s_m = seen.strains.s_m
    is_stiffer = (stiffer_m[0] < s_m) & (s_m < stiffer_m[1])
    thickness_mm = np.where(is_stiffer, section.thickness_mm, SHALLOW.thickness_mm)
    ribs_mm = np.where(is_stiffer & seen.strains.at_crest, rib_mm, np.nan)
    outward_m = (np.where(seen.strains.at_crest, 1, -1) * SHALLOW.depth_mm - thickness_mm) / 2e3
    outward_m = np.where(np.isfinite(ribs_mm), (28 + ribs_mm) / 1e3, outward_m)
    strain = sample(truth.curves, "axial_strain", s_m) - outward_m * sample(truth.curves, "curvature", s_m)
    read = 1e6 * strain + rng.normal(0, 5, len(s_m))
    return replace(seen, strains=replace(seen.strains, microstrain=read, rib_mm=ribs_mm))


@pytest.mark.parametrize(("top", "rib_mm"), [("thicker", np.nan), ("ribbed", np.nan), ("ribbed", 70)])
def test_moment_and_thrust_are_found_where_the_section_changes(top, rib_mm):
    section, by_hand = TOPS[top]
    stiffer_m, rng = BOX.length_m * np.array([16, 56]) / 72, np.random.default_rng(0)
    site = Site(Arch(BOX, SHALLOW, "pinned", (Stretch(*stiffer_m, section),)), 1.2, 7, stiffer=(16, 55, *by_hand))
    truths = backfill(site)
    measured = zip(truths, measure(site.arch, truths, 0, PAIRS, PAIRS), strict=True)
    estimates = follow(site, [with_strains_of(*both, section, stiffer_m, rng, rib_mm) for both in measured])
    for name in ("moment_knm_m", "thrust_kn_m"):
        error, _, inside = score(estimates, truths, name)
        assert (error < 12, inside > 90) == (True, True), (name, error, inside)
    assert all(estimate.model_fits and not estimate.suspects for estimate in estimates)
