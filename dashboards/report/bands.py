"""Each band's diagrams, main values and trends, and the comparisons with the reference models."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from dashboards.figures import arch, cells, comparisons, diagrams, trends
from dashboards.figures.theme import Plot
from dashboards.report.blocks import NO_VALUE, Block, heading, note, paragraph, table
from dashboards.report.charts import charts
from dashboards.report.numbers import figure_cells, worth_showing
from monitor.analysis.stored import Result
from monitor.arch.records import MAIN_CURVES, Figure
from monitor.project.folder import Project
from monitor.project.registers import PREDICTED
from monitor.reference.bearing_capacity.inclination import INCLINATION_NOTE
from monitor.verdict.phase import PhaseStatus
from monitor.words import amount, name_and_unit

DIAGRAM_PX, TREND_PX = 170, 145  # heights at which a band's diagrams fill one page, and its trends another
_AGAINST: tuple[trends.Against, ...] = ("fill", "time")


def blocks(project: Project, status: PhaseStatus) -> Iterator[Block]:
    for band, results in status.results.items():
        result = results.get(status.phase.name)
        if result and result.estimate:
            yield heading(f"Band {band} in {status.phase.name}", new_page=True)
            yield from _solved(project, status, result)
        elif result:
            yield heading(f"Band {band} in {status.phase.name}")
            yield paragraph(" ".join(result.outcome.notes))
        if any(earlier.estimate for earlier in results.values()):
            outcomes = [earlier.outcome for earlier in results.values()]
            yield heading(f"Band {band}: trends up to {status.phase.name}", new_page=bool(result and result.estimate))
            plots = [trends.trend(project, outcomes, key, against) for key in PREDICTED for against in _AGAINST]
            yield charts(map(with_room, plots), TREND_PX)
        if plots := cells.cells(list(results.values())):
            yield heading(f"Band {band}: pressure cells up to {status.phase.name}", new_page=True)
            yield charts(plots, DIAGRAM_PX)
    yield from _footings(status)
    yield from _ties(project, status)


def _solved(project: Project, status: PhaseStatus, result: Result) -> Iterator[Block]:
    keys = (*MAIN_CURVES, "radial_mm")
    shape = replace(arch.section(project.band(result.outcome.band), status.phase, result), title="Fill and movement")
    yield charts([*(diagrams.diagram(project, {status.phase.name: result}, key) for key in keys), shape], DIAGRAM_PX)
    yield figure_table(result.outcome.figures)
    if meaning := project.band(result.outcome.band).arch.terms.crown:
        yield note(meaning)


def figure_table(figures: Mapping[str, Figure]) -> Block:
    """In two halves, side by side."""
    rows = [figure_cells(key, figure) for key, figure in worth_showing(figures.items()).items()]
    half, columns = (len(rows) + 1) // 2, [("Quantity", 25.0), ("Value", -12.0), ("95% range", -13.0)]
    pairs = zip(rows[:half], [*rows[half:], ("", "", "")], strict=False)
    return table([*columns, ("", 2.0), *columns], [(*left, "", *right) for left, right in pairs], dense=True)


def with_room(plot: Plot) -> Plot:
    """Leave room under a low chart's lowest limit.

    On so low a chart, the label of a limit at its foot would lie across the axis.
    """
    return replace(plot, chart=plot.chart.properties(encoding={"y": {"scale": {"padding": 17, "nice": False}}}))


def _footings(status: PhaseStatus) -> Iterator[Block]:
    if status.bearings:
        yield heading("Footings")
        yield note(f"Use is the vertical load divided by the capacity. {INCLINATION_NOTE}", leading=True)
        columns = {
            "Foot": 4.5,
            "Model": 3,
            "Vertical load": -2.5,
            "Horizontal load": -2.5,
            "Capacity": -2.5,
            "Use": -1.5,
        }
        rows = [
            (
                f"{row.band}, {row.foot}",
                row.reference,
                *(_number(force, "kN/m") for force in (row.vertical_kn_m, row.horizontal_kn_m, row.capacity_kn_m)),
                _number(row.use),
            )
            for row in status.bearings
        ]
        yield table(columns, rows)


def _ties(project: Project, status: PhaseStatus) -> Iterator[Block]:
    columns = {"Sensor": 2, "Quantity": 3, "Measured": -2, "Predicted": -2, "Difference": -2, "Note": 4}
    for reference in project.references:
        if not (ties := [tie for tie in status.ties if tie.reference == reference.name]):
            continue
        rows = [
            (tie.sensor, name, *(_number(v, unit) for v in (tie.measured, tie.predicted, tie.difference)), tie.note)
            for tie in ties
            if tie.phase == status.phase.name
            for name, unit in [name_and_unit(tie.quantity)]
        ]
        yield heading(f"Measured against the model {reference.name}")
        yield table(columns, rows)
        by_phase = pd.DataFrame(ties).astype({"measured": float, "predicted": float})
        yield charts([comparisons.tie_by_phase(reference, tie, by_phase) for tie in reference.ties], TREND_PX)


def _number(value: float | None, unit: str = "") -> str:
    """Rounded first, so that the moment at a pin reads 0 and not 4e-18."""
    return NO_VALUE if value is None else amount(round(value, 3) + 0.0, unit)
