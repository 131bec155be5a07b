"""Many rows of numbers at once: COPY on PostgreSQL, multi-row inserts on SQLite."""

from collections.abc import Mapping
from itertools import compress, count, pairwise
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
    """Long runs of one channel are sent apart, since what is the same in every row is then passed once a statement."""
    leading = next(iter(columns.values()))
    turns = np.flatnonzero(leading[1:] != leading[:-1]) + 1
    turns = turns if len(turns) * 2 * _ROWS_A_STATEMENT <= len(leading) else turns[:0]
    for first, end in pairwise(np.union1d(turns, np.r_[: len(leading) : _ROWS_A_BATCH, len(leading)])):
        _insert_batch(driver, target, [column[first:end] for column in columns.values()])


def _insert_batch(driver: Any, target: str, batch: list[NDArray[Any]]) -> None:
    same = [column.dtype.kind == "i" and bool((column == column[0]).all()) for column in batch]
    same[-1] &= not all(same)  # one column must give the rows
    constants = [column[0].item() for column in compress(batch, same)]
    varying = [column for column, constant in zip(batch, same, strict=True) if not constant]
    width, numbers = len(varying), count(1)
    cells: list[Any] = [None] * (width * len(batch[0]))
    for index, column in enumerate(varying):
        cells[index::width] = column.tolist()
    # OR FAIL spares SQLite a journal for each statement; any failure undoes the whole transaction anyway.
    picked = ", ".join("?" if constant else f"column{next(numbers)}" for constant in same)
    start, row = f"INSERT OR FAIL INTO {target} SELECT {picked} FROM (VALUES ", f"({','.join('?' * width)})"
    whole = len(cells) - len(cells) % (width * _ROWS_A_STATEMENT)
    for rows, first, end in ((_ROWS_A_STATEMENT, 0, whole), (1, whole, len(cells))):
        statements = (constants + cells[at : at + width * rows] for at in range(first, end, width * rows))
        if first < end:
            driver.executemany(f"{start}{','.join([row] * rows)})", statements)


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
