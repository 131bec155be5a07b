"""The plots of whatever a viewer chooses, made once for all who choose the same."""

from collections.abc import Sequence

from dashboards.figures import chosen
from dashboards.figures.theme import Plot
from dashboards.parts.period import Window
from dashboards.parts.visit import Visit, kept
from monitor.listings import pairs, plottable, trends
from monitor.listings.plottable import Plottable

_MOST_POINTS, _MOST_OF_ONE = 6000, 1500  # of all the channels in a chart, and of each


@kept
def catalogue(visit: Visit) -> dict[str, Plottable]:
    return plottable.catalogue(visit.site)


@kept
def periods_to_come(visit: Visit) -> list[str]:
    """A sentence while earlier periods are still being estimated."""
    return trends.backlog(visit.site)


@kept
def against_time(
    visit: Visit, title: str, left: Sequence[Plottable], right: Sequence[Plottable], window: Window
) -> tuple[Plot | None, list[Plottable]]:
    """The plot, and those that have no value in the window."""
    wanted = list(dict.fromkeys([*left, *right]))
    tables = plottable.through_time(visit.site, wanted, *window, min(_MOST_POINTS // len(wanted), _MOST_OF_ONE))
    found = {one: rows for one, rows in zip(wanted, tables, strict=True) if rows["value"].notna().any()}
    on_left, on_right = ({one: found[one] for one in side if one in found} for side in (left, right))
    plot = chosen.against_time(visit.project, title, on_left, on_right, window) if found else None
    return plot, [one for one in wanted if one not in found]


@kept
def one_against_another(visit: Visit, across: Plottable, up: Plottable, window: Window) -> Plot | None:
    x, y = plottable.through_time(visit.site, [across, up], *window, pairs.FINE)
    matched = pairs.paired(x, y)
    return chosen.one_against_another(visit.project, across, up, matched) if len(matched) else None
