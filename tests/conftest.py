import os
import uuid

import pytest
from hypothesis import settings

from tests.job import Job
from tests.live import LiveRing
from tests.load_test import Tested
from tests.shortcuts import take_shortcuts
from tests.sites import Folder

# Small matrices are slower on several threads, and the tests already run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("SOILSHELL_DATABASE_URL", None)  # a developer's real database is no place for tests

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
take_shortcuts()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a worker, a server or a browser."""
    return (os.cpu_count() or 1) + 1


@pytest.fixture
def postgres_url():
    """A new, empty database on the server that SOILSHELL_TEST_DATABASE_URL names."""
    if not (server := os.environ.get("SOILSHELL_TEST_DATABASE_URL")):
        pytest.skip("PostgreSQL is not tested: SOILSHELL_TEST_DATABASE_URL is not set")
    import psycopg
    import sqlalchemy as sa

    name = f"soilshell_test_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        yield sa.make_url(server).set(database=name).render_as_string(hide_password=False)
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, monkeypatch):
    """Runs a test on each database."""
    if request.param == "postgresql":
        monkeypatch.setenv("SOILSHELL_DATABASE_URL", request.getfixturevalue("postgres_url"))
    return request.param


@pytest.fixture
def ring(tmp_path):
    return Folder.ring(tmp_path / "ring")


@pytest.fixture
def no_charts(monkeypatch):
    """Drawing takes most of a report's time. Each chart's title and caption are still there."""
    empty = '<svg xmlns="http://www.w3.org/2000/svg" width="380" height="9"/>'
    monkeypatch.setattr("dashboards.report.charts._svg", lambda *_: empty)


@pytest.fixture(scope="session")
def _ring_at_work(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        ring = LiveRing.begin(tmp_path_factory.mktemp("live") / "live", patch)
        status = ring.status()
        assert (status.verdict, status.reasons, ring.titles()) == ("ok", (), [])
    return ring


@pytest.fixture
def live(_ring_at_work, tmp_path, monkeypatch):
    """A sound site at work, imported up to now."""
    return _ring_at_work.copy_to(tmp_path / "live", monkeypatch)


@pytest.fixture(scope="session")
def _job_after_ten_lifts(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        job = Job.after(10, tmp_path_factory.mktemp("job") / "job", patch)
        job.plan(11, 12, 13)
        job.ok("import")
    return job


@pytest.fixture
def job(_job_after_ten_lifts, tmp_path, monkeypatch):
    """The wide arch just after its tenth lift, with three more planned and forecast."""
    return _job_after_ten_lifts.copy_to(tmp_path / "job", monkeypatch)


@pytest.fixture(scope="session")
def _ring_after_a_load_test(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        site = Tested.with_truck(tmp_path_factory.mktemp("tested") / "tested", patch).declare()
        site.settings("[limits]\nsteel_stress_mpa = { warning = 200, alarm = 250 }")
        site.ok("import")
    return site


@pytest.fixture
def tested(_ring_after_a_load_test, tmp_path, monkeypatch):
    """The test ring in service, on the evening of a load test with five positions and no axles declared."""
    return _ring_after_a_load_test.copy_to(tmp_path / "tested", monkeypatch)
