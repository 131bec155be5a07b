"""Each pressure cell beside the estimated pressure at its place, phase by phase."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from monitor.analysis.stored import Result
from monitor.arch.instruments import KINDS
from monitor.arch.records import Figure
from monitor.listings.table import table


def against_estimate(results: Iterable[Result]) -> pd.DataFrame:
    """A row for each phase and each instrument that measures a curve directly. `read` has no learned factor in it."""
    rows = []
    for result in results:
        if not (estimate := result.estimate):
            continue
        read, left_out = result.observed.instruments, {suspect.sensor for suspect in result.outcome.suspects}
        for name, kind, s_m, value in zip(read.names, read.kinds, read.s_m, read.value, strict=True):
            if np.isfinite(value) and (curve := estimate.curves.get(KINDS[kind].curve)):
                lines = [
                    np.nan if line is None else np.interp(s_m, estimate.s_m, line) for line in vars(curve).values()
                ]
                rows.append((name, KINDS[kind].curve, result.outcome.phase, s_m, value, *lines, name not in left_out))
    return table("sensor quantity phase s_m read value low high used", rows)


def factor_in_words(factor: Figure) -> str:
    return f"It reads {factor.value:.2f} times the estimate (95% range {factor.low:.2f} to {factor.high:.2f})."
