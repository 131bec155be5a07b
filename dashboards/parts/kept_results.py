"""The listings that several pages draw from, read once for all viewers."""

import pandas as pd

from dashboards.parts.visit import Visit, kept
from monitor.analysis.results import results_of
from monitor.analysis.stored import Result
from monitor.listings import results as listed
from monitor.listings.health import health as health_of
from monitor.listings.placed import placed_sensors


@kept
def results(visit: Visit, band: str, method: str = "fused", data: str = "both") -> dict[str, Result]:
    return results_of(visit.site, band, method, data)


@kept
def newest(visit: Visit, band: str) -> dict[str, Result]:
    """The default method's by phase, with a long phase's newest period in place of its average."""
    return listed.newest_results(visit.site, band)


@kept
def ties(visit: Visit) -> pd.DataFrame:
    return listed.ties(visit.site)


@kept
def _health(visit: Visit) -> pd.DataFrame:
    return health_of(visit.site)


def health(visit: Visit, stale: tuple[str, ...]) -> pd.DataFrame:
    """Each sensor's health, where none is called ok while its source is among the `stale`."""
    found = _health(visit)
    surveys = [source.name for source in visit.project.settings.sources if source.kind == "survey"]
    unsurveyed = found["kind"].isin(["target", "reference"]) & any(name in stale for name in surveys)
    old = (found["source"].isin(stale) | unsurveyed) & (found["state"] == "ok")
    return found.assign(state=found["state"].mask(old, "stale"))


@kept
def placed(visit: Visit, band: str, stale: tuple[str, ...]) -> pd.DataFrame:
    """The band's sensors with their places and their health, for its drawing."""
    found, states = placed_sensors(visit.site), health(visit, stale)
    states = states.loc[states["band"] == band, ["sensor", "state", "note"]].drop_duplicates("sensor")
    return found[found["band"] == band].merge(states, on="sensor")
