"""Moving one project between two databases of the same revision, whichever revision that is."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import sqlalchemy as sa

from monitor import clock
from monitor.errors import InputError
from monitor.store import bulk, engines, migrate
from monitor.store.database import ONLY_PROJECT, Database, Tx, insert_numbered

_BATCH = 100_000
_NOT_COPIED = ("workers",)  # a heartbeat in a copy would show a worker that is not there


def project_keys(engine: sa.Engine) -> Sequence[str]:
    with engines.snapshot(engine) as connection:
        return connection.scalars(sa.text("SELECT key FROM projects ORDER BY id")).all()


def holds_a_record(db: Tx) -> bool:
    """Whether anything was imported or recorded that a restore would destroy."""
    queries = [f"SELECT 1 FROM {name} WHERE project_id = :id LIMIT 1" for name in ("imports", "events", "alarms")]
    return any(db.rows(sa.text(query).bindparams(id=db.project_id)) for query in queries)


def find_record(engine: sa.Engine, key: str) -> tuple[bool, bool]:
    """Whether a database of any revision knows the project, and whether it holds a record of it."""
    with engines.snapshot(engine) as connection:
        if migrate.revision_of(connection) is None:
            return False, False
        found = connection.scalar(sa.text("SELECT id FROM projects WHERE key = :key"), {"key": key})
        return (False, False) if found is None else (True, holds_a_record(Tx(connection, found)))


def copy_out(engine: sa.Engine, key: str, path: Path, progress: Callable[[str, float], None]) -> str:
    """Write a project, as it stands at one instant, to a new SQLite file. Returns the revision."""
    target = engines.sqlite_engine(path)
    try:
        with engines.snapshot(engine) as source:
            revision = str(migrate.revision_of(source))
            migrate.upgrade(target, revision)
            projects = _schema(source).tables["projects"]
            row = source.execute(sa.select(projects).where(projects.c.key == key)).one()._asdict()
            with engines.exclusive(target, 0) as connection:
                connection.execute(projects.insert(), row | {"key": ONLY_PROJECT, "folder": ""})
                _copy(Tx(source, row["id"]), Tx(connection, row["id"]), progress)
    finally:
        target.dispose()
    return revision


def copy_in(path: Path, db: Tx, progress: Callable[[str, float], None]) -> None:
    """Replace a project's rows with those of a file from `copy_out`, which is upgraded first."""
    engine = engines.sqlite_engine(path)
    try:
        migrate.upgrade(engine)
        if list(project_keys(engine)) != [ONLY_PROJECT]:
            raise InputError(path.name, "this does not hold one project", "Use a file made by `soilshell backup`.")
        schema = _schema(db.connection)
        channels = schema.tables["channels"]
        for table in reversed(schema.sorted_tables):
            if "channel_id" in table.c:
                owned = sa.select(channels.c.id).where(db.mine(channels))
                db.connection.execute(table.delete().where(table.c.channel_id.in_(owned)))
        for table in schema.sorted_tables:
            if "project_id" in table.c:
                db.delete(table)
        with Database(engine, ONLY_PROJECT, path.parent).reading() as source:
            _copy(source, db, progress)
            db.touch(analysed=source.project().analysed, created_us=min(source.project().created_us, clock.now()))
    finally:
        engine.dispose()


def _schema(connection: sa.Connection) -> sa.MetaData:
    """The tables as they are, not as the program expects them, in types that both databases have."""
    schema = sa.MetaData()

    @sa.event.listens_for(schema, "column_reflect")
    def _generic(inspector: object, table: object, column: dict[str, sa.types.TypeEngine[object]]) -> None:
        column["type"] = column["type"].as_generic()

    schema.reflect(connection)
    return schema


def _copy(source: Tx, target: Tx, progress: Callable[[str, float], None]) -> None:
    # The target's tables are the list, since a shared server may hold other people's beside ours.
    sqlite_side = target if engines.is_sqlite(target.connection) else source
    tables = _schema(sqlite_side.connection).tables
    for name, table in tables.items():
        if "project_id" in table.c and name not in ("channels", *_NOT_COPIED):
            query = sa.select(table).where(source.mine(table)).execution_options(yield_per=200)
            for rows in source.connection.execute(query).mappings().partitions():
                target.insert(table, [dict(row) for row in rows])
    channels = tables["channels"]
    owned = source.rows(sa.select(channels).where(source.mine(channels)).order_by(channels.c.id))
    for done, channel in enumerate(owned):
        progress(f"Copying {channel.name}", done / len(owned))
        row = {name: value for name, value in channel._asdict().items() if name != "id"}
        new_id = insert_numbered(target.connection, channels, row | {"project_id": target.project_id})
        for table in tables.values():
            if "channel_id" in table.c:
                _copy_channel(source, target, table, channel.id, new_id)


def _copy_channel(source: Tx, target: Tx, table: sa.Table, old_id: int, new_id: int) -> None:
    kept = [column for column in table.c if column.name != "channel_id"]
    query = sa.select(*kept).where(table.c.channel_id == old_id).execution_options(yield_per=_BATCH)
    for rows in source.connection.execute(query).partitions():
        columns = {column.name: np.array(cells) for column, cells in zip(kept, zip(*rows, strict=True), strict=True)}
        bulk.insert(target.connection, table, [{"channel_id": new_id, **columns}])
