import tomllib
from pathlib import Path

import pytest

from dashboards.figures import barrel_roof, bearing_capacity
from monitor.reference.cases import case_from
from tests.dashboards.pages import app_at

ROOT = Path(__file__).parents[3]
pytestmark = pytest.mark.usefixtures("bare_project")


def opened(name):
    page = app_at(name).run()
    assert not page.exception and not page.error
    return page


def headlines(page):
    return {metric.label.split(" (")[0]: float(metric.value.split()[0]) for metric in page.metric}


def test_the_bed_page_leads_with_equilibrium_and_follows_its_inputs():
    page = opened("bearing_capacity")
    assert page.metric[0].label.startswith("Equilibrium force")
    assert headlines(page)["Published force"] == pytest.approx(32.37 * 18 * 4**2, rel=0.007)
    assert any("unsafe side" in text.value for text in [*page.markdown, *page.caption])
    page.number_input(key="bearing-capacity.rise_m").set_value(0).run()
    assert headlines(page)["Published force"] == pytest.approx(30.39 * 18 * 4**2, rel=0.007)


def test_the_bed_page_says_why_it_refuses():
    page = opened("bearing_capacity")
    page.number_input(key="bearing-capacity.rise_m").set_value(3).run()
    assert not page.exception and not page.metric
    assert "more than half" in page.error[0].value


def test_the_roof_page_solves_a_barrel_that_is_typed_in():
    page = opened("barrel_roof")
    typed = {"radius_m": 6, "half_angle_deg": 45, "thickness_m": 0.08, "load_kpa": 3, "steel_stress_mpa": 200}
    for key, value in (typed | {"edge_beam_depth_m": 0}).items():
        page.number_input(key=f"barrel-roof.{key}").set_value(value)
    page.text_input(key="barrel-roof.spans_m").set_value("30")
    page.selectbox(key="barrel-roof.propped_edge").set_value("none").run()
    assert not page.exception and not page.warning
    assert headlines(page)["Steel area"] == pytest.approx(97.09)


def test_the_roof_page_works_the_copenhagen_roof_even_when_its_inputs_are_refused():
    page = opened("barrel_roof")
    page.number_input(key="barrel-roof.thickness_m").set_value(-1).run()
    assert page.error and not page.exception
    pairs = {(row.Computed, row.Printed) for table in page.table for row in table.value.itertuples()}
    assert {("399.6", "400"), ("-1023", "-1020"), ("2330", "2330")} <= pairs


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/reference/b[ae]*.toml")), ids=lambda path: path.stem)
def test_every_example_has_a_drawing_first_and_data_for_each_plot(path):
    model, case = case_from(tomllib.loads(path.read_text(encoding="utf-8")), path.name)
    plots = (barrel_roof if "roof" in path.name else bearing_capacity).plots(case, model.solve(case))
    assert "to scale" in plots[0].title
    assert len({plot.title for plot in plots}) == len(plots) >= 5
    assert all(len(plot.data) and plot.chart.to_dict() for plot in plots)
