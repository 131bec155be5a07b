"""plan.csv, and the lift that is assumed without it."""

from itertools import pairwise

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from monitor.changes.plan_edits import even_lifts
from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.project.plan import Lift, plan_of
from tests.job import HEADER
from tests.sites import Folder


def filled(ring, *fills):
    lifts = [(f"lift-{n:02}", 12 * n, 12 * n + 6, *fill) for n, fill in enumerate(fills, 1)]
    ring.phases(("baseline", 0, 6, 0, 0), *lifts)
    return load_project(ring.path)


def test_rows_up_to_the_last_that_is_in_the_phases_are_done(ring):
    ring.write("plan.csv", "Phase;Fill left (m);Fill right (m)\nskipped;0,3;0,3\nlift-01;0,6;0,6\nnext;1,5;0,9\n")
    assert plan_of(filled(ring, (0.6, 0.6))).lifts == (Lift("next", 1.5, 0.9),)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,2,2\nb,2600,2600", "line 3: a fill level of 2600 m is beyond the model.*millimetres"),
        ("a,2,2\na,3,3", "line 3: phase 'a' is also on line 2"),
        ("a,2,60", "line 2: a fill level of 60 m is beyond the model"),
        ("a,2,2\nb,3,3\nTotal,5,5", "line 4: 'Total' names a row of totals"),
        ("a,2,", "line 2: 'fill_right_m' is empty"),
        (",2,2", "line 2: 'phase' is empty"),
        ("a,two,2", "line 2, column fill_left_m: 'two'"),
        ("a,0.3,0.3", "line 2: the fill falls from 1 m on both sides to 0.3 m"),
        ("\n".join(f"n{n},2,2" for n in range(201)), "line 202: more than 200 lifts"),
    ],
    ids=range(9),
)
def test_a_bad_plan_gives_the_line_and_the_cause(ring, rows, words):
    ring.write("plan.csv", f"{HEADER}{rows}\n")
    with pytest.raises(InputError, match=f"plan.csv, {words}"):
        plan_of(filled(ring, (1, 1)))


def test_a_plan_that_cannot_be_opened_stops_nothing_else(ring):
    (ring.path / "plan.csv").mkdir()
    ring.ok("import")
    assert "No forecast of the next lift" in ring.ok("status").out


def test_a_row_that_adds_no_fill_is_pointed_out(ring):
    ring.write("plan.csv", f"{HEADER}first,1,1\n")
    assert "first adds no fill" in plan_of(filled(ring, (1, 1))).notes[0]


@pytest.mark.parametrize(
    ("fills", "expected"),
    [
        ([(0.5, 0.5), (1.2, 1.1)], Lift("lift-03", 1.9, 1.7)),
        ([(0.5, 0.5), (0.5, 0.5)], Lift("lift-03", 1, 1)),  # a pause is no lift
        ([(0.5, 0)], Lift("lift-02", 0.5, 0.5)),  # the sides take turns
        ([(0.5, 0), (0.5, 0.5)], Lift("lift-03", 1, 0.5)),
    ],
)
def test_with_no_plan_the_next_lift_is_like_the_last(ring, fills, expected):
    plan = plan_of(filled(ring, *fills))
    assert (plan.lifts, plan.assumed) == ((expected,), True)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(10, 150), st.integers(0, 300), st.integers(0, 500), st.integers(0, 500))
def test_even_lifts_rise_by_their_thickness_to_the_cover(ring, thickness_cm, cover_cm, left_cm, right_cm):
    lifts = even_lifts(filled(ring, (left_cm / 100, right_cm / 100)), thickness_cm / 100, cover_cm / 100)
    assert lifts[-1].fill == pytest.approx((6 + cover_cm / 100,) * 2)
    for side, start_cm in enumerate((left_cm, right_cm)):
        levels = [start_cm / 100, *(lift.fill[side] for lift in lifts)]
        assert all(0 <= high - low <= thickness_cm / 100 + 0.03 for low, high in pairwise(levels))


def test_the_plan_is_backed_up_even_if_bad_and_is_never_overwritten_in_silence(ring, tmp_path):
    ring.write("plan.csv", "week,task\n1,Footings\n")
    ring.ok("backup", tmp_path / "backup.zip")
    other = Folder(tmp_path / "other")
    other.path.mkdir()
    other.write("plan.csv", HEADER)
    assert "plan.csv: this exists and differs" in other.run("restore", tmp_path / "backup.zip").err
    other.ok("restore", tmp_path / "backup.zip", "--overwrite")
    assert (other.path / "plan.csv").read_text() == "week,task\n1,Footings\n"


def test_a_source_does_not_take_the_plan_for_a_survey(ring):
    ring.edit("project.toml", "inbox/survey*.csv", "*.csv")
    ring.write("plan.csv", f"{HEADER}a,1,1\n")
    assert "0 imported, 0 unchanged, 0 failed" in ring.ok("import").err
