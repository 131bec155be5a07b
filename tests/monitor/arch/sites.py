"""Simulated sites of many shapes, their instruments, and the scoring of estimates against their truth."""

from dataclasses import replace

import numpy as np

from monitor.arch.frame import Arch
from monitor.arch.fused import fused
from monitor.arch.geometry import Geometry
from monitor.arch.records import Accuracy, Movements, Observed, Soil, Strains
from monitor.arch.section import Section, peak_stress_mpa, strain_at
from tests.monitor.arch.simulator import Site, backfill

ACCURACY = Accuracy(strain_microstrain=5, gauge_factor_percent=2, survey_mm=1)
SHALLOW = Section(51, 5, 6.15, 2079, 205, 235)
DEEP = Section(140, 7, 9.81, 24165, 205, 315)
DEEPEST = Section(237, 9.65, 14.507, 96761, 205, 500)
OSTRODA = Geometry.from_drawing(25.724, 9.11, 16.632, 6.12)
SHUMAL = Geometry.from_drawing(32.39, 9.57, 29.68, 8.39)

SITES = {
    "box": Site(Arch(Geometry.from_arcs([9, 1.1, 9, 1.1, 9], [6, 58, 40, 58, 6]), DEEP, "pinned"), 1.2, lifts=8),
    "low": Site(Arch(Geometry.from_arcs([3, 11, 3], [45, 70, 45]), DEEP, "fixed"), 2, modulus_mpa=60, lifts=10),
    "high": Site(
        Arch(Geometry.from_arcs([8, 3.5, 7, 3.5, 8], [25, 45, 75, 45, 25]), DEEP, "pinned"), 2.5, 14, slip=True
    ),
    "skew": Site(
        Arch(Geometry.from_arcs([4, 12, 7], [60, 60, 45], 0.6), DEEPEST, "pinned"), 2, 13, Soil(18, 30), 15, 0.35
    ),
    "small": Site(Arch(Geometry.from_arcs([2], [180]), SHALLOW, "pinned"), 3, lifts=11, finite_rotations=True),
    "deep": Site(Arch(Geometry.from_arcs([5], [170]), DEEP, "fixed"), 14, 18, Soil(22, 40), 80, compaction_kpa=12),
    "shumal": Site(Arch(SHUMAL, DEEPEST, "unknown"), 2, 16, finite_rotations=True, foot_spring_knm_rad=2e4),
    "lagging": Site(Arch(OSTRODA, DEEPEST, "pinned"), 2, 15, slip=True, right_lags_m=0.7, finite_rotations=True),
}
ALL = tuple(range(1, 18))
FIVE = (2, 5, 9, 13, 16)


def measure(arch, truths, seed=0, pairs=ALL, targets=ALL, accuracy=ACCURACY):
    """What instruments at the stations that divide the band in 18 would read in each phase."""
    rng, section, spacing = np.random.default_rng(seed), arch.section, arch.geometry.length_m / 18
    gauge_s, target_s = spacing * np.repeat(np.array(pairs, float), 2), spacing * np.array(targets, float)
    names = tuple(f"S{station:02}{side}" for station in pairs for side in "CV")
    at_crest = np.array([name.endswith("C") for name in names], bool)
    outward_mm = np.where(at_crest, 1, -1) * section.depth_mm / 2 - section.thickness_mm / 2
    factor = 1 + rng.normal(0, accuracy.gauge_factor_percent / 100, len(names))
    drift = rng.normal(0, accuracy.strain_microstrain / np.sqrt(2), (len(truths) + 1, len(names)))
    error = rng.normal(0, accuracy.survey_mm, (len(truths) + 1, 2, len(targets)))
    phases = []
    for truth, gauge_error, survey_error in zip(truths, drift[1:] - drift[0], error[1:] - error[0], strict=True):
        moment, thrust, plastic = (
            sample(truth.curves, name, gauge_s) for name in ("moment_knm_m", "thrust_kn_m", "plastic_curvature")
        )
        stress = -thrust / section.area_mm2_per_mm - 1e3 * moment * outward_mm / section.inertia_mm4_per_mm
        strain = factor * 1e3 * (stress / section.youngs_modulus_gpa - plastic * outward_mm) + gauge_error
        moved = np.array([sample(truth.curves, name, target_s) for name in ("ux_mm", "uy_mm")]) + survey_error
        strains = Strains(names, gauge_s, at_crest, strain, 0 * strain)
        movements = Movements(tuple(f"P{station:02}" for station in targets), target_s, *moved, 0 * target_s)
        phases.append(Observed(truth.fill_left_m, truth.fill_right_m, strains, movements))
    return phases


def instrumented(site, **options):
    return measure(site.arch, backfill(site), **options)


def as_on_site(site, seed=0):
    """Readings as a site keeps them, which are rougher than `ACCURACY` states.

    There are 5 to 9 pairs and 5 to 9 targets, placed roughly. Factors are 4% off, gauges wander and feel the weather,
    each survey has a shift, one in five is missed, prisms go unseen, and fill levels are a few centimetres out.
    """
    rng, truths, length = np.random.default_rng(seed), backfill(site), site.arch.geometry.length_m
    pairs, targets, times = rng.integers(5, 10), rng.integers(5, 10), len(truths) + 1
    gauge_s = np.repeat(length * (np.linspace(0.06, 0.94, pairs) + rng.normal(0, 0.012, pairs)), 2)
    target_s = length * (np.arange(1, targets + 1) + rng.normal(0, 0.15, targets)) / (targets + 1)
    at_crest, factor = np.arange(2 * pairs) % 2 == 0, rng.normal(1, 0.04, 2 * pairs)
    weather = np.convolve(rng.normal(0, 3.3, times + 9), 0.75 ** np.arange(10), "valid")
    error = rng.normal(0, 1.8, (times, 2 * pairs)).cumsum(axis=0) + np.outer(weather, rng.normal(1, 0.3, 2 * pairs))
    survey = rng.normal(0, 1.2, (times, 2, targets)) + rng.normal(0, 0.7, (times, 2, 1))
    phases = []
    for truth, gauge_error, survey_error in zip(truths, error[1:] - error[0], survey[1:] - survey[0], strict=True):
        forces = (sample(truth.curves, name, gauge_s) for name in ("moment_knm_m", "thrust_kn_m"))
        strain = factor * strain_at(site.arch.section, *forces, at_crest) + gauge_error
        moved = np.array([sample(truth.curves, name, target_s) for name in ("ux_mm", "uy_mm")]) + survey_error
        seen = np.flatnonzero((rng.random(targets) > 0.1) & (rng.random() > 0.2))
        strains = Strains(tuple(f"G{n}" for n in range(2 * pairs)), gauge_s, at_crest, strain, 0 * strain)
        movements = Movements(tuple(f"P{n}" for n in seen), target_s[seen], *moved[:, seen], 0 * target_s[seen])
        levels = np.array([truth.fill_left_m, truth.fill_right_m]) + rng.normal(0, 0.03)
        phases.append(Observed(*levels.clip(0).round(2).tolist(), strains, movements, site.bed_m, site.bed_m))
    return phases


def stress_errors(site, estimates):
    """Percent error of |T|/A + |M|c/I along the whole band, and of its peak, from half the final fill on."""
    section, truths = site.arch.section, backfill(site)
    rows = []
    for estimate, truth in zip(estimates, truths, strict=True):
        if min(truth.fill_left_m, truth.fill_right_m) >= truths[-1].fill_left_m / 2:
            names = "moment_knm_m", "thrust_kn_m"
            got = (np.interp(truth.curves["s_m"], estimate.s_m, estimate.curves[name].value) for name in names)
            rows.append([peak_stress_mpa(section, *got), peak_stress_mpa(section, *map(truth.curves.get, names))])
    along, peak = np.swapaxes(rows, 0, 1), np.max(rows, axis=2).T
    return tuple(100 * np.linalg.norm(got - true) / np.linalg.norm(true) for got, true in (along, peak))


def spoil(phases, sensor, start, change, stop=None):
    """From phase `start`, a gauge reads change(its sound value, its value in the phase before); a target's uy too."""
    spoilt, last = [], 0.0
    for index, phase in enumerate(phases):
        kind, field = ("strains", "microstrain") if sensor in phase.strains.names else ("movements", "uy_mm")
        group = getattr(phase, kind)
        values, row = getattr(group, field).copy(), group.names.index(sensor)
        if index in range(start, stop or len(phases)):
            values[row] = change(values[row], last)
        last = values[row]
        spoilt.append(replace(phase, **{kind: replace(group, **{field: values})}))
    return spoilt


def follow(site, phases, accuracy=ACCURACY):
    """The fused estimate of each phase in turn."""
    estimates, memory = [], None
    for phase in phases:
        estimate, memory = fused(site.arch, site.soil, accuracy, phase, memory)
        estimates.append(estimate)
    return estimates


def sample(curves, name, s_m):
    return np.interp(s_m, curves["s_m"], curves[name])


def score(estimates, truths, name):
    """RMS error and mean half-width as percentages of the truth's RMS, and the percentage of truths in the band.

    At the 17 stations, from the phase that reaches half the final fill. Loads are averaged over one spacing.
    """
    spacing = truths[0].curves["s_m"][-1] / 18
    stations = spacing * np.array(ALL)[:, None]
    if name.endswith("kpa"):
        stations = stations[1:-1] + spacing * np.linspace(-0.5, 0.5, 41)
    rows = []
    for estimate, truth in zip(estimates, truths, strict=True):
        if min(truth.fill_left_m, truth.fill_right_m) >= truths[-1].fill_left_m / 2:
            curve = estimate.curves[name]
            got = [np.interp(stations, estimate.s_m, values) for values in (curve.value, curve.low, curve.high)]
            rows.append(np.mean([sample(truth.curves, name, stations), *got], axis=2))
    true, value, low, high = np.hstack(rows)
    size = np.sqrt(np.mean(true**2)) / 100
    covered = (low - size / 100 <= true) & (true <= high + size / 100)
    return np.sqrt(np.mean((value - true) ** 2)) / size, np.mean(high - low) / 2 / size, 100 * covered.mean()
