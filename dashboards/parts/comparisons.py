"""The parts of a page that set measurements beside the reference models."""

from collections.abc import Sequence

from dashboards.figures import comparisons
from dashboards.figures.theme import Plot
from dashboards.parts import kept_results
from dashboards.parts.visit import Visit, kept
from monitor.listings.results import footings


@kept
def through_phases(visit: Visit, references: Sequence[str]) -> list[Plot]:
    """Each tied sensor of these saved cases, and each foot that stands on one of them."""
    ties, feet = kept_results.ties(visit), footings(visit.site)
    chosen = [reference for reference in visit.project.references if reference.name in references]
    plots = [comparisons.tie_by_phase(reference, tie, ties) for reference in chosen for tie in reference.ties]
    standing = feet[feet["reference"].isin(references)][["band", "foot"]].drop_duplicates()
    plots += [comparisons.footing(feet, band, foot) for band, foot in standing.itertuples(index=False)]
    return [plot for plot in plots if len(plot.data)]


@kept
def in_phase(visit: Visit, phase: str) -> list[Plot]:
    ties = kept_results.ties(visit)
    return [plot for name in ties["reference"].unique() for plot in comparisons.ties_in_phase(ties, name, phase)]
