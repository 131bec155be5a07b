"""The lift at which the crown should stop rising."""

from collections.abc import Sequence

from monitor.analysis.stored import Outcome
from monitor.forecasts.kept import Forecast
from monitor.words import estimate_in_words, range_in_words

_CROWN = "crown_movement_mm"


def peak_in_words(outcomes: Sequence[Outcome], forecast: Forecast) -> str:
    """Where the best estimate of the crown is highest, among the measured phases and the planned lifts."""
    measured = {outcome.phase: outcome.figures[_CROWN] for outcome in outcomes if _CROWN in outcome.figures}
    planned = {lift.name: figures[_CROWN] for lift, figures in forecast.lifts.items()}
    name, top = max((measured | planned).items(), key=lambda pair: pair[1].value)
    height = estimate_in_words(top.value, top.low, top.high, "mm")
    if top.value <= 0:
        return "The crown is not expected to rise above its baseline."
    if name not in planned:
        return f"The crown should have passed its peak, which was {height} in {name}."
    height += f" ({range_in_words(top.low or 0.0, top.high or 0.0, 'mm')})"
    if name == list(planned)[-1]:
        return f"The crown should still be rising at {name}, the last lift of this forecast, to {height}."
    return f"The crown should peak at about {name}, at {height}."
