"""Numbers as cells, with no more digits than they support."""

import math
from collections.abc import Iterable

from dashboards.figures.quantities import name_of, unit_of
from dashboards.report.blocks import NO_VALUE
from monitor.arch.records import Figure
from monitor.words import ends_in_words, estimate_in_words


def fixed(value: float | None, decimals: int) -> str:
    return NO_VALUE if value is None or math.isnan(value) else f"{value:z.{decimals}f}"


def value_of(figure: Figure, unit: str = "") -> str:
    return estimate_in_words(figure.value, figure.low, figure.high, unit)


def range_of(figure: Figure) -> str:
    return NO_VALUE if figure.low is None or figure.high is None else ends_in_words(figure.low, figure.high)


def name_with_place(key: str, figure: Figure) -> str:
    return name_of(key) if figure.s_m is None else f"{name_of(key)} (s = {figure.s_m:.1f} m)"


def figure_cells(key: str, figure: Figure) -> tuple[str, str, str]:
    return name_with_place(key, figure), value_of(figure, unit_of(key)), range_of(figure)


def worth_showing(figures: Iterable[tuple[str, Figure]]) -> dict[str, Figure]:
    """Without those that are zero by definition, such as the moment at a pin."""
    return {key: one for key, one in figures if max(abs(one.value), abs(one.low or 0), abs(one.high or 0)) > 1e-6}
