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
from monitor.store import engines, migrate
from monitor.store.failures import RESTORE, Busy, Damaged, StoreError, explained, place_of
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
        if not (found := self.rows(sa.select(projects).where(projects.c.id == self.project_id))):
            raise _record_gone(self.connection.engine)
        return found[0]

    def touch(self, **values: Any) -> None:
        """Note that something on show has changed, so that pages drop what they have cached."""
        statement = projects.update().where(projects.c.id == self.project_id)
        self.connection.execute(statement.values(version=projects.c.version + 1, **values))


def insert_numbered(connection: sa.Connection, table: sa.Table, row: Mapping[str, Any]) -> int:
    """Inserts a row, and returns the id that the database gave it. SQLite before 3.35 has no RETURNING."""
    key = connection.execute(table.insert(), dict(row)).inserted_primary_key
    assert key is not None
    return int(key[0])


def _record_gone(engine: sa.Engine) -> Damaged:
    return Damaged(place_of(engine), "it was emptied or deleted while in use", RESTORE)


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
        self._file = self._file_identity()
        self._in_doubt = False  # after a failure, until the project is found again

    def _enter(self, connection: sa.Connection, folder: Path, may_be_new: bool) -> int:
        earlier = connection.scalar(sa.select(projects.c.key).where(projects.c.folder == storable_text(str(folder))))
        if earlier is not None and not may_be_new:
            raise InputError(
                "project.toml, key name",
                f"the database knows this folder's project as '{earlier}'",
                f'To rename it and keep its record add id = "{earlier}". To start a new record give it any other id.',
            )
        row = {"key": self.key, "folder": str(folder), "created_us": clock.now(), "version": 0, "analysed": ""}
        return insert_numbered(connection, projects, _storable(row))

    @contextmanager
    def reading(self) -> Iterator[Tx]:
        with self._still_there(), engines.snapshot(self.engine) as connection:
            yield Tx(connection, self.project_id)

    @contextmanager
    def writing(self, wait_s: float = engines.PATIENCE_S) -> Iterator[Tx]:
        with self._still_there(), engines.exclusive(self.engine, self.project_id, wait_s, self.give_up) as connection:
            yield Tx(connection, self.project_id)

    @contextmanager
    def _still_there(self) -> Iterator[None]:
        """Refuses a database that was lost while open, and takes up a restored one.

        SQLite by itself would go on writing to a deleted file that nobody else can see.
        """
        try:
            if self._in_doubt or self._file_identity() != self._file:
                self._find_again()
            yield
        except StoreError as error:
            if not isinstance(error, Busy):
                self._in_doubt = True
            raise

    def _find_again(self) -> None:
        if engines.is_sqlite(self.engine):
            self.engine.dispose()
            if (file := self._file_identity()) is None:
                raise _record_gone(self.engine)
            self._file = file
        with engines.snapshot(self.engine) as connection:
            if (revision := migrate.revision_of(connection)) is None:
                raise _record_gone(self.engine)
            if revision != migrate.revisions()[-1]:
                raise StoreError(place_of(self.engine), "an older copy has replaced it", "Start soilshell again.")
            if (found := connection.scalar(sa.select(projects.c.id).where(projects.c.key == self.key))) is None:
                raise _record_gone(self.engine)
        self.project_id, self._in_doubt = int(found), False

    def _file_identity(self) -> int | None:
        """The system's number for an SQLite file. None if it is missing or empty, and for PostgreSQL."""
        if path := engines.file_of(self.engine):
            with suppress(FileNotFoundError):
                found = path.stat()
                return found.st_ino if found.st_size else None
        return None

    @contextmanager
    def claim(self, name: str) -> Iterator[bool]:
        """Whether this process may do the named job now. A claim ends with its process, however that ends."""
        if engines.is_sqlite(self.engine):
            with self._claim_by_file(name) as won:
                yield won
            return
        key = engines.lock_key(self.project_id, f"claim {name}")
        with explained(self.engine), self.engine.connect() as connection:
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


def scratch_database(folder: Path) -> Database:
    """A new, empty record in this folder, whatever database the environment names."""
    migrate.upgrade(engine := engines.sqlite_engine(folder / FILE_NAME))
    return Database(engine, ONLY_PROJECT, folder)
