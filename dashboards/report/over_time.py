"""The body of a period's report: each band's results through the period, their rates, and its first and last state."""

from collections.abc import Iterator, Mapping

import pandas as pd

from dashboards.figures import diagrams, stretch
from dashboards.figures.periods import rate_in_words
from dashboards.figures.quantities import axis_title, name_of
from dashboards.report import bands
from dashboards.report.blocks import NO_VALUE, Block, heading, note, paragraph, table
from dashboards.report.charts import charts
from dashboards.report.numbers import range_of, value_of, worth_showing
from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.periods.calendar import name_of_result
from monitor.analysis.periods.estimating import Estimator
from monitor.analysis.results import default_results
from monitor.analysis.stored import Outcome, Result
from monitor.listings import trends as listed
from monitor.project.folder import Project
from monitor.project.registers import PREDICTED
from monitor.sensors.record import Sensors
from monitor.site import Site
from monitor.verdict.stretch import StretchStatus

DRAWN = (
    *PREDICTED,
    "left_settlement_mm",
    "right_settlement_mm",
    "settlement_mm",
    "crown_moment_knm_m",
    "crown_pressure_kpa",
)
CURVES = ("moment_knm_m", "thrust_kn_m", "pressure_kpa", "radial_mm")
Ends = Mapping[str, Mapping[str, Result]]  # by band: the last result and the first, each under its name


def results_at_ends(sensors: Sensors, status: StretchStatus) -> Ends:
    project, anchors = sensors.project, stored_anchors(sensors.db)

    def whole(outcome: Outcome) -> Result:
        if outcome.period:
            return Estimator(sensors, project.band(outcome.band), anchors[outcome.phase]).result(outcome.period[0])
        return default_results(sensors.db, outcome.band, [outcome.phase])[outcome.phase]

    solved = {band: [one for one in found if one.solved] for band, found in status.outcomes.items()}
    ends = {
        band: {name_of_result(project, one): one for one in (*found[-1:], *found[:1])} for band, found in solved.items()
    }
    return {band: {name: whole(one) for name, one in found.items()} for band, found in ends.items()}


def blocks(site: Site, status: StretchStatus, ends: Ends) -> Iterator[Block]:
    project = site.project
    for band, found in status.outcomes.items():
        solved = [one for one in found if one.solved]
        yield heading(f"Band {band} through the period", new_page=bool(solved))
        if not solved:
            yield paragraph("It has no result in this period.")
            continue
        keys = [key for key in DRAWN if any(key in one.figures for one in solved)]
        yield charts([bands.with_room(stretch.through_stretch(project, solved, key)) for key in keys], bands.TREND_PX)
        if solved[-1].period:
            yield from _rates(band, listed.rates(site, band, status.stop_us, keys))
        yield heading(f"Band {band} at the start and the end of the period")
        yield charts([diagrams.diagram(project, ends[band], key) for key in CURVES], bands.TREND_PX)
        yield _first_and_last(project, solved[0], solved[-1])
        if solved[-1].notes:
            yield note(f"About {name_of_result(project, solved[-1])}: {' '.join(solved[-1].notes)}")


def _first_and_last(project: Project, first: Outcome, last: Outcome) -> Block:
    rows = [
        (
            axis_title(key),
            *((value_of(f), range_of(f)) if (f := first.figures.get(key)) else (NO_VALUE,) * 2),
            value_of(figure),
            range_of(figure),
        )
        for key, figure in worth_showing(last.figures.items()).items()
    ]
    ends = [pair for one in (first, last) for pair in ((name_of_result(project, one), -16.0), ("95% range", -16.0))]
    return table([("Quantity", 36.0), *ends], rows, dense=True)


def _rates(band: str, rates: pd.DataFrame) -> Iterator[Block]:
    yield heading(f"Band {band}: rates of change")
    if rates.empty:
        yield paragraph(listed.NO_RATES)
        return
    first, last = rates["start"].min(), rates["end"].max()
    yield note(
        f"From the results of {first:%Y-%m-%d} to {last:%Y-%m-%d}, so also from before this period.", leading=True
    )
    rows = [(name_of(str(rate.quantity)), rate_in_words(rate)) for rate in rates.itertuples()]
    yield table({"Quantity": 1, "Trend": 4}, rows, dense=True)
    yield from map(note, dict.fromkeys(filter(None, rates["note"])))
