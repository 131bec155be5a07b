"""Work that every test would otherwise repeat, done once in each test process.

Most tests make a new project and run several commands on it. None of this changes what a command does.
"""

import os
import sys
from functools import cache

import alembic.command
import sqlalchemy as sa
import typer.main

_compiled, _schemas = sa.util.LRUCache(2000), {}
_create_engine, _upgrade = sa.create_engine, alembic.command.upgrade


def take_shortcuts():
    # Without bytecode, each of the many child processes would compile the whole source again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.dont_write_bytecode = False
    typer.main.get_command = cache(typer.main.get_command)
    sa.create_engine, alembic.command.upgrade = _engine_sharing_statements, _upgrade_from_copy


class _ByDatabase:
    """SQLAlchemy's cache of compiled statements, keyed by the kind of database in place of one engine's dialect."""

    def get(self, key):
        return _compiled.get((key[0].name, *key[1:]))

    def __setitem__(self, key, statement):
        _compiled[key[0].name, *key[1:]] = statement


def _engine_sharing_statements(url, **options):
    engine = _create_engine(url, **options)
    if engine.dialect.name == "sqlite":
        engine.update_execution_options(compiled_cache=_ByDatabase())
    return engine


def _upgrade_from_copy(config, revision):
    """The migrations make the first new SQLite database, and later ones are copies of it. Any other is migrated."""
    connection = config.attributes["connection"]
    if connection.dialect.name != "sqlite" or sa.inspect(connection).get_table_names():
        _upgrade(config, revision)
    elif (key := (config.get_main_option("script_location"), revision)) in _schemas:
        for statement in _schemas[key]:
            connection.exec_driver_sql(statement)
    else:
        _upgrade(config, revision)
        dump = connection.connection.dbapi_connection.iterdump()
        _schemas[key] = [statement for statement in dump if statement.startswith(("CREATE", "INSERT"))]
