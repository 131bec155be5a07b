"""Accuracy and honest bands, on simulated arches that are none of the five cases."""

import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.arch.frame import Arch
from monitor.arch.fused import fused
from monitor.arch.records import Soil, TooLittleData
from tests.monitor.arch.simulator import Site, backfill
from tests.monitor.arch.sites import (
    ACCURACY,
    ALL,
    DEEPEST,
    FIVE,
    OSTRODA,
    SITES,
    as_on_site,
    follow,
    instrumented,
    measure,
    sample,
    score,
    stress_errors,
)

BANDED = ("pressure_kpa", "moment_knm_m", "thrust_kn_m", "ux_mm", "uy_mm")
SKEW = SITES["skew"]


def holds(figure, value):
    return figure.low <= value <= figure.high


@pytest.mark.parametrize("name", SITES)
def test_all_data_give_close_estimates_honest_bands_and_no_accusations(name):
    site = SITES[name]
    estimates, truths = follow(site, instrumented(site)), backfill(site)
    scores = {quantity: score(estimates, truths, quantity) for quantity in BANDED}
    assert scores["pressure_kpa"][0] < 6
    assert scores["thrust_kn_m"][0] < 5
    # The small and the deeply buried arch hardly bend, so the gauges' own error is a large share of their moment.
    assert scores["moment_knm_m"][0] < (12 if name in ("small", "deep") else 3)
    assert scores["pressure_kpa"][1] < 20
    assert min(covered for *_, covered in scores.values()) >= 85
    assert all(estimate.model_fits and not estimate.suspects for estimate in estimates)


@pytest.mark.parametrize("name", ["box", "skew", "lagging"])
def test_five_pairs_or_a_survey_alone_give_wider_bands_that_still_hold_the_truth(name):
    site = SITES[name]
    sparse, survey = (follow(site, instrumented(site, pairs=pairs)) for pairs in (FIVE, ()))
    for estimates, limit in (sparse, 10), (survey, 15):
        assert score(estimates, backfill(site), "moment_knm_m")[0] < limit
        assert min(score(estimates, backfill(site), quantity)[2] for quantity in BANDED) >= 85
    assert score(survey, backfill(site), "pressure_kpa")[1] > 1.5 * score(sparse, backfill(site), "pressure_kpa")[1]


@pytest.mark.parametrize(("name", "seed"), [("high", 2), ("skew", 3)])
def test_a_job_kept_as_a_site_keeps_it_gives_the_stress_with_no_pull_and_no_false_alarm(name, seed):
    site = SITES[name]
    estimates = follow(site, as_on_site(site, seed))
    assert max(stress_errors(site, estimates)) < 15
    assert min(score(estimates, backfill(site), quantity)[2] for quantity in BANDED) >= 85
    assert estimates[-1].curves["pressure_kpa"].value.min() > -10
    assert all(estimate.model_fits and not estimate.suspects for estimate in estimates)
    assert not any("foot has" in note or "feet have" in note for estimate in estimates for note in estimate.notes)


def test_earlier_phases_sharpen_the_later_ones():
    phases = instrumented(SKEW, pairs=())
    alone = [follow(SKEW, [phase])[0] for phase in phases]
    shared, cold = (score(estimates, backfill(SKEW), "moment_knm_m") for estimates in (follow(SKEW, phases), alone))
    assert shared[0] < cold[0]
    assert cold[2] >= 85


def test_with_gauges_only_the_feet_are_said_to_be_unknown():
    site = replace(SKEW, settlement=((8, 10),))
    last = follow(site, instrumented(site, targets=()))[-1]
    assert holds(last.figures["left_settlement_mm"], 10) and holds(last.figures["left_settlement_mm"], -5)
    assert any("movement of the feet is unknown" in note for note in last.notes)


def test_half_pairs_count():
    phases = [
        replace(
            phase,
            strains=replace(
                phase.strains, microstrain=np.where(phase.strains.at_crest, np.nan, phase.strains.microstrain)
            ),
        )
        for phase in instrumented(SKEW)
    ]
    assert score(follow(SKEW, phases), backfill(SKEW), "moment_knm_m")[0] < 4


def test_phases_may_be_skipped_and_fill_may_stay_level_or_go_down():
    truths = [backfill(SKEW)[index] for index in (2, 7, 8, 8, 12, 12, 9, 6, 12)]
    estimates = follow(SKEW, measure(SKEW.arch, truths))
    assert score(estimates, truths, "pressure_kpa")[0] < 5
    assert all(estimate.model_fits and not estimate.suspects for estimate in estimates)
    assert estimates[-2].curves["pressure_kpa"].value[72] == pytest.approx(0, abs=0.5)


def test_a_baseline_with_fill_gives_changes_since_then_and_says_what_totals_lack():
    first, *later = backfill(SKEW)[3:]
    changes = [
        replace(
            truth, curves={name: values - first.curves[name] * (name != "s_m") for name, values in truth.curves.items()}
        )
        for truth in later
    ]
    levels = {"baseline_fill_left_m": first.fill_left_m, "baseline_fill_right_m": first.fill_right_m}
    estimates = follow(SKEW, [replace(phase, **levels) for phase in measure(SKEW.arch, changes)])
    assert score(estimates, changes, "pressure_kpa")[0] < 5
    assert any("already there at the baseline" in note for note in estimates[-1].notes)


def test_the_figures_hold_the_truth():
    site = SITES["low"]
    geometry, estimates, truth = site.arch.geometry, follow(site, instrumented(site)), backfill(site)[-1].curves
    figures = estimates[-1].figures
    crown = geometry.crown_s_m + geometry.length_m * np.linspace(-1, 1, 9) / 36
    weight = 77 * 0.00981 * geometry.length_m
    nx, ny = geometry.normal(truth["s_m"])
    downward = np.trapezoid(truth["pressure_kpa"] * ny + truth["shear_kpa"] * nx, truth["s_m"])
    assert holds(figures["crown_movement_mm"], sample(truth, "uy_mm", geometry.crown_s_m))
    assert holds(figures["span_change_mm"], np.diff(sample(truth, "ux_mm", geometry.span_stations_m))[0])
    assert holds(figures["arching_ratio"], sample(truth, "pressure_kpa", crown).mean() / (20 * site.cover_m))
    assert holds(figures["left_vertical_reaction_kn_m"], (downward + weight) / 2)
    assert holds(figures["foot_spread_mm"], 0)
    assert figures["steel_stress_mpa"].s_m in (0, geometry.length_m)
    assert "arching_ratio" not in estimates[3].figures


@pytest.mark.parametrize("pairs", [ALL, (1, 4, 7, 9, 11, 14, 17)], ids=["17 pairs", "7 pairs"])
def test_the_soil_model_does_not_overrule_gauges_that_show_arching_as_at_ostroda(pairs):
    """There 1.3 m of cover at 20.4 kN/m³ gave about 9 kPa on the crown (Machelski 2022). The model expects 25."""
    site = Site(Arch(OSTRODA, DEEPEST, "pinned"), 1.3, 16, Soil(20.4, 38), arching=0.67)
    crown = OSTRODA.crown_s_m + OSTRODA.length_m * np.linspace(-1, 1, 9) / 36
    true = sample(backfill(site)[-1].curves, "pressure_kpa", crown).mean() / (20.4 * 1.3)
    estimates = follow(site, instrumented(site, pairs=pairs, targets=pairs))
    ratio = estimates[-1].figures["arching_ratio"]
    assert true == pytest.approx(1 / 3, abs=0.05)
    assert ratio.value == pytest.approx(true, abs=0.08) and holds(ratio, true) and ratio.high < 0.6
    assert not any(estimate.suspects for estimate in estimates)


def test_an_unloaded_arch_shows_the_stress_of_its_own_weight():
    site = SITES["small"]
    truth = backfill(site)[0]
    bare = replace(truth, fill_left_m=0, fill_right_m=0, curves={k: v * (k == "s_m") for k, v in truth.curves.items()})
    estimate = follow(site, measure(site.arch, [bare]))[0]
    weight = 77 * 0.00615  # a two-hinged semicircle has H = wR/2 and a crown moment of wR²(π - 3)/2
    crown_mpa = weight / 6.15 + 1e3 * weight * 2 * (np.pi - 3) * 28 / 2079
    assert estimate.curves["steel_stress_mpa"].value[72] == pytest.approx(crown_mpa, rel=0.05)
    assert estimate.figures["right_horizontal_reaction_kn_m"].value == pytest.approx(weight, rel=0.05)


def test_memory_survives_saving_and_is_not_changed_by_use():
    first, second = instrumented(SKEW)[5:7]
    memory, file = fused(SKEW.arch, SKEW.soil, ACCURACY, first, None)[1], io.BytesIO()
    np.savez(file, **memory)
    assert file.tell() < 300_000
    file.seek(0)
    results = [fused(SKEW.arch, SKEW.soil, ACCURACY, second, past)[0] for past in (memory, memory, np.load(file))]
    assert results[0].figures == results[1].figures == results[2].figures


def test_a_phase_with_no_readings_gives_nothing():
    with pytest.raises(TooLittleData):
        follow(SKEW, instrumented(SKEW, pairs=(), targets=()))


stations = st.sets(st.sampled_from(ALL), max_size=6).map(sorted)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 12), stations, stations.filter(len)), min_size=1, max_size=3))
def test_any_sensors_in_any_order_of_phases_give_finite_ordered_bands(plan):
    phases = [instrumented(SKEW, pairs=pairs, targets=targets)[phase] for phase, pairs, targets in plan]
    estimate = follow(SKEW, phases)[-1]
    for band in (*estimate.curves.values(), *estimate.figures.values()):
        assert np.isfinite([band.low, band.high]).all()
        assert np.all(band.low <= band.value) and np.all(band.value <= band.high)
    assert len(estimate.fits) == 2 * (len(plan[-1][1]) + len(plan[-1][2]))
