"""The listings that several pages draw from, read once for all viewers."""

import pandas as pd

from dashboards.parts.visit import Visit, kept
from monitor.analysis.results import results_of
from monitor.analysis.stored import Result
from monitor.listings import results as listed
from monitor.listings.health import health as health_of


@kept
def results(visit: Visit, band: str, method: str = "fused", data: str = "both") -> dict[str, Result]:
    return results_of(visit.site, band, method, data)


@kept
def ties(visit: Visit) -> pd.DataFrame:
    return listed.ties(visit.site)


@kept
def _health(visit: Visit) -> pd.DataFrame:
    return health_of(visit.site)


def health(visit: Visit, stale: tuple[str, ...]) -> pd.DataFrame:
    """As the listing, but a sensor is not called ok while its source is among the `stale`."""
    found = _health(visit)
    surveys = [source.name for source in visit.project.settings.sources if source.kind == "survey"]
    unsurveyed = found["kind"].isin(["target", "reference"]) & any(name in stale for name in surveys)
    old = (found["source"].isin(stale) | unsurveyed) & (found["state"] == "ok")
    return found.assign(state=found["state"].mask(old, "stale"))


def stale_sources(visit: Visit) -> tuple[str, ...]:
    return tuple(source.name for source in visit.status.sources if source.stale)
