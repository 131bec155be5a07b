"""Many rows of numbers at once: COPY on PostgreSQL, multi-row inserts on SQLite."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain, repeat
from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from monitor.store.engines import is_sqlite

Part = Mapping[str, NDArray[Any] | int]  # rows by column; a whole number stands for a column of that number
Query = sa.Select[*tuple[Any, ...]]
_ROWS_A_STATEMENT = 128  # within 999 parameters, the limit of older SQLite builds
_LONG_PART = 2000  # fewer rows do not repay the compiling of a statement of their own
_ROWS_A_WRITE = 32_768
_WIRE_TYPES = {"INTEGER": ">i4", "BIGINT": ">i8", "DOUBLE PRECISION": ">f8", "BOOLEAN": "?"}


def insert(connection: sa.Connection, table: sa.Table, parts: Sequence[Part]) -> None:
    """Insert the parts' rows. Every part has the same columns, in the same order."""
    if not (parts := [part for part in parts if _count(part)]):
        return
    target = f"{table.name} ({', '.join(parts[0])})"
    driver: Any = connection.connection.driver_connection
    if is_sqlite(connection):
        for part in parts:
            _insert_many(driver, target, part)
    else:
        types = {name: _WIRE_TYPES[table.c[name].type.compile(connection.dialect)] for name in parts[0]}
        _copy(driver, target, parts, types)


def _count(part: Part) -> int:
    return next(len(column) for column in part.values() if not isinstance(column, int))


def _insert_many(driver: Any, target: str, part: Part) -> None:
    count = _count(part)
    # Binding is a good share of the work, so a long part has its whole numbers written into the statement.
    written = {name: column for name, column in part.items() if isinstance(column, int) and count >= _LONG_PART}
    bound = [column for name, column in part.items() if name not in written]
    row = ",".join(f"{written[name]:d}" if name in written else "?" for name in part)
    whole = count - count % _ROWS_A_STATEMENT
    for rows, first, end in ((_ROWS_A_STATEMENT, 0, whole), (1, whole, count)):
        if first < end:
            cells = [repeat(c, end - first) if isinstance(c, int) else iter(c[first:end].data) for c in bound]
            # OR FAIL spares SQLite a journal for each statement; any failure undoes the whole transaction anyway.
            statement = f"INSERT OR FAIL INTO {target} VALUES {','.join([f'({row})'] * rows)}"
            driver.executemany(statement, zip(*cells * rows, strict=True))


def _copy(driver: Any, target: str, parts: Sequence[Part], types: Mapping[str, str]) -> None:
    """PostgreSQL's binary COPY: each row is a count of fields, then each field's size and value."""
    layout = [("fields", ">i2")]
    for name, kind in types.items():
        layout += [(f"{name} size", ">i4"), (name, kind)]
    with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN (FORMAT BINARY)") as copy:
        copy.write(b"PGCOPY\n\xff\r\n\0" + bytes(8))
        for part in parts:
            for first in range(0, _count(part), _ROWS_A_WRITE):
                rows = np.empty(min(_ROWS_A_WRITE, _count(part) - first), layout)
                rows["fields"] = len(types)
                for name, column in part.items():
                    rows[f"{name} size"] = rows.dtype[name].itemsize
                    rows[name] = column if isinstance(column, int) else column[first : first + _ROWS_A_WRITE]
                copy.write(rows.tobytes())
        copy.write(b"\xff\xff")


def fetch(connection: sa.Connection, statement: Query, **values: int) -> dict[str, NDArray[Any]]:
    """The columns of a query for numbers, as arrays. It goes straight to the driver: an analysis makes thousands."""
    text, given, kinds = _prepared(statement, connection.dialect)
    driver: Any = connection.connection.driver_connection
    filled = {**given, **values}
    rows = driver.execute(text, [filled[name] for name in given] if is_sqlite(connection) else filled)
    cells = list(chain.from_iterable(rows))
    return {name: np.array(cells[index :: len(kinds)], kind) for index, (name, kind) in enumerate(kinds.items())}


@lru_cache(maxsize=64)
def _prepared(statement: Query, dialect: sa.Dialect) -> tuple[str, Mapping[str, Any], Mapping[str, type]]:
    """The SQL, its parameters in order, and the type of each column."""
    compiled = statement.compile(dialect=dialect)
    given = {name: compiled.params[name] for name in compiled.positiontup or compiled.params}
    kinds = {name: column.type.python_type for name, column in statement.selected_columns.items()}
    return str(compiled), given, kinds
