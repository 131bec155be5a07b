"""The worker as a real process, with nothing typed after it starts."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import pytest

from monitor.listings import readings, records
from monitor.refresh import refresh_if_behind
from monitor.site import Site
from monitor.verdict.now import status_of
from tests.receivers import Mail, Webhook, add_recipient
from tests.sites import GAUGES, wait_for

STRESS, ALARM = "steel_stress_mpa", -1200
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal or limit")


@pytest.fixture
def site(ring):
    ring.settings("[limits]\nsteel_stress_mpa = { warning = 120, alarm = 220 }")
    ring.log_strain(0, 8, 0)
    return ring


@contextmanager
def worker(site):
    process = site.start("worker", stderr=subprocess.PIPE)
    process.lines = []
    reader = threading.Thread(target=lambda: process.lines.extend(process.stderr))
    reader.start()
    try:
        wait_for(lambda: site.run("status", "--check").code == 0, "the first heartbeat")
        yield process
    finally:
        process.terminate()
        process.wait(60)
        reader.join()
        process.stderr.close()
    assert "Traceback" not in "".join(process.lines)


def stored(site):
    """How many values there are, asked in a way that does none of the worker's work."""
    with Site(site.path, unattended=True) as opened:
        return sum(len(piece) for piece in readings.readings(opened))


def open_alarms(site):
    with Site(site.path, unattended=True) as opened:
        return records.alarms(opened, only_open=True)["name"].tolist()


def of_alarms(receiver):
    """The titles of its notices, apart from the one which says that the ring's data are old."""
    titles = [title for title, _ in receiver.notices]
    kept = [title for title in titles if not title.startswith("NOT KNOWN")]
    assert len(titles) - len(kept) <= 1
    return kept


def test_an_appended_row_arrives_by_e_mail(site, database, monkeypatch):
    with Mail().start() as mail:
        add_recipient(site, monkeypatch, mail)
        with worker(site):
            site.log_strain(8, 8.5, ALARM)
            wait_for(lambda: of_alarms(mail), "the e-mail")
    assert of_alarms(mail) == ["ALARM: Steel stress, B1 - Test ring"]
    assert stored(site) == 17 * len(GAUGES)


def test_a_notice_outlives_a_killed_worker_and_a_server_that_is_down(site, monkeypatch):
    with Webhook() as hook:
        add_recipient(site, monkeypatch, hook)
        site.log_strain(8, 9, ALARM)
        with worker(site) as process:
            wait_for(lambda: any("not delivered yet" in line for line in process.lines), "a failed attempt")
            process.kill()
        with worker(site) as second:
            hook.start()
            wait_for(lambda: any("Sent to" in line for line in second.lines), "the notice")
    assert len(of_alarms(hook)) == 1
    assert "hunter2" not in "".join(process.lines + second.lines)


@posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM"])
def test_it_stops_cleanly_and_the_watchdog_notices(site, stop):
    assert site.run("status", "--check").code == 1
    with worker(site) as process:
        assert site.run("status", "--check").out.startswith("Worker: alive, last heard ")
        process.send_signal(getattr(signal, stop))
        assert process.wait(60) == 0
    assert "Stopped" in process.lines[-1]
    assert site.run("status", "--check").code == 1


def test_the_watchdog_notices_a_killed_worker(site):
    with worker(site) as process:
        process.kill()
    wait_for(lambda: site.run("status", "--check", "--max-silence-s", 1).code == 1, "the heartbeat to age")


def test_a_bad_file_and_a_missing_folder_stop_nothing_and_are_reported_once(site):
    site.settings('[[sources]]\nname = "gone"\nkind = "survey"\nfiles = "nowhere/*.csv"\ninterval_s = 0.2')
    (site.path / "inbox" / "0.dat").write_bytes(bytes(range(256)) * 4)
    with worker(site) as process:
        for count in (17, 18, 19):
            site.log_strain(count, count + 0.5, 0)
            wait_for(lambda count=count: stored(site) == count * len(GAUGES), "the next row")
        assert open_alarms(site) == ["import_failed"] * 2
        (site.path / "inbox" / "0.dat").unlink()
        (site.path / "nowhere").mkdir()
        wait_for(lambda: not open_alarms(site), "both alarms to clear")
    assert [sum(name in line and "WARNING" in line for line in process.lines) for name in ("0.dat", "nowhere")] == [
        1,
        1,
    ]


def test_edits_are_picked_up_and_a_broken_one_keeps_the_last_good_settings(site):
    with worker(site):
        site.settings('[[sources]]\nname = "new"\nkind = "strain"\nfiles = "inbox/*.two"\ncron = "0 0 1 1 *"')
        site.log([(0, 1.0)], "b.two", ["X"])
        site.settings("# saved again")
        site.edit("project.toml", "0 0 1 1 *", "0 0 2 1 *")
        wait_for(lambda: stored(site) == 16 * len(GAUGES) + 1, "the new source")
        site.edit("project.toml", "[limits]", "[limitz]")
        wait_for(lambda: open_alarms(site) == ["project_files"], "the alarm on the broken file")
    with worker(site):
        site.log_strain(8, 9, ALARM)
        wait_for(lambda: STRESS in open_alarms(site), "the last good limit to ring after a restart")
        site.edit("project.toml", "[limitz]", "[limits]")
        wait_for(lambda: open_alarms(site) == [STRESS], "the mended file")


def test_two_workers_an_import_and_a_reader_get_in_nobodys_way(site, database, monkeypatch):
    errors, done = [], threading.Event()

    def read_as_a_dashboard_does():
        try:
            with Site(site.path, unattended=True) as opened:
                while not done.wait(0.05):
                    refresh_if_behind(opened, wait_s=0.1)
                    status_of(opened)
        except Exception as error:
            errors.append(error)

    with Webhook().start() as hook:
        add_recipient(site, monkeypatch, hook)
        with worker(site) as first, worker(site) as second:
            wait_for(lambda: second.lines, "the second worker")
            (reader := threading.Thread(target=read_as_a_dashboard_does)).start()
            try:
                for hour in range(8, 14):
                    site.log_strain(hour, hour + 1, ALARM * (hour > 9), 0.01)
                    assert site.start("import", stderr=subprocess.DEVNULL).wait(120) == 0
            finally:
                done.set()
                reader.join()
    assert errors == []
    assert not [line for line in first.lines + second.lines if "ERROR" in line]
    log = site.rows("log", "imports")
    assert (sum(int(row["new"]) for row in log), {row["repeated"] for row in log}) == (616 * len(GAUGES), {"0"})
    assert stored(site) == 616 * len(GAUGES)
    assert (len(site.rows("alarms")), len(of_alarms(hook))) == (1, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can change a running process's limits")
def test_a_full_disk_loses_nothing_and_the_worker_carries_on(site):
    import resource

    with worker(site) as process:
        # To the process this is a full disk: no file of its own can grow.
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, resource.RLIM_INFINITY))
        site.log_strain(8, 18, ALARM, 0.01)
        wait_for(lambda: any("ERROR" in line and "free space" in line for line in process.lines), "the failure")
        assert stored(site) == 16 * len(GAUGES)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        wait_for(lambda: STRESS in open_alarms(site) and stored(site) == 1016 * len(GAUGES), "the worker to catch up")


def test_a_dropped_connection_loses_nothing_and_the_worker_carries_on(site, postgres_url, monkeypatch):
    import psycopg

    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    name = postgres_url.rpartition("/")[2]
    with worker(site) as process, psycopg.connect(os.environ["SOILSHELL_TEST_DATABASE_URL"], autocommit=True) as admin:
        with psycopg.connect(postgres_url) as blocker:  # holds the worker in the middle of its import
            blocker.execute("LOCK TABLE summaries")
            site.log_strain(8, 18, ALARM, 0.01)
            waiting = "SELECT pid FROM pg_stat_activity WHERE datname = %s AND wait_event_type = 'Lock'"
            wait_for(lambda: admin.execute(waiting, [name]).fetchall(), "the import to begin")
            admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            others = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s AND pid <> %s"
            admin.execute(others, [name, blocker.info.backend_pid])
        wait_for(lambda: sum("ERROR" in line for line in process.lines) > 1, "the failure, and a failed reconnection")
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        wait_for(lambda: STRESS in open_alarms(site) and stored(site) == 1016 * len(GAUGES), "the worker to catch up")


@posix
def test_it_stops_while_it_waits_for_another_writer(site, database):
    with worker(site) as process, Site(site.path) as other, other.database.writing():
        time.sleep(3)  # long enough for its next turn to begin waiting
        process.terminate()
        assert process.wait(60) == 0


def test_cron_lines_import_a_source_and_write_the_report(site):
    site.edit("project.toml", 'files = "inbox/*.dat"\ninterval_s = 0.5', 'files = "inbox/*.dat"\ncron = "* * * * *"')
    site.settings('[report]\ncron = "* * * * *"\nfolder = "to sign"')
    site.phases(("baseline", 0, 6, 0, 0), ("one", 12, None, 8, 8))
    with worker(site):
        site.log_strain(12, 13, -100)
        wait_for(lambda: stored(site) == 18 * len(GAUGES), "the next minute's import", 150)
        reports = wait_for(lambda: list(site.path.glob("to sign/report_one_*.pdf")), "the report", 150)
    assert reports[0].read_bytes().startswith(b"%PDF")
