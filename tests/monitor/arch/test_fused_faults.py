"""Faulty sensors are named and left out; a structure that changes is never explained away."""

from dataclasses import replace

import numpy as np
import pytest

from tests.monitor.arch.simulator import backfill
from tests.monitor.arch.sites import FIVE, SITES, follow, instrumented, score, spoil

SKEW, WIDE = SITES["skew"], SITES["lagging"]


def reasons(estimate):
    return {suspect.sensor: suspect.reason for suspect in estimate.suspects}


def restrained(phases, change, start=0):
    """From phase `start`, the gauges read change(their sound values, their names)."""
    return phases[:start] + [
        replace(
            phase,
            strains=replace(
                phase.strains, microstrain=change(phase.strains.microstrain, np.array(phase.strains.names))
            ),
        )
        for phase in phases[start:]
    ]


def misfit_notes(estimate):
    return " ".join(note for note in estimate.notes if note.startswith("The model does not fit"))


@pytest.mark.parametrize("site", [SKEW, WIDE], ids=["skew", "wide"])
def test_several_faults_at_once_are_each_named_for_what_they_are(site):
    phases = spoil(instrumented(site), "S04C", 7, lambda value, _: value + 120)
    phases = spoil(phases, "S09V", 0, lambda value, _: -value)
    phases = spoil(phases, "S14V", 5, lambda _, last: last)
    estimates = follow(site, spoil(phases, "P11", 10, lambda value, _: value + 20, stop=11))
    found = reasons(estimates[10])
    assert found.keys() == {"S04C", "S09V", "S14V", "P11"}
    for sensor, word in {"S04C": "knocked", "S09V": "reversed", "S14V": "frozen", "P11": "gross error"}.items():
        assert word in found[sensor]
    assert {fit.sensor for fit in estimates[10].fits if not fit.used} == found.keys()
    assert "S04C" not in reasons(estimates[6]) and "P11" not in reasons(estimates[11])
    assert all(estimate.model_fits for estimate in estimates)
    assert score(estimates, backfill(site), "moment_knm_m")[0] < 3
    assert score(estimates, backfill(site), "pressure_kpa")[0] < 6


def test_faults_among_five_pairs_are_found():
    phases = spoil(instrumented(WIDE, pairs=FIVE), "S05C", 9, lambda value, _: value - 200)
    estimates = follow(WIDE, spoil(phases, "S13V", 0, lambda value, _: -value))
    assert reasons(estimates[-1]).keys() == {"S05C", "S13V"}
    assert score(estimates, backfill(WIDE), "moment_knm_m")[0] < 10


def test_a_gauge_knocked_by_passing_plant_is_named_once_the_plant_has_gone():
    site = replace(WIDE, truck=(11, 200, 0.4))
    estimates = follow(site, spoil(instrumented(site), "S08C", 11, lambda value, _: value + 200))
    assert not estimates[11].model_fits
    assert estimates[-1].model_fits and reasons(estimates[-1]).keys() == {"S08C"}


def test_a_swapped_pair_is_not_taken_for_yield():
    order = np.r_[:16, 17, 16, 18:34]
    estimates = follow(WIDE, restrained(instrumented(WIDE), lambda values, _: values[order]))
    assert [("swapped" in reason) for reason in reasons(estimates[-1]).values()] == [True, True]
    assert all(estimate.model_fits for estimate in estimates)


def test_a_gauge_that_recovers_is_used_again_and_wild_readings_do_no_harm():
    phases = spoil(instrumented(SKEW), "S07C", 6, lambda *_: 7e6, stop=9)
    estimates = follow(SKEW, spoil(phases, "P03", 7, lambda *_: 1e6, stop=8))
    assert [sorted(reasons(estimate)) for estimate in estimates[5:10]] == [[], ["S07C"], ["P03", "S07C"], ["S07C"], []]
    assert score(estimates, backfill(SKEW), "pressure_kpa")[0] < 5


@pytest.mark.parametrize(
    "settlement", [((10, 10),), tuple((phase, 1) for phase in range(3, 13))], ids=["sudden", "slow"]
)
def test_a_foot_that_settles_10_mm_is_reported_as_that_and_not_as_pressure(settlement):
    site = replace(WIDE, settlement=settlement)
    estimates = follow(site, instrumented(site))
    figures = estimates[-1].figures
    assert figures["left_settlement_mm"].value == pytest.approx(10, abs=1.5)
    assert figures["right_settlement_mm"].value == pytest.approx(0, abs=1.5)
    assert any("left foot has settled" in note for note in estimates[-1].notes)
    assert score(estimates, backfill(site), "pressure_kpa")[0] < 6
    assert all(estimate.model_fits and not estimate.suspects for estimate in estimates)


def test_feet_that_spread_are_reported():
    site = replace(SITES["high"], spread=((9, 8),))
    assert follow(site, instrumented(site))[-1].figures["foot_spread_mm"].value == pytest.approx(8, abs=1.5)


@pytest.mark.parametrize("share", [5 / 18, 0.36], ids=["at a station", "between stations"])
def test_local_yield_is_kept_located_and_widens_the_bands(share):
    site = replace(WIDE, hinge=(12, share, 0.03))
    estimates, sound = follow(site, instrumented(site)), follow(WIDE, instrumented(WIDE))[-1]
    assert [estimate.model_fits for estimate in estimates[11:]] == [True, False, False, False]
    assert not any(estimate.suspects for estimate in estimates)
    assert "kinked" in misfit_notes(estimates[-1])
    peak, usual = estimates[-1].figures["steel_stress_mpa"], sound.figures["steel_stress_mpa"]
    assert peak.s_m == pytest.approx(share * site.arch.geometry.length_m, abs=1)
    assert peak.value > 1.5 * usual.value
    widths = [np.mean(e.curves["moment_knm_m"].high - e.curves["moment_knm_m"].low) for e in (estimates[-1], sound)]
    assert widths[0] > 1.8 * widths[1]


def test_a_heavy_load_is_kept_and_the_model_fits_again_once_it_has_gone():
    site = replace(WIDE, truck=(12, 200, 0.4))
    estimates = follow(site, instrumented(site))
    assert [estimate.model_fits for estimate in estimates[11:]] == [True, False, True, True]
    assert "a load that the fill does not explain" in misfit_notes(estimates[12])
    assert not any(estimate.suspects for estimate in estimates)
    assert score(estimates[12:13], backfill(site)[12:13], "moment_knm_m")[0] < 3


def test_neighbouring_gauges_that_run_high_together_are_believed():
    cluster = [f"S{station:02}{side}" for station in (8, 9, 10) for side in "CV"]
    phases = restrained(instrumented(WIDE), lambda values, names: values * (1 + 0.6 * np.isin(names, cluster)), 11)
    for phase, estimate in zip(phases[11:], follow(WIDE, phases)[11:], strict=True):
        assert not estimate.model_fits and not estimate.suspects
        assert estimate.figures["steel_stress_mpa"].high > 0.205 * np.abs(phase.strains.microstrain).max() - 25


def test_fill_that_was_not_recorded_is_pointed_out():
    phases = instrumented(SKEW)
    stale = replace(phases[-1], fill_left_m=phases[-3].fill_left_m, fill_right_m=phases[-3].fill_right_m)
    estimate = follow(SKEW, [*phases[:-2], stale])[-1]
    assert "more or less fill than is recorded" in misfit_notes(estimate)
    assert score([estimate], backfill(SKEW)[-1:], "pressure_kpa")[0] < 10


def test_gauges_that_are_all_reversed_are_pointed_out():
    estimate = follow(SKEW, restrained(instrumented(SKEW, targets=()), lambda values, _: -values))[-1]
    assert "read tension as positive" in misfit_notes(estimate)


def test_gauges_that_drift_together_widen_the_band_of_thrust():
    rng = np.random.default_rng(0)
    estimates = follow(WIDE, restrained(instrumented(WIDE), lambda values, _: values + rng.normal(0, 20)))
    assert any("drift together" in note for note in estimates[9].notes)
    assert not any(estimate.suspects for estimate in estimates)
    assert score(estimates, backfill(WIDE), "thrust_kn_m")[2] >= 85


def test_a_cold_spell_after_burial_is_remarked_on_but_an_overload_is_never_taken_for_one():
    sound = instrumented(SKEW)
    cold, squeezed = (follow(SKEW, restrained(sound, lambda values, _, by=by: values - by, 12))[-1] for by in (50, 500))
    assert cold.model_fits and any("drift together" in note for note in cold.notes)
    assert score([cold], backfill(SKEW)[-1:], "thrust_kn_m")[2] >= 85
    assert not squeezed.model_fits
    assert squeezed.figures["steel_stress_mpa"].value > cold.figures["steel_stress_mpa"].value + 0.205 * 400


def test_gauges_far_noisier_than_stated_widen_the_bands_and_are_not_picked_off():
    rng = np.random.default_rng(0)
    estimates = follow(SKEW, restrained(instrumented(SKEW), lambda values, _: values + rng.normal(0, 25, 34)))
    assert "gauges scatter" in misfit_notes(estimates[-1])
    assert len({sensor for estimate in estimates for sensor in reasons(estimate)}) <= 1
    assert score(estimates, backfill(SKEW), "moment_knm_m")[2] >= 90
