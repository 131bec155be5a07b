"""One phase of one band by the fused estimate, on a simulated arch with 17 gauge pairs and 17 targets."""

from threadpoolctl import threadpool_limits

from benchmarks.rows import Row, best_seconds
from monitor.arch.machelski import iterative
from tests.monitor.arch.sites import ACCURACY, SITES, follow, instrumented, spoil

LIMIT_MS = 100


def measure() -> list[Row]:
    site = SITES["lagging"]
    sound = instrumented(site)
    faulty = spoil(spoil(sound, "S04C", 5, lambda value, _: value + 150), "S09V", 0, lambda value, _: -value)
    faulty = spoil(faulty, "P11", 10, lambda value, _: value + 20, stop=11)
    with threadpool_limits(1):
        paper = best_seconds(lambda: [iterative(site.arch, site.soil, ACCURACY, phase) for phase in sound])
        timed = {
            "Fused estimate, one phase": best_seconds(lambda: follow(site, sound)),
            "Fused estimate, one phase, three faults": best_seconds(lambda: follow(site, faulty)),
        }
    return [
        Row(
            work,
            f"{1e3 * seconds / len(sound):.0f} ms",
            f"{seconds / paper:.1f} × the paper's iterative method",
            f"under {LIMIT_MS} ms",
            1e3 * seconds / len(sound) < LIMIT_MS,
        )
        for work, seconds in timed.items()
    ]
