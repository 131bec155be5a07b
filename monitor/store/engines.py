"""Connections, transactions and locks: all that differs between SQLite and PostgreSQL, but for bulk loading."""

import logging
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import Any

import sqlalchemy as sa

from monitor.errors import InputError
from monitor.store.failures import Busy, explained, place_of

URL_VARIABLE = "SOILSHELL_DATABASE_URL"
PATIENCE_S = 900.0  # how long a writer waits for another, which may be importing a large file
SAY_WAITING_AFTER_S, SAY_WAITING_EVERY_S = 5.0, 60.0
OLDEST_SQLITE = (3, 26)
# Either end of a connection gives the other up after about a minute without an answer. By default a worker would hang
# for hours on a server that has vanished, and the server would keep a vanished client's locks for two hours.
_CLIENT_SETTINGS = {
    "connect_timeout": "10",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
    "client_encoding": "utf8",  # or an SQL_ASCII database would answer in bytes
}
_SERVER_SETTINGS = {
    "tcp_keepalives_idle": "30",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "3",
    "tcp_user_timeout": "30000",
}
log = logging.getLogger("soilshell")


def sqlite_engine(path: Path) -> sa.Engine:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        found, needed = (".".join(map(str, version)) for version in (sqlite3.sqlite_version_info, OLDEST_SQLITE))
        cause = f"this Python has SQLite {found}, and soilshell needs {needed} or later"
        raise InputError(str(path), cause, "Install a newer Python or system library.")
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
    try:
        url = url.set(drivername="postgresql+psycopg", query={**_CLIENT_SETTINGS, **url.query})
        engine = sa.create_engine(url, pool_pre_ping=True, max_overflow=30)
    except ImportError:
        remedy = 'Install soilshell with its "postgres" extra.'
        raise InputError(URL_VARIABLE, "the PostgreSQL driver is not installed", remedy) from None
    sa.event.listen(engine, "connect", _configure_server)
    return engine


def _configure_server(connection: Any, _: object) -> None:
    """Sets what the URL's own `options` have not. A pooler would refuse these as options of the connection."""
    statement = "SELECT set_config(name, %s, false) FROM pg_settings WHERE name = %s AND source <> 'client'"
    for name, value in _SERVER_SETTINGS.items():
        connection.execute(statement, [value, name])
    connection.commit()


def is_sqlite(engine: sa.Engine | sa.Connection) -> bool:
    return engine.dialect.name == "sqlite"


def file_of(engine: sa.Engine) -> Path | None:
    return Path(str(engine.url.database)) if is_sqlite(engine) else None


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
    for _ in _turns(connection, wait_s, give_up):
        if connection.scalar(sa.select(sa.func.pg_try_advisory_xact_lock(*lock_key(project_id, "write")))):
            return


def use_write_ahead_log(connection: sa.Connection) -> None:
    """Let readers and one writer work at once. The setting stays with the file, as does the size of its pages."""
    connection.exec_driver_sql("PRAGMA page_size = 32768")  # large pages make for quicker imports
    _retry(connection, "PRAGMA journal_mode = WAL", PATIENCE_S)


def lock_key(project_id: int, name: str) -> tuple[Any, Any]:
    return sa.cast(project_id, sa.Integer), sa.cast(zlib.crc32(name.encode()) >> 1, sa.Integer)


def _retry(connection: sa.Connection, statement: str, wait_s: float, give_up: Event | None = None) -> None:
    """Waits in short turns, since Ctrl-C cannot interrupt SQLite's own wait."""
    for _ in _turns(connection, wait_s, give_up):
        try:
            connection.exec_driver_sql(statement).close()
        except sa.exc.OperationalError as error:
            if not getattr(error.orig, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
                raise
        else:
            return


def _turns(connection: sa.Connection, wait_s: float, give_up: Event | None) -> Iterator[None]:
    """Yields for each try at a lock, and logs a long wait. Raises Busy when the time is up."""
    started, say_at_s = time.monotonic(), SAY_WAITING_AFTER_S
    while True:
        yield
        waited_s, place = time.monotonic() - started, place_of(connection.engine)
        if waited_s > wait_s or (give_up and give_up.is_set()):
            raise Busy(place, "another process is writing", "Try again when it has finished.")
        if waited_s >= say_at_s:
            log.warning("Waiting for another process that holds the lock on %s (%.0f s so far).", place, waited_s)
            say_at_s += SAY_WAITING_EVERY_S
        time.sleep(0.02)
