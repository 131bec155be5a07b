"""Connections, transactions and locks: all that differs between SQLite and PostgreSQL, but for bulk loading."""

import sqlite3
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import Any

import sqlalchemy as sa

from monitor.errors import InputError

URL_VARIABLE = "SOILSHELL_DATABASE_URL"
PATIENCE_S = 900.0  # how long a writer waits for another, which may be importing a large file


class StoreError(InputError):
    """The database failed, through no fault of the file in hand. The transaction was undone."""


class Busy(StoreError):
    """Another process is writing."""


def sqlite_engine(path: Path) -> sa.Engine:
    engine = sa.create_engine(sa.URL.create("sqlite", database=str(path)), max_overflow=-1)

    @sa.event.listens_for(engine, "connect")
    def _configure(connection: sqlite3.Connection, _: object) -> None:
        connection.isolation_level = None  # transactions are begun below, not by the driver
        for pragma in (
            "busy_timeout = 250",
            "foreign_keys = ON",
            "secure_delete = OFF",
            "cache_size = -32000",
            "journal_size_limit = 8000000",
        ):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def engine_at(address: str) -> sa.Engine:
    """The engine for a database URL. No message repeats the URL, which may hold a password."""
    remedy = "Write it like postgresql://user:password@host/database, with any @ or / in the password %-encoded."
    try:
        url = sa.make_url(address)
    except (sa.exc.ArgumentError, ValueError):
        raise InputError(URL_VARIABLE, "this is not a database URL", remedy) from None
    if url.get_backend_name() == "sqlite" and url.database:
        return sqlite_engine(Path(url.database))
    if url.get_backend_name() not in ("postgresql", "postgres") or "@" in (url.host or ""):
        raise InputError(URL_VARIABLE, "this is not a PostgreSQL URL", remedy)
    # Keepalives end a connection whose server has vanished, which would otherwise hang the worker for hours.
    waits = {"connect_timeout": "10", "keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "3"}
    try:
        url = url.set(drivername="postgresql+psycopg", query={**waits, **url.query})
        return sa.create_engine(url, pool_pre_ping=True, max_overflow=30)
    except ImportError:
        remedy = 'Install soilshell with its "postgres" extra.'
        raise InputError(URL_VARIABLE, "the PostgreSQL driver is not installed", remedy) from None


def is_sqlite(engine: sa.Engine | sa.Connection) -> bool:
    return engine.dialect.name == "sqlite"


def place_of(engine: sa.Engine) -> str:
    return str(engine.url.database) if is_sqlite(engine) else f"the PostgreSQL database '{engine.url.database}'"


@contextmanager
def explained(engine: sa.Engine) -> Iterator[None]:
    """Turns a driver's error into a StoreError."""
    try:
        yield
    except Exception as error:
        cause = error.orig if isinstance(error, sa.exc.DBAPIError) else error
        driver = sys.modules.get("psycopg")
        if not isinstance(cause, (sqlite3.Error, driver.Error) if driver else sqlite3.Error):
            raise
        text = str(cause).strip().split("\n")[0]
        if engine.url.password:
            text = text.replace(engine.url.password, "***")
        remedy = "Nothing was half-stored. Check that the database is sound, reachable and has free space, then retry."
        raise StoreError(place_of(engine), text, remedy) from None


@contextmanager
def snapshot(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A read of one consistent state, which neither waits for a writer nor holds one up."""
    with explained(engine), engine.connect() as connection:
        if is_sqlite(engine):
            connection.exec_driver_sql("BEGIN")
            # The log is briefly locked while another process recovers or closes it.
            _retry(connection, "SELECT count(*) FROM sqlite_master", PATIENCE_S)
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def exclusive(
    engine: sa.Engine, project_id: int, wait_s: float = PATIENCE_S, give_up: Event | None = None
) -> Iterator[sa.Connection]:
    """A transaction that is its project's only writer. Project 0 stands for the schema and the list of projects."""
    with explained(engine), engine.connect() as connection:
        begin_exclusive(connection, project_id, wait_s, give_up)
        yield connection
        connection.commit()


def begin_exclusive(
    connection: sa.Connection, project_id: int, wait_s: float = PATIENCE_S, give_up: Event | None = None
) -> None:
    if is_sqlite(connection):
        _retry(connection, "BEGIN IMMEDIATE", wait_s, give_up)
        return
    deadline = time.monotonic() + wait_s
    while not connection.scalar(sa.select(sa.func.pg_try_advisory_xact_lock(*lock_key(project_id, "write")))):
        _wait(connection, deadline, give_up)


def use_write_ahead_log(connection: sa.Connection) -> None:
    """Let readers and one writer work at once. The setting stays with the file, as does the size of its pages."""
    connection.exec_driver_sql("PRAGMA page_size = 32768")  # large pages make for quicker imports
    _retry(connection, "PRAGMA journal_mode = WAL", PATIENCE_S)


def lock_key(project_id: int, name: str) -> tuple[Any, Any]:
    return sa.cast(project_id, sa.Integer), sa.cast(zlib.crc32(name.encode()) >> 1, sa.Integer)


def _retry(connection: sa.Connection, statement: str, wait_s: float, give_up: Event | None = None) -> None:
    """Waits in short turns, since Ctrl-C cannot interrupt SQLite's own wait."""
    deadline = time.monotonic() + wait_s
    while True:
        try:
            connection.exec_driver_sql(statement).close()
        except sa.exc.OperationalError as error:
            if not getattr(error.orig, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
                raise
            _wait(connection, deadline, give_up)
        else:
            return


def _wait(connection: sa.Connection, deadline: float, give_up: Event | None) -> None:
    if time.monotonic() > deadline or (give_up and give_up.is_set()):
        raise Busy(place_of(connection.engine), "another process is writing", "Try again when it has finished.")
    time.sleep(0.02)
