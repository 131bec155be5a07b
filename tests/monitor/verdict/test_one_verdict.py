"""The command line, the overview, the report, notices and the Python API all give the same verdict."""

from unittest import mock

import pytest

import soilshell
from monitor import clock
from monitor.site import Site
from monitor.store import notices
from tests.dashboards.pages import Page, lifted
from tests.pdf import report
from tests.sites import instant

NOW_H = 40
RECIPIENT = '[[recipients]]\nname = "Engineer"\nurl_env = "NOT_SET"'


def sound(ring):
    ring.log_strain(18, NOW_H, -200)


def lifts_not_entered(ring):
    ring.log_strain(18, NOW_H, lambda hour: -200 if hour < 24 else -320)
    ring.survey(30, TOP=(0, 0, -12))


def silent_logger(ring):
    ring.settings("source_silent_h = { warning = 1000 }")
    ring.edit("project.toml", 'files = "inbox/*.dat"', 'files = "inbox/*.dat"\nsilent_h = { warning = 5 }')


def overload(ring):
    ring.log_strain(18, NOW_H, lambda hour: -200 if hour < 30 else -2500)


@pytest.mark.parametrize(
    ("mishap", "expected"),
    [(sound, "ok"), (lifts_not_entered, "unknown"), (silent_logger, "warning"), (overload, "alarm")],
)
def test_every_presenter_gives_the_same_verdict_and_reasons(ring, mishap, expected, no_charts):
    with mock.patch.object(clock, "now", lambda: instant(NOW_H)):
        mishap(lifted(ring))
        ring.ok("import")
        with soilshell.open_project(ring.path) as project:
            lines = project.status()
        screen, overview, pdf = ring.ok("status").out, Page(ring), report(ring)
    (headline,) = lines.query("kind == 'headline'")["text"]
    assert set(lines["verdict"]) == {expected}
    assert f"{expected.upper()}: {headline}\n" in screen
    assert f"ss-verdict ss-{expected}" in overview.html
    for text in lines.query("kind != 'note'")["text"]:
        assert (text in screen, text in overview.text, text in pdf) == (True, True, True), text


def test_a_notice_gives_the_verdict_and_its_reasons(ring):
    with mock.patch.object(clock, "now", lambda: instant(NOW_H)):
        overload(lifted(ring, limit=f"steel_stress_mpa = {{ alarm = 400 }}\n{RECIPIENT}"))
        ring.survey(35, TOP=(0, 0, -15))
        ring.ok("import")
        with soilshell.open_project(ring.path) as project:
            lines = project.status().query("kind in ('headline', 'reason')")["text"]
    with Site(ring.path) as site, site.database.reading() as db:
        notice = notices.waiting_notices(db)[-1]
    assert len(lines) > 1
    assert all(text in notice.body for text in lines)
