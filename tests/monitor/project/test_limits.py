"""Limits as percentages of each band's rise and span."""

import pytest

from monitor.project.limits import Limits


def levels(limit):
    return limit.warning, limit.alarm


def test_a_percentage_is_of_the_rise_for_the_crown_and_of_the_span_for_the_span():
    limits = Limits(crown_movement_percent={"warning": 1.5, "alarm": 2}, span_change_percent={"alarm": 2}).for_size(
        9, 25
    )
    assert (levels(limits.crown_movement_mm), levels(limits.span_change_mm)) == ((135, 180), (None, 500))


@pytest.mark.parametrize(
    ("in_mm", "expected"),
    [({"warning": 50, "alarm": 200}, (50, 100)), ({"alarm": 80}, (None, 80)), ({"warning": 150}, (None, 100))],
)
def test_the_lower_level_holds_where_both_forms_are_given(in_mm, expected):
    limits = Limits(crown_movement_mm=in_mm, crown_movement_percent={"alarm": 2})
    assert levels(limits.for_size(5, 10).crown_movement_mm) == expected


@pytest.mark.parametrize(("rise_mm", "reached"), [(55, []), (65, ["warning"]), (125, ["alarm"])])
def test_a_survey_is_judged_against_the_percentage(ring, rise_mm, reached):
    """The rise is 6 m."""
    ring.settings("[limits]\ncrown_movement_percent = { warning = 1, alarm = 2 }")
    ring.survey(1)
    ring.survey(8, TOP=(0, 0, rise_mm))
    ring.ok("import")
    assert [row["level"] for row in ring.alarms("crown_movement_mm")] == reached


def test_a_percentage_that_no_band_survives_is_doubted(ring):
    ring.settings("[limits]\nspan_change_percent = { alarm = 150 }")
    assert "span_change_percent in project.toml, 150 %, cannot be reached" in ring.run("status").out
