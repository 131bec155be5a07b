"""The forecast of one band of a project, from what the analysis has stored. It only reads."""

from collections.abc import Sequence
from dataclasses import dataclass

from monitor.analysis import stored
from monitor.analysis.estimating import conditions_of, one_blas_thread
from monitor.analysis.results import DEFAULT
from monitor.analysis.soil_files import load_soil, soil_folder
from monitor.arch.earth import Fill
from monitor.arch.records import Estimate
from monitor.project.folder import Project
from monitor.site import Progress, quietly
from monitor.store import results
from monitor.store.database import Tx


@dataclass(frozen=True)
class BandForecast:
    after: str | None  # the last phase whose readings it rests on; None for the design-stage prediction
    lifts: list[Estimate]  # one for each planned lift


def forecast_in(
    db: Tx, project: Project, band: str, plan: Sequence[Fill], *, after: str | None = None, progress: Progress = quietly
) -> BandForecast:
    """The planned lifts, as they look from the phase `after`, which is the last one unless another is named."""
    from monitor.arch.forecast import forecast

    phases = project.phases[: project.phases.index(project.phase(after)) + 1] if after else project.phases
    summaries = results.stored(db, ["summary"], band=band, **DEFAULT)
    solved = [p.name for p in phases[1:] if p.name in summaries and summaries[p.name].summary["solved"]]
    last, memory = None, None
    if solved:
        last = solved[-1]
        memory = stored.unpacked(results.stored(db, ["memory"], band=band, phase=last, **DEFAULT)[last].memory)
    baseline = (phases[0].fill_left_m, phases[0].fill_right_m) if phases else (0.0, 0.0)
    # Lifts that were placed since then, but gave no result, come before the planned ones.
    since = phases[[phase.name for phase in phases].index(last) + 1 :] if last else phases[1:]
    fills = [*((phase.fill_left_m, phase.fill_right_m) for phase in since), *plan]
    given = conditions_of(project, project.band(band))
    load_soil(soil_folder(project, band), given)
    with one_blas_thread():
        lifts = forecast(
            *given,
            baseline,
            memory,
            fills,
            lambda done: progress(f"Forecasting {band}", done),
        )
    return BandForecast(last, lifts[len(since) :])
