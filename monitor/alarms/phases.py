"""Traces with one value a phase or a period: results, fill levels and comparisons with the reference models."""

from collections.abc import Sequence

from monitor.alarms.checks import Check
from monitor.alarms.traces import Trace, Traces
from monitor.analysis.comparisons import Bearing, Comparison
from monitor.analysis.periods.calendar import name_of_result
from monitor.analysis.stored import Outcome
from monitor.project.folder import Project
from monitor.project.registers import PREDICTED
from monitor.words import listed, name_and_unit


def of_results(project: Project, band: str, outcomes: Sequence[Outcome]) -> Traces:
    dated = [(o, o.first_us, o.last_us) for o in outcomes if o.first_us is not None and o.last_us is not None]
    for name in PREDICTED:
        figures = [
            (name_of_result(project, o), o.figures[name], first, last) for o, first, last in dated if name in o.figures
        ]
        points = [
            (
                first,
                figure.value,
                f"estimate for {source}" + (f", s = {figure.s_m:.1f} m" if figure.s_m is not None else ""),
                last,
            )
            for source, figure, first, last in figures
        ]
        yield Check.of(project.settings.limits_of(band), name, band), Trace.of(points)
    named = [
        (first, len(o.suspects), listed([s.sensor for s in o.suspects]), o.last_us or first)
        for o in outcomes
        if o.first_us is not None or o.suspects
        for first in [o.first_us or (o.period[0] if o.period else project.phase(o.phase).start_us)]
    ]
    yield Check.of(project.settings.limits, "suspect_sensors", band), Trace.of(named)


def of_load_tests(project: Project, band: str, outcomes: Sequence[Outcome]) -> Traces:
    """The totals under each test load. A value holds only as long as its position, and is zero after it."""
    for name in PREDICTED:
        points = []
        for one in (one for one in outcomes if name in one.figures):
            figure, first, last = one.figures[name], one.first_us or 0, one.last_us or 0
            place = f", s = {figure.s_m:.1f} m" if figure.s_m is not None else ""
            points.append((first, figure.value, f"estimate for the test load {one.phase}{place}", last))
            if project.row(one.phase).end_us is not None:
                points.append((last + 1, 0.0, "", last))
        yield Check.of(project.settings.limits_of(band), name, band), Trace.of(points)


def of_fill(project: Project) -> Traces:
    points = [
        (p.start_us, round(p.fill_left_m - p.fill_right_m, 6), f"{p.name}, left minus right", p.start_us)
        for p in project.begun_phases()
    ]
    if project.settings.bands:
        yield Check.of(project.settings.limits, "fill_difference_m"), Trace.of(points)


def of_ties(project: Project, comparisons: Sequence[Comparison]) -> Traces:
    for reference in project.references:
        for tie in reference.ties:
            points = [
                (row.first_us, row.difference, row.phase, row.last_us)
                for row in comparisons
                if (row.reference, row.sensor, row.quantity) == (reference.name, tie.sensor, tie.quantity)
                and row.first_us is not None
                and row.last_us is not None
                and row.difference is not None
            ]
            quantity, unit = name_and_unit(tie.quantity)
            subject = f"{tie.sensor} ({quantity.lower()} of {reference.name})"
            yield Check.under(tie.limit, "model_difference", "", subject, unit), Trace.of(points)


def of_footings(project: Project, bearings: Sequence[Bearing]) -> Traces:
    for band in project.settings.bands:
        footings = {"left": band.left_footing, "right": band.right_footing}
        for foot in (foot for foot in footings if footings[foot]):
            points = [
                (row.first_us, row.use, row.phase, row.last_us)
                for row in bearings
                if (row.band, row.foot) == (band.name, foot) and row.first_us is not None and row.last_us is not None
            ]
            yield Check.of(project.settings.limits, "bearing_use", band.name, f"{foot} foot"), Trace.of(points)
