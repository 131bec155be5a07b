"""One project's share of a database."""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from monitor import clock
from monitor.errors import InputError
from monitor.store import engines
from monitor.store.tables import projects

FILE_NAME = "soilshell.db"
ONLY_PROJECT = ""  # the key in a project's own file, where renaming the project must change nothing
Row = sa.Row[*tuple[Any, ...]]
Engine = sa.Engine


@dataclass(frozen=True)
class Tx:
    """An open transaction, and shorthands that keep a statement within its project."""

    connection: sa.Connection
    project_id: int

    def mine(self, table: sa.Table, **equal: Any) -> sa.ColumnElement[bool]:
        return sa.and_(table.c.project_id == self.project_id, *(table.c[name] == equal[name] for name in equal))

    def rows(self, statement: sa.Executable) -> Sequence[Row]:
        return self.connection.execute(statement).all()

    def insert(self, table: sa.Table, rows: Sequence[Mapping[str, Any]]) -> None:
        if rows:
            self.connection.execute(table.insert(), [_storable(row) | {"project_id": self.project_id} for row in rows])

    def next_id(self, table: sa.Table) -> int:
        return int(self.connection.scalar(sa.select(sa.func.max(table.c.id)).where(self.mine(table))) or 0) + 1

    def append(self, table: sa.Table, **values: Any) -> int:
        number = self.next_id(table)
        self.insert(table, [{"id": number, **values}])
        return number

    def update(self, table: sa.Table, key: Mapping[str, Any], **values: Any) -> None:
        self.connection.execute(table.update().where(self.mine(table, **key)).values(_storable(values)))

    def delete(self, table: sa.Table, **key: Any) -> None:
        self.connection.execute(table.delete().where(self.mine(table, **key)))

    def put(self, table: sa.Table, key: Mapping[str, Any], **values: Any) -> None:
        self.delete(table, **key)
        self.insert(table, [{**key, **values}])

    def savepoint(self) -> Callable[[], None]:
        """A function that undoes what is done from here on, and leaves the transaction open."""
        return self.connection.begin_nested().rollback

    def project(self) -> Row:
        return self.rows(sa.select(projects).where(projects.c.id == self.project_id))[0]

    def touch(self, **values: Any) -> None:
        """Note that something on show has changed, so that pages drop what they have cached."""
        statement = projects.update().where(projects.c.id == self.project_id)
        self.connection.execute(statement.values(version=projects.c.version + 1, **values))


def storable_text(text: str) -> str:
    """PostgreSQL takes no NUL, and neither database takes the stray bytes of a badly encoded file name."""
    return text.replace("\0", "\ufffd").encode(errors="backslashreplace").decode()


def _storable(row: Mapping[str, Any]) -> dict[str, Any]:
    return {name: storable_text(value) if isinstance(value, str) else value for name, value in row.items()}


def engine_for(folder: Path) -> sa.Engine:
    address = os.environ.get(engines.URL_VARIABLE, "").strip()
    return engines.engine_at(address) if address else engines.sqlite_engine(folder / FILE_NAME)


def key_in(engine: sa.Engine, folder: Path, name: str) -> str:
    own = engines.is_sqlite(engine) and Path(str(engine.url.database)).resolve() == (folder / FILE_NAME).resolve()
    return ONLY_PROJECT if own else name


class Database:
    def __init__(self, engine: sa.Engine, key: str, folder: Path, *, may_be_new: bool = False) -> None:
        """Finds the project under `key` in an up-to-date database, or enters it."""
        self.engine = engine
        self.key = key
        self.give_up = threading.Event()  # once set, a writer no longer waits for another
        find = sa.select(projects.c.id).where(projects.c.key == key)
        with engines.snapshot(engine) as connection:
            found = connection.scalar(find)
        if found is None:
            with engines.exclusive(engine, 0) as connection:
                found = connection.scalar(find) or self._enter(connection, folder, may_be_new)
        self.project_id = int(found)

    def _enter(self, connection: sa.Connection, folder: Path, may_be_new: bool) -> int:
        earlier = connection.scalar(sa.select(projects.c.key).where(projects.c.folder == storable_text(str(folder))))
        if earlier is not None and not may_be_new:
            raise InputError(
                "project.toml, key name",
                f"the database knows this folder's project as '{earlier}'",
                f'To rename it and keep its record add id = "{earlier}". To start afresh give it any other id.',
            )
        row = {"key": self.key, "folder": str(folder), "created_us": clock.now(), "version": 0, "analysed": ""}
        return int(connection.execute(projects.insert().values(_storable(row)).returning(projects.c.id)).scalar_one())

    @contextmanager
    def reading(self) -> Iterator[Tx]:
        with engines.snapshot(self.engine) as connection:
            yield Tx(connection, self.project_id)

    @contextmanager
    def writing(self, wait_s: float = engines.PATIENCE_S) -> Iterator[Tx]:
        with engines.exclusive(self.engine, self.project_id, wait_s, self.give_up) as connection:
            yield Tx(connection, self.project_id)

    @contextmanager
    def claim(self, name: str) -> Iterator[bool]:
        """Whether this process may do the named job now. A claim ends with its process, however that ends."""
        if engines.is_sqlite(self.engine):
            with self._claim_by_file(name) as won:
                yield won
            return
        key = engines.lock_key(self.project_id, f"claim {name}")
        with engines.explained(self.engine), self.engine.connect() as connection:
            connection.execution_options(isolation_level="AUTOCOMMIT")
            won = bool(connection.scalar(sa.select(sa.func.pg_try_advisory_lock(*key))))
            try:
                yield won
            finally:
                if won:
                    with suppress(sa.exc.DBAPIError):  # a lost connection has already given the lock up
                        connection.scalar(sa.select(sa.func.pg_advisory_unlock(*key)))

    @contextmanager
    def _claim_by_file(self, name: str) -> Iterator[bool]:
        from filelock import FileLock, Timeout

        digest = hashlib.sha256(f"{self.project_id} {name}".encode()).hexdigest()[:16]
        lock = FileLock(Path(str(self.engine.url.database)).parent / ".soilshell" / "locks" / digest)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            yield False
            return
        try:
            yield True
        finally:
            lock.release()

    def close(self) -> None:
        self.engine.dispose()
