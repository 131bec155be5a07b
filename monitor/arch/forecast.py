"""What planned lifts will do: the estimate's filter, run on with no readings. Method: docs/methods.md."""

from collections.abc import Callable, Mapping, Sequence
from statistics import NormalDist

import numpy as np

from monitor.arch.earth import Fill
from monitor.arch.frame import Arch
from monitor.arch.records import Z_95, Accuracy, Estimate, Figure, Soil
from monitor.arrays import Floats

MOST_COVER_M = 30.0  # deeper than the standard tables for corrugated steel go; the soil model is untried beyond it


def forecast(
    arch: Arch,
    soil: Soil,
    accuracy: Accuracy,
    baseline: Fill,
    memory: Mapping[str, Floats] | None,
    plan: Sequence[Fill],
    progress: Callable[[float], None] | None = None,
) -> list[Estimate]:
    """The curves and figures after each planned lift, with 95% ranges, as changes since the baseline.

    `memory` is what `fused` returned for the last measured phase. With None this is the design-stage prediction.
    `progress` is told the share of the lifts that is done.
    """
    # These bring SciPy, which is slow to import, and a status needs only the chances below.
    from monitor.arch.fused.basis import CARRIED, basis_of
    from monitor.arch.fused.estimate import first_state
    from monitor.arch.fused.kalman import after_lift, as_actions, with_departures
    from monitor.arch.fused.prior import lift_prior
    from monitor.arch.fused.state import unpacked
    from monitor.arch.fused.summary import Posterior, summarise
    from monitor.arch.fused.variances import VarianceFactors, cholesky_factor

    basis = basis_of(arch)
    state = unpacked(memory) if memory else first_state(arch, soil, accuracy, baseline)
    scales, found = state.scales, list[Estimate]()
    for fill in plan:
        if progress:
            progress(len(found) / len(plan))
        lift = lift_prior(basis, soil, state.fills, fill, baseline)
        groups = len(lift.departures)
        scales = scales.a_phase_later(len(scales.mean) - groups) if scales else VarianceFactors.prior(groups)
        state = with_departures(after_lift(basis, state, lift), lift, scales)
        actions = np.column_stack([state.mean[:CARRIED], cholesky_factor(state.covariance[:CARRIED, :CARRIED])])
        posterior = Posterior(basis, basis.shortening(as_actions(state.mean)), actions).without_pull(baseline)
        found.append(Estimate(basis.frame.s_m, *summarise(posterior, soil, fill, baseline)))
    return found


def most_fill_m(arch: Arch) -> float:
    """The highest level that a forecast may be asked for."""
    return arch.geometry.rise_m + MOST_COVER_M


def chance_above(figure: Figure, limit: float) -> float:
    """The chance, from 0 to 1, that the true value reaches this limit or more.

    Each side of the 95% range is taken as half a normal distribution, since the range of a peak is lopsided.
    """
    edge = figure.high if limit > figure.value else figure.low
    if edge is None or edge == figure.value:
        return float(figure.value >= limit)
    return NormalDist().cdf(Z_95 * (figure.value - limit) / abs(edge - figure.value))


def chance_below(figure: Figure, limit: float) -> float:
    """The chance that the true value falls short of this limit."""
    return 1 - chance_above(figure, limit)
