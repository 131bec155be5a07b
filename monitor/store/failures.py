"""What went wrong in a database, in words that give the true cause and its remedy."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from monitor.errors import InputError

RESTORE = "Restore the newest backup with `soilshell restore FILE --overwrite`, which keeps what it replaces."
USE_UTF8 = "Use a database made with `createdb --encoding=UTF8 --template=template0 --locale=C NAME`."
_RIGHTS_ON_FILE = "Nothing was changed. This account must be able to read and write the file and its folder."
RIGHTS_ON_SERVER = (
    "Nothing was changed. Ask the server's administrator to make this account the owner of the database, or to "
    "grant it USAGE and CREATE on the schema and all rights on soilshell's tables and sequences."
)
_RETRY = "Nothing was half-stored. Check that the database is sound, reachable and has free space, then retry."
# By the start of SQLite's name for the error, or by PostgreSQL's SQLSTATE.
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "42P01", "XX001", "XX002")
_REMEDIES = {
    "SQLITE_READONLY": _RIGHTS_ON_FILE,
    "SQLITE_CANTOPEN": _RIGHTS_ON_FILE,
    "SQLITE_PERM": _RIGHTS_ON_FILE,
    "42501": RIGHTS_ON_SERVER,
    "25006": "Nothing was changed. The server or this account is read-only: connect to one that may write.",
    "22P05": f"Its encoding cannot hold this text. {USE_UTF8} Move the project there with a backup.",
}
# A refused connection has no SQLSTATE, only words.
_REMEDIES_BY_WORDS = {
    "permission denied": RIGHTS_ON_SERVER,
    "authentication failed": "Check the user name and the password in SOILSHELL_DATABASE_URL.",
    "pg_hba.conf": "Ask the server's administrator to admit this account from this machine.",
    'role "': "Check the user name in SOILSHELL_DATABASE_URL, and that this account may log in.",
    "does not exist": "Check its name in SOILSHELL_DATABASE_URL. If it was deleted, create it and restore a backup.",
}


class StoreError(InputError):
    """The database failed, through no fault of the file in hand. The transaction was undone."""


class Busy(StoreError):
    """Another process is writing."""


class Damaged(StoreError):
    """The database is corrupt, or has lost tables or rows. Only a restore helps."""


def place_of(engine: sa.Engine) -> str:
    if engine.dialect.name == "sqlite":
        return str(engine.url.database)
    return f"the PostgreSQL database '{engine.url.database}'"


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
        code = getattr(cause, "sqlite_errorname", None) or getattr(cause, "sqlstate", None) or ""
        remedy = _remedy(code, text)
        if engine.url.password:
            text = text.replace(engine.url.password, "***")
        if code.startswith(_DAMAGE) or text.startswith(("no such table", "unsupported file format")):
            raise Damaged(place_of(engine), f"it is damaged ({text})", RESTORE) from None
        raise StoreError(place_of(engine), text, remedy) from None


def _remedy(code: str, text: str) -> str:
    if code:
        return next((remedy for start, remedy in _REMEDIES.items() if code.startswith(start)), _RETRY)
    return next((remedy for words, remedy in _REMEDIES_BY_WORDS.items() if words in text), _RETRY)
