"""The body of a load test's report: the positions, the envelope, each position, and what remained."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dashboards.figures import diagrams, loads
from dashboards.figures.quantities import axis_title, unit_of
from dashboards.report import bands
from dashboards.report.blocks import NO_VALUE, Block, bullets, heading, note, paragraph, table
from dashboards.report.charts import charts
from dashboards.report.numbers import name_with_place, range_of, value_of, worth_showing
from monitor import clock
from monitor.listings.loads import NOTHING_AFTER, Tested, governing, recovery_in_words
from monitor.project.folder import Project
from monitor.project.loads import LoadTest

BY_POSITION = ("largest_moment_knm_m", "least_moment_knm_m", "largest_thrust_kn_m", "crown_movement_mm", "load_kn_m")
_NOT_IN_AN_ENVELOPE = ("load_from_crown_m", "steel_stress_mpa", "section_use")


def data_until_us(test: LoadTest, found: Sequence[Tested]) -> int:
    """The end of the data behind the report: those of the test, those after it, and any unloaded phase that follows."""
    after = [(one.remained.outcome.last_us or 0) + 1 for one in found if one.remained]
    unloaded = [load.unloaded.stop_us for load in test.positions if load.unloaded.start_us > test.start_us]
    return max([test.stop_us, *after, *unloaded])


def blocks(project: Project, test: LoadTest, found: Sequence[Tested]) -> Iterator[Block]:
    yield heading("Positions of the load")
    yield _positions(project, test)
    for tested in found:
        yield heading(f"Band {tested.band}: what the load adds", new_page=bool(tested.estimates))
        yield bullets(tested.notes)
        if tested.estimates:
            yield charts([loads.envelope(project, tested, key) for key in loads.CURVES], bands.TREND_PX)
            yield _worst(tested)
            yield from _each_position(project, tested)
            yield from _remained(project, tested)


def _positions(project: Project, test: LoadTest) -> Block:
    rows = [
        (
            load.name,
            clock.written(load.phase.start_us, project.zone),
            "open" if load.phase.end_us is None else clock.written(load.phase.end_us, project.zone),
            load.unloaded.name,
            "; ".join(f"{axle.load_kn:g} kN at {axle.from_crown_m:zg} m" for axle in load.axles) or "Not declared",
        )
        for load in test.positions
    ]
    return table({"Position": 12, "Start": 18, "End": 18, "Compared with": 16, "Axles, from the crown": 42}, rows)


def _worst(tested: Tested) -> Block:
    outcomes = [result.outcome for result in tested.added.values() if result.estimate]
    worst = {key: governing(outcomes, key) for key in outcomes[0].figures if key not in _NOT_IN_AN_ENVELOPE}
    rows = [
        (name_with_place(key, figure), value_of(figure, unit_of(key)), range_of(figure), worst[key].phase)
        for key, figure in worth_showing((key, one.figures[key]) for key, one in worst.items()).items()
    ]
    return table(
        {"The most that any position adds": 40, "Value": -16, "95% range": -20, "Position": -20}, rows, dense=True
    )


def _each_position(project: Project, tested: Tested) -> Iterator[Block]:
    yield heading(f"Band {tested.band}: each position", new_page=True)
    yield note("Loaded minus unloaded. The 95% range stands under each value.", leading=True)
    rows = [
        (
            name,
            *(
                f"{value_of(one)}\n{range_of(one)}" if (one := estimate.figures.get(key)) else NO_VALUE
                for key in BY_POSITION
            ),
        )
        for name, estimate in tested.estimates.items()
    ]
    yield table({"Position": 12, **{axis_title(key): -17 for key in BY_POSITION}}, rows, dense=True)
    plots = []
    for load in (load for load in tested.test.positions if load.name in tested.estimates):
        result = tested.added[load.name]
        plots.append(loads.under_load(project.band(tested.band), load, result))
        moment = diagrams.diagram(project, {load.name: result}, "moment_knm_m")
        plots.append(replace(moment, title=f"Moment added by {load.name}"))
    yield charts(plots, bands.TREND_PX)


def _remained(project: Project, tested: Tested) -> Iterator[Block]:
    yield heading(f"Band {tested.band}: what remained after unloading", new_page=bool(tested.remained))
    if not tested.remained or not tested.remained.estimate:
        yield paragraph(NOTHING_AFTER)
        return
    figures = tested.remained.outcome.figures
    yield bullets([*recovery_in_words(tested), *tested.remained.outcome.notes])
    plots = [diagrams.diagram(project, {"Remained": tested.remained}, key) for key in ("moment_knm_m", "radial_mm")]
    yield charts(plots, bands.TREND_PX)
    yield bands.figure_table({key: figures[key] for key in (*BY_POSITION[:-1], "span_change_mm", "load_stress_mpa")})
