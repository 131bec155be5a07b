"""Running one method on one phase. The estimators are imported only when there is something to estimate."""

import importlib
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from monitor.analysis.stored import Outcome
from monitor.arch.frame import Arch
from monitor.arch.records import Accuracy, Ageing, Estimate, Observed, Soil, TooLittleData
from monitor.arrays import Floats
from monitor.project.bands import Band
from monitor.project.folder import Project

Conditions = tuple[Arch, Soil, Accuracy]
Memory = Mapping[str, Floats]


def estimated(
    method: str, given: Conditions, seen: Observed, memory: Memory, ageing: Ageing | None = None
) -> tuple[Estimate | None, str, Memory]:
    """An estimate or the reason for none, and what the next phase should remember."""
    from monitor.arch import machelski
    from monitor.arch.fused import fused

    if not seen.sensors:
        return None, "No result: there is nothing to compare with the baseline.", memory
    try:
        if method != "fused":
            paper = {"difference": machelski.difference, "direct": machelski.direct, "iterative": machelski.iterative}
            return paper[method](*given, seen), "", memory
        with np.errstate(over="raise"):  # a search among infinite numbers would never end
            estimate, memory = fused(*given, seen, memory or None, ageing)
    except TooLittleData as lack:
        return None, f"No result: {lack}", memory
    except (ArithmeticError, ValueError) as error:  # one absurd phase must not stop the others, or the alarms
        return None, f"No result: the calculation failed on these readings ({error}).", memory
    return estimate, "", memory


@cache
def _thread_pools() -> Any:
    importlib.import_module("scipy.linalg")  # it brings a BLAS of its own, which must be loaded to be found
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[Any]:
    """Matrices this small are slower on several threads."""
    limited: AbstractContextManager[Any] = _thread_pools().limit(limits=1)
    return limited


def with_estimate(outcome: Outcome, estimate: Estimate | None, lack: str) -> Outcome:
    if estimate is None:
        return replace(outcome, solved=False, figures={}, factors={}, notes=(*outcome.notes, lack), model_fits=True)
    notes, suspects = (*outcome.notes, *estimate.notes), (*outcome.suspects, *estimate.suspects)
    return replace(
        outcome,
        solved=True,
        figures=estimate.figures,
        factors=estimate.factors,
        notes=notes,
        suspects=suspects,
        model_fits=estimate.model_fits,
    )


def conditions_of(project: Project, band: Band) -> Conditions:
    assert project.settings.soil, "a project with bands is checked for its soil"
    return band.arch, Soil(**project.settings.soil.model_dump()), Accuracy(**project.settings.accuracy.model_dump())
