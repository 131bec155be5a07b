"""The fill as a Duncan/Selig hyperbolic soil, and the friction between it and the shell."""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats

ATMOSPHERE_KPA = 101.3
MOST_STRESS_LEVEL = 0.95  # of the strength; soil at failure keeps the small stiffness that it has here
MOST_POISSON = 0.48  # at 0.5 the soil could not change its volume
SLIP_M = 0.001  # at which half the friction on the shell is mobilised, as in shear tests of sand on steel
INTERLOCK_KPA = 10.0  # the grip under no pressure, times the square of the friction: a smooth wall has little


@dataclass(frozen=True, eq=False)
class Soils:
    """Several possible sites at once. Each array has a row for each, and one column unless it says otherwise."""

    unit_weight_kn_m3: Floats
    modulus_number: Floats  # K: Young's modulus at one atmosphere of confinement, in atmospheres
    modulus_exponent: Floats  # n
    failure_ratio: Floats  # Rf; at zero the soil does not soften in shear
    friction_rad: Floats
    cohesion_kpa: Floats
    bulk_number: Floats  # Bi: the bulk modulus at no stress, in atmospheres
    ultimate_strain: Floats  # εu: the volumetric strain that pressure tends to
    least_poisson: Floats
    least_confinement_kpa: Floats  # what compaction locks into fresh fill, and so how stiff that is
    compaction_kpa: Floats  # the lasting sideways push on the shell beside each new lift
    wall_friction: Floats  # coefficient, between soil and shell
    second_order: Floats  # 1 if thrust acts on the bent shell in full, 0 if on the unbent one
    foot_fixity_knm_rad: Floats  # of each foot against turning, per metre
    patchiness: Floats  # a factor on the stiffness; a column for each element, or one for all

    def moduli_kpa(self, stress_kpa: Floats) -> tuple[Floats, Floats]:
        """Tangent shear modulus and plane-strain bulk modulus (Duncan and Chang 1970; Selig 1988).

        The stress is σx, σy and τxy with tension positive, each by soil and element.
        """
        mean = -(stress_kpa[0] + stress_kpa[1]) / 2
        radius = np.sqrt((stress_kpa[0] - stress_kpa[1]) ** 2 / 4 + stress_kpa[2] ** 2)
        minor = np.maximum(mean - radius, self.least_confinement_kpa)
        sine = np.sin(self.friction_rad)
        strength = (self.cohesion_kpa * np.cos(self.friction_rad) + minor * sine) / (1 - sine)
        softening = (1 - self.failure_ratio * np.minimum(radius / strength, MOST_STRESS_LEVEL)) ** 2
        young = self.modulus_number * ATMOSPHERE_KPA * (minor / ATMOSPHERE_KPA) ** self.modulus_exponent * softening
        initial = self.bulk_number * ATMOSPHERE_KPA
        bulk = initial * (1 + np.maximum(mean, 0) / (initial * self.ultimate_strain)) ** 2
        poisson = (0.5 - young / (6 * bulk)).clip(self.least_poisson, MOST_POISSON)
        shear = self.patchiness * young / (2 + 2 * poisson)
        return shear, shear / (1 - 2 * poisson)

    def interface(self, pressure_kpa: Floats, shear_kpa: Floats, slip_m: Floats) -> tuple[Floats, Floats]:
        """The part of the shear that friction still holds, and its secant stiffness in kPa/m over this further slip.

        The shear follows a hyperbola from where it stands toward Coulomb's limit, in the direction of the slip.
        """
        limit = self.wall_friction * (pressure_kpa.clip(0) + INTERLOCK_KPA * self.wall_friction)
        held = shear_kpa.clip(-limit, limit)
        reserve = np.maximum(limit - held * np.sign(slip_m), (1 - MOST_STRESS_LEVEL) * limit)
        return held, reserve / (SLIP_M + np.abs(slip_m))
