"""The array types used throughout, and helpers for them."""

import base64

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Times = NDArray[np.datetime64]


def array_text(rows: Floats) -> str:
    """For JSON, where this is read many times faster than lists of numbers."""
    return base64.b64encode(rows.astype("<f8").tobytes()).decode()


def array_from_text(text: str, columns: int) -> Floats:
    return np.frombuffer(base64.b64decode(text), "<f8").reshape(-1, columns)


def interpolation(at: Floats, nodes: Floats) -> Floats:
    """The matrix that takes values at the nodes to these places, in straight lines between them."""
    return np.column_stack([np.interp(at, nodes, unit) for unit in np.eye(len(nodes))])
