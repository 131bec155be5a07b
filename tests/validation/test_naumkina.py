"""Naumkina, Pronozin and Epifantseva (2016), and the classical limits of the same stress field."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

from monitor.reference.bearing_capacity import MODEL, BearingCase
from monitor.reference.bearing_capacity.net import limit_force_kpa, net_of

TABLES = Path(__file__).parents[1] / "data" / "naumkina-tables.csv"


def unit_case(friction, surcharge=0.0, rise=0.0, cohesion=0.0, weight=1.0):
    return BearingCase(
        width_m=1,
        rise_m=rise,
        friction_angle_deg=friction,
        cohesion_kpa=cohesion,
        unit_weight_kn_m3=weight,
        surcharge_kpa=surcharge,
    )


def force(*args, **kwargs):
    return MODEL.solve(unit_case(*args, **kwargs)).summary["equilibrium_force_kn_m"]


@pytest.fixture(scope="module")
def cells():
    """(friction, surcharge, rise) -> the printed N', and the solution."""
    rows = [tuple(map(float, row)) for row in list(csv.reader(TABLES.read_text().splitlines()))[1:]]
    return {row[:3]: (row[3], MODEL.solve(unit_case(*row[:3]))) for row in rows}


def errors(cells, extended):
    return {
        cell: solution.summary["published_relative_force"] / printed - 1
        for cell, (printed, solution) in cells.items()
        if any("above the slip-line net" in warning for warning in solution.warnings) == extended
    }


def test_the_210_cells_inside_the_net_are_within_0_7_percent(cells):
    inside = errors(cells, extended=False)
    assert len(inside) == 210
    assert {cell: error for cell, error in inside.items() if abs(error) > 0.007} == {}


def test_the_ten_cells_above_the_net_are_flagged_and_within_1_percent(cells):
    # The paper does not say how it filled these, and the field there is not unique.
    outside = errors(cells, extended=True)
    assert len(outside) == 10
    assert all(friction <= 20 and surcharge >= 3 and rise >= 0.35 for friction, surcharge, rise in outside)
    assert max(map(abs, outside.values())) < 0.01


def test_the_stresses_on_the_bed_sum_to_the_flat_force_less_the_mound(cells):
    for (friction, surcharge, rise), (_, solution) in cells.items():
        bed, flat = solution.tables["bed"], cells[friction, surcharge, 0.0][1].summary["equilibrium_relative_force"]
        downward = bed["normal_stress_kpa"] - bed["shear_stress_kpa"] * 8 * rise * np.abs(bed["x_m"])
        assert np.trapezoid(downward, bed["x_m"]) == pytest.approx(flat - 2 * rise / 3, rel=1e-3)
        assert solution.summary["equilibrium_relative_force"] == pytest.approx(flat - 2 * rise / 3, rel=1e-6)


@pytest.mark.parametrize(("rise", "excess"), [(0.2, 0.09), (0.5, 0.45)])
def test_the_tables_overstate_equilibrium_by_up_to(cells, rise, excess):
    ratios = [n / found.summary["equilibrium_relative_force"] for cell, (n, found) in cells.items() if cell[2] == rise]
    assert max(ratios) - 1 == pytest.approx(excess, abs=0.006)


def test_the_gain_factor_is_the_ratio_of_the_printed_cells(cells):
    for (friction, surcharge, _), (printed, solution) in cells.items():
        flat = cells[friction, surcharge, 0.0][0]
        assert solution.summary["published_gain_factor"] == pytest.approx(printed / flat, rel=0.01)


@pytest.mark.parametrize(("friction", "n_gamma"), [(10, 0.4332), (20, 2.839), (30, 14.75), (40, 85.57)])
def test_a_flat_rough_strip_without_surcharge_gives_the_exact_n_gamma(friction, n_gamma):
    assert 2 * force(friction) == pytest.approx(n_gamma, rel=1e-3)


@pytest.mark.parametrize("friction", [5, 30, 50])
def test_weightless_soil_gives_prandtls_factors(friction):
    phi = math.radians(friction)
    nq = math.exp(math.pi * math.tan(phi)) * math.tan(math.pi / 4 + phi / 2) ** 2
    assert force(friction, surcharge=1, weight=0) == pytest.approx(nq, rel=1e-3)
    assert force(friction, cohesion=1, weight=0) == pytest.approx((nq - 1) / math.tan(phi), rel=1e-3)


@pytest.mark.parametrize("rise", [0, 0.25, 0.5])
def test_clay_without_friction_gives_two_plus_pi_less_the_mound(rise):
    expected = (2 + math.pi) * 40 + 30 - 18 * 2 * rise / 3
    assert force(0, surcharge=30, rise=rise, cohesion=40, weight=18) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "published", "equilibrium"),
    [((4, 1, 30, 0, 18, 72), 9297.8, 8691.3), ((3, 0.75, 20, 15, 19, 129.788), 4067.6, 3657.1)],
)
def test_both_forces_match_an_independent_slip_line_solution(keys, published, equilibrium):
    summary = MODEL.solve(BearingCase(**dict(zip(BearingCase.model_fields, keys, strict=True)))).summary
    assert summary["published_force_kn_m"] == pytest.approx(published, rel=1e-3)
    assert summary["equilibrium_force_kn_m"] == pytest.approx(equilibrium, rel=1e-3)
    assert next(iter(summary)) == "equilibrium_force_kn_m"


@pytest.mark.parametrize("keys", [(10, 1, 0.3), (50, 1, 0), (20, 0, 0.25)])
def test_the_force_converges_as_the_net_is_refined(keys):
    case = unit_case(*keys)
    coarse, usual, fine = (
        limit_force_kpa(net_of(case.soil, case.rise_m, fineness), case.soil, case.rise_m) for fineness in (0.5, 1, 2)
    )
    assert usual == pytest.approx(fine, rel=1e-3)
    assert abs(usual - fine) < abs(coarse - fine) / 2


def test_soil_that_slips_along_a_curved_bed_uses_its_full_friction_and_carries_less():
    solution = MODEL.solve(unit_case(20, rise=0.1))
    bed = solution.tables["bed"]
    slipping = (np.abs(bed["x_m"]) > 0.42) & (np.abs(bed["x_m"]) < 0.5)
    ratio = bed["shear_stress_kpa"][slipping] / bed["normal_stress_kpa"][slipping]
    assert ratio == pytest.approx(math.tan(math.radians(20)), rel=1e-3)
    assert solution.summary["equilibrium_force_kn_m"] < 0.95 * (2.839 / 2 - 2 * 0.1 / 3)
