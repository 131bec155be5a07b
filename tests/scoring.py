"""Estimates against the true answer of the simulated arches. `make accuracy` prints the validation page's tables.

An error is the RMS difference over the RMS of the truth, at the 17 places that divide the band into 18, over the phases
from half the final fill height on. Pressure is averaged over one spacing, and the places next to the feet are left out.
"""

import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

import soilshell
from monitor.arch.forecast import forecast
from tests.cases import NAMES, truth_file
from tests.monitor.arch import sites
from tests.monitor.arch.ring.sites import RINGS
from tests.monitor.arch.simulator import backfill
from tests.sites import Folder

FIVE_PAIRS = ("S02", "S05", "S09", "S13", "S16")
COLUMNS = {"pressure": "pressure_kpa", "moment": "moment_knm_m", "thrust": "thrust_kn_m"}


def opened(case, path, five_pairs=False):
    folder = Folder.of_case(case, path)
    if five_pairs:
        gauges = pd.read_csv(path / "gauges.csv")
        gauges[gauges["channel"].str.startswith(FIVE_PAIRS)].to_csv(path / "gauges.csv", index=False)
    project = soilshell.open_project(folder.path)
    assert not project.import_files()["error"].any()
    return project


def sampled(table, column, length_m):
    """NaN where the method gives no such quantity."""
    places = np.arange(1, 18) * length_m / 18
    spread = np.linspace(-0.5, 0.5, 41) * length_m / 18 if column.startswith("pressure") else np.zeros(1)
    places = places[1:-1] if column.startswith("pressure") else places
    known = table.dropna(subset=column)
    return (
        np.interp(places[:, None] + spread, known["s_m"], known[column]).mean(axis=1) if len(known) else places * np.nan
    )


def scores(case, project, **choice):
    """Percent error of each quantity and, for bands, how often they hold the truth and how wide they are."""
    truth, found, phases = pd.read_csv(truth_file(case)), project.results(**choice), project.phases()
    fill = phases[["fill_left_m", "fill_right_m"]].min(axis=1)
    later = phases["phase"][fill >= fill.max() / 2]

    def pooled(table, column):
        return np.concatenate([sampled(table[table["phase"] == phase], column, truth["s_m"].max()) for phase in later])

    result = {}
    for name, column in COLUMNS.items():
        true = pooled(truth, column)
        result[name] = 100 * np.linalg.norm(pooled(found, column) - true) / np.linalg.norm(true)
        if f"{column}_low" in found:
            judged, slack = (true > 1, 0.5) if name == "pressure" else (np.isfinite(true), 0.0)
            low, high, true = (
                pooled(found, f"{column}_low")[judged],
                pooled(found, f"{column}_high")[judged],
                true[judged],
            )
            result[f"{name} inside"] = 100 * np.mean((low - slack <= true) & (true <= high + slack))
            result[f"{name} half-width"] = 100 * np.sum(high - low) / 2 / np.sum(np.abs(true))
    return result


def table():
    choices = [("fused", data) for data in ("both", "strain", "5 pairs", "survey")]
    choices += [("difference", "both"), ("difference", "survey"), ("direct", "both"), ("iterative", "both")]
    words = {
        "both": "17 pairs and surveys",
        "strain": "17 pairs",
        "5 pairs": "5 pairs and surveys",
        "survey": "surveys",
    }
    found = {}
    with tempfile.TemporaryDirectory() as scratch:
        for case in NAMES:
            with opened(case, Path(scratch, case)) as whole, opened(case, Path(scratch, f"{case}-5"), True) as sparse:
                for method, data in choices:
                    project, used = (sparse, "both") if data == "5 pairs" else (whole, data)
                    found[method, data, case] = scores(case, project, method=method, data=used)
    for title, keys in (("Error", list(COLUMNS)), ("Inside the range", [f"{name} inside" for name in COLUMNS])):
        yield f"\n| {title}: method, data | {' | '.join(f'`{name}`' for name in NAMES)} |\n{'|---' * (len(NAMES) + 1)}|"
        for method, data in choices if title == "Error" else choices[:4]:
            texts = [cell(found[method, data, case][key] for key in keys) for case in NAMES]
            used = words["strain" if method != "fused" and data == "both" else data]
            yield f"| `{method}`, {used} | {' | '.join(texts)} |"


def other_arches():
    yield "\n| Arch | Span (m) | 17 pairs and surveys | 5 pairs and surveys | Surveys | Least share inside a range |"
    yield "|---" * 6 + "|"
    for name, site in sites.SITES.items():
        estimates = [sites.follow(site, sites.instrumented(site, pairs=pairs)) for pairs in (sites.ALL, sites.FIVE, ())]
        found = np.array(
            [[sites.score(one, backfill(site), column) for column in COLUMNS.values()] for one in estimates]
        )
        errors = " | ".join(map(cell, found[:, :, 0]))
        yield f"| {name} | {site.arch.geometry.span_m:.0f} | {errors} | {found[:, :, 2].min():.0f} |"


def errors_on_site(site, phases):
    """Of pressure, thrust, stress along the band and peak stress; then the least share inside a range."""
    estimates = sites.follow(site, phases)
    pressure, moment, thrust = (sites.score(estimates, backfill(site), column) for column in COLUMNS.values())
    return [pressure[0], thrust[0], *sites.stress_errors(site, estimates), min(pressure[2], moment[2], thrust[2])]


def kept_as_a_site():
    yield "\n| Arch | Pairs | Pressure | Thrust | Stress along the band | Peak stress | Least share inside a range |"
    yield "|---" * 7 + "|"
    rows = []
    for seed, (name, site) in enumerate(sites.SITES.items()):
        phases = sites.as_on_site(site, seed)
        *errors, inside = errors_on_site(site, phases)
        rows.append(errors)
        yield f"| {name} | {len(phases[0].strains.names) // 2} | {in_columns(errors)} | {inside:.0f} |"
    yield f"| Mean | | {in_columns(np.mean(rows, axis=0))} | |"


def closed_rings(layouts=6):
    yield "\n| Ring | Pressure | Thrust | Stress along the band | Peak stress | Worst thrust | Inside | Next lift |"
    yield "|---" * 8 + "|"
    for number, (name, site) in enumerate(RINGS.items()):
        jobs = [sites.as_on_site(site, layouts * number + layout) for layout in range(layouts)]
        found = np.array([[*errors_on_site(site, job), *forecast_errors(site, job)[:2]] for job in jobs])
        mean = found.mean(axis=0)
        yield f"| {name} | {in_columns([*mean[:4], found[:, 1].max()])} | {mean[4]:.0f} | {cell(mean[5:])} |"


def forecast_errors(site, phases):
    """Crown and moment errors of the next lift, of a straight line and of all later lifts; then the share in range.

    The job is stopped at four lifts. Errors are in percent of its largest crown movement (25 mm or more) or moment.
    """
    geometry, memories = site.arch.geometry, [None]
    for phase in phases:
        memories.append(sites.fused(site.arch, site.soil, sites.ACCURACY, phase, memories[-1])[1])
    places = {"uy_mm": [geometry.crown_s_m], "moment_knm_m": geometry.length_m * np.arange(1, 18) / 18}
    true = {name: np.array([sites.sample(t.curves, name, s) for t in backfill(site)]) for name, s in places.items()}
    scale = {name: np.sqrt((values**2).mean(axis=1)).max() / 100 for name, values in true.items()}
    scale["uy_mm"] = max(scale["uy_mm"], 0.25)
    errors, inside = {(kind, name): [] for kind in ("next", "line", "rest") for name in places}, defaultdict(list)
    for known in sorted({round(share * len(phases)) for share in (0.35, 0.5, 0.65, 0.8)}):
        plan = [(phase.fill_left_m, phase.fill_right_m) for phase in phases[known:]]
        lifts = forecast(site.arch, site.soil, sites.ACCURACY, (site.bed_m,) * 2, memories[known], plan)
        for name, s in places.items():
            got = np.array(
                [[np.interp(s, lift.s_m, line) for line in vars(lift.curves[name]).values()] for lift in lifts]
            )
            (value, low, high), coming = got.swapaxes(0, 1), true[name][known:]
            errors["next", name].extend(value[0] - coming[0])
            errors["line", name].extend(2 * true[name][known - 1] - true[name][known - 2] - coming[0])
            errors["rest", name].extend((value - coming).ravel())
            inside[name].extend(((low <= coming) & (coming <= high)).ravel())
    rms = [np.sqrt(np.mean(np.square(values))) / scale[name] for (_, name), values in errors.items()]
    return [*rms, 100 * np.mean([np.mean(hits) for hits in inside.values()])]


def forecasts():
    yield "\n| Arch | Next lift | A straight line | All remaining lifts | Inside the range |\n" + "|---" * 5 + "|"
    rows = {
        name: forecast_errors(site, sites.as_on_site(site, n)) for n, (name, site) in enumerate(sites.SITES.items())
    }
    for name, row in (rows | {"Mean": np.mean(list(rows.values()), axis=0)}).items():
        yield f"| {name} | {cell(row[:2])} | {cell(row[2:4])} | {cell(row[4:6])} | {row[6]:.0f} |"


def in_columns(percents):
    return cell(percents).replace("/", "|")


def cell(percents):
    return " / ".join("–" if np.isnan(x) else f"{x:.1f}" if x < 20 else f"{x:.0f}" for x in percents)


if __name__ == "__main__":
    print(*table(), *other_arches(), *kept_as_a_site(), *forecasts(), *closed_rings(), sep="\n")
