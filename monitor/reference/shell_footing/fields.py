"""Settlement, contact pressure, forces, moments and strains at places in plan (SGI eq. 6).

Forces and strains are positive in tension, and a positive moment puts the soil face in tension.
"""

import numpy as np

from monitor.arrays import Floats
from monitor.reference.shell_footing.shell import W
from monitor.reference.shell_footing.solver import Deflected

FORCES = (
    "force_along_kn_m",
    "force_across_kn_m",
    "membrane_shear_kn_m",
    "moment_along_knm_m",
    "moment_across_knm_m",
    "twisting_moment_knm_m",
    "shear_along_kn_m",
    "shear_across_kn_m",
)
STRAINS = tuple(f"{face}_strain_{way}_microstrain" for face in ("top", "bottom") for way in ("along", "across"))
QUANTITIES = ("settlement_mm", "contact_pressure_kpa", *FORCES, *STRAINS)
_SHEARING = (2, 5)  # the strains that vary as the cosine of a wave


def fields(deflected: Deflected, x_m: Floats, y_m: Floats) -> dict[str, Floats]:
    """Each of `QUANTITIES`, with a row for each x and a column for each y."""
    shell, numbers = deflected.shell, deflected.waves.numbers_per_m[:, None]
    angles = deflected.waves.angles(x_m)
    sines, cosines = np.sin(angles), np.cos(angles)
    across = [deflected.splines.at(y_m, derivative).T for derivative in range(4)]

    def summed(waves: Floats, displacement: int, power: int, derivative: int) -> Floats:
        return waves @ (numbers**power * deflected.amplitudes_m[:, :, displacement]) @ across[derivative]

    strains = np.zeros((6, len(x_m), len(y_m)))
    for term in shell.strain_terms:
        waves = cosines if term.strain in _SHEARING else sines
        strains[term.strain] += term.factor * summed(waves, term.displacement, term.power, term.derivative)
    shears = (  # Q = -D ∇(∇²w)
        shell.bending_stiffness_knm * (summed(cosines, W, 3, 0) - summed(cosines, W, 1, 2)),
        shell.bending_stiffness_knm * (summed(sines, W, 2, 1) - summed(sines, W, 0, 3)),
    )
    middle_m, tilt_along, tilt_across = deflected.plane
    settlement_m = middle_m + tilt_along * x_m[:, None] + tilt_across * y_m + summed(sines, W, 0, 0)
    faces = [strains[way] + face * shell.thickness_m / 2 * strains[3 + way] for face in (-1, 1) for way in (0, 1)]
    values = (
        1e3 * settlement_m,
        shell.subgrade_kn_m3 * settlement_m,
        *np.tensordot(shell.elasticity, strains, 1),
        *shears,
        *(1e6 * strain for strain in faces),
    )
    return dict(zip(QUANTITIES, values, strict=True))


def edge_and_centre_mm(deflected: Deflected) -> tuple[float, float]:
    """Settlement halfway along: the mean of the two straight edges, and the centre."""
    half_m = deflected.shell.width_m / 2
    left, centre, right = fields(deflected, np.zeros(1), np.array([-half_m, 0.0, half_m]))["settlement_mm"][0]
    return float(left + right) / 2, float(centre)


def relative_deflection_mm(deflected: Deflected) -> float:
    """How much more the edges settle than the centre (Table 2)."""
    edge_mm, centre_mm = edge_and_centre_mm(deflected)
    return edge_mm - centre_mm
