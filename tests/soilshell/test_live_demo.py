"""The live demo, with a clock that the test moves."""

import time
from datetime import datetime

import pytest

from monitor import clock
from monitor.project.folder import load_project
from monitor.site import Site
from monitor.verdict.now import status_of
from soilshell.demo import live
from soilshell.demo.live_feed import Feed, feeding
from tests.job import true_crown_mm
from tests.sites import Folder, run, wait_for


@pytest.fixture
def now(monkeypatch):
    """A list whose one item is the present instant."""
    instant = [round(datetime.fromisoformat("2031-03-30 00:59:30+00:00").timestamp()) * clock.SECOND]
    monkeypatch.setattr(clock, "now", lambda: instant[0])
    return instant


def status(folder):
    with Site(folder.path) as site:
        return status_of(site)


def test_it_opens_green_warns_within_a_minute_takes_its_lift_and_starts_afresh_the_next_day(tmp_path, now, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = Folder(tmp_path / "soilshell-live-demo")
    assert run("demo", "--example", "live", "--no-serve").code == 0
    found = status(folder)
    assert (found.colour, found.reasons, found.simulated, found.phase.name) == ("ok", (), True, "lift-11")
    assert [lift.name for lift in found.next_lift.plan.lifts] == ["lift-12", "lift-13", "lift-14", "lift-15"]
    assert found.next_lift.likely

    feed = Feed(folder.path, load_project(folder.path).zone)
    for _ in range(61):
        feed.step()
        now[0] += clock.SECOND
    folder.ok("import")
    assert [(alarm.name, alarm.level) for alarm in status(folder).open_alarms] == [("crown_movement_mm", "warning")]

    folder.ok("lift", "--fill", "8.75")
    assert status(folder).reasons == ()
    for lift in (11, 12):
        result = folder.result(f"lift-{lift}")
        assert result.observed.movements.names and result.outcome.model_fits
        assert result.outcome.figures["crown_movement_mm"].value == pytest.approx(true_crown_mm(lift), abs=1.5)

    now[0] += clock.DAY
    earlier = live.make(folder.path)
    assert [load_project(path).phases[-1].name for path in (earlier, folder.path)] == ["lift-12", "lift-11"]
    assert (earlier / "soilshell.db").exists() and not (folder.path / "soilshell.db").exists()


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows cannot change a process's zone")
@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "America/St_Johns", "Europe/Warsaw"])
def test_its_data_end_now_at_any_hour_and_in_any_zone(tmp_path, now, zone):
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", zone)
            time.tzset()
            for hour in range(0, 24, 5):
                now[0] += 5 * clock.HOUR
                live.make(folder := tmp_path / str(hour))
                project, last = load_project(folder), (folder / live.LOGGER_FILE).read_text().splitlines()[-1]
                newest_us = clock.instant(datetime.fromisoformat(last[1:20]), project.zone, "")
                assert 0 < now[0] - newest_us <= 30 * clock.MINUTE
                assert 8 * clock.HOUR <= now[0] - project.phases[-1].start_us < 32 * clock.HOUR
    finally:
        time.tzset()


def test_only_the_demo_itself_is_fed_or_moved_aside(tmp_path, ring):
    assert "something other than this demo" in run("demo", ring.path, "--example", "live").err
    live.make(tmp_path / "demo")
    folder, log = Folder(tmp_path / "demo"), tmp_path / "demo" / live.LOGGER_FILE
    size = log.stat().st_size
    with feeding(load_project(folder.path)):
        wait_for(lambda: log.stat().st_size > size, "a new reading")
        assert "is being served" in run("demo", folder.path, "--example", "live").err
    folder.edit("project.toml", live.NAME, "Our bridge")
    size = log.stat().st_size
    with feeding(load_project(folder.path)):
        time.sleep(0.7)
    assert log.stat().st_size == size
