"""`soilshell analyse --added`, `--envelope` and `--remained`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from soilshell.commands.opening import tell_if_simulated
from soilshell.commands.output import tell

if TYPE_CHECKING:
    import pandas as pd

    from monitor.site import Site


def load_test_table(
    site: Site,
    method: str,
    data: str,
    band: str | None,
    phase: str | None,
    *,
    figures: bool,
    envelope: bool,
    remained: bool,
) -> pd.DataFrame:
    """The table, after telling its notes."""
    from monitor.errors import InputError
    from monitor.listings import loads, results

    if method != "fused":
        raise InputError(f"--method {method}", "load tests have a method of their own", "Leave out --method.")
    tests = loads.chosen_tests(site, band, phase, data)
    for one in tests:
        notes = (one.remained.outcome.notes if one.remained else [loads.NOTHING_AFTER]) if remained else one.notes
        for note in notes:
            tell(f"{one.band}, load test {one.test.name}: {note}")
    tell(loads.PLANE if site.project.loads else loads.NONE)
    tell_if_simulated(site)
    if envelope:
        return loads.worst_figures(tests) if figures else results.curves_of(loads.envelopes(tests), method)
    if remained:
        found = [one.remained for one in tests if one.remained]
    else:
        found = [result for one in tests for name, result in one.added.items() if phase in (None, name)]
    return results.figures(result.outcome for result in found) if figures else results.curves(found, method)
