"""A reference model's page within a project: its saved cases to start from, and their measurements."""

from collections.abc import Callable
from typing import Any, cast

from dashboards.models.reference_page import Plots, reference_page
from dashboards.parts import comparisons, page
from dashboards.parts.markup import put, small, tag
from dashboards.parts.visit import current, stored
from dashboards.parts.widgets import show_in_pairs
from monitor.reference import model_of
from monitor.reference.cases import case_toml
from monitor.reference.model import Solution

MODEL, MEASURED = "Model", "Measured against predicted"


def model_page(kind: str, plots: Callable[[Any, Solution], Plots]) -> bool:
    """Draw a reference model's page. Returns whether the model is on show, and not the measurements."""
    visit = current()
    put(tag("div", "head", tag("h1", "", model_of(kind).title)))
    references = [reference for reference in visit.project.references if reference.kind == kind]
    measured = comparisons.through_phases(visit, [reference.name for reference in references])
    if measured and page.tabs(MODEL, MEASURED) == MEASURED:
        page.say_what_lags(visit)
        simulated = " The measurements are simulated." if visit.project.simulated else ""
        small(
            f"Predictions are from the cases saved in project.toml, not from inputs changed under {MODEL}.{simulated}"
        )
        show_in_pairs(measured)
        return False
    saved = {reference.name: reference.case for reference in references}
    saved |= {f"{one.name}, in {phase}": case for one in references for phase, case in one.by_phase.items()}

    def drawn_once(case: Any, solution: Solution) -> Plots:
        return cast(Plots, stored(case_toml(kind, case), lambda: plots(case, solution)))

    reference_page(kind, drawn_once, saved)
    return True
