"""The soil model of one band, and one phase of the fused estimate with 17 gauge pairs and 17 targets."""

from dataclasses import replace

from threadpoolctl import threadpool_limits

from benchmarks.rows import Row, best_seconds
from monitor.arch.forecast import forecast
from monitor.arch.machelski import iterative
from tests.monitor.arch.sites import ACCURACY, SITES, follow, instrumented, spoil

LIMIT_MS, SOIL_MODEL_S, WHAT_IF_S = 100, 10, 5


def measure() -> list[Row]:
    site = SITES["lagging"]
    sound = instrumented(site)
    faulty = spoil(spoil(sound, "S04C", 5, lambda value, _: value + 150), "S09V", 0, lambda value, _: -value)
    faulty = spoil(faulty, "P11", 10, lambda value, _: value + 20, stop=11)
    with threadpool_limits(1):
        paper = best_seconds(lambda: [iterative(site.arch, site.soil, ACCURACY, phase) for phase in sound])
        plan = [(phase.fill_left_m, phase.fill_right_m) for phase in sound]
        soils = iter(replace(site.soil, unit_weight_kn_m3=20.5 + run / 10) for run in range(3))  # none is kept yet
        afresh = best_seconds(lambda: forecast(site.arch, next(soils), ACCURACY, (0, 0), None, plan))
        kept = best_seconds(lambda: forecast(site.arch, site.soil, ACCURACY, (0, 0), None, plan))
        timed = {
            "Fused estimate, one phase": best_seconds(lambda: follow(site, sound)),
            "Fused estimate, one phase, three faults": best_seconds(lambda: follow(site, faulty)),
        }
    soil_model = Row(
        f"Soil model and forecast of {len(plan)} lifts",
        f"{afresh:.1f} s",
        f"{afresh / kept:.1f} times as long as with the model kept",
        f"under {SOIL_MODEL_S} s, and {WHAT_IF_S} s for a what-if",
        afresh < WHAT_IF_S,
    )
    return [soil_model] + [
        Row(
            work,
            f"{1e3 * seconds / len(sound):.0f} ms",
            f"{seconds / paper:.1f} × the paper's iterative method",
            f"under {LIMIT_MS} ms",
            1e3 * seconds / len(sound) < LIMIT_MS,
        )
        for work, seconds in timed.items()
    ]
