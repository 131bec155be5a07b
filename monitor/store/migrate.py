"""Creating and upgrading the schema."""

from collections.abc import Callable
from pathlib import Path

import sqlalchemy as sa

from monitor.errors import InputError
from monitor.store import engines

# Found beside this package and never imported by name, so a `migrations` in the working folder cannot stand in for it.
SCRIPTS = Path(__file__).resolve().parents[2] / "migrations"


def revisions() -> list[str]:
    """Oldest first. They are read from the scripts' names, which spares every start the import of Alembic."""
    return sorted(script.name[:4] for script in (SCRIPTS / "versions").glob("[0-9]*.py"))


def revision_of(connection: sa.Connection) -> str | None:
    """None for an empty database. One that a later release wrote is refused."""
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if found is not None and found not in revisions():
        raise InputError(
            engines.place_of(connection.engine),
            f"its format ({found}) is newer than this soilshell reads ({revisions()[-1]})",
            "It was left untouched. Upgrade soilshell.",
        )
    return found


def upgrade(engine: sa.Engine, to: str | None = None, before: Callable[[str], object] = str) -> None:
    """Bring a database to revision `to`, the newest by default. `before` is told the revision of one that has data."""
    to = to or revisions()[-1]
    with engines.snapshot(engine) as connection:
        if revision_of(connection) == to:
            return
    from alembic import command
    from alembic.config import Config

    with engines.explained(engine), engine.connect() as connection:
        if engines.is_sqlite(engine):
            engines.use_write_ahead_log(connection)
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")  # or a rebuilt table would lose its children
        connection.detach()  # so that the pool never hands out a connection without its foreign keys
        engines.begin_exclusive(connection, 0)
        if (found := revision_of(connection)) == to:  # another process was quicker
            return
        if found:
            before(found)
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(SCRIPTS).replace("%", "%%"))
        command.upgrade(config, to)
        connection.commit()
