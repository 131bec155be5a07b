"""One value of a result as a tile, with its 95% range, its place and how it stands to its limit."""

from dashboards.figures.quantities import name_of, unit_of
from dashboards.parts.markup import Html, dotted, tile
from monitor.alarms.checks import Check
from monitor.analysis.stored import Outcome
from monitor.verdict.uses import LimitUse
from monitor.words import range_in_words


def figure_tile(
    outcome: Outcome, key: str, check: Check | None = None, *, title: str = "", named: bool = False
) -> Html:
    figure = outcome.figures[key]
    use = LimitUse.of_figure(check or Check(key, unit=unit_of(key)), figure)
    details = [f"Beyond the {use.state} level"] if use.is_beyond else []
    if figure.low is not None and figure.high is not None:
        details.append(range_in_words(figure.low, figure.high))
    if figure.s_m is not None:
        details.append(f"at s = {figure.s_m:.1f} m")
    if named:
        details.append(outcome.phase)
    return tile(title or name_of(key), use.value_in_words, dotted(details), use.state if use.is_beyond else "")
