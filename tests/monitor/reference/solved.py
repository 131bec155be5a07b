"""What holds for every solution, and a strategy that reaches the extremes of a size."""

import numpy as np
from hypothesis import strategies as st


def powers_of_ten(least, most):
    return st.floats(least, most).map(lambda power: 10.0**power)


def assert_finite(solution):
    assert np.isfinite(list(solution.summary.values())).all()
    for table in solution.tables.values():
        assert len({len(column) for column in table.values()}) == 1
        assert all(np.isfinite(column).all() for column in table.values() if isinstance(column, np.ndarray))
