"""Finding that a database is damaged, and moving it out of the way of a restore. Nothing is deleted."""

from pathlib import Path

import sqlalchemy as sa

from monitor.store import engines, migrate
from monitor.store.failures import Damaged, StoreError, place_of
from monitor.store.tables import metadata

_BESIDE_THE_FILE = ("-wal", "-shm", "-journal")


def damage_of(engine: sa.Engine) -> str | None:
    """What is wrong with a database, if anything. An SQLite file is read from end to end."""
    try:
        with engines.snapshot(engine) as connection:
            if engines.is_sqlite(engine) and connection.scalar(sa.text("PRAGMA integrity_check(1)")) != "ok":
                return "it is damaged (it fails SQLite's integrity check)"
            up_to_date = migrate.revision_of(connection) == migrate.revisions()[-1]
            missing = set(metadata.tables) - set(sa.inspect(connection).get_table_names())
    except Damaged as error:
        return error.cause
    return f"it is damaged (the table {min(missing)} is missing)" if up_to_date and missing else None


def files_of(path: Path) -> list[Path]:
    """Those that exist of an SQLite file and its logs."""
    return [file for end in ("", *_BESIDE_THE_FILE) if (file := path.with_name(path.name + end)).exists()]


def refuse_if_shared(engine: sa.Engine, key: str) -> None:
    """A damaged database that holds other projects is not for one project's restore to set aside."""
    try:
        with engines.snapshot(engine) as connection:
            others = set(connection.scalars(sa.text("SELECT key FROM projects"))) - {key}
    except Damaged:
        return
    if others:
        cause = f"it is damaged, and also holds the project '{min(others)}'"
        raise StoreError(place_of(engine), cause, "It was left untouched. Restore each project into a new database.")


def move_tables(engine: sa.Engine, schema: str) -> None:
    """Moves soilshell's tables into a new schema of the same PostgreSQL database."""
    with engines.exclusive(engine, 0) as connection:
        connection.execute(sa.schema.CreateSchema(schema))
        for name in ("plain_readings", migrate.VERSION_TABLE, *metadata.tables):
            connection.exec_driver_sql(f'ALTER TABLE IF EXISTS "{name}" SET SCHEMA "{schema}"')
