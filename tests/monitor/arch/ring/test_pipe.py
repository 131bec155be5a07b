"""The simulated pipe of the demo, from its files to the verdict."""

import csv
import shutil
from dataclasses import replace

import numpy as np
import pytest

from monitor.arch import machelski
from monitor.arch.checks import crown_and_span_mm
from monitor.arch.forecast import forecast
from monitor.arch.fused import fused
from monitor.arch.records import Accuracy, Movements, Observed, Soil, Strains
from monitor.arch.ring import Ring, RingGeometry
from monitor.arch.section import Section, strain_at
from tests.dashboards.pages import MONITORING, Page
from tests.sites import Folder, run

PIPE = Ring(RingGeometry.closing([2.5], [360]), Section(55, 5, 5.9, 2280, 205, 235), "closed")
GIVEN = PIPE, Soil(21, 36), Accuracy(5, 2, 1)
LAST = "lift-17"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipe") / "demo"
    done = run("demo", folder, "--example", "pipe", "--no-serve")
    assert done.code == 0, done.err
    return Folder(folder)


@pytest.fixture
def pipe(demo, tmp_path):
    """A copy that is not yet imported."""
    ignore = shutil.ignore_patterns("soilshell.db*", ".soilshell")
    return Folder(shutil.copytree(demo.path, tmp_path / "pipe", ignore=ignore))


def figures(folder):
    return {row["quantity"]: row for row in folder.rows("analyse", "--figures") if row["phase"] == LAST}


def holds(row, true):
    return float(row["low"]) < true < float(row["high"])


def lower(survey, metres, only):
    header, *rows = csv.reader(survey.read_text().splitlines())
    rows = [[*row[:3], f"{float(row[3]) - metres * row[0].startswith(only):.4f}"] for row in rows]
    survey.write_text("".join(",".join(row) + "\n" for row in [header, *rows]))


def test_the_demo_gives_the_simulated_truth_and_accuses_nothing(demo):
    """The truth is a staged analysis in CANDE-2025."""
    found = figures(demo)
    assert list(found)[:5] == ["crown_movement_mm", "span_change_mm", "settlement_mm", "slide_mm", "turn_mrad"]
    assert float(found["crown_movement_mm"]["value"]) == pytest.approx(-17.8, abs=3)
    assert holds(found["settlement_mm"], 2.6)
    curves = demo.result(LAST).estimate
    assert np.interp([3.927, 7.854], curves.s_m, curves.curves["thrust_kn_m"].value) == pytest.approx(
        [236, 124], abs=15
    )
    assert demo.rows("suspects") == demo.rows("alarms") == []
    assert "SIMULATED" in demo.run("status").out


def test_every_page_shows_the_ring(demo):
    page = Page(demo, "phase")
    assert "Settlement of the invert" in page.html
    for name in MONITORING:
        assert "foot" not in page.go(name).html


def test_a_ring_that_sinks_whole_keeps_its_rise(demo, pipe):
    lower(pipe.path / "inbox/survey_2025-10-30_1730.csv", 0.12, only="P")
    pipe.ok("import")
    before, after = figures(demo), figures(pipe)
    assert holds(after["settlement_mm"], 122.6)
    assert holds(after["crown_movement_mm"], float(before["crown_movement_mm"]["value"]))
    assert any(note.startswith("The whole ring has settled by 12") for note in pipe.result(LAST).outcome.notes)
    assert pipe.rows("suspects") == pipe.rows("alarms") == []


def test_a_reversed_gauge_is_named_and_one_survey_of_the_crown_raises_an_alarm(pipe):
    pipe.edit("gauges.csv", "S03V,B1,4.72,valley,microstrain,1", "S03V,B1,4.72,valley,microstrain,-1")
    lower(pipe.path / "inbox/survey_2025-10-29_1730.csv", 0.15, only="P04")
    pipe.ok("import")
    assert {row["sensor"] for row in pipe.rows("suspects")} == {"S03V", "P04"}
    assert [row["level"] for row in pipe.alarms("crown_movement_mm")] == ["alarm"]


def test_swapped_crests_and_valleys_are_put_down_to_the_register(pipe):
    text = (pipe.path / "gauges.csv").read_text()
    pipe.write("gauges.csv", text.replace("crest", "*").replace("valley", "crest").replace("*", "valley"))
    pipe.ok("import")
    assert "crest and valley are swapped" in pipe.run("status").out


def oval(angles_deg, settled_mm=0.0):
    """An inextensional oval whose rise grows by 20 mm: outward movement is 10 cos 2θ."""
    theta, count = np.radians(angles_deg), len(angles_deg)
    ux, uy = 10 * np.sin(theta) ** 3, -10 * np.cos(theta) ** 3
    return Movements(tuple(map(str, range(count))), 2.5 * theta, ux, uy - settled_mm, np.zeros(count))


@pytest.mark.parametrize("angles_deg", [[0, 90, 180, 270], [90, 180, 270]])
def test_one_survey_gives_the_change_of_rise_whatever_the_settlement(angles_deg):
    assert crown_and_span_mm(PIPE, oval(angles_deg, settled_mm=70)) == pytest.approx((20, -20))


def test_targets_near_the_crown_alone_do_not_give_the_rise():
    assert np.isnan(crown_and_span_mm(PIPE, oval([150, 180, 210]))[0])


def test_a_line_across_an_unseen_crown_is_not_taken_for_its_movement():
    """Targets 36° either side of the crown rise only 5.3 mm, where it rises 10."""
    assert np.isnan(crown_and_span_mm(PIPE, oval([0, 90, 144, 216, 270]))[0])
    assert crown_and_span_mm(PIPE, oval([0, 90, 170, 190, 270]))[0] == pytest.approx(20, abs=0.5)


def test_the_papers_differences_reach_across_the_invert():
    """For M = m cos 2θ and an even T, p = T/R + 4m cos 2θ / R²."""
    theta = np.radians(np.arange(5, 360, 10)).repeat(2)
    at_crest, zero = np.arange(72) % 2 == 0, np.zeros(72)
    strains = strain_at(PIPE.section, 5 * np.cos(2 * theta), 100, at_crest)
    seen = Observed(6, 6, Strains(tuple(map(str, range(72))), 2.5 * theta, at_crest, strains, zero), oval([]))
    found = machelski.difference(*GIVEN, seen).curves["pressure_kpa"].value
    assert found == pytest.approx(40 + 3.2 * np.cos(2 * theta[::2]), abs=0.05)
    from_survey = machelski.difference(
        *GIVEN,
        replace(seen, strains=replace(seen.strains, microstrain=zero + np.nan), movements=oval(np.arange(5, 360, 10))),
    )
    moment = -3 * 205e-3 * 2280 * 0.01 / 2.5**2 * np.cos(2 * theta[::2])
    assert from_survey.curves["moment_knm_m"].value == pytest.approx(moment, abs=0.05)
    for method in (machelski.direct, machelski.iterative):
        assert machelski.ON_A_BED in method(*GIVEN, seen).notes


def test_the_forecast_of_a_ring_holds_the_next_lift(demo):
    memory = None
    for number in range(1, 17):
        _, memory = fused(*GIVEN, demo.result(f"lift-{number:02}").observed, memory)
    (lift,) = forecast(*GIVEN, (0.2, 0.2), memory, [(7.95, 7.95)])
    rise = lift.figures["crown_movement_mm"]
    assert rise.low < -17.8 < rise.high < -10
