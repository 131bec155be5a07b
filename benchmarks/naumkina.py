"""Naumkina's 220 cells, and the slowest single cases of the curved bed and the barrel roof."""

import csv
import tomllib
from pathlib import Path

from benchmarks.rows import Row, best_seconds
from monitor.reference import barrel_roof, bearing_capacity
from monitor.reference.bearing_capacity import BearingCase
from monitor.reference.bearing_capacity.limit import limit_of
from monitor.reference.bearing_capacity.net import net_of
from monitor.reference.cases import case_from

ROOT = Path(__file__).parents[1]


def measure() -> list[Row]:
    lines = (ROOT / "tests" / "data" / "naumkina-tables.csv").read_text(encoding="utf-8").splitlines()
    cells = [_unit_case(*map(float, row[:3])) for row in csv.reader(lines[1:])]
    one = _seconds_from_cold([bearing_capacity.MODEL.example])
    text = (ROOT / "examples" / "reference" / "barrel-roof-north-light.toml").read_text(encoding="utf-8")
    roof = case_from(tomllib.loads(text), "north light")[1]
    timed = (
        (f"Naumkina's {len(cells)} cells", _seconds_from_cold(cells), 10),
        ("Curved bed, 50° with no surcharge", _seconds_from_cold([_unit_case(50, 0, 0.5)]), 0.5),
        ("Curved bed, 20° with no surcharge", _seconds_from_cold([_unit_case(20, 0, 0.5)]), 0.5),
        ("Unsymmetric roof on two spans", best_seconds(lambda: barrel_roof.MODEL.solve(roof)), 0.5),
    )
    return [
        Row(work, f"{seconds:.2f} s", f"{seconds / one:.1f} × one table cell", f"under {limit} s", seconds < limit)
        for work, seconds, limit in timed
    ]


def _unit_case(friction_deg: float, surcharge: float, rise: float) -> BearingCase:
    return BearingCase(
        width_m=1, rise_m=rise, friction_angle_deg=friction_deg, unit_weight_kn_m3=1, surcharge_kpa=surcharge
    )


def _seconds_from_cold(cases: list[BearingCase]) -> float:
    def work() -> None:
        net_of.cache_clear()
        limit_of.cache_clear()
        for case in cases:
            bearing_capacity.MODEL.solve(case)

    return best_seconds(work, repeats=2)
