"""The frame of the reference pages, through the footing's and the tank's."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import dashboards

VIEWS = Path(dashboards.__file__).parent / "views"


def page(name):
    return AppTest.from_file(VIEWS / f"{name}.py", default_timeout=120).run()


def enter(app, label, value):
    next(widget for widget in (*app.number_input, *app.selectbox) if widget.label == label).set_value(value)
    assert not app.run().exception
    return app


def headline(app):
    assert not app.exception
    return app.metric[0].label, app.metric[0].value


def text(messages):
    return " ".join(message.value for message in messages).replace("\\", "")


def test_the_footing_page_starts_from_the_paper_and_follows_its_inputs():
    app = page("shell_footing")
    assert headline(app) == ("Relative deflection (mm)", "0.1032")
    assert not app.warning
    assert {"Download case (TOML)", "Download results (JSON)"} <= {b.label for b in app.get("download_button")}
    assert headline(enter(app, "Harmonics", 1))[1] == "0.1248"
    assert "Converged" in text(app.warning)
    assert "Twisting moment over the plan" in text(enter(app, "Show", "Twisting moment (kNm/m)").markdown)


def test_the_tank_page_takes_an_empty_tank_and_a_wall_left_undescribed():
    app = page("conical_tank")
    assert headline(app) == ("Max hoop (kN/m)", "597.5")
    assert "Stresses up the wall" in text(app.markdown)
    assert "Stresses up the wall" not in text(enter(app, "Wall thickness (m)", None).markdown)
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

    from dashboards.reference_page import reference_page
    from monitor.reference.shell_footing import MODEL

    loads = {
        "patches": [{"load_kpa": 100, "x_from_m": 0, "x_to_m": 1}],
        "edge_loads": [{"edge": "left", "load_kn_m": 5}],
    }
    saved = {"Pier 2": MODEL.case(**MODEL.example.model_dump() | loads)}

    def plots(case, solution):
        st.session_state["solved"] = {"Pier 2": saved["Pier 2"], None: MODEL.example}, case
        return []

    st.session_state["name"] = reference_page("shell-footing", plots, saved)


def test_a_saved_case_passes_through_the_inputs_unchanged_and_the_example_stays_on_offer():
    app = AppTest.from_function(saved_footing_page, default_timeout=120).run()
    for choice, name in enumerate(["Pier 2", None]):
        cases, solved = enter(app, "Start from", choice).session_state["solved"]
        assert (app.session_state["name"], solved) == (name, cases[name])
