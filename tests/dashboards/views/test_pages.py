"""Every page and tab on every kind of project, and what the pages say."""

import re
import shutil
from datetime import UTC, timedelta
from unittest import mock

import pandas as pd
import pytest

from monitor import clock
from monitor.site import Site
from tests.cases import ROOT, truth_file
from tests.dashboards.pages import MARKUP, MODELS, MONITORING, Page, lifted
from tests.sites import RING, Folder, at, run


def _empty(path):
    assert run("init", path).code == 0
    return Folder(path)


def _survey_only(path):
    folder = Folder.of_case("uneven-fill", path)
    for file in ("gauges.csv", "inbox/Arch_Strain.dat"):
        (path / file).unlink()
    return folder


KINDS = {
    "empty": _empty,
    "survey-only": _survey_only,
    "faulty-sensors": lambda path: Folder.of_case("faulty-sensors", path),
    "demo": lambda path: Folder.of_case("wide-arch", path),
    "tank": lambda path: Folder(shutil.copytree(ROOT / "soilshell" / "demo" / "tank", path)),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    made = {}

    def of_kind(kind):
        if kind not in made:
            made[kind] = KINDS[kind](tmp_path_factory.mktemp(kind) / "project")
            made[kind].ok("import")
        return made[kind]

    return of_kind


def at_hour(hours):
    return mock.patch.object(clock, "now", lambda: clock.instant(at(hours), UTC, ""))


def every_tab(page, name, **query):
    for index, tab in enumerate(page.go(name, **query).tabs or [""]):
        shown = page.go(name, tab=tab, **query).html if index else page.html
        assert "ss-title" in shown or "ss-note" in shown or name == "data", name
        assert "ss-note ss-alarm" not in shown, page.text
        assert_plain_words(page)


def assert_plain_words(page):
    assert not re.search(r"95% band|(?<![\w.:-])[-−]0(\.0+)?(?![\d.:-])", page.text), page.text
    for table in page.app.dataframe:
        headings = " | ".join(map(str, table.value.columns))
        assert table.proto.columns.count("label") or not re.search(r"_|\b(knm?|kpa|mpa|low|high)\b", headings), headings


@pytest.mark.parametrize("kind", ["empty", "survey-only", "faulty-sensors", "tank"])
def test_every_page_and_tab_runs_without_an_error(project, kind):
    page = Page(project(kind))
    for name in MONITORING + MODELS:
        every_tab(page, name)


def test_the_pages_run_on_postgresql(tmp_path, postgres_url, monkeypatch):
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    folder = KINDS["demo"](tmp_path / "project")
    folder.ok("import")
    page = Page(folder)
    for name in MONITORING:
        every_tab(page, name)
    assert not (folder.path / "soilshell.db").exists()


@pytest.mark.parametrize("name", ["overview", "phase", "trends", "sensors"])
def test_an_empty_project_says_what_to_do_next(project, name):
    text = Page(project("empty"), name).text
    assert all(
        step in text for step in ("gauges.csv", "No logger file or survey has been imported", "Enter the baseline")
    )
    assert "Inside the limits" not in text


def test_fresh_data_are_called_safe_and_the_same_data_two_days_later_are_not(ring):
    with at_hour(19):
        fresh = Page(lifted(ring))
        assert "✓ Inside the limits" in fresh.text
        assert "Governs: Steel stress, B1" in fresh.text
        assert set(fresh.drawn("B1 at lift-01", "state")["state"]) == {"ok"}
    with at_hour(19 + 96):
        stale = fresh.run()  # the same viewer, with nothing changed but the time
        assert "Not known to be inside the limits" in stale.text
        assert "Data from logger ? 4 days old" in stale.text
        assert "ss-ok" not in stale.html
        assert set(stale.drawn("B1 at lift-01", "state")["state"]) == {"stale"}


def test_a_new_phase_with_no_data_is_not_called_safe(ring):
    with at_hour(21):
        page = Page(lifted(ring))
        ring.phases(("baseline", 0, 6, 0, 0), ("lift-01", 12, 18, 7, 7), ("lift-02", 20, None, 8, 8))
        assert "No result for B1 in lift-02" in page.run().text
        assert "This phase has no result" in Page(ring, "phase").text
        assert "Automatic import ▲ Not running" in page.text


def test_a_broken_edit_is_shown_on_the_pages_and_the_last_good_project_stays(ring):
    page = Page(lifted(ring), "phase")
    ring.settings("what = [")
    assert "The project files are broken" in page.run().text
    assert "Moment" in page.charts


def test_results_that_lag_behind_another_process_say_so(ring):
    page = Page(lifted(ring), "phase")
    with Site(ring.path) as other, other.database.writing():
        ring.edit("phases.csv", "7,7", "7.5,7.5")
        assert "not in these results yet" in page.run().text
    assert "not in these results yet" not in page.run().text


def test_the_phase_page_draws_the_true_moments_and_marks_the_faulty_gauges(project):
    page = Page(project("faulty-sensors"), "phase", phase="lift-12")
    truth = pd.read_csv(truth_file("faulty-sensors")).query("phase == 'lift-12'")["moment_knm_m"]
    line = page.drawn("Moment", "row")["value"]
    assert (line.min(), line.max()) == pytest.approx((truth.min(), truth.max()), rel=0.05)
    points = page.drawn("Moment", "sensor")
    assert set(points.query("series == 'Left out'")["sensor"]) == {"S06C and S06V", "S09C and S09V"}
    assert "This is not the latest phase, which is lift-15" in page.text


def test_the_methods_lie_over_one_another_with_left_out_sensors_marked(project):
    page = Page(project("faulty-sensors"), "phase", tab="Methods")
    assert set(page.drawn("Soil pressure", "row")["series"]) == {"fused", "difference", "direct", "iterative"}
    fitted = page.drawn("Strains, measured against fitted", "state")
    assert set(fitted.query("state == 'Left out'")["sensor"]) == {"S06C", "S09V"}


def test_chosen_phases_are_compared(project):
    page = Page(project("faulty-sensors"), "phase", tab="Compare").fill({"Phases": ["lift-03", "lift-12"]}).run()
    assert set(page.drawn("Thrust", "row")["series"]) == {"lift-03", "lift-12"}
    assert not page.fill({"Phases": []}).run().charts


def test_band_and_phase_are_in_the_url_and_a_wrong_link_is_pointed_out(project):
    page = Page(project("faulty-sensors"), "phase")
    assert "B1 at lift-15" in page.charts
    page.fill({"Phase": "lift-04"}).run()
    assert (page.app.query_params["band"], page.app.query_params["phase"]) == ("B1", "lift-04")
    assert "B1 at lift-04" in page.charts
    assert "not here, 'lift-99'. This is lift-15" in Page(project("faulty-sensors"), "phase", phase="lift-99").text


def test_trends_show_limits_predictions_and_the_footings(project):
    page = Page(project("demo"), "trends")
    title, given = "Crown movement against fill height", pd.read_csv(project("demo").path / "predictions.csv")
    assert list(page.drawn(title, "row").query("series == 'Predicted'")["value"]) == list(given["crown_movement_mm"])
    assert {words for table in page.charts[title][1] for words in table.get("words", ())} >= {"Alarm 180 mm"}
    assert "B1, left foot: reaction against bearing capacity" in page.charts
    assert "Vesić" in page.text


def test_a_tank_shows_measured_against_predicted(project):
    page = Page(project("tank"), "trends")
    drawn = page.drawn("H2: hoop strain of Tank, at height 2.5 m", "row").query("phase == 'full'")
    # The membrane forces at 2.5 m under 9 m of water, for a wall at 45° on a base of 4 m radius.
    hoop = 9.81 * 6.5 * 6.5 * 2**0.5
    meridional = -9.81 * (6.5 * (13**2 + 13 * 6.5 + 6.5**2) / 3 - 6.5**3) / (2 * 6.5) * 2**0.5
    expected = (hoop - 0.3 * meridional) / (0.012 * 205)
    values = dict(zip(drawn["series"], drawn["value"], strict=True))
    assert values["Predicted"] == pytest.approx(expected, rel=1e-3)
    assert values["Measured"] == pytest.approx(expected, rel=0.1)


def test_a_model_s_page_offers_the_saved_case_of_each_phase_and_its_measurements(project):
    page = Page(project("tank"), "conical_tank")
    page.fill({"Start from": page.field("Start from").options.index("Tank, in depth-5m")}).run()
    assert "Section to scale, with 5 m of liquid" in page.charts
    assert len(page.go("conical_tank", tab="Measured against predicted").charts) == 5
    assert not page.go("shell_footing").tabs
    feet = Page(project("demo"), "bearing_capacity", tab="Measured against predicted")
    assert "B1, right foot: reaction against bearing capacity" in feet.charts


def test_a_long_series_is_condensed_and_keeps_its_peak(ring):
    minutes = 30 * 24 * 60
    rows = (
        (f"{at(0) + timedelta(minutes=n):%Y-%m-%d %H:%M:%S}", 9000 if n == 20_011 else n % 7) for n in range(minutes)
    )
    ring.log(rows, channels=["Other"])
    ring.ok("import")
    page = Page(ring, "sensors", tab="One sensor")
    drawn, (spike,) = page.drawn("Other, raw", "high"), page.drawn("Other, raw", "peak").itertuples()
    assert len(drawn) <= 1501
    assert (drawn["low"].min(), drawn["high"].max(), spike.peak) == (0, 6, 9000)
    assert abs(pd.Timestamp(spike.clock, unit="ms") - at(20_011 / 60)) < timedelta(minutes=15)


def test_a_series_shows_its_events_flags_and_gaps(ring):
    lifted(ring).log_strain(18, 24, lambda hour: 700 if hour == 21 else -200 + hour % 1)
    ring.ok("import")
    page = Page(ring, "data", tab="Events")
    page.submit("Record the event", {"Gauge": "G1C", "When": "2025-06-02 23:00", "Reason": "Cable"})
    page = Page(ring, "sensors", tab="One sensor", sensor="G1C")
    assert list(page.drawn("G1C, raw", "kind")["kind"]) == ["rezeroed"]
    line = page.drawn("G1C, raw", "row")
    assert list(page.drawn("G1C, raw", "flag").query("flag == 'spike'")["value"]) == [1700]
    assert line["value"].isna().sum() == 1  # between the baseline and the lift
    assert list(page.drawn("G1C, raw", "phase")["phase"]) == ["baseline", "lift-01"]


def test_markup_in_names_and_notes_reaches_no_markdown_and_no_html(ring):
    lifted(ring, limit="steel_stress_mpa = { warning = 10 }")
    ring.edit("project.toml", '"Test ring"', f'"{MARKUP}"')
    ring.edit("phases.csv", "lift-01", f"L {MARKUP}")
    ring.ok("import")
    ring.ok("alarms", "--acknowledge", ring.rows("alarms", "--open")[0]["id"], "--who", MARKUP, "--note", MARKUP)
    for name, tab in [*((name, "") for name in MONITORING), ("data", "Changes"), ("phase", "Methods")]:
        page = Page(ring, name, tab=tab)
        assert MARKUP in page.text
        assert "<img" not in page.html
        labelled = [*page.app.markdown, *page.app.button, *page.app.selectbox, *page.app.tabs, *page.app.expander]
        assert not any("**b**" in (getattr(one, "label", None) or one.value) for one in labelled)


def _nothing_described(ring):
    for register in ("gauges.csv", "targets.csv", "phases.csv"):
        (ring.path / register).unlink()
    ring.write("project.toml", 'name = "Nothing yet"\ntimezone = "UTC"\n')


def _one_gauge(ring):
    ring.write("gauges.csv", "channel,band,s_m,position,unit\nG1C,B1,3,crest,microstrain\nLoose,,,,microstrain\n")
    ring.write("targets.csv", "point,band,role\n")


def _two_bands(ring):
    """The second is shorter, stands on a slope, and has no sensor."""
    band = RING[RING.index("[[bands]]") : RING.index("[[sources]]")].replace("B1", "B2").replace("6.0", "4.0")
    ring.settings(band.replace("1012, northing = 5000, height = 100", "1007.9, northing = 5000, height = 101"))


SPARSE = {
    "nothing described": _nothing_described,
    "one gauge": _one_gauge,
    "two unlike bands": _two_bands,
    "only a baseline": lambda ring: ring.phases(("baseline", 0, None, 0, 0)),
    "a baseline with no data": lambda ring: ring.phases(("baseline", -9, -8, 0, 0), ("lift-01", 12, 18, 7, 7)),
    "no change, and fill below the feet": lambda ring: ring.phases(("baseline", 0, 2, -1, -1), ("same", 3, 5, -1, -1)),
    "phases to come": lambda ring: ring.phases(("baseline", 0, 6, 0, 0), ("planned", 900_000, None, 1, 9)),
}


@pytest.mark.parametrize("kind", SPARSE)
def test_a_sparse_or_odd_project_breaks_no_page(ring, kind):
    SPARSE[kind](lifted(ring))
    page = Page(ring)
    for name in ("overview", "phase", "trends", "sensors"):
        for band in {"B1", "B2" if kind == "two unlike bands" else "B1"}:
            every_tab(page, name, band=band)
