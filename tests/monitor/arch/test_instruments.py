"""Pressure cells, tiltmeters, tapes and levelling in the estimate, against a separate finite-element simulation."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from monitor.arch.records import Indications
from tests.monitor.arch.simulator import backfill
from tests.monitor.arch.sites import FIVE, SITES, follow, measure, sample, score, spoil

SITE = SITES["low"]
GEOMETRY = SITE.arch.geometry
CELL_FACTORS = {"EPC1": 1.2, "EPC2": 0.8, "EPC3": 1.0}
PLACES = {  # as shares of the band's length
    "pressure": {"EPC1": (0.15, np.nan), "EPC2": (0.5, np.nan), "EPC3": (0.7, np.nan)},
    "tilt": {"TILT1": (0.36, np.nan), "TILT2": (0.85, np.nan)},
    "distance": {"TAPE1": (0.15, 0.85), "TAPE2": (0.15, 0.5)},
}
NOISE = {"pressure": 1.0, "tilt": 0.1, "distance": 0.2}
KINDS = tuple(PLACES)


def true_value(kind, curves, s_m, to_s_m):
    if kind == "pressure":
        return sample(curves, "pressure_kpa", s_m)
    if kind == "tilt":
        return 1e3 * sample(curves, "rotation_rad", s_m)
    before = 1e3 * np.array(GEOMETRY.xy([s_m, to_s_m]))
    after = before + [sample(curves, name, [s_m, to_s_m]) for name in ("ux_mm", "uy_mm")]
    return np.linalg.norm(np.diff(after)) - np.linalg.norm(np.diff(before))


def site_with(kinds, pairs=FIVE, levelled=(), seed=0):
    rng, truths, phases = np.random.default_rng(seed), backfill(SITE), []
    rows = [(name, kind, *GEOMETRY.length_m * np.array(at)) for kind in kinds for name, at in PLACES[kind].items()]
    for truth, seen in zip(truths, measure(SITE.arch, truths, seed, pairs, levelled), strict=True):
        seen = replace(seen, movements=replace(seen.movements, ux_mm=np.nan * seen.movements.ux_mm))
        if rows:
            read = [
                CELL_FACTORS.get(name, 1) * true_value(kind, truth.curves, *ends) + rng.normal(0, NOISE[kind])
                for name, kind, *ends in rows
            ]
            names, of_kinds, s_m, to_s_m = zip(*rows, strict=True)
            read = Indications(names, of_kinds, np.array(s_m), np.array(to_s_m), np.array(read), np.zeros(len(rows)))
            seen = replace(seen, instruments=read)
        phases.append(seen)
    return phases


@cache
def estimates_with(kinds, pairs=FIVE, levelled=()):
    return follow(SITE, site_with(kinds, pairs, levelled))


def spoilt(phases, sensor, start, change):
    """From phase `start`, an instrument reads change(its sound value, its value in the phase before)."""
    found, last = [], 0.0
    for index, seen in enumerate(phases):
        values, row = seen.instruments.value.copy(), seen.instruments.names.index(sensor)
        last = values[row] = change(values[row], last) if index >= start else values[row]
        found.append(replace(seen, instruments=replace(seen.instruments, value=values)))
    return found


def half_width(estimates, name):
    return score(estimates, backfill(SITE), name)[1]


@pytest.mark.parametrize(
    ("kinds", "levelled", "curve"),
    [
        (("pressure",), (), "pressure_kpa"),
        (("tilt",), (), "moment_knm_m"),
        (("distance",), (), "moment_knm_m"),
        ((), FIVE, "uy_mm"),
    ],
    ids=["cells", "tiltmeters", "tapes", "levelling"],
)
def test_each_kind_narrows_the_range_and_the_truth_stays_inside(kinds, levelled, curve):
    alone, joined = estimates_with((), (9,)), estimates_with(kinds, (9,), levelled)
    assert half_width(joined, curve) < 0.95 * half_width(alone, curve)
    assert score(joined, backfill(SITE), curve)[2] >= 90
    assert all(estimate.model_fits and not estimate.suspects for estimate in joined)


def test_the_factor_of_each_cell_is_learned():
    factors = estimates_with(KINDS, FIVE, FIVE)[-1].factors
    assert factors.keys() == CELL_FACTORS.keys()
    for name, true in CELL_FACTORS.items():
        assert factors[name].low < true < factors[name].high
        assert factors[name].value == pytest.approx(true, abs=0.1)


def test_with_no_gauges_the_ranges_are_wider_and_hold_the_truth():
    without, gauged = estimates_with(KINDS, (), FIVE), estimates_with(KINDS, FIVE, FIVE)
    for curve in ("pressure_kpa", "moment_knm_m", "thrust_kn_m"):
        assert half_width(without, curve) > 1.2 * half_width(gauged, curve)
        error, _, covered = score(without, backfill(SITE), curve)
        assert error < 20 and covered >= 90
    assert "No strains are used" in " ".join(without[-1].notes)


def test_tiltmeters_and_tapes_do_not_claim_to_see_the_arch_settle_as_a_whole():
    unlevelled, levelled = (estimates_with(KINDS, (), at)[-1].figures["left_settlement_mm"] for at in ((), FIVE))
    assert unlevelled.high - unlevelled.low > 20 > levelled.high - levelled.low


@pytest.mark.parametrize(
    ("sensor", "start", "change", "words"),
    [
        ("EPC1", 6, lambda value, _: value + 60, "rest on a stone"),
        ("EPC1", 0, lambda value, _: 0.3 * value, "wrong factor"),
        ("EPC1", 0, lambda value, _: -value, "reversed"),
        ("TILT1", 0, lambda value, _: -value, "reversed"),
        ("TILT1", 4, lambda _, last: last, "frozen"),
        ("TAPE1", 6, lambda value, _: value + 12, "anchor may have slipped"),
    ],
)
def test_a_faulty_instrument_is_named_and_does_not_spoil_the_estimate(sensor, start, change, words):
    estimates = follow(SITE, spoilt(site_with(KINDS, FIVE, FIVE), sensor, start, change))
    assert {suspect.sensor for estimate in estimates for suspect in estimate.suspects} == {sensor}
    assert words in estimates[-1].suspects[0].reason
    assert all(estimate.model_fits for estimate in estimates)
    assert score(estimates, backfill(SITE), "moment_knm_m")[0] < 10


def test_a_blunder_in_levelling_is_named():
    estimates = follow(SITE, spoil(site_with(KINDS, FIVE, FIVE), "P09", 7, lambda value, _: value + 20, stop=8))
    assert [(index, s.sensor) for index, estimate in enumerate(estimates) for s in estimate.suspects] == [(7, "P09")]


def test_an_instrument_with_no_zero_is_told_what_it_would_have_read():
    late = spoilt(site_with(KINDS, FIVE, FIVE)[:6], "TAPE1", 0, lambda *_: np.nan)
    expected = follow(SITE, late)[-1].expected["TAPE1"]
    true = true_value("distance", backfill(SITE)[5].curves, *GEOMETRY.length_m * np.array(PLACES["distance"]["TAPE1"]))
    assert expected.low < true < expected.high < true / 2
