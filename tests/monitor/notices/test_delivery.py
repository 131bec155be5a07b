"""Stored notices, and receivers on 127.0.0.1 that refuse them or take their time."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from ingest.worker import Worker
from monitor import clock
from monitor.notices import outage, sending
from monitor.notices.addresses import addresses_in
from monitor.notices.delivery import deliver, deliver_in_background
from monitor.site import Site
from monitor.store import alarms, notices
from monitor.store.notices import Notice, Point
from monitor.verdict.now import status_of
from tests.cases import ROOT
from tests.receivers import Mail, Webhook, add_recipient
from tests.sites import wait_for


@pytest.fixture
def hook():
    with Webhook().start() as hook:
        yield hook


@pytest.fixture
def site(ring, hook, monkeypatch):
    add_recipient(ring, monkeypatch, hook)
    with Site(ring.path, unattended=True) as site:
        yield site


@pytest.fixture
def release():
    """What a slow receiver waits for."""
    yield (event := threading.Event())
    event.set()


def store(site, title, what="raised", alarm_id=1, topic="stress", to="engineer"):
    with site.database.writing() as db:
        notice = Notice("alarm", title, "Text", [Point(topic, what, alarm_id)])
        notices.queue_notice(db, to, f"{to.upper()}_URL", notice)


def waiting(site):
    with site.database.reading() as db:
        return [notice.title for notice in notices.waiting_notices(db)]


def later(monkeypatch, span_us):
    real_now = clock.now
    monkeypatch.setattr(clock, "now", lambda: real_now() + span_us)


@contextmanager
def working(site):
    worker = Worker(site)
    (thread := threading.Thread(target=worker.run)).start()
    try:
        yield worker
    finally:
        worker.stopping.set()
        thread.join()


def test_an_alarm_passes_a_refused_warning_which_then_never_follows_it(site, hook):
    hook.answer = lambda title: 400 if title == "Warning" else 200
    store(site, "Warning")
    assert deliver(site)
    store(site, "Alarm", "escalated")
    deliver(site)
    assert (hook.titles, waiting(site)) == (["Alarm"], [])


def test_other_news_that_was_passed_still_arrives_and_says_that_it_is_late(site, hook):
    hook.answer = lambda title: 400 if title == "Crown" else 200
    store(site, "Crown", topic="crown")
    store(site, "Stress", alarm_id=2)
    deliver(site)
    hook.answer = lambda title: 200
    assert deliver(site, now=True) == []
    assert [(title, body.startswith("Delayed")) for title, body in hook.notices] == [("Stress", False), ("Crown", True)]


def test_an_old_all_clear_does_not_arrive_once_the_alarm_is_back(site, hook):
    hook.status = 500
    store(site, "Cleared", "cleared")
    deliver(site)
    store(site, "Alarm again", alarm_id=2)
    hook.status = 200
    deliver(site)
    assert (hook.titles, waiting(site)) == (["Alarm again"], [])


def test_reminders_do_not_pile_up(site, hook):
    hook.status = 500
    for title, what in (("Alarm", "raised"), ("First", "reminder"), ("Second", "reminder"), ("Third", "reminder")):
        store(site, title, what)
        deliver(site)
    assert waiting(site) == ["Alarm", "Third"]


def test_of_several_urls_only_the_refused_one_is_tried_again(site, hook, monkeypatch):
    with Webhook().start() as other:
        monkeypatch.setenv("ENGINEER_URL", f"{other.url}, {hook.url}")
        other.status = 500
        store(site, "Alarm")
        for _ in range(3):
            (failure,) = deliver(site, now=True)
        assert "1 of the 2 addresses in ENGINEER_URL" in failure
        other.status = 200
        assert deliver(site, now=True) == []
    assert hook.titles == other.titles == ["Alarm"]


def test_a_refused_mailbox_repeats_nothing_for_the_others_and_is_given_up_after_a_day(site, monkeypatch):
    with Mail().start() as mail:
        monkeypatch.setenv("ENGINEER_URL", mail.url.replace("to=", "to=left@example.com,"))
        mail.refused = ["left@example.com"]
        for title, what in (("Alarm", "raised"), ("Reminder", "reminder")):
            store(site, title, what)
            assert deliver(site, now=True) and deliver(site, now=True)
        later(monkeypatch, 25 * clock.HOUR)
        deliver(site)
    assert (mail.titles, waiting(site)) == (["Alarm", "Reminder"], [])


def test_a_notice_that_reached_nobody_is_never_given_up(site, hook, monkeypatch):
    hook.status = 500
    store(site, "Alarm")
    deliver(site)
    later(monkeypatch, 30 * clock.DAY)
    hook.status = 200
    deliver(site)
    assert hook.titles == ["Alarm"]


def test_a_mistyped_address_is_named_and_the_good_one_beside_it_is_served(site, hook, monkeypatch):
    monkeypatch.setenv("ENGINEER_URL", f"jsno://127.0.0.1/hunter2 {hook.url}")
    store(site, "Alarm")
    (failure,) = deliver(site)
    deliver(site, now=True)
    assert "Apprise does not know" in failure and "hunter2" not in failure
    assert hook.titles == ["Alarm"]


def test_a_service_has_half_a_minute_to_answer_unless_its_url_says_otherwise(site, hook, monkeypatch, release):
    assert addresses_in("ENGINEER_URL")[0][0].service.request_timeout[1] == 30
    monkeypatch.setenv("ENGINEER_URL", f"{hook.url}?rto=0.2")
    hook.answer = lambda title: release.wait() and 500
    store(site, "Alarm")
    assert "gave no answer in time" in deliver(site)[0]
    later(monkeypatch, 30 * clock.SECOND)
    assert deliver(site) == []  # it may have arrived, so it is not repeated so soon


def test_a_notice_that_hangs_does_not_hold_up_the_next(site, hook, monkeypatch, release):
    monkeypatch.setattr(sending, "HEAD_START_S", 0.1)
    hook.answer = lambda title: release.wait() and 500 if title == "Warning" else 200
    store(site, "Warning")
    assert deliver_in_background(site, 0.3) == []
    store(site, "Alarm", "escalated")
    wait_for(lambda: hook.titles == ["Alarm"] and not waiting(site), "the alarm", 20)


def test_two_senders_send_a_notice_once(ring, database, hook, monkeypatch):
    add_recipient(ring, monkeypatch, hook)
    with Site(ring.path) as first, Site(ring.path) as second, ThreadPoolExecutor(2) as pool:
        store(first, "Alarm")
        list(pool.map(deliver, (first, second)))
    assert hook.titles == ["Alarm"]


def test_a_slow_recipient_delays_no_other_no_import_and_no_heartbeat(site, ring, hook, monkeypatch, release):
    def heartbeat():
        with site.database.reading() as db:
            return [beat.seen_us for beat in alarms.heartbeats(db)]

    monkeypatch.setattr("ingest.worker.HEARTBEAT_S", 0)
    monkeypatch.setattr("monitor.notices.addresses.ANSWER_S", 600)
    hook.answer = lambda title: release.wait() and 200
    with Webhook().start() as quick:
        add_recipient(ring, monkeypatch, quick, "director")
        site.reload()
        store(site, "Alarm")
        store(site, "Alarm", to="director")
        with working(site):
            wait_for(lambda: quick.notices, "the other recipient")
            before = wait_for(heartbeat, "a heartbeat")
            ring.log([(0, 1.0)], channels=["A"])
            wait_for(lambda: ring.rows("log", "imports") and heartbeat() != before, "an import and a heartbeat")
            assert hook.notices == []
            release.set()
    assert (hook.titles.count("Alarm"), quick.titles.count("Alarm")) == (1, 1)
    assert "Alarm" not in waiting(site)


def test_a_removed_recipient_is_sent_the_end_and_nothing_else(site, hook, monkeypatch):
    monkeypatch.setenv("FORMER_URL", hook.url)
    store(site, "Crown", topic="crown", to="former")
    store(site, "Cleared", "cleared", 2, to="former")
    deliver(site)
    assert (hook.titles, waiting(site)) == (["Cleared"], [])


def test_a_process_without_the_variable_does_not_delay_one_that_has_it(site, hook, monkeypatch):
    store(site, "Alarm")
    with monkeypatch.context() as shell:
        shell.delenv("ENGINEER_URL")
        assert "ENGINEER_URL is not set" in deliver(site, now=True)[0]
    deliver(site)
    assert hook.titles == ["Alarm"]


def test_a_missing_variable_is_named_as_the_worker_sees_it(site, hook, monkeypatch, caplog):
    def is_named():
        return any("ENGINEER_URL is not set" in line for line in status_of(site).cautions)

    assert not is_named()
    monkeypatch.delenv("ENGINEER_URL")
    assert is_named()
    Worker(site).run_sources([])
    assert "Notices cannot reach engineer" in caplog.text
    monkeypatch.setenv("ENGINEER_URL", hook.url)
    assert is_named()
    Worker(site).run_sources([])
    monkeypatch.delenv("ENGINEER_URL")
    assert not is_named()


def test_people_are_told_when_the_worker_loses_its_database_and_when_it_has_it_back(
    site, ring, hook, monkeypatch, tmp_path
):
    monkeypatch.setattr(outage, "PATIENCE_US", 0)
    monkeypatch.setattr("ingest.worker.TICK_S", 0.1)
    ring.ok("backup", tmp_path / "a.zip")
    with working(site):
        wait_for(lambda: status_of(site).worker_alive, "a heartbeat")
        try:
            (ring.path / "soilshell.db").unlink()
        except PermissionError:
            pytest.skip("this system does not delete an open file")
        wait_for(lambda: hook.about("Restore the newest backup"), "the notice")
        ring.ok("restore", tmp_path / "a.zip", "--overwrite")
        wait_for(lambda: hook.about("See `soilshell status`"), "the all-clear")
    told = [title for title in hook.titles if title.startswith("Monitoring")]
    assert told == ["Monitoring has stopped - Test ring", "Monitoring works again - Test ring"]


@pytest.mark.parametrize(("most", "title_most"), [(160, 0), (1000, 250), (4096, 0)])  # a text message, Teams, Telegram
def test_a_long_text_fits_the_service_and_says_that_it_was_shortened(hook, monkeypatch, most, title_most):
    monkeypatch.setenv("URL", hook.url)
    ((address,), _) = addresses_in("URL")
    address.service.body_maxlen, address.service.title_maxlen = most, title_most
    assert address.send(Notice("alarm", "ALARM: Steel stress", "427 MPa\n" + "more\n" * 2000)) == "sent"
    ((title, body),) = hook.notices
    assert most - 10 < len(body) <= most
    assert "ALARM: Steel stress" in title + body and "427 MPa" in body and body.endswith("(shortened)")


def test_the_manuals_addresses_mean_what_it_says(monkeypatch):
    """They are only read. Nothing is sent."""
    page, services = (ROOT / "docs" / "notices.md").read_text("utf-8"), {}
    for name, url in re.findall(r"(?m)^\| ([\w-]+) \| `(\w+://.*)` \|", page):
        monkeypatch.setenv("URL", url)
        found, problem = addresses_in("URL")
        assert not problem, name
        services[name] = [address.service for address in found]
    assert [mail.from_addr[1] for mail in services["E-mail"]] == ["monitor@example.com"] * 2
    assert services["Teams"][0].power_automate
