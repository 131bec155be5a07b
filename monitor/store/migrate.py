"""Creating and upgrading the schema."""

from collections.abc import Callable
from pathlib import Path

import sqlalchemy as sa

from monitor.errors import InputError
from monitor.store import engines
from monitor.store.failures import RESTORE, RIGHTS_ON_SERVER, USE_UTF8, Damaged, StoreError, explained, place_of
from monitor.store.tables import metadata

# Found beside this package and never imported by name, so a `migrations` in the working folder cannot stand in for it.
SCRIPTS = Path(__file__).resolve().parents[2] / "migrations"
VERSION_TABLE = "alembic_version"
_OUR_MARKS = {"set_aside", "bad_lines", "survey_points"}  # in every format, and unlikely names for another program
_OWN_DATABASE = (
    "It was left untouched. Give soilshell a database of its own. On PostgreSQL a schema of its own will also do: "
    "create it, and end the URL with ?options=-csearch_path=NAME."
)


def revisions() -> list[str]:
    """Oldest first. They are read from the scripts' names, which spares every start the import of Alembic."""
    return sorted(script.name[:4] for script in (SCRIPTS / "versions").glob("[0-9]*.py"))


def revision_of(connection: sa.Connection) -> str | None:
    """None where soilshell has no tables yet. A database of a later release or of another program is refused."""
    place, tables = place_of(connection.engine), set(sa.inspect(connection).get_table_names())
    found: str | None = None
    if VERSION_TABLE in tables:
        found = connection.scalar(sa.text(f"SELECT version_num FROM {VERSION_TABLE}"))
    if not tables & _OUR_MARKS:
        if tables == {VERSION_TABLE} and found in revisions():
            raise Damaged(place, "it is damaged (its tables are missing)", RESTORE)
        if taken := tables & {VERSION_TABLE, *metadata.tables}:
            name = VERSION_TABLE if VERSION_TABLE in taken else min(taken)
            raise InputError(place, f"it holds another program's table {name}, a name soilshell needs", _OWN_DATABASE)
        _check_schema_is_visible(connection)
        return None
    if found is None:
        raise Damaged(place, f"it was emptied or damaged (its format is not in the table {VERSION_TABLE})", RESTORE)
    if found in revisions():
        return found
    if not (len(found) == 4 and found.isdigit()):
        raise InputError(place, f"another program has written its own version in {VERSION_TABLE}", _OWN_DATABASE)
    cause = f"its format ({found}) is newer than this soilshell reads ({revisions()[-1]})"
    raise InputError(place, cause, "It was left untouched. Upgrade soilshell.")


def upgrade(engine: sa.Engine, to: str | None = None, before: Callable[[str], object] = str) -> None:
    """Bring a database to revision `to`, the newest by default. `before` is told the revision of one that has data."""
    to = to or revisions()[-1]
    with engines.snapshot(engine) as connection:
        if revision_of(connection) == to:
            return
    from alembic import command
    from alembic.config import Config

    with explained(engine), engine.connect() as connection:
        if engines.is_sqlite(engine):
            engines.use_write_ahead_log(connection)
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")  # or a rebuilt table would lose its children
        connection.detach()  # so that the pool never hands out a connection without its foreign keys
        engines.begin_exclusive(connection, 0)
        if (found := revision_of(connection)) == to:  # another process was quicker
            return
        if found:
            before(found)
        elif not engines.is_sqlite(engine):
            _check_encoding(connection)
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
        command.upgrade(config, to)
        connection.commit()


def _check_schema_is_visible(connection: sa.Connection) -> None:
    """PostgreSQL hides the tables of a schema that an account may not use, and they would seem to be lost."""
    if not engines.is_sqlite(connection) and connection.scalar(sa.text("SELECT current_schema()")) is None:
        cause = "its schema does not exist, or this account has no rights on it"
        raise StoreError(place_of(connection.engine), cause, RIGHTS_ON_SERVER)


def _check_encoding(connection: sa.Connection) -> None:
    """Refuses to begin in a database that could later refuse an alarm for one letter. SQL_ASCII takes any bytes."""
    encoding = connection.scalar(sa.text("SHOW server_encoding"))
    if encoding not in ("UTF8", "SQL_ASCII"):
        cause = f"its encoding is {encoding}, which cannot hold every name and message"
        raise InputError(place_of(connection.engine), cause, USE_UTF8)
