"""An arching ratio that no soil gives: the strains, the fill levels or the soil's weight are then on a wrong scale."""

from monitor.analysis.stored import Outcome
from monitor.setup.findings import Finding

# A third was measured at Ostróda (Machelski 2022). A stiff pipe in an embankment draws up to about twice its share.
ARCHING_RATIOS = (0.15, 3.0)


def impossible_arching(outcome: Outcome) -> list[Finding]:
    """Only where the whole 95% range lies outside what soil does."""
    ratio = outcome.figures.get("arching_ratio")
    if ratio is None or ratio.low is None or ratio.high is None:
        return []
    if ratio.high < ARCHING_RATIOS[0]:
        carried, also = f"less than {ARCHING_RATIOS[0]:.0%} of", ""
    elif ratio.low > ARCHING_RATIOS[1]:
        carried, also = (
            f"more than {ARCHING_RATIOS[1]:g} times",
            " If they are right, look for a load that is not fill.",
        )
    else:
        return []
    sentence = (
        f"The crown of {outcome.band} seems to carry {carried} the weight of the fill above it, an arching ratio that "
        "no soil gives. Check `unit` and `factor` in gauges.csv, the levels in phases.csv and unit_weight_kn_m3 in "
        f"project.toml.{also}"
    )
    return [Finding(outcome.band, "gauges.csv", sentence, "structure", phases=(outcome.phase,))]
