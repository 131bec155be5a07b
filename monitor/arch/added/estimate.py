"""From the readings of a load test, loaded minus unloaded, to the response of the whole band in each position."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from monitor.arch.added.departures import from_the_soil, from_the_wheels
from monitor.arch.added.influence import Influence, influence_of, split
from monitor.arch.added.sensing import Sensed
from monitor.arch.added.summary import Added
from monitor.arch.added.vehicles import Fleet, declared_fleet, log_prior_of_sizes, usual_fleet
from monitor.arch.added.weighing import Draws, Evidence, weighed
from monitor.arch.earth import Fill
from monitor.arch.frame import Arch
from monitor.arch.fused.basis import Basis, basis_of
from monitor.arch.records import Accuracy, Axle, Observed, Soil
from monitor.arrays import Floats

ROUGH_FIT = 0.15  # of the readings' RMS: all departures together, until there is a first estimate to size them by
# The factors on the stated errors and on the departures that are tried, each with its chance. A test lasts hours, so a
# gauge often drifts less in it than `[accuracy]` says of a whole job.
NOISE = {0.3: 0.2, 0.55: 0.3, 1.0: 0.4, 2.0: 0.08, 4.0: 0.02}
DEPARTURE = {1.0: 0.5, 1.5: 0.3, 2.5: 0.15, 5.0: 0.05}
REMAINING = 0.03, 0.06, 0.12, 0.25, 0.5, 1.0  # shares of the positions' responses that may stay, all equally likely
SETTLING_IN = 4.0  # times the usual departures: what stays is less like an elastic response than what a load adds
CAUTION = 0.5  # standard deviations above their mean at which all those factors are taken
OUTLIER = 4.0  # standard deviations from what the other readings imply, beyond which a reading gets less weight
MOST_OUTLIERS = 3  # in a position, and never more than a quarter of its readings


class Position(NamedTuple):
    observed: Observed  # loaded minus unloaded
    axles: tuple[Axle, ...] = ()


class _Scales(NamedTuple):
    noise: float = 1.0
    departure: float = 1.0


@dataclass(frozen=True)
class _Test:
    basis: Basis
    influence: Influence
    fill: Fill
    declared: list[Fleet | None]  # by position
    log_size_prior: Floats


@dataclass(frozen=True, eq=False)
class _Fit:
    """One position, as far as it has been worked out."""

    sensed: Sensed
    draws: Draws
    responses: Floats  # of the draws
    departures: Floats  # responses to one standard deviation of each

    def covariance(self, scales: _Scales) -> Floats:
        return self.sensed.covariance(scales.noise, scales.departure * self.departures)

    def log_likelihoods(self, scales: _Scales) -> Floats:
        return self.sensed.log_likelihoods(scales.noise, self.responses, scales.departure * self.departures)


def added_by(
    arch: Arch, soil: Soil, accuracy: Accuracy, fill: Fill, positions: Sequence[Position], after: Observed | None = None
) -> tuple[list[Added], Added | None]:
    """What each position of one test adds, and what remained `after` it. Each must have at least one reading."""
    influence, basis = influence_of(arch, soil, fill), basis_of(arch)
    weights_kn = [total for one in positions if (total := sum(axle.load_kn for axle in one.axles))]
    usual_kn = float(np.mean(weights_kn)) if weights_kn else 0.0
    declared = [
        declared_fleet(influence.from_crown_m, p.axles, usual_kn or 1.0) if p.axles else None for p in positions
    ]
    test = _Test(basis, influence, fill, declared, log_prior_of_sizes(usual_kn, min(fill) - arch.geometry.rise_m))
    sensed = [Sensed.of(basis, influence, accuracy, one.observed) for one in positions]
    fits, scales = _weighed(test, sensed, [_rough_covariance(one) for one in sensed]), _Scales()
    test = replace(test, influence=influence.around(np.concatenate([fit.draws.soil for fit in fits])))
    fits = _weighed_again(test, fits, scales)
    for _ in range(MOST_OUTLIERS):
        if (eased := [_with_outlier_eased(fit, scales) for fit in fits]) == fits:
            break
        fits = _weighed_again(test, eased, scales)
    scales = _likely_scales(fits, scales)
    fits = _weighed_again(test, fits, scales)
    remained = _remained(test, Sensed.of(basis, influence, accuracy, after), fits, scales.noise) if after else None
    return [_of_position(test, fit, scales) for fit in fits], remained


def _rough_covariance(sensed: Sensed) -> Floats:
    alike = sensed.readings.quantity[:, None] == sensed.readings.quantity
    mean_square = alike @ sensed.readings.value**2 / alike.sum(axis=1)
    return np.asarray(sensed.errors(1.0) + np.diag(ROUGH_FIT**2 * mean_square))


def _weighed_again(test: _Test, fits: Sequence[_Fit], scales: _Scales) -> list[_Fit]:
    return _weighed(test, [fit.sensed for fit in fits], [fit.covariance(scales) for fit in fits])


def _weighed(test: _Test, sensed: Sequence[Sensed], covariances: Sequence[Floats]) -> list[_Fit]:
    """New draws for each position, and departures that are sized by them."""
    of_surface, usual, evidence = test.influence.of_surface, usual_fleet(test.influence.from_crown_m), []
    for one, covariance, declared in zip(sensed, covariances, test.declared, strict=True):
        whitening = np.linalg.inv(np.linalg.cholesky(covariance))
        felt = whitening @ one.sensitivity @ of_surface
        evidence.append(Evidence(whitening @ one.readings.value, felt, usual, declared))
    every = weighed(evidence, test.log_size_prior)
    likeliest = int(np.bincount(np.concatenate([draws.soil for draws in every])).argmax())
    of_shell, fits = test.influence.of_shell(likeliest), []
    for one, draws, declared in zip(sensed, every, test.declared, strict=True):
        loads = draws.load_kn_m
        responses = np.column_stack([of_surface[soil] @ load for soil, load in zip(draws.soil, loads.T, strict=True)])
        of_soil = from_the_soil(test.basis, test.fill, of_shell, responses)
        of_wheels = from_the_wheels(
            of_surface[likeliest], loads, responses, declared=bool(declared and draws.as_declared)
        )
        fits.append(_Fit(one, draws, responses, np.hstack([of_soil, of_wheels])))
    return fits


def _with_outlier_eased(fit: _Fit, scales: _Scales) -> _Fit:
    """Give less weight to the reading that is farthest from what the others imply, if it is too far to believe."""
    residuals, outlying = fit.sensed.residuals(fit.responses), fit.sensed.outlying.copy()
    precision = np.linalg.inv(fit.covariance(scales) + np.cov(residuals))
    surprise = np.abs(precision @ residuals.mean(axis=1)) / np.sqrt(precision.diagonal())
    worst = int(surprise.argmax())
    if surprise[worst] < OUTLIER or outlying[worst] or 4 * (np.count_nonzero(outlying) + 1) > len(outlying):
        return fit
    outlying[worst] = 3 * surprise[worst] / np.sqrt(precision[worst, worst])
    return replace(fit, sensed=replace(fit.sensed, outlying=outlying))


def _likely_scales(fits: Sequence[_Fit], used: _Scales) -> _Scales:
    """From how well the draws fit with each pair of factors. Positions share their errors, so count as fewer."""
    tried = [_Scales(*pair) for pair in product(NOISE, DEPARTURE)]
    logs = np.log([NOISE[noise] * DEPARTURE[departure] for noise, departure in tried])
    for fit in fits:
        drawn_with = fit.log_likelihoods(used)
        logs += np.array([logsumexp(fit.log_likelihoods(one) - drawn_with) for one in tried]) / np.sqrt(len(fits))
    return _Scales(*_cautious(np.array(tried), logs))


def _cautious(tried: Floats, log_weights: Floats) -> list[float]:
    """For each column of factors, a value somewhat above its mean."""
    chance, logs = np.exp(log_weights - logsumexp(log_weights)), np.log(tried)
    mean = chance @ logs
    return [float(factor) for factor in np.exp(mean + CAUTION * np.sqrt(chance @ (logs - mean) ** 2))]


def _of_position(test: _Test, fit: _Fit, scales: _Scales) -> Added:
    added = _added(test, fit.sensed, scales.noise, fit.responses, scales.departure * fit.departures)
    load_kn_m = fit.draws.load_kn_m.sum(axis=0)
    centre_m = test.influence.from_crown_m @ fit.draws.load_kn_m / load_kn_m.clip(1e-9)
    return replace(added, load_kn_m=load_kn_m, centre_m=centre_m, as_declared=fit.draws.as_declared)


def _remained(test: _Test, sensed: Sensed, fits: Sequence[_Fit], noise: float) -> Added:
    """Soil that has given way keeps some share of each position's response. The readings say how much."""
    columns = [np.column_stack([fit.responses.mean(axis=1), SETTLING_IN * fit.departures]) for fit in fits]
    whole = np.hstack(columns) / np.sqrt(len(fits))
    nothing, noise = 0 * whole[:, :1], max(noise, 1.0)
    logs = np.array([sensed.log_likelihoods(noise, nothing, share * whole)[0] for share in REMAINING])
    return _added(test, sensed, noise, nothing, _cautious(np.array(REMAINING)[:, None], logs)[0] * whole)


def _added(test: _Test, sensed: Sensed, noise: float, responses: Floats, departures: Floats) -> Added:
    posterior = sensed.corrected(noise, responses, departures)
    found, fitted = split(posterior, test.influence.s_m, test.basis.frame.s_m), sensed.sensitivity @ posterior[:, 0]
    return Added(test.basis.arch, found, sensed.readings, fitted, sensed.own_sd(noise), sensed.outlying > 0)
