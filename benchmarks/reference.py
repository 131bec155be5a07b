"""How long each reference model takes on its example and on a hard case, and Naumkina's 220 cells."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.rows import Row, best_seconds
from monitor.reference import model_of

COLUMNS = [
    {"load_kpa": 1000, "x_from_m": x_m, "x_to_m": x_m + 0.4, "y_from_m": y_m, "y_to_m": y_m + 0.4}
    for x_m in range(-27, 28, 6)
    for y_m in (-2.5, 1.5)
]
# For each kind: a key that every solution depends on, what the hard case is, and how it differs from the example.
HARD: dict[str, tuple[str, str, dict[str, Any]]] = {
    "shell-footing": (
        "thickness_m",
        "60 m long, free edges, 20 columns",
        {"length_m": 60, "edges": "free", "patches": COLUMNS},
    ),
    "bearing-capacity": (
        "width_m",
        "50°, no surcharge, rise of half the width",
        {"friction_angle_deg": 50, "surcharge_kpa": 0, "rise_m": 2},
    ),
    "conical-tank": (
        "height_m",
        "85°, cylinder on top, part full, self-weight",
        {"inclination_deg": 85, "cylinder_height_m": 3, "liquid_depth_m": 10, "wall_unit_weight_kn_m3": 78.5},
    ),
    "barrel-roof": ("thickness_m", "propped, ten unequal spans", {"spans_m": list(range(21, 31))}),
}
_runs = itertools.count(1)


def measure() -> list[Row]:
    matrix = np.random.default_rng(0).random((1000, 1000))
    yardstick_s = best_seconds(lambda: np.linalg.solve(matrix, matrix[0]))

    def row(work: str, seconds: float, target_s: float) -> Row:
        baseline = f"{seconds / yardstick_s:.1f} times a dense solve of 1000 equations"
        return Row(work, f"{seconds:.3f} s", baseline, f"under {target_s:g} s", seconds < target_s)

    rows = []
    for kind, (key, words, changes) in HARD.items():
        title = model_of(kind).title
        rows.append(row(f"{title}: the example", best_seconds(_solver(kind, key, {})), 0.5))
        rows.append(row(f"{title}: {words}", best_seconds(_solver(kind, key, changes)), 0.5))
    return [*rows, row("Naumkina's 220 cells", best_seconds(_naumkina_cells, repeats=1), 10)]


def _solver(kind: str, key: str, changes: dict[str, Any]) -> Callable[[], object]:
    """Each call moves `key` by a hair, so that no model answers from its cache."""
    model = model_of(kind)
    keys = model.example.model_dump() | changes
    return lambda: model.solve(model.case(**keys | {key: keys[key] * (1 + 1e-9 * next(_runs))}))


def _naumkina_cells() -> None:
    model = model_of("bearing-capacity")
    for friction, surcharge, rise in itertools.product((10, 20, 30, 40), (1, 2, 3, 5, 10), np.linspace(0, 0.5, 11)):
        model.solve(
            model.case(
                width_m=1, rise_m=rise, friction_angle_deg=friction, unit_weight_kn_m3=1, surcharge_kpa=surcharge
            )
        )
