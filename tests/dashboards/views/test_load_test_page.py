"""The page of load tests, and its form."""

import numpy as np
from streamlit.testing.v1 import AppTest

from tests.dashboards.pages import Page, lifted
from tests.sites import stamp


def test_the_page_shows_the_envelope_each_position_and_what_remained(tested):
    page = Page(tested, "load_tests")
    assert "per metre of width at the band" in page.text and "Total steel stress" in page.text
    drawn, true = page.drawn("Moment, envelope", "high")["value"], [t.curves["moment_knm_m"] for t in tested.truths]
    assert abs(drawn.max() - np.max(true)) < 0.15 * np.max(true)
    assert "B1 at truck-2" in page.go("load_tests", tab="Positions", position="truck-2").charts
    assert "of that remained" in page.go("load_tests", tab="Remained").text
    assert len(page.go("load_tests", tab="Numbers").app.dataframe) == 3


def test_positions_are_entered_corrected_and_removed_on_the_record(ring):
    page = Page(lifted(ring), "load_tests")
    typed = {"Start 1": stamp(20), "End 1": stamp(21), "Axle loads (kN) 1": "70 115", "From the crown (m) 1": "-3,9"}
    page.submit("Save the positions", typed)
    assert "'Axle loads (kN)' has 2 and 'From the crown (m)' has 1" in page.text
    page.submit("Save the positions", {"From the crown (m) 1": "-3,9 0", "Start 2": stamp(21), "End 2": stamp(22)})
    assert "Entered truck-1, truck-2." in page.text and "no reading and no survey lies in this time" in page.text
    assert "against lift-01, 70 kN at -3.9 m, 115 kN at 0 m" in str(ring.rows("log", "changes"))
    page.fill({"What to do": "Correct a position"}).run().submit(
        "Correct the position", {"Name 1": "crown", "Reason": "x"}
    )
    page.fill({"What to do": "Remove a position"}).run().fill({"Which position": "truck-1"}).run()
    page.submit("Remove the position", {"Reason": "It never came"})
    assert [line.split(",")[0] for line in (ring.path / "phases.csv").read_text("utf-8").splitlines()[2:]] == [
        "lift-01",
        "crown",
    ]


def test_choosing_another_test_forgets_the_position():
    def two_tests():
        from dashboards.parts import page

        test = page.pick("test", ["a", "b"], "a", forget=["position"])
        page.pick("position", [f"{test}1", f"{test}2"], f"{test}1")

    app = AppTest.from_function(two_tests).run()
    app.selectbox(key="position").select("a2").run().selectbox(key="test").select("b").run()
    assert (list(app.query_params), app.selectbox(key="position").value) == (["test"], "b1")
    assert not app.get("html")
