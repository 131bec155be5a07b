"""How soil that is pushed pushes back."""

import numpy as np

from monitor.arrays import Floats, Ints


def reaction(pushed_back: Floats, floating: Ints, out_of_balance: Floats) -> Floats:
    """For each action, by column: the loads that the soil adds, and then how far a floating band moves as a whole.

    The first actions are the loads themselves. `pushed_back` is the load that is lost as the shell gives way under each
    action. A ring moves along its `floating` actions until its loads balance.
    """
    loads, count = len(pushed_back), len(floating)
    matrix = np.block(
        [
            [np.eye(loads) + pushed_back[:, :loads], pushed_back[:, floating]],
            [out_of_balance[:, :loads], np.zeros((count, count))],
        ]
    )
    return np.asarray(-np.linalg.solve(matrix, np.vstack([pushed_back, out_of_balance])))
