"""Slips are made in the readings of a simulated arch, whose mechanics the checks do not share."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from monitor.project.registers import Gauge
from monitor.setup.evidence import best_explanations, evidence_in
from monitor.setup.explanations import explanations_for
from tests.monitor.arch.sites import ACCURACY, FIVE, SITES, instrumented

LOW, LAGGING = SITES["low"], replace(SITES["lagging"], lifts=8, right_lags_m=1.2, finite_rotations=False)
HINGED = replace(LOW, hinge=(7, 0.3, 0.03))


@cache
def sound(site, **options):
    return instrumented(site, **options)


def slips_named(site, phases, last=None):
    """With `last`, only so many phases have readings."""
    first = phases[0].strains
    gauges = [Gauge(name, "microstrain", s_m=s_m) for name, s_m in zip(first.names, first.s_m, strict=True)]
    explanations = list(explanations_for(site.arch.geometry, gauges))
    fills = [(0.0, 0.0), *((phase.fill_left_m, phase.fill_right_m) for phase in phases)]
    given = site.arch, site.soil, ACCURACY
    chosen = list(enumerate(phases))[-last:] if last else list(enumerate(phases))[1::2]
    evidence = [evidence_in(given, fills[: number + 2], phase, explanations) for number, phase in chosen]
    return [explanation.slip for explanation in best_explanations(explanations, evidence)]


def with_gauges(phases, **changes):
    return [
        replace(
            p, strains=replace(p.strains, **{key: change(getattr(p.strains, key)) for key, change in changes.items()})
        )
        for p in phases
    ]


def scaled(phases, times):
    return [
        replace(p, movements=replace(p.movements, ux_mm=times * p.movements.ux_mm, uy_mm=times * p.movements.uy_mm))
        for p in with_gauges(phases, microstrain=lambda strain: times * strain)
    ]


@pytest.mark.parametrize(
    ("change", "slip"),
    [
        ({"at_crest": np.logical_not}, "crest and valley are swapped"),
        ({"microstrain": np.negative}, "the gauges have the wrong sign"),
        ({"microstrain": lambda strain: strain * 1000}, "1000 times too large"),
        ({"microstrain": lambda strain: strain / 1000}, "1000 times too small"),
        ({"microstrain": lambda strain: strain / 3.9}, "several times too small"),
        ({"s_m": lambda s: abs(s - LOW.arch.geometry.crown_s_m)}, "from the crown"),
        ({"s_m": lambda s: (s - LOW.arch.geometry.crown_s_m) % LOW.arch.geometry.length_m}, "from the crown"),
        ({"s_m": lambda s: LOW.arch.geometry.xy(s)[0]}, "horizontally"),
    ],
)
def test_a_slip_in_the_gauges_is_named(change, slip):
    assert slips_named(LOW, with_gauges(sound(LOW), **change))[0].endswith(slip)


def test_crest_and_valley_are_told_apart_with_five_pairs_and_no_survey():
    phases = with_gauges(sound(LOW, pairs=FIVE, targets=()), at_crest=np.logical_not)
    assert slips_named(LOW, phases) == ["crest and valley are swapped"]


def test_uneven_fill_shows_which_of_gauges_surveys_and_levels_is_mirrored():
    phases, length = sound(LAGGING), LAGGING.arch.geometry.length_m
    assert slips_named(LAGGING, phases) == []
    assert "from the right" in slips_named(LAGGING, with_gauges(phases, s_m=lambda s: length - s))[0]
    surveys = [
        replace(p, movements=replace(p.movements, s_m=length - p.movements.s_m, ux_mm=-p.movements.ux_mm))
        for p in phases
    ]
    assert "surveys are mirrored" in slips_named(LAGGING, surveys)[0]
    levels = [replace(p, fill_left_m=p.fill_right_m, fill_right_m=p.fill_left_m) for p in phases]
    assert slips_named(LAGGING, levels) == ["the left and right fill levels are swapped"]


@pytest.mark.parametrize("options", [{}, {"pairs": FIVE, "targets": FIVE}, {"targets": ()}])
@pytest.mark.parametrize("last", [None, 2])
def test_a_real_kink_is_not_put_down_to_the_set_up(options, last):
    assert slips_named(HINGED, sound(HINGED, **options), last) == []


@pytest.mark.parametrize("times", [1 / 3, 1, 2, 3])
def test_a_load_that_is_really_smaller_or_larger_is_not_put_down_to_the_factors(times):
    assert slips_named(LOW, scaled(sound(LOW, pairs=FIVE, targets=FIVE), times), last=2) == []


def test_gauges_that_stand_still_are_not_taken_for_a_small_factor():
    phases = with_gauges(sound(LOW, pairs=FIVE, targets=()), microstrain=np.zeros_like)
    assert slips_named(LOW, phases) == []


def test_strain_that_leaps_in_the_last_phase_is_not_put_down_to_the_factors():
    *earlier, last = sound(LOW)
    assert slips_named(LOW, [*earlier, *with_gauges([last], microstrain=lambda strain: 4 * strain)], last=2) == []
