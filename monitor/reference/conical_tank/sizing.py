"""Families of full tanks: the paper's sweeps (its figures 5, 7 and 9) and its sizing chart (figure 10)."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import brentq

from monitor.arrays import Floats
from monitor.reference.conical_tank import membrane
from monitor.reference.conical_tank.case import TALLEST_M, Tank

PAPER_STEEPEST_DEG = 60.0
SIZES = ("inclination_deg", "base_radius_m", "height_m")
FIGURES = ("volume_m3", "max_hoop_kn_m", "max_hoop_height_m", "base_meridional_kn_m", "wall_area_m2")


def figures(tank: Tank) -> dict[str, float]:
    peak_m = membrane.peak_hoop_height_m(tank)
    return {
        "max_hoop_kn_m": float(membrane.hoop_kn_m(tank, peak_m)),
        "max_hoop_height_m": peak_m,
        "base_meridional_kn_m": float(membrane.meridional_kn_m(tank, 0.0)),
        "volume_m3": membrane.volume_m3(tank, tank.depth_m),
        "wall_area_m2": float(membrane.wall_area_m2(tank, 0.0)),
    }


def sweeps(tank: Tank) -> dict[str, dict[str, Floats]]:
    """One size varied at a time."""
    shares = np.linspace(0.5, 1.5, 21)
    return {
        "angle_sweep": _table(_full(tank, inclination_deg=angle) for angle in _angles_deg(tank)),
        "radius_sweep": _table(_full(tank, base_radius_m=share * tank.base_radius_m) for share in shares),
        "height_sweep": _table(_full(tank, height_m=share * tank.height_m) for share in shares),
    }


def tanks_holding(tank: Tank, volume_m3: float) -> dict[str, Floats]:
    """For each angle, the cone height that holds the volume on this base and under this cylinder, if there is one."""
    heights_m = {angle: _height_holding_m(_full(tank, inclination_deg=angle), volume_m3) for angle in _angles_deg(tank)}
    return _table(_full(tank, inclination_deg=angle, height_m=height) for angle, height in heights_m.items() if height)


def design_chart(tank: Tank) -> dict[str, Floats]:
    """Volume and forces for five heights at every angle."""
    heights_m = tank.height_m * np.array([7, 8, 9, 10, 11]) / 9  # the paper's heights for the paper's tank
    return _table(_full(tank, height_m=h, inclination_deg=angle) for h in heights_m for angle in _angles_deg(tank))


def _height_holding_m(tank: Tank, volume_m3: float) -> float | None:
    def spare_m3(height_m: float) -> float:
        trial = _full(tank, height_m=height_m)
        return membrane.volume_m3(trial, trial.rim_m) - volume_m3

    return float(brentq(spare_m3, 0.0, TALLEST_M)) if spare_m3(0.0) < 0 <= spare_m3(TALLEST_M) else None


def _angles_deg(tank: Tank) -> list[float]:
    steps = np.arange(0.0, max(PAPER_STEEPEST_DEG, tank.inclination_deg) + 0.1, 2.5)
    return sorted({*steps.tolist(), tank.inclination_deg})


def _full(tank: Tank, **sizes: float) -> Tank:
    return tank.model_copy(update={"liquid_depth_m": None} | {key: float(size) for key, size in sizes.items()})


def _table(tanks: Iterable[Tank]) -> dict[str, Floats]:
    rows = [{size: getattr(tank, size) for size in SIZES} | figures(tank) for tank in tanks]
    return {name: np.array([row[name] for row in rows], dtype=float) for name in (*SIZES, *FIGURES)}
