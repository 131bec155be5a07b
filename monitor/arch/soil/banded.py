"""Assembly and solution of a banded stiffness matrix whose parts are each scaled by a modulus."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csc_array

from monitor.arrays import Floats, Ints


class Assembly:
    """A sum of element matrices, each times its own factor.

    Where each entry goes is worked out once. Assembling for one soil is then a single sparse product, which matters
    because a lift is solved for every soil of an ensemble.
    """

    def __init__(self, groups: Sequence[tuple[Ints, Floats]], equations: int) -> None:
        """Each group is the equation numbers of its elements and their matrices."""
        self._shape = equations, 1 + max(int(np.ptp(dofs, axis=1).max(initial=0)) for dofs, _ in groups)
        places, entries, counts = [], [], []
        for dofs, matrices in groups:
            first, second = np.tril_indices(dofs.shape[1])
            row, column = dofs[:, first], dofs[:, second]
            places.append((np.minimum(row, column) * self._shape[1] + np.abs(row - column)).ravel())
            entries.append(matrices[:, first, second].ravel())
            counts.append(np.full(len(dofs), len(first)))
        starts = np.r_[0, np.concatenate(counts).cumsum()]
        shape = equations * self._shape[1], len(starts) - 1
        self._spread = csc_array((np.concatenate(entries), np.concatenate(places), starts), shape=shape)

    def solve(self, factors: Floats, forces: Floats) -> Floats:
        """Movements under these forces, with a factor for each element of the first groups in turn, and 1 after."""
        every = np.ones(self._spread.shape[1])
        every[: len(factors)] = factors
        band = (self._spread @ every).reshape(self._shape).T
        _, moved, failed = lapack.dpbsv(band, forces, lower=1, overwrite_ab=1)
        if failed:
            raise ArithmeticError("the soil model has no stable solution")
        return np.asarray(moved)
