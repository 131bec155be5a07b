"""Load tests: what each position adds, the envelope over all positions, and what remained."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from monitor.analysis.loads.differences import Difference
from monitor.analysis.loads.estimating import results_of_test
from monitor.analysis.loads.reading import ADDED, LOADED, REMAINED, load_results
from monitor.analysis.results import with_data
from monitor.analysis.stored import Outcome, Result
from monitor.arch.records import Z_95, Curve, Estimate
from monitor.errors import InputError
from monitor.listings.table import table
from monitor.project.folder import Project
from monitor.project.loads import LoadTest
from monitor.site import Site
from monitor.validation import suggestion
from monitor.words import ends_in_words, estimate_in_words, name_and_unit

PLANE = (
    "The model is plane: it sees the load per metre of width at the band, not the whole vehicle. How the load spreads "
    "along the structure is not modelled, and the results hold at the band only."
)
_MARK_ONE = "Mark one with the column `unloaded` of phases.csv, or on the page Load tests."
NONE = f"The project has no load test. {_MARK_ONE}"
NOTHING_AFTER = (
    "What remained is not known. It needs data from before the test, and from the three days after it with the same "
    "fill and no load."
)
EDGES = {"largest": 1, "least": -1}
_CLEAR = 4  # standard deviations: a share of a smaller change would be noise over noise
_DIRECTIONS = {"ux_mm": " sideways", "uy_mm": " in height"}


@dataclass(frozen=True)
class Tested:
    """One load test on one band."""

    band: str
    test: LoadTest
    added: Mapping[str, Result]  # by position
    loaded: Mapping[str, Result]
    remained: Result | None

    @property
    def estimates(self) -> dict[str, Estimate]:
        return {name: result.estimate for name, result in self.added.items() if result.estimate}

    def envelope(self, sign: int) -> Estimate | None:
        """The largest value that any position adds at each place, or with a negative sign the least."""
        from monitor.arch.added.summary import envelope

        if not (every := list(self.estimates.values())):
            return None
        names = [name for name in every[0].curves if all(name in one.curves for one in every)]
        curves: dict[str, Curve] = {name: envelope([one.curves[name] for one in every], sign) for name in names}
        return Estimate(every[0].s_m, curves, {})

    @property
    def notes(self) -> list[str]:
        """Each note once, with the positions that it holds for unless that is all of them."""
        where: dict[str, list[str]] = {}
        for name, result in self.added.items():
            for note in result.outcome.notes:
                where.setdefault(note, []).append(name)
        return [
            note if len(names) == len(self.added) else f"{', '.join(names)}: {note}" for note, names in where.items()
        ]


def load_test_named(project: Project, name: str | None) -> LoadTest:
    """The test that has this position, or with None the latest."""
    if not project.load_tests:
        raise InputError(project.file_of("phases.csv"), "it has no load test", _MARK_ONE)
    for test in reversed(project.load_tests):
        if name is None or name in [load.name for load in test.positions]:
            return test
    remedy = suggestion(name or "", [load.name for load in project.loads])
    raise InputError(f"phase '{name}'", "it is not a position of a load test", remedy)


def tested(site: Site, band: str, test: LoadTest, data: str = "both") -> Tested:
    """With other `data` than both kinds it is worked out afresh, and has no totals."""
    names = [load.name for load in test.positions]
    with site.database.reading() as db:
        added, loaded, remained = (load_results(db, band, kind, names) for kind in (ADDED, LOADED, REMAINED))
    if data == "both" or len(added) < len(names):
        return Tested(band, test, added, loaded, remained.get(test.name))
    *seen, after = (_only(one, data) if one else None for one in (*added.values(), remained.get(test.name)))
    project, differences = site.project, [one for one in seen if one]
    found = results_of_test(project, project.band(band), test, differences, [None] * len(names), after)
    return Tested(band, test, dict(zip(names, found.added, strict=True)), {}, found.remained)


def _only(result: Result, data: str) -> Difference:
    seen, outcome = with_data(result.observed, data), result.outcome
    notes = result.data_notes if seen.sensors else (f"No result: it has no {data} data.",)
    return Difference(seen, outcome.first_us, outcome.last_us, notes)


def chosen_tests(site: Site, band: str | None, position: str | None, data: str = "both") -> list[Tested]:
    project = site.project
    tests = project.load_tests if position is None else [load_test_named(project, position)]
    bands = [project.band(band)] if band is not None else project.settings.bands
    return [tested(site, one.name, test, data) for one in bands for test in tests]


def envelopes(found: Sequence[Tested]) -> list[tuple[str, str, Estimate]]:
    """For `results.curves_of`. In place of a phase stands the test's name with `largest` or `least`."""
    edges = [(one, word, one.envelope(sign)) for one in found for word, sign in EDGES.items()]
    return [(one.band, f"{one.test.name}: {word}", edge) for one, word, edge in edges if edge]


def worst_figures(found: Sequence[Tested]) -> pd.DataFrame:
    """Each figure from the position in which it is farthest from zero, as `results.figures` gives them."""
    rows = []
    for one in found:
        outcomes = [result.outcome for result in one.added.values()]
        for name in dict.fromkeys(name for outcome in outcomes for name in outcome.figures):
            if name != "load_from_crown_m":
                worst = governing(outcomes, name)
                rows.append((one.band, worst.phase, name, *vars(worst.figures[name]).values()))
    return table("band phase quantity value low high s_m", rows).astype(dict.fromkeys(("low", "high", "s_m"), float))


def governing(outcomes: Sequence[Outcome], name: str) -> Outcome:
    return max((one for one in outcomes if name in one.figures), key=lambda one: abs(one.figures[name].value))


def measured(one: Tested) -> pd.DataFrame:
    """Each sensor's change in each position and after the test. `phase` is empty for the time after it."""
    columns = {**one.added, **({"": one.remained} if one.remained else {})}
    rows = [
        (fit.sensor, fit.quantity, fit.s_m, name, fit.measured, fit.fitted, fit.sd)
        for name, result in columns.items()
        for fit in (result.estimate.fits if result.estimate else ())
    ]
    return table("sensor quantity s_m phase measured fitted sd", rows)


def recovery_in_words(one: Tested) -> Iterator[str]:
    """For each kind of reading, the sensor that the load changed most, and how much of that change remained."""
    for quantity, own in measured(one).groupby("quantity", sort=False):
        after = own[own["phase"] == ""].set_index("sensor")
        under = own[(own["phase"] != "") & own["sensor"].isin(after.index)]
        if under.empty:
            continue
        most = under.iloc[int(np.argmax(under["measured"].abs()))]
        kept, sd = after.loc[most["sensor"], ["measured", "sd"]]
        if abs(most["measured"]) > _CLEAR * sd:
            unit, half = name_and_unit(str(quantity))[1], Z_95 * sd
            largest, rest = (estimate_in_words(v, v - half, v + half, unit) for v in (most["measured"], kept))
            shares = ends_in_words(*sorted(100 * (kept + side * half) / most["measured"] for side in (-1, 1)))
            yield (
                f"{most['sensor']} changed by {largest}{_DIRECTIONS.get(str(quantity), '')} under {most['phase']}, and "
                f"{rest} of that remained. That is {kept / most['measured']:z.0%} (95% range {shares}%)."
            )
