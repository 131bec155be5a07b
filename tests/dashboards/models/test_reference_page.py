"""The frame of the reference pages, through the footing's and the tank's."""

import pytest
from streamlit.testing.v1 import AppTest

from monitor.reference import KINDS, model_of
from tests.dashboards.pages import app_at

pytestmark = pytest.mark.usefixtures("bare_project")


def page(name):
    return app_at(name).run()


def enter(app, label, value):
    next(widget for widget in (*app.number_input, *app.selectbox, *app.text_input) if widget.label == label).set_value(
        value
    )
    assert not app.run().exception
    return app


def headline(app):
    assert not app.exception
    return app.metric[0].label, app.metric[0].value


def charts(app):
    return " ".join(chart.proto.spec for chart in app.get("vega_lite_chart"))


def text(messages):
    return " ".join(message.value for message in messages).replace("\\", "")


def test_the_footing_page_starts_from_the_paper_and_follows_its_inputs():
    app = page("shell_footing")
    assert headline(app) == ("Relative deflection (mm)", "0.1032")
    assert not app.warning
    assert {"Download case (TOML)", "Download results (JSON)"} <= {b.label for b in app.get("download_button")}
    assert headline(enter(app, "Harmonics", 1))[1] == "0.1248"
    assert "Converged" in text(app.warning)
    assert "twisting_moment" not in charts(app)
    assert "twisting_moment" in charts(enter(app, "Show", "Twisting moment (kNm/m)"))


def test_the_tank_page_takes_an_empty_tank_and_a_wall_left_undescribed():
    app = page("conical_tank")
    assert headline(app) == ("Max hoop (kN/m)", "597.5")
    assert "Stress (MPa)" in charts(app)
    assert "Stress (MPa)" not in charts(enter(app, "Wall thickness (m)", None))
    assert headline(enter(app, "Liquid depth (m)", 0.0))[1] == "0"


@pytest.mark.parametrize(
    ("label", "value", "words"),
    [
        ("Cone height (m)", None, "Cone height (m): a value is needed"),
        ("Inclination (°)", 95.0, "Inclination (°): 95.0 is not allowed"),
        ("Liquid depth (m)", 10.0, "the rim is at 9 m"),
    ],
)
def test_a_bad_input_gives_a_message_and_no_figures(label, value, words):
    app = enter(page("conical_tank"), label, value)
    assert words in text(app.error)
    assert not app.metric


def saved_footing_page():
    import streamlit as st

    from dashboards.models.reference_page import reference_page
    from monitor.reference.shell_footing import MODEL

    loads = {
        "patches": [{"load_kpa": 100, "x_from_m": 0, "x_to_m": 1}],
        "edge_loads": [{"edge": "left", "load_kn_m": 5}],
    }
    saved = {"Pier 2": MODEL.case(**MODEL.example.model_dump() | loads)}

    def plots(case, solution):
        st.session_state["solved"] = {"Pier 2": saved["Pier 2"], None: MODEL.example}, case
        return []

    reference_page("shell-footing", plots, saved)


def test_a_saved_case_passes_through_the_inputs_unchanged_and_the_example_stays_on_offer():
    app = AppTest.from_function(saved_footing_page, default_timeout=120).run()
    for choice, name in enumerate([None, "Pier 2"]):
        cases, solved = enter(app, "Start from", choice).session_state["solved"]
        assert solved == cases[name]


def bare_page(kind):
    import streamlit as st

    from dashboards.models.reference_page import reference_page

    reference_page(kind, lambda case, solution: st.session_state.update(solved=case) or [])


@pytest.mark.parametrize("kind", KINDS)
def test_every_models_example_passes_through_the_inputs_unchanged(kind):
    app = AppTest.from_function(bare_page, args=(kind,), default_timeout=120).run()
    assert app.session_state["solved"] == model_of(kind).example


def test_a_list_is_read_but_a_decimal_comma_is_not_taken_for_two_numbers():
    app = AppTest.from_function(bare_page, args=("barrel-roof",), default_timeout=120).run()
    assert enter(app, "Spans (m)", "24.5, 30; 20,").session_state["solved"].spans_m == (24.5, 30, 20)
    assert "24.5, 12" in text(enter(app, "Spans (m)", "24,5").error)
    assert not app.metric
