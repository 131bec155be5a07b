import os
import uuid

import pytest
from hypothesis import settings

from tests.sites import Folder

# Small matrices are slower on several threads, and the tests already run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("SOILSHELL_DATABASE_URL", None)  # a developer's real database is no place for tests

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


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
