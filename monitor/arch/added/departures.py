"""Ways in which the real response may differ from that of every soil and vehicle in the model."""

import numpy as np

from monitor.arch.added.influence import rows_of
from monitor.arch.earth import Fill
from monitor.arch.fused.basis import Basis
from monitor.arch.fused.load_shapes import carried_by_thrust, modes_of, pressure_and_shear
from monitor.arch.fused.modelled import buried
from monitor.arch.fused.prior import LONG, MEDIUM, PATCHY, SHORT
from monitor.arrays import Floats

# One standard deviation of each, as a share of the modelled response. That is about how far the best soil lies from
# another finite-element analysis. The readings may make them larger.
ON_THE_SHELL = {LONG: 0.1, MEDIUM: 0.12, SHORT: 0.12}  # other pressure and shear, over stretches of these lengths
MEMBRANE = 0.1  # loads that the shell carries without bending
WHEELS = 0.12  # another spread of the weight over the surface; half of that where the axles are declared
SINKING = 0.1  # the ground gives way under the whole band
ELSEWHERE = 0.2  # far from the load, the soil is taken to press with this share of its largest pressure


def from_the_soil(basis: Basis, fill: Fill, of_shell: Floats, responses: Floats) -> Floats:
    """Responses to one standard deviation of each departure. They are largest where the load of the `responses` is."""
    nearby = np.exp(-(((basis.s_m[:, None] - basis.s_m) / (MEDIUM[0] * basis.s_m[-1])) ** 2) / 2)
    nearby /= nearby.sum(axis=1, keepdims=True)
    size, in_soil = _rms(responses), buried(basis, fill)
    squares = nearby @ (size[rows_of("pressure_kpa")] ** 2 + size[rows_of("shear_kpa")] ** 2)
    load_kpa = in_soil * np.sqrt(squares + ELSEWHERE**2 * squares.max())
    thrust_kn_m = in_soil * np.sqrt(nearby @ size[rows_of("thrust_kn_m")] ** 2)
    loads = [(pressure_and_shear(load_kpa, modes), share) for modes, share in ON_THE_SHELL.items()]
    loads.append((carried_by_thrust(basis, thrust_kn_m[:, None] * modes_of(*PATCHY)), MEMBRANE))
    sinking = np.zeros((len(responses), 1))
    sinking[rows_of("uy_mm")] = SINKING * size[rows_of("uy_mm")].max()
    return np.hstack([*(_sized(of_shell @ load, share, size) for load, share in loads), sinking])


def from_the_wheels(of_surface: Floats, load_kn_m: Floats, responses: Floats, *, declared: bool) -> Floats:
    return _sized(of_surface * _rms(load_kn_m), WHEELS / 2 if declared else WHEELS, _rms(responses))


def _rms(draws: Floats) -> Floats:
    return np.asarray(np.sqrt((draws**2).mean(axis=1)))


def _sized(departures: Floats, share: float, size: Floats) -> Floats:
    """Scaled so that their moment, thrust and pressure are each at most this share of the response's."""
    ratios = [
        np.linalg.norm(size[rows]) / (np.linalg.norm(departures[rows]) + 1e-12)
        for rows in map(rows_of, ("moment_knm_m", "thrust_kn_m", "pressure_kpa"))
    ]
    return share * float(min(ratios)) * departures
