"""The soils that a site may have, before any reading. The same project always gets the same ones."""

import numpy as np

from monitor.arch.frame import Arch
from monitor.arch.records import Soil
from monitor.arch.soil.classes import KPA_PER_PSI, SOIL_CLASSES, SoilClass
from monitor.arch.soil.material import Soils
from monitor.arch.soil.staged import RIGID
from monitor.arrays import Floats

MEMBERS = 64  # soils in the ensemble; twice as many gain little, and the cost grows in proportion
# With no class given: a compacted granular fill, about SW90. Its friction angle is the project's.
USUAL_FILL = SoilClass(2, np.nan, 600, 0.55, 0.7, 45, 0.05)
ANY_CLASS, KNOWN_CLASS = 0.75, 0.4  # standard deviation of the logarithm of the modulus; ML85 to SW100 is ±1.2
RELOADED = 3.0  # times the modulus of fresh fill: the ground under a ring has carried load before
OTHER_GROUND = 6.0  # times the patchiness of the fill: the ground under a ring is another soil altogether


def draw_soils(arch: Arch, soil: Soil, centres_m: Floats, members: int = MEMBERS) -> Soils:
    """Spread each property about its usual value. The first soil has the usual value of every one.

    `centres_m` are x and y of the elements, over which the stiffness varies too.
    """
    usual = SOIL_CLASSES[soil.soil_class] if soil.soil_class else USUAL_FILL
    friction_deg = usual.friction_deg if soil.soil_class else soil.friction_angle_deg
    patterns = _patterns(arch, centres_m)
    z = iter(_standard_normal(members, 14 + len(patterns)).T[:, :, None])

    def times(log_sd: float) -> Floats:
        return np.asarray(np.exp(log_sd * next(z)))

    def share(middle: float, logit_sd: float) -> Floats:
        return 1 / (1 + (1 - middle) / middle * times(-logit_sd))

    stiffer = times(KNOWN_CLASS if soil.soil_class else ANY_CLASS)
    bending = arch.section.bending_stiffness_knm2_m / arch.geometry.length_m
    # Unknown supports reach from nearly pinned to nearly fixed.
    fixity = {"fixed": RIGID, "unknown": 20 * bending}.get(arch.supports, 0.0) * times(2.0)
    firmer = np.where(centres_m[:, 1] < arch.geometry.bed_m, RELOADED, 1.0)
    # The spreads are those among the usual backfills of `SOIL_CLASSES`, unless a line says otherwise.
    return Soils(
        unit_weight_kn_m3=soil.unit_weight_kn_m3 * times(0.07),  # moisture, and a figure from a table
        modulus_number=usual.modulus_number * stiffer,
        modulus_exponent=usual.modulus_exponent * times(0.3),
        # Below the triaxial value: much of the fill beside a shell is unloading in shear, and is then stiffer.
        failure_ratio=share(0.7 * usual.failure_ratio, 0.8),
        friction_rad=np.radians(min(max(friction_deg, 10), 55) * times(0.1)),
        cohesion_kpa=KPA_PER_PSI * max(usual.cohesion_psi, USUAL_FILL.cohesion_psi) * times(0.9),
        bulk_number=usual.bulk_number * stiffer * times(0.6),
        ultimate_strain=usual.ultimate_strain * times(0.4),
        least_poisson=0.4 * share(0.35, 1.3),  # from 0, where the tables lead, to an elastic 0.35
        least_confinement_kpa=4.0 * times(0.8),  # that under 0.1 to 1.5 m of fill
        compaction_kpa=3.0 + 5.0 * next(z),  # from a lift that draws away as it settles, to a heavy roller
        wall_friction=0.7 * times(1.0),  # from smooth steel, at 0.2, to soil that is bonded to it
        second_order=share(0.5, 2.0),  # from none to all; the readings decide
        foot_fixity_knm_rad=fixity,
        patchiness=np.exp(0.15 * np.hstack(list(z)) @ patterns) * firmer,
    )


def _patterns(arch: Arch, centres_m: Floats) -> Floats:
    """Ways in which compaction varies: from layer to layer, from side to side, and beside the shell."""
    geometry, (x, y) = arch.geometry, centres_m.T
    layers = np.cos(np.pi * np.arange(1, 6)[:, None] * (y / geometry.rise_m / 1.5).clip(0, 1))
    side = np.tanh(4 * (x - geometry.xy(geometry.crown_s_m)[0]) / geometry.span_m)
    near = np.exp(-10 * geometry.locate(x, y)[1] / geometry.span_m)
    patterns = [layers, side, side * layers[1], 2 * near]
    if (in_bed := y < geometry.bed_m).any():
        patterns.append(OTHER_GROUND * in_bed)
    return np.vstack(patterns)


def _standard_normal(members: int, count: int) -> Floats:
    """Draws whose sample mean is exactly zero and whose sample covariance is exactly one, after a row of zeros."""
    draws = np.random.RandomState(0).standard_normal((members - 1, count))  # NumPy keeps this stream as it is
    draws -= draws.mean(axis=0)
    whitened = np.linalg.solve(np.linalg.cholesky(draws.T @ draws / (members - 1)), draws.T).T
    return np.vstack([np.zeros(count), whitened])
