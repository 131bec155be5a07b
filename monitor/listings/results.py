"""Results, suspects and comparisons."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from monitor.analysis import comparisons
from monitor.analysis.loads.reading import LOADED, load_results
from monitor.analysis.periods.last_survey import last_surveyed
from monitor.analysis.results import DATA, METHODS, default_results, every_outcome, outcomes_by_band, results_of
from monitor.analysis.stored import Outcome, Result
from monitor.arch.records import MAIN_CURVES, Estimate
from monitor.errors import InputError
from monitor.listings.table import table
from monitor.sensors.record import Sensors
from monitor.site import Progress, Site, quietly
from monitor.validation import suggestion


def chosen_results(
    site: Site, method: str, data: str, band: str | None, phase: str | None, progress: Progress = quietly
) -> list[Result]:
    project = site.project
    for name, given, known in (("method", method, METHODS), ("data", data, DATA)):
        if given not in known:
            raise InputError(name, f"'{given}' is not known", suggestion(given, known))
    if phase is not None and project.row(phase) == project.phases[0]:
        raise InputError(
            f"phase '{phase}'", "this is the baseline, from which results are counted", "Name a later one."
        )
    bands = [project.band(band)] if band is not None else project.settings.bands
    found = []
    for one in bands:
        own = results_of(site, one.name, method, data, progress)
        if (method, data) == ("fused", "both"):
            with site.database.reading() as db:
                own |= load_results(db, one.name, LOADED, [load.name for load in project.loads])
        found += [own[row.name] for row in project.every_phase if row.name in own and phase in (None, row.name)]
    return found


def curves(results: Iterable[Result], method: str) -> pd.DataFrame:
    return curves_of([(one.outcome.band, one.outcome.phase, one.estimate) for one in results if one.estimate], method)


def curves_of(estimates: Iterable[tuple[str, str, Estimate]], method: str) -> pd.DataFrame:
    """One row for each place on the band. The contract's columns come first, then whatever else the method gives."""
    edges = ("_low", "_high") if method == "fused" else ()
    leading = ["band", "phase", "s_m", *MAIN_CURVES, *(name + edge for name in MAIN_CURVES for edge in edges)]
    parts: list[dict[str, np.ndarray]] = []
    for band, phase, estimate in estimates:
        size = len(estimate.s_m)
        parts.append({"band": np.full(size, band), "phase": np.full(size, phase), "s_m": estimate.s_m})
        for name, curve in estimate.curves.items():
            lines = {name: curve.value, f"{name}_low": curve.low, f"{name}_high": curve.high}
            parts[-1] |= {column: line.round(6) + 0.0 for column, line in lines.items() if line is not None}
    if not parts:
        return pd.DataFrame(columns=leading)
    names = dict.fromkeys([*leading, *(name for part in parts for name in part)])
    frame = pd.DataFrame({n: np.concatenate([p.get(n, np.full(len(p["s_m"]), np.nan)) for p in parts]) for n in names})
    return frame.assign(s_m=frame["s_m"].round(6))


def figures(found: Iterable[Outcome]) -> pd.DataFrame:
    rows = [(o.band, o.phase, name, f.value, f.low, f.high, f.s_m) for o in found for name, f in o.figures.items()]
    numbers = dict.fromkeys(("value", "low", "high", "s_m"), float)
    return table("band phase quantity value low high s_m", rows).astype(numbers)


def notes(found: Iterable[Outcome]) -> pd.DataFrame:
    return table("band phase note", [(o.band, o.phase, note) for o in found for note in o.notes])


def all_outcomes(site: Site) -> list[Outcome]:
    with site.database.reading() as db:
        return every_outcome(db, site.project)


def newest_outcomes(site: Site) -> list[Outcome]:
    """As `all_outcomes`, with a long phase's newest period in place of its average."""
    with site.database.reading() as db:
        return [outcome for found in outcomes_by_band(db, site.project).values() for outcome in found]


def newest_results(site: Site, band: str) -> dict[str, Result]:
    with site.database.reading() as db:
        return default_results(db, band, [phase.name for phase in site.project.phases[1:]])


def surveyed_result(site: Site, newest: Result) -> Result | None:
    """A phase's newest result that has a survey, given its newest of all."""
    with site.database.reading() as db:
        return last_surveyed(Sensors(db, site.project), newest)


def suspects(found: Sequence[Outcome]) -> pd.DataFrame:
    """The sensors that are left out. A reference point serves every band, and is listed once."""
    return table("sensor phase reason", dict.fromkeys((s.sensor, o.phase, s.reason) for o in found for s in o.suspects))


def ties(site: Site) -> pd.DataFrame:
    with site.database.reading() as db:
        found = comparisons.comparisons(db)
    rows = [(c.reference, c.sensor, c.quantity, c.phase, c.measured, c.predicted, c.difference, c.note) for c in found]
    numbers = dict.fromkeys(("measured", "predicted", "difference"), float)
    return table("reference sensor quantity phase measured predicted difference note", rows).astype(numbers)


def footings(site: Site) -> pd.DataFrame:
    with site.database.reading() as db:
        found = comparisons.bearings(db)
    rows = [
        (b.band, b.foot, b.reference, b.phase, b.vertical_kn_m, b.horizontal_kn_m, b.capacity_kn_m, b.use)
        for b in found
    ]
    return table("band foot reference phase vertical_kn_m horizontal_kn_m capacity_kn_m use", rows)
