"""The record lags the site: load or surveys have moved on since the last phase that was entered."""

import pytest

from tests.live import LOAD

LIFT = ("baseline", 0, 6, 0, 0), ("lift", 12, 20, 9.5, 9.5)


@pytest.mark.parametrize("closed", [False, True])
def test_load_that_was_not_entered_is_unknown_at_once_and_told_after_half_a_day(live, closed):
    if closed:
        live.phases(*LIFT)
    live.records(4, 2 * LOAD)
    assert (live.says("strains of B1 have changed since lift"), live.titles()) == ("unknown", [])
    live.records(80, 2 * LOAD)  # so long that the open phase's average has followed
    assert live.says("strains of B1 have changed since lift") == "unknown"
    assert "NOT KNOWN to be inside the limits" in live.titles()


def test_entering_the_lift_ends_the_doubt_and_nobody_was_told(live):
    live.records(8, 1.5 * LOAD)
    assert live.status().verdict == "unknown"
    live.phases(*LIFT, ("next", 21, None, 11, 11))
    assert (live.status().verdict, live.titles()) == ("ok", [])


def test_a_warm_day_is_no_lift(live):
    live.records(8, LOAD + 45)
    assert live.status().verdict == "ok"


@pytest.mark.parametrize(("down_mm", "verdict"), [(2, "ok"), (15, "unknown")])
def test_a_survey_after_the_last_phase_is_mentioned_and_is_a_doubt_if_it_has_moved(live, down_mm, verdict):
    live.phases(*LIFT)
    live.records(8)
    live.surveyed(TOP=(0, 0, -down_mm))
    status = live.status()
    assert status.verdict == verdict
    assert any("in no phase" in caution for caution in status.cautions)
