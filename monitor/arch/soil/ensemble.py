"""The model's state after any history of fill, for every soil that the site may have. Each step is solved once."""

import math
import threading
from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from monitor.arch.earth import Fill
from monitor.arch.frame import Arch
from monitor.arch.geometry import Geometry
from monitor.arch.records import Soil
from monitor.arch.soil.draws import draw_soils
from monitor.arch.soil.mesh import Mesh
from monitor.arch.soil.staged import Stage, StagedModel
from monitor.arrays import Floats

FillHistory = tuple[Fill, ...]  # the levels after each step, none lower than the one before
THICKEST_STEP = 0.2  # of the rise, or of the fill's height once that is more; thicker lifts are placed in several steps
MOST_STEPS = 10  # for one lift, so that a level typed in millimetres cannot stall the analysis
KEPT_STEPS = 200  # of all bands together, at half a megabyte each


@dataclass(frozen=True, eq=False)
class Solved:
    stage: Stage
    stiffness_kpa_m: Floats  # of the usual soil against the shell: see `StagedModel.soil_stiffness_kpa_m`


_kept: OrderedDict[tuple[Arch, Soil, FillHistory], Solved] = OrderedDict()
_lock = threading.Lock()


@lru_cache(maxsize=16)
def model_of(arch: Arch, soil: Soil) -> StagedModel:
    return model_on(arch.mesh(), arch, soil)


def model_on(mesh: Mesh, arch: Arch, soil: Soil) -> StagedModel:
    return StagedModel(arch, mesh, draw_soils(arch, soil, mesh.points_m.reshape(-1, 2)[mesh.quads].mean(axis=1)))


def steps_to(geometry: Geometry, history: FillHistory, fill: Fill) -> list[FillHistory]:
    """The history after each step from the end of this one to new levels. There is always at least one step.

    Digging is taken to undo the filling, so a lower level cuts the history off there.
    """
    start = history[-1] if history else (0.0, float(geometry.xy(geometry.length_m)[1]))
    thickest_m = THICKEST_STEP * max(geometry.rise_m, *start)
    count = min(max(math.ceil(np.abs(np.subtract(fill, start)).max() / thickest_m), 1), MOST_STEPS)
    histories = []
    for left, right in np.linspace(start, fill, count + 1)[1:].round(3).tolist():
        cut = [(min(left, earlier[0]), min(right, earlier[1])) for earlier in history]
        history = tuple(dict.fromkeys([*cut, (left, right)]))
        histories.append(history)
    return histories


def solved(arch: Arch, soil: Soil, history: FillHistory) -> Solved:
    """Carry on from the longest part of this history that has been solved before."""
    with _lock:
        model = model_of(arch, soil)
        done = next((count for count in range(len(history), 0, -1) if (arch, soil, history[:count]) in _kept), 0)
        stage = _kept[arch, soil, history[:done]].stage if done else model.bare()
        for count in range(done + 1, len(history) + 1):
            stage = model.place(stage, history[count - 1])
            stiffness = model.soil_stiffness_kpa_m(stage)
            stage = replace(stage, stress_kpa=stage.stress_kpa.astype("float32"))
            _kept[arch, soil, history[:count]] = Solved(stage, stiffness)
        _kept.move_to_end((arch, soil, history))
        while len(_kept) > KEPT_STEPS:
            _kept.popitem(last=False)
        return _kept[arch, soil, history]


def as_arrays(arch: Arch, soil: Soil, history: FillHistory) -> dict[str, Floats]:
    """The solved state, for another process to carry on from with `restore`."""
    found = solved(arch, soil, history)
    return {**vars(found.stage), "fill": np.array(found.stage.fill), "stiffness_kpa_m": found.stiffness_kpa_m}


def restore(arch: Arch, soil: Soil, history: FillHistory, arrays: Mapping[str, Floats]) -> None:
    """Take the state after this history as solved. The arrays are read only if it is not known already."""
    with _lock:
        if (arch, soil, history) not in _kept:
            parts = {part.name: arrays[part.name] for part in fields(Stage) if part.name != "fill"}
            _kept[arch, soil, history] = Solved(Stage(history[-1], **parts), arrays["stiffness_kpa_m"])
