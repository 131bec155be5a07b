"""A second solution of the shell footing that shares no code or method with the product's.

It collocates Donnell's three equations of equilibrium at Chebyshev points, imposes the edge forces outright, and
solves every wave and the rigid plane as one system. Units are kN and m.
"""

import numpy as np
from numpy.polynomial import chebyshev, legendre

POINTS = 36


def collocate(case, halves, pressure, edge_force, edge_moment, x, y):
    """The fields at (x, y) under pressure(x, y), edge_force(x, side) and edge_moment(x, side), all smooth."""
    b, length, k = case.width_m, case.length_m, 1e3 * case.subgrade_modulus_mn_m3
    nodes = -np.cos(np.pi * np.arange(POINTS) / (POINTS - 1)) * b / 2
    gauss, weights = legendre.leggauss(40)
    xs, ys, wx, wy = gauss * length / 2, gauss * b / 2, weights * length / 2, weights * b / 2
    size = 3 * POINTS
    matrix, right = np.zeros((size * halves + 3,) * 2), np.zeros(size * halves + 3)
    planes = [(np.ones_like(xs), np.ones_like), (xs, np.ones_like), (np.ones_like(xs), np.asarray)]

    for n in range(halves):
        lam = (n + 1) * np.pi / length
        sine = np.sin(lam * (xs + length / 2))
        series = 2 / length * wx * sine
        f, df, ddf = (_operators(case, lam, nodes, order) for order in range(3))
        shear_y = df["moment_across_knm_m"] - 2 * lam * f["twisting_moment_knm_m"]  # Kirchhoff's edge shear
        rows = np.vstack(
            [
                lam * f["force_along_kn_m"] + df["membrane_shear_kn_m"],
                df["force_across_kn_m"] - lam * f["membrane_shear_kn_m"],
                lam**2 * f["moment_along_knm_m"]
                + 2 * lam * df["twisting_moment_knm_m"]
                - ddf["moment_across_knm_m"]
                + f["force_across_kn_m"] / case.radius_m
                + k * f["w"],
            ]
        )
        load, soil = np.zeros(size), np.zeros((size, 3))
        load[2 * POINTS :] = series @ pressure(xs[:, None], nodes)
        for column, (along, across) in enumerate(planes):
            soil[2 * POINTS :, column] = k * (series @ along) * across(nodes)
        for side, at, inner in ((-1, 0, 1), (1, POINTS - 1, POINTS - 2)):
            moment = (f["moment_across_knm_m"], series @ edge_moment(xs, side))
            held = [(f["u"], 0), (f["v"], 0), (f["w"], 0)]
            conditions = {
                "clamped": [*held, (df["w"], 0)],
                "hinged": [*held, moment],
                "free": [
                    (f["membrane_shear_kn_m"], 0),
                    (f["force_across_kn_m"], 0),
                    (side * shear_y, series @ edge_force(xs, side)),
                    moment,
                ],
            }[case.edges]
            replaced = (at, POINTS + at, 2 * POINTS + at, 2 * POINTS + inner)
            for row, (operator, value) in zip(replaced, conditions, strict=True):
                rows[row], load[row], soil[row] = operator[at], value, 0
        block = slice(n * size, (n + 1) * size)
        matrix[block, block], matrix[block, -3:], right[block] = rows, soil, load
        for row, (along, across) in enumerate(planes):
            matrix[row - 3, block] = k * (wx @ (along * sine)) * (wy * across(ys)) @ _operators(case, lam, ys, 0)["w"]

    for row, (along, across) in enumerate(planes):
        matrix[row - 3, row - 3] = k * (wx @ along**2) * (wy @ across(ys) ** 2)
        right[row - 3] = (wx * along) @ pressure(xs[:, None], ys) @ (wy * across(ys))
        for side in (-1, 1):
            right[row - 3] += (wx * along) @ edge_force(xs, side) * across(side * b / 2)
    right[-1] += wx @ (edge_moment(xs, -1) - edge_moment(xs, 1))

    scale = np.abs(matrix).max(axis=1)
    solution = np.linalg.solve(matrix / scale[:, None], right / scale)
    found = {}
    for n in range(halves):
        lam = (n + 1) * np.pi / length
        f, df = (_operators(case, lam, y, order) for order in range(2))
        f["shear_along_kn_m"] = lam * f["moment_along_knm_m"] + df["twisting_moment_knm_m"]
        f["shear_across_kn_m"] = df["moment_across_knm_m"] - lam * f["twisting_moment_knm_m"]
        for name, operator in f.items():
            wave = np.cos if name.startswith(("membrane", "twisting", "shear_along")) else np.sin
            term = np.outer(wave(lam * (x + length / 2)), operator @ solution[n * size : (n + 1) * size])
            found[name] = found.get(name, 0) + term
    middle, along, across = solution[-3:]
    found["settlement_mm"] = 1e3 * (found.pop("w") + middle + along * x[:, None] + across * y)
    del found["u"], found["v"]
    return found


def _operators(case, lam, y, order):
    """Matrices from one wave's coefficients to the `order`-th derivative across of each quantity (SGI eq. 6)."""
    half, nu, h = case.width_m / 2, case.poisson_ratio, case.thickness_m

    def of(displacement, derivative):
        coefficients = chebyshev.chebder(np.eye(POINTS), order + derivative, 1 / half)
        return np.kron(np.eye(3)[displacement], chebyshev.chebval(y / half, coefficients).T)

    c = 1e6 * case.youngs_modulus_gpa * h / (1 - nu**2)
    d = c * h**2 / 12
    along, across = -lam * of(0, 0), of(1, 1) + of(2, 0) / case.radius_m
    return {
        "u": of(0, 0),
        "v": of(1, 0),
        "w": of(2, 0),
        "force_along_kn_m": c * (along + nu * across),
        "force_across_kn_m": c * (across + nu * along),
        "membrane_shear_kn_m": c * (1 - nu) / 2 * (of(0, 1) + lam * of(1, 0)),
        "moment_along_knm_m": d * (lam**2 * of(2, 0) - nu * of(2, 2)),
        "moment_across_knm_m": d * (nu * lam**2 * of(2, 0) - of(2, 2)),
        "twisting_moment_knm_m": -d * (1 - nu) * lam * of(2, 1),
    }
