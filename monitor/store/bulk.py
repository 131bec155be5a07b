"""Many rows of numbers at once: COPY on PostgreSQL, multi-row inserts on SQLite."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from monitor.store.engines import is_sqlite

Columns = Mapping[str, NDArray[Any]]
_ROWS_A_STATEMENT = 128  # within 999 parameters, the limit of older SQLite builds
_ROWS_A_BATCH = 256 * _ROWS_A_STATEMENT
_WIRE_TYPES = {"INTEGER": ">i4", "BIGINT": ">i8", "DOUBLE PRECISION": ">f8", "BOOLEAN": "?"}


def insert(connection: sa.Connection, table: sa.Table, columns: Columns) -> None:
    if not len(next(iter(columns.values()))):
        return
    target = f"{table.name} ({', '.join(columns)})"
    driver: Any = connection.connection.driver_connection
    if is_sqlite(connection):
        _insert_many(driver, target, columns)
    else:
        types = [_WIRE_TYPES[table.c[name].type.compile(connection.dialect)] for name in columns]
        _copy(driver, target, columns, types)


def _insert_many(driver: Any, target: str, columns: Columns) -> None:
    width, total = len(columns), len(next(iter(columns.values())))
    row, step = f"({','.join('?' * width)})", width * _ROWS_A_STATEMENT
    # OR FAIL spares SQLite a journal for each statement; any failure undoes the whole transaction anyway.
    start = f"INSERT OR FAIL INTO {target} VALUES "
    for first in range(0, total, _ROWS_A_BATCH):
        cells: list[Any] = [None] * (width * min(_ROWS_A_BATCH, total - first))
        for index, column in enumerate(columns.values()):
            cells[index::width] = column[first : first + _ROWS_A_BATCH].tolist()
        whole = len(cells) // step * step
        statements = (cells[at : at + step] for at in range(0, whole, step))
        driver.executemany(start + ",".join([row] * _ROWS_A_STATEMENT), statements)
        driver.executemany(start + row, (cells[at : at + width] for at in range(whole, len(cells), width)))


def _copy(driver: Any, target: str, columns: Columns, types: list[str]) -> None:
    """PostgreSQL's binary COPY: each row is a count of fields, then each field's size and value."""
    layout = [("fields", ">i2")]
    for name, kind in zip(columns, types, strict=True):
        layout += [(f"{name} size", ">i4"), (name, kind)]
    total = len(next(iter(columns.values())))
    with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN (FORMAT BINARY)") as copy:
        copy.write(b"PGCOPY\n\xff\r\n\0" + bytes(8))
        for first in range(0, total, _ROWS_A_BATCH):
            rows = np.empty(min(_ROWS_A_BATCH, total - first), layout)
            rows["fields"] = len(columns)
            for name, column in columns.items():
                rows[f"{name} size"], rows[name] = rows.dtype[name].itemsize, column[first : first + _ROWS_A_BATCH]
            copy.write(rows.tobytes())
        copy.write(b"\xff\xff")


def fetch(connection: sa.Connection, statement: sa.Select[*tuple[Any, ...]], **values: int) -> Columns:
    """The columns of a query for numbers, as arrays."""
    layout = [(name, column.type.python_type) for name, column in statement.selected_columns.items()]
    with connection.execute(statement, values) as result:
        cursor: Any = result.cursor  # straight from the driver, with no Row built for each
        rows = np.fromiter(cursor, layout)
    return {name: np.ascontiguousarray(rows[name]) for name, _ in layout}
