"""What a truck adds, against the test simulator. `make accuracy` prints the validation page's table."""

from dataclasses import replace

import numpy as np

from monitor.arch.added.estimate import Position, added_by
from monitor.arch.added.summary import alone
from monitor.arch.records import Axle
from monitor.arch.ring import Ring, RingGeometry
from tests.monitor.arch.simulator import Site
from tests.monitor.arch.sites import ACCURACY, ALL, DEEP, FIVE, SHALLOW, SITES, measure
from tests.monitor.arch.trucks import LORRY, five_positions, under_truck

PIPE = Site(Ring(RingGeometry.closing([2.5], [360]), SHALLOW, "closed"), 1.2)
STRUCTURES = SITES | {
    "small": replace(SITES["small"], cover_m=1),
    "deep": replace(SITES["deep"], cover_m=4),
    "pipe": PIPE,
    "ellipse": Site(Ring(RingGeometry.ellipse(8, 5.5), DEEP, "closed"), 1.5, modulus_mpa=50, slip=True),
}
TRUCKS = (((0.0, 1.0),), ((4.6, 0.3), (0.0, 0.4), (-1.2, 0.3)), LORRY, ((0.0, 0.5), (1.8, 0.5)))
CURVES = "moment_knm_m", "thrust_kn_m", "pressure_kpa", "uy_mm"
LAYOUTS = {  # pairs, targets, and whether the axles are declared
    "17 pairs and 17 targets": (ALL, ALL, False),
    "9 pairs": (ALL[::2], (), False),
    "5 pairs, axles declared": (FIVE, (), True),
    "5 pairs": (FIVE, (), False),
    "3 pairs, axles declared": ((4, 9, 14), (), True),
    "3 pairs": ((4, 9, 14), (), False),
}


def estimated(site, truths, observed, declared):
    """An axle is declared at four times its load per metre, as if it spread over 4 m."""
    axles = [tuple(Axle(4 * kn_m, x_m) for x_m, kn_m in one) for one in declared]
    return added_by(site.arch, site.soil, ACCURACY, (truths[0].fill_left_m,) * 2, [*map(Position, observed, axles)])[0]


def error_and_cover(found, truths, name="moment_knm_m"):
    """The RMS error all along the band as a share of the peak, and the share of true values inside the range."""
    true = np.array([truth.curves[name] for truth in truths])
    lines = [list(vars(alone(one, None).curves[name]).values()) for one in found]
    value, low, high = np.swapaxes(lines, 0, 1)[..., ::2]
    return np.sqrt(np.mean((value - true) ** 2)) / np.abs(true).max(), np.mean((low <= true) & (true <= high))


def scores(pairs, targets, declare):
    """By structure and curve. Roads are bare, paved, or soften under the axles. Declared places are 10 cm out."""
    for number, site in enumerate(STRUCTURES.values()):
        axles = five_positions(site, 120, TRUCKS[number % 4], 0.015 * (number % 5 - 2))
        truths = [under_truck(site, one, paved=number % 3 == 2, softened=number % 3 == 0) for one in axles]
        declared = [[(x_m + 0.1 * (-1) ** n, kn_m) for x_m, kn_m in one] * declare for n, one in enumerate(axles)]
        found = estimated(site, truths, measure(site.arch, truths, 100 + number, pairs, targets), declared)
        yield [error_and_cover(found, truths, name) for name in CURVES]


if __name__ == "__main__":
    print("| Sensors | Moment, mean | Worst | Under 6% | Thrust | Pressure | Movement | Inside the 95% range |")
    print("|---" * 8 + "|")
    for layout, given in LAYOUTS.items():
        errors, covers = np.array(list(scores(*given))).T
        worst = f"{errors[0].max():.1%} ({list(STRUCTURES)[errors[0].argmax()]})"
        others, inside = (f"{mean:.0%}" for mean in errors[1:].mean(axis=1)), covers.mean(axis=1)
        cells = f"{errors[0].mean():.1%}", worst, f"{(errors[0] < 0.06).sum()} of {len(STRUCTURES)}", *others
        print(f"| {layout} | {' | '.join(cells)} | {inside.min():.0%} to {inside.max():.0%} |", flush=True)
