import pytest

from ingest.worker import Worker
from monitor import clock
from monitor.site import Site
from monitor.store import alarms, notices
from tests.receivers import Mail, Webhook, add_recipient

WARNING, ALARM = -700, -1200


@pytest.fixture
def site(ring):
    ring.settings("[limits]\nsteel_stress_mpa = { warning = 120, alarm = 220 }")
    ring.log_strain(0, 8, 0)
    return ring


def test_each_recipient_hears_of_their_own_level(site, monkeypatch):
    with Mail().start() as mail, Webhook().start() as hook:
        add_recipient(site, monkeypatch, mail)
        add_recipient(site, monkeypatch, hook, "director", "alarm")
        for hour, strain in ((8, WARNING), (10, ALARM), (12, ALARM), (14, 0)):
            site.log_strain(hour, hour + 2, strain)
            site.ok("import")
    assert [title.split(":")[0] for title, _ in mail.notices] == ["WARNING", "ALARM", "Cleared"]
    assert [title.split(":")[0] for title, _ in hook.notices] == ["ALARM", "Cleared"]
    assert "the alarm level is 220 MPa" in hook.notices[0][1]


def test_loading_old_data_sends_one_summary(site, monkeypatch):
    with Webhook().start() as hook:
        add_recipient(site, monkeypatch, hook)
        site.log_strain(8, 168, lambda hour: ALARM * (hour % 4 < 2))
        site.ok("import")
        site.ok("import")
    assert len(site.alarms("steel_stress_mpa")) == 40
    assert [title for title, _ in hook.notices] == ["Limit was crossed: Steel stress, B1 and 39 more - Test ring"]


@pytest.mark.parametrize("kind", [Mail, Webhook])
def test_a_notice_waits_out_a_spell_when_the_server_is_down(site, database, monkeypatch, kind):
    with kind() as receiver:
        add_recipient(site, monkeypatch, receiver)
        site.log_strain(8, 10, ALARM)
        said = site.ok("import").err + site.ok("status").out
        assert said.count("not delivered yet") == 2
        assert "hunter2" not in said
        site.log_strain(10, 12, 0)
        site.ok("import")
        receiver.start()
        site.ok("import")
        site.ok("import")
    assert [title.split(":")[0] for title, _ in receiver.notices] == ["ALARM", "Cleared"]


def test_an_alarm_is_never_stored_without_its_notice(site, database, monkeypatch):
    with Webhook().start() as hook:
        add_recipient(site, monkeypatch, hook)
        site.log_strain(8, 10, ALARM)
        with monkeypatch.context() as patch:
            patch.setattr(notices, "queue_notice", lambda *_: 1 / 0)
            with pytest.raises(ZeroDivisionError):
                site.run("import")
        with Site(site.path) as opened, opened.database.reading() as db:
            assert alarms.find(db) == []
        site.ok("import")
    assert len(hook.notices) == 1


def test_reminders_go_on_until_the_alarm_is_acknowledged(site, monkeypatch):
    real_now = clock.now
    with Webhook().start() as hook:
        add_recipient(site, monkeypatch, hook)
        site.log_strain(8, 10, ALARM)
        with Site(site.path, unattended=True) as opened:
            for minutes in (0, 30, 61, 90, 125, 190):
                monkeypatch.setattr(clock, "now", lambda minutes=minutes: real_now() + minutes * clock.MINUTE)
                Worker(opened).run_sources(opened.project.settings.sources)
                if minutes == 125:
                    site.ok("alarms", "--acknowledge", 1)
    assert [title.split(":")[0] for title, _ in hook.notices] == ["ALARM", "Reminder, ALARM", "Reminder, ALARM"]


def test_the_test_notice_says_who_was_reached_and_keeps_names_as_text(site, monkeypatch):
    site.edit("project.toml", "Test ring", r"Łuk <b>1</b>\r\nBcc: x@example.com")
    with Mail().start() as mail, Webhook().start() as hook:
        add_recipient(site, monkeypatch, mail)
        add_recipient(site, monkeypatch, hook, "director")
        site.settings('[[recipients]]\nname = "third"\nurl_env = "NOT_SET_URL"')
        hook.status = 500
        done = site.run("test-notice")
        assert site.run("test-notice", "--recipient", "engineer").code == 0
    assert done.code == 1
    assert [line.split(": ")[1] for line in done.err.splitlines()] == ["sent", "not sent", "not sent"]
    assert "hunter2" not in done.err
    assert mail.notices[0][0] == "Test notice - Łuk <b>1</b> Bcc: x@example.com"
    assert mail.last["Bcc"] is None
    assert not any("<b>" in part.get_content() for part in mail.last.walk() if part.get_content_type() == "text/html")
