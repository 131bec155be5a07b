"""Who is told what. The alarms are made here, so that a test needs no readings."""

from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from monitor import clock
from monitor.alarms.life import News
from monitor.notices.queueing import queue
from monitor.project.limits import Recipient
from monitor.site import Site
from monitor.store import alarms, notices
from monitor.store.alarms import Alarm
from monitor.verdict.now import status_in

ENGINEER, DIRECTOR = Recipient(name="engineer", url_env="A"), Recipient(name="director", url_env="B", level="alarm")
PEAKS = {"warning": 130.0, "alarm": 250.0}


class Play:
    """One check's alarms, a few minutes apart."""

    def __init__(self, db, project, monkeypatch):
        self.db, self.project, self.now, self.alarm = db, project, clock.now(), None
        self.standing, self.recipients = status_in(db, project), (ENGINEER,)
        monkeypatch.setattr(clock, "now", lambda: self.now)

    def run(self, *news, minutes=2):
        with_them = self.project.settings.model_copy(update={"recipients": self.recipients})
        queue(self.db, replace(self.project, settings=with_them), news, lambda: self.standing)
        self.now += minutes * clock.MINUTE

    def tell(self, what, alarm, latest="", minutes=2):
        self.alarm = alarms.save(self.db, alarm, what, self.now)
        self.run(News(what, self.alarm, latest), minutes=minutes)

    def cross(self, level, peak=None, over=False, minutes=2):
        alarm = Alarm("steel_stress_mpa", "B1", "", level, level, "High", *[self.now] * 3, peak=peak or PEAKS[level])
        self.tell("past" if over else "raised", replace(alarm, cleared_us=self.now if over else None), "", minutes)

    def escalate(self):
        self.tell("escalated", replace(self.alarm, level="alarm", worst="alarm", peak=PEAKS["alarm"]))

    def clear(self, what="cleared", latest="", minutes=2):
        self.tell(what, replace(self.alarm, cleared_us=self.now), latest, minutes)

    def swing(self, level, times, minutes=2):
        for _ in range(times):
            self.cross(level, minutes=minutes)
            self.clear(minutes=minutes)

    def told(self, url_env="A"):
        return [one.title.split(":")[0] for one in notices.waiting_notices(self.db) if one.url_env == url_env]


@pytest.fixture
def play(ring, monkeypatch):
    with Site(ring.path) as site, site.database.writing() as db:
        yield Play(db, site.project, monkeypatch)


def test_ten_swings_give_three_notices_and_then_the_all_clear(play):
    play.swing("warning", 10)
    assert play.told() == ["WARNING", "Cleared", "WARNING"]
    assert "goes in and out" in notices.waiting_notices(play.db)[-1].body
    for _ in range(3):
        play.run(minutes=10)
    assert play.told()[3:] == ["Cleared"]


def test_a_day_of_slow_swings_gives_about_a_notice_an_hour(play):
    play.swing("warning", 36, minutes=20)
    assert len(play.told()) <= 24 + 2
    assert play.told().count("Cleared") == 1


def test_crossings_that_are_already_over_do_not_flood_or_hide_one_that_stays(play):
    for _ in range(10):
        play.cross("alarm", over=True)
    play.cross("alarm")
    assert play.told() == ["Limit was crossed", "Limit was crossed", "ALARM"]


def test_crossings_far_apart_are_each_told(play):
    play.swing("warning", 3, minutes=200)
    assert play.told() == ["WARNING", "Cleared"] * 3


def test_escalation_is_never_held_back(play):
    play.swing("warning", 4)
    play.cross("warning")
    play.escalate()
    play.clear()
    play.cross("warning")
    play.escalate()
    assert play.told()[3:] == ["ALARM", "ALARM"]


def test_a_much_worse_value_is_news_at_the_same_level(play):
    play.swing("alarm", 4)
    play.cross("alarm", peak=400)
    assert play.told()[3:] == ["ALARM"]


def test_swings_between_warning_and_alarm_give_a_few_notices(play):
    play.cross("warning")
    for _ in range(8):
        play.escalate()
    play.clear()
    assert play.told() == ["WARNING", "ALARM", "ALARM", "Cleared"]


def test_an_end_by_an_edit_is_told_at_once_with_its_cause(play):
    play.swing("alarm", 3)
    play.cross("alarm")
    play.clear("ended", "It ended because its limit was changed")
    assert play.told()[3:] == ["Ended"]
    assert "High. It ended because its limit was changed." in notices.waiting_notices(play.db)[-1].body


@pytest.mark.parametrize(
    "afterwards",
    [(), (ENGINEER.model_copy(update={"level": "alarm"}),), (ENGINEER.model_copy(update={"name": "renamed"}),)],
)
def test_whoever_heard_of_an_alarm_hears_once_of_its_end(play, afterwards):
    play.recipients = (ENGINEER, DIRECTOR)
    play.cross("warning")
    play.recipients = (*afterwards, DIRECTOR)
    play.clear()
    assert (play.told("A"), play.told("B")) == (["WARNING", "Cleared"], [])


def test_a_removed_recipient_hears_nothing_but_the_end(play):
    play.cross("warning")
    play.recipients = ()
    play.escalate()
    play.run(News("reminder", play.alarm))
    play.clear()
    play.swing("alarm", 2)
    assert play.told() == ["WARNING", "Cleared"]


def test_an_alarm_from_before_an_upgrade_still_ends_for_those_who_heard_it(play):
    play.cross("warning")
    notices.replace_heard(play.db, [])
    play.run()
    play.recipients = ()
    play.clear()
    assert play.told() == ["WARNING", "Cleared"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(
    st.lists(st.tuples(st.sampled_from(["warning", "alarm", "past", "ok"]), st.sampled_from([1, 20, 200])), min_size=8)
)
def test_nobody_believes_things_better_than_they_are_and_the_end_is_told(play, steps):
    undo, is_open = play.db.savepoint(), False
    for state, minutes in [*steps, ("ok", 1000), ("ok", 1)]:
        if is_open and state == "ok":
            play.clear(minutes=minutes)
        elif is_open and state == "alarm":
            play.escalate()
        elif not is_open and state != "ok":
            play.cross(state.replace("past", "alarm"), over=state == "past", minutes=minutes)
        else:
            play.run(minutes=minutes)
        if is_open := bool(alarms.find(play.db, cleared_us=None)):
            assert play.told()[-1] in ("ALARM", play.alarm.level.upper())
    assert play.told()[-1:] in ([], ["Cleared"], ["Limit was crossed"])
    undo()
