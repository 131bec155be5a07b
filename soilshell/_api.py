"""The public Python API: open a project, and get DataFrames."""

import os
from datetime import datetime
from pathlib import Path
from types import TracebackType
from typing import Self

import pandas as pd

from ingest.sources import import_named, import_source
from monitor import clock, forecasting
from monitor.changes.people import this_user
from monitor.history import work_out_history
from monitor.listings import forecasts, loads, readings, records, results, trends
from monitor.listings.table import table
from monitor.project.plan import read_plan
from monitor.refresh import refresh, refresh_if_behind
from monitor.site import Site
from monitor.verdict.now import status_of


def open_project(folder: str | os.PathLike[str] = ".") -> "Project":
    """Open the project in `folder`, creating or upgrading its database. Raises InputError."""
    return Project(folder)


class Project:
    """An open project. Each table reflects the files and the database as they are when it is asked for."""

    def __init__(self, folder: str | os.PathLike[str] = ".") -> None:
        self._site = Site(Path(folder))

    def import_files(self, *files: str | os.PathLike[str]) -> pd.DataFrame:
        """Import these files, or with none every source. A bad file stops no other, and has an `error` in its row."""
        site, who = self._site, this_user()
        site.reload()
        receipts = [import_named(site, Path(file), who, {}) for file in files]
        for source in () if files else site.project.settings.sources:
            receipts += import_source(site, source, who)
        refresh(site)
        counts = "new", "repeated", "conflicting", "refused"
        rows = [
            (r.file, *(getattr(r.entry, name, 0) for name in counts), r.entry.message if r.entry else "", r.error)
            for r in receipts
        ]
        return table(f"file {' '.join(counts)} message error", rows)

    def results(
        self, *, method: str = "fused", data: str = "both", band: str | None = None, phase: str | None = None
    ) -> pd.DataFrame:
        """Moment, thrust, pressure and shear along each band, as `soilshell analyse` gives them."""
        return results.curves(results.chosen_results(self._current(), method, data, band, phase), method)

    def figures(self) -> pd.DataFrame:
        """For each band and phase: stress, section use, movements, reactions and arching, with their 95% ranges."""
        return results.figures(results.all_outcomes(self._current()))

    def added(self, *, figures: bool = False) -> pd.DataFrame:
        """Loaded minus unloaded in each position of each load test, as `soilshell analyse --added` gives it."""
        found = [result for one in loads.chosen_tests(self._current(), None, None) for result in one.added.values()]
        return results.figures(result.outcome for result in found) if figures else results.curves(found, "fused")

    def trends(self, *, rates: bool = False) -> pd.DataFrame:
        """Each period of the long phases, or each quantity's rate in a year, as `soilshell trends` gives them."""
        work_out_history(self._current())
        return trends.rates(self._current()) if rates else trends.trends(self._current())[list(trends.COLUMNS)]

    def forecast(self, *, figures: bool = False, plan: str | os.PathLike[str] | None = None) -> pd.DataFrame:
        """Each planned lift's curves, or its figures with the chance of each limit, as `soilshell forecast` gives them.

        `attrs["notes"]` has the command's sentences. Raises InputError, with the reason, if there is no forecast.
        """
        site = self._current()
        answer = forecasting.forecast(site, None if plan is None else read_plan(site.project, Path(plan)))
        frame = forecasts.figures(site.project, answer) if figures else forecasts.curves(answer)
        frame.attrs["notes"] = list(answer.lines)
        return frame

    def kept_forecasts(self) -> pd.DataFrame:
        """Every forecast as it was made, oldest first."""
        return forecasts.kept_forecasts(self._current())

    def notes(self) -> pd.DataFrame:
        """What each band lacks in each phase, and what to doubt."""
        return results.notes(results.all_outcomes(self._current()))

    def suspects(self) -> pd.DataFrame:
        """Sensors that were left out, with the phase and the reason."""
        return results.suspects(results.newest_outcomes(self._current()))

    def status(self) -> pd.DataFrame:
        """The verdict now (ok, unknown, warning or alarm), with its headline, reasons, cautions and notes."""
        forecasting.try_to_update(site := self._current())
        return records.verdict(status_of(site))

    def limits(self) -> pd.DataFrame:
        """The latest value under each limit, and its state."""
        return records.limits(status_of(self._current()).uses, self._site.project)

    def alarms(self) -> pd.DataFrame:
        """Open alarms, then past ones."""
        return records.alarms(self._current())

    def phases(self) -> pd.DataFrame:
        """The phases in order of time."""
        return records.phases(self._current().project)

    def readings(
        self, *channels: str, start: datetime | None = None, end: datetime | None = None, flags: bool = False
    ) -> pd.DataFrame:
        """Raw values from `start` up to `end`, which are in the site's zone unless they name one."""
        site = self._current()
        first = clock.instant(start, site.project.zone, "start") if start else clock.EARLIEST
        stop = clock.instant(end, site.project.zone, "end") if end else clock.LATEST
        return pd.concat(readings.readings(site, channels, first, stop, flags=flags), ignore_index=True)

    def surveys(self) -> pd.DataFrame:
        """Surveyed points on the site grid, in metres."""
        return readings.surveys(self._current())

    def close(self) -> None:
        self._site.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def _current(self) -> Site:
        refresh_if_behind(self._site)
        return self._site
