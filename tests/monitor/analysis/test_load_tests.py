"""A truck on the finished ring, from the files to the commands. Its truth comes from the test simulator."""

import numpy as np
import pandas as pd
import pytest

import soilshell
from monitor.analysis.loads import estimating
from tests.load_test import NAMES, REMAINS, START_H, Tested
from tests.monitor.arch.trucks import under_truck
from tests.service import SITE
from tests.sites import stamp


def along(frame, truth, name):
    return [np.interp(truth.curves["s_m"], frame["s_m"], frame[name + edge]) for edge in ("", "_low", "_high")]


def test_five_positions_inside_an_open_phase_give_the_added_moments_with_no_survey(tested):
    frame = tested.frame("analyse", "--added")
    assert list(frame["phase"].unique()) == NAMES
    true = np.array([truth.curves["moment_knm_m"] for truth in tested.truths])
    rows = [
        along(frame[frame["phase"] == name], t, "moment_knm_m") for name, t in zip(NAMES, tested.truths, strict=True)
    ]
    value, low, high = np.swapaxes(rows, 0, 1)
    assert np.sqrt(np.mean((value - true) ** 2)) < 0.06 * np.abs(true).max()
    assert np.mean((low <= true) & (true <= high)) > 0.9
    assert "per metre of width at the band" in tested.ok("analyse", "--added").err
    with soilshell.open_project(tested.path) as project:
        assert project.added()["moment_knm_m"].tolist() == pytest.approx(frame["moment_knm_m"].tolist())

    edges = tested.frame("analyse", "--envelope")
    for word, true_edge in (("largest", true.max(axis=0)), ("least", true.min(axis=0))):
        edge = along(edges[edges["phase"] == f"truck-1: {word}"], tested.truths[0], "moment_knm_m")[0]
        assert np.sqrt(np.mean((edge - true_edge) ** 2)) < 0.06 * np.abs(true).max()
    kept = tested.frame("analyse", "--remained", "--figures").set_index("quantity").loc["largest_moment_knm_m"]
    assert 0 < kept["low"] < REMAINS * true[2].max() < kept["high"] < 2 * REMAINS * true[2].max()


def test_a_declared_load_raises_no_doubt_and_later_results_are_those_without_it(tested, tmp_path, monkeypatch):
    status = tested.go_on(2).status()
    assert (status.verdict, status.reasons, tested.rows("suspects"), tested.rows("alarms")) == ("ok", (), [], [])
    # The same site, where the truck did not come. Its readings of those minutes are struck out.
    lines = (tested.path / "inbox/a.dat").read_bytes().decode().splitlines(True)
    twin = Tested.begin(tmp_path / "twin", tested.life, monkeypatch)
    twin.day = tested.day
    twin.write("inbox/a.dat", "".join(row for row in lines if not stamp(START_H) <= row[:19] <= stamp(START_H + 7 / 6)))
    twin.write("inbox/survey_a.csv", (tested.path / "inbox/survey_a.csv").read_text())
    twin.ok("import")
    for words in (("analyse",), ("trends",), ("forecast", "--figures")):
        ours, theirs = tested.frame(*words), twin.frame(*words)
        ours = ours[~ours["phase"].isin(NAMES)].reset_index(drop=True) if "phase" in ours else ours
        if "time" in ours:  # the fast readings beside the test weigh otherwise in its own day and the next
            ours, theirs = (one[~one["time"].str.contains("06-1[78]")] for one in (ours, theirs))
        shared = [column for column in theirs if theirs[column].notna().any()]
        pd.testing.assert_frame_equal(ours[shared], theirs[shared], rtol=1e-4, atol=1e-4)


def test_an_overload_between_the_gauges_raises_its_alarm_without_a_new_estimate(tested, monkeypatch):
    """The largest stress lies near a foot, where no gauge is left."""
    rows = (tested.path / "gauges.csv").read_text().splitlines(True)
    tested.write("gauges.csv", "".join(row for row in rows if row[:2] not in ("G1", "G9")))
    stress = tested.frame("analyse", "--figures").query("quantity == 'steel_stress_mpa'").set_index("phase")["value"]
    assert stress[NAMES].max() > stress["service"] + 5
    monkeypatch.setattr(estimating, "conditions_of", None)
    tested.edit("project.toml", "warning = 200, alarm = 250", f"alarm = {stress[NAMES].max() - 1:.1f}")
    (alarm,) = [one for one in tested.alarms("steel_stress_mpa") if "test load" in one["message"]]
    assert (alarm["level"], alarm["state"]) == ("alarm", "cleared")


def test_a_position_with_no_readings_says_so_and_one_left_open_is_a_doubt(tested):
    tested.append("phases.csv", f"late,{stamp(START_H + 100)},,,,service,,\n")
    tested.day += 6
    assert (
        "load test late: No result: no reading and no survey lies in this time" in tested.ok("analyse", "--added").err
    )
    assert any("The test load late has stood since" in reason for reason in tested.status().reasons)


def test_a_project_without_a_load_test_is_told_how_to_mark_one(ring):
    assert "column `unloaded`" in ring.ok("analyse", "--added").err


def test_an_old_structure_is_tested_against_its_baseline_with_surveys_alone(ring, database):
    truth = under_truck(SITE, ((0.0, 300.0),)).curves
    rows = f"baseline,{stamp(0)},{stamp(12)},9,9,\ntruck,{stamp(13)},{stamp(14)},,,baseline\n"
    ring.write("phases.csv", f"phase,start,end,fill_left_m,fill_right_m,unloaded\n{rows}")
    ring.survey(1)
    nodes = {"L": 12, "TOP": 36, "R": 60}
    undated = ring.survey(7.5, **{name: (truth["ux_mm"][at], 0, truth["uy_mm"][at]) for name, at in nodes.items()})
    undated = undated.rename(ring.path / "survey_2025-06-02.csv")
    assert "both baseline and truck lie on that day" in ring.run("import", undated, "--source", "surveys").err
    ring.ok("import", undated, "--source", "surveys", "--phase", "truck")
    assert "needs a phase after the baseline" not in ring.ok("import").err
    done = ring.ok("analyse", "--added", "--figures", "--format", "csv")
    crown = next(row for row in done.rows if row["quantity"] == "crown_movement_mm")
    assert float(crown["low"]) < truth["uy_mm"][36] < float(crown["high"]) < truth["uy_mm"][36] / 2
    assert "is in no total" in done.err


@pytest.mark.parametrize("other", ["--added", "--envelope"])
def test_what_remained_is_not_given_in_place_of_another_table(ring, other):
    done = ring.run("analyse", other, "--remained")
    assert (done.code, done.out) == (1, "") and f"{other} and --remained: they give different tables" in done.err
