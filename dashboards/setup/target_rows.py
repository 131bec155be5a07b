"""The rows of the table of surveyed points: those that are saved, and a proposal for each new one."""

from collections.abc import Mapping, Sequence

import numpy as np

from dashboards.setup.form import written
from dashboards.setup.grid import Row
from dashboards.setup.sensor_rows import SAVED_AS, Cells, band_of, origins, s_of, saved_place
from monitor.analysis.zeros import OFF_THE_ARCH_M
from monitor.arch.placement import IN_PLANE_M, ON_SHAPE_M, off_the_structure_m, points_on_band
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.sensors.targets import loosely

UNUSED = "not used"
ROLES = ("target", "reference", UNUSED)
Points = Mapping[str, Floats]  # easting, northing and height by name


def saved_rows(project: Project) -> list[Row]:
    return [
        {SAVED_AS: one.point, "point": one.point, "role": one.role, "band": one.band}
        | (saved_place(project, one.band, one.s_m) if one.s_m is not None else {"s_m": written(None)})
        for one in project.targets
    ]


def under_saved_names(project: Project, points: Points) -> dict[str, Floats]:
    names = {loosely(one.point): one.point for one in project.targets}
    return {names.get(loosely(name), name): grid_m for name, grid_m in points.items()}


def proposed_rows(project: Project, points: Points) -> list[Row]:
    """A point on a band is a target. In a first survey, one that is clear of the whole structure is a reference."""
    saved = {one.point for one in project.targets}
    free = {name: grid_m for name, grid_m in points.items() if name not in saved and np.isfinite(grid_m).all()}
    bands: dict[str, str] = {}
    for band in sorted(project.settings.bands, key=lambda band: not band.on_grid):
        if names := [name for name in free if name not in bands]:
            on_band = _on_band(band, np.array([free[name] for name in names]))
            bands |= {name: band.name for name, is_on in zip(names, on_band, strict=True) if is_on}
    roles = dict.fromkeys(bands, "target")
    others = {name: grid_m for name, grid_m in free.items() if name not in bands}
    if bands and others and not saved:
        band = project.band(next(iter(bands.values())))
        targets_m = np.array([free[name] for name in bands if bands[name] == band.name])
        roles |= dict.fromkeys(_clear_of(band, targets_m, others), "reference")
    return [
        {"point": name, "role": roles.get(name, UNUSED), "band": bands.get(name, "")}
        for name in points
        if name not in saved
    ]


def _clear_of(band: Band, targets_m: Floats, others: Points) -> list[str]:
    """The points that are neither near this band nor on the steel further along, as those of another band would be."""
    geometry, grid_m = band.arch.geometry, np.array(list(others.values()))
    if band.on_grid:
        off_m = np.abs(geometry.locate(*band.in_plane(grid_m).T[:2])[1])
    else:
        off_m = off_the_structure_m(geometry, targets_m, grid_m)
    apart_m = np.hypot(*(grid_m[:, :2] - targets_m[:, :2].mean(axis=0)).T)
    is_clear = (off_m > ON_SHAPE_M) & (apart_m > geometry.span_m / 2 + OFF_THE_ARCH_M)
    return [name for name, is_so in zip(others, is_clear, strict=True) if is_so]


def _on_band(band: Band, grid_m: Floats) -> Sequence[bool]:
    if not band.on_grid:
        return list(points_on_band(band.arch.geometry, grid_m))
    x, y, aside = band.in_plane(grid_m).T
    return list((np.abs(band.arch.geometry.locate(x, y)[1]) <= ON_SHAPE_M) & (np.abs(aside) <= 2 * IN_PLANE_M))


def cells_of(project: Project, row: Row, rows: Sequence[Row], points: Points) -> Cells:
    """The row as targets.csv holds it."""
    place, cells = row["point"], Cells(point=row["point"], role=row["role"], band=None, s_m=None)
    if row["role"] != "target" or (row.get(SAVED_AS) and not row["band"] and _is_only_tied(project, row[SAVED_AS])):
        return cells
    band = band_of(project, row, place)
    if not row["s_m"] and place in points and np.isnan(points[place][0]):
        remedy = f"Give its distance along the steel, such as from the {next(iter(origins(band)))}."
        raise InputError(place, "it is only levelled, so the survey cannot place it", remedy)
    return cells | {"band": band.name, "s_m": s_of(band, row, rows, place) if row["s_m"] else None}


def _is_only_tied(project: Project, point: str) -> bool:
    return any(one.point == point and one.role == "target" and not one.band for one in project.targets)
