"""One band's forecast on a page: the crown's peak, the chance of each limit, and the charts."""

import pandas as pd

from dashboards.figures.forecast import running_on
from dashboards.figures.quantities import name_of
from dashboards.figures.theme import Plot
from dashboards.parts.markup import put, tag
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import show_in_pairs, table
from monitor.analysis.stored import Outcome
from monitor.forecasts.chances import chance_in_words, chances
from monitor.forecasts.kept import Forecast
from monitor.forecasts.peak import peak_in_words
from monitor.listings.results import all_outcomes
from monitor.project.registers import PREDICTED
from monitor.words import ends_in_words, estimate_in_words


@kept
def _measured(visit: Visit, band: str) -> list[Outcome]:
    return [outcome for outcome in all_outcomes(visit.site) if outcome.band == band and outcome.solved]


@kept
def _plots(visit: Visit, forecast: Forecast, name: str) -> list[Plot]:
    return [running_on(visit.project, _measured(visit, forecast.band), forecast, key, name) for key in PREDICTED]


def show_forecast(visit: Visit, forecast: Forecast, name: str) -> None:
    put(tag("p", "", peak_in_words(_measured(visit, forecast.band), forecast)))
    show_in_pairs(_plots(visit, forecast, "Design stage" if forecast.at_design_stage else name))
    table("The chance of reaching each limit", _chances(visit, forecast), "No limit is set on what is forecast.")


def _chances(visit: Visit, forecast: Forecast) -> pd.DataFrame:
    rows = [
        (
            lift.name,
            ", ".join(filter(None, [name_of(one.check.name), one.check.subject])),
            *("" if odds is None else chance_in_words(odds) for odds in map(one.of, ("warning", "alarm"))),
            estimate_in_words(one.figure.value, one.figure.low, one.figure.high, one.check.unit),
            "" if one.figure.low is None or one.figure.high is None else ends_in_words(one.figure.low, one.figure.high),
            lift.levels_in_words,
        )
        for lift in forecast.lifts
        for one in chances(visit.project, forecast, lift)
    ]
    return pd.DataFrame(rows, columns=["lift", "limit", "warning", "alarm", "forecast", "95% range", "fill"])
