"""A listing as people read it: headings in words, and no more digits than each range supports."""

import pandas as pd

from dashboards.figures.quantities import name_of, unit_of
from monitor.words import decimals_for

_HEADINGS = {
    "low": "95% range, from",
    "high": "95% range, to",
    "s_m": "s (m)",
    "deviations": "Difference, in standard deviations",
}
_ENDS = {"_low": "95% range from", "_high": "95% range to"}
_MOST_DECIMALS = 3


def for_reading(frame: pd.DataFrame) -> pd.DataFrame:
    return with_times_as_text(_rounded(frame)).rename(columns=heading)


def heading(column: str) -> str:
    """`moment_knm_m_low` as "Moment, 95% range from (kNm/m)"."""
    if column in _HEADINGS:
        return _HEADINGS[column]
    ending = next((ending for ending in _ENDS if column.endswith(ending)), "")
    key = column.removesuffix(ending)
    name = f"{name_of(key)}, {_ENDS[ending]}" if ending else name_of(key)
    return f"{name} ({unit_of(key)})" if unit_of(key) else name


def with_times_as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """Write a table's times as text, so that no browser moves them to its own zone."""
    times = {str(name): frame[name].dt.strftime("%Y-%m-%d %H:%M") for name in frame.select_dtypes("datetimetz")}
    return frame.assign(**times)


def _rounded(frame: pd.DataFrame) -> pd.DataFrame:
    shown, numbers = frame.copy(), [str(name) for name in frame.select_dtypes(float)]
    for name in numbers:
        if f"{name}_low" in numbers:  # a curve, which keeps the same digits all along
            columns = [name, f"{name}_low", f"{name}_high"]
            width = (frame[f"{name}_high"] - frame[f"{name}_low"]).median()
            shown[columns] = frame[columns].round(decimals_for(width))
    if "low" in numbers and "high" in numbers:  # a quantity to a row
        decimals = (frame["high"] - frame["low"]).map(decimals_for)
        for name in {
            "value",
            "rate_per_year",
            "seasonal_amplitude",
            "forecast",
            "measured",
            "low",
            "high",
        }.intersection(numbers):
            shown[name] = [round(value, places) for value, places in zip(frame[name], decimals, strict=True)]
    shown[numbers] = shown[numbers].round(_MOST_DECIMALS) + 0.0  # adding zero turns -0 into 0
    return shown
