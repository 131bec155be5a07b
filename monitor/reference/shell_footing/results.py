"""A footing's case solved: its figures, tables and warnings, and its value at a sensor."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from monitor.arrays import Floats
from monitor.reference.model import Probe, Solution
from monitor.reference.probes import place_of
from monitor.reference.shell_footing import comparisons
from monitor.reference.shell_footing.case import Footing
from monitor.reference.shell_footing.fields import (
    FORCES,
    QUANTITIES,
    edge_and_centre_mm,
    fields,
    relative_deflection_mm,
)
from monitor.reference.shell_footing.loads import Line, Load, Ramp, loads_of
from monitor.reference.shell_footing.resolution import resolution
from monitor.reference.shell_footing.shapes import graded_mesh
from monitor.reference.shell_footing.shell import Shell
from monitor.reference.shell_footing.solver import Deflected, deflect

PLACES = dict.fromkeys(QUANTITIES, ("x_m", "y_m"))
PLATE_TO_SHELL = 2.5  # the paper's 25 cm plate against its 10 cm shell
LONGEST_FREE_ROOF = 50  # widths; with no soil and no edge support, a longer one is close to a mechanism
NOTES = (
    "Settlement is positive downward and forces in tension; a positive moment puts the soil face in tension.",
    "The curved ends, and clamped or hinged edges, are held in one rigid plane that settles and tilts. "
    "A load on a held edge acts only through that plane.",
    "The shell is elastic and uncracked, on independent springs. Buckling and bearing capacity are not checked.",
)


def solve(case: Footing) -> Solution:
    shell, loads = Shell.of(case), loads_of(case)
    detail = resolution(shell, loads, case.harmonics)
    deflected = deflect(shell, loads, detail)
    plate_m = case.plate_thickness_m or PLATE_TO_SHELL * case.thickness_m
    methods = {"shell": deflected, "strip": comparisons.strip(shell, loads)}
    notes = list(NOTES)
    if case.edges != "free" or case.length_m <= LONGEST_FREE_ROOF * case.width_m:
        methods["uniform pressure"] = comparisons.uniform_pressure(shell, loads, case.harmonics)
    else:
        notes.append("The uniform-pressure method is left out: so long a shell with free edges cannot span as a roof.")
    lines = [load.across for load in loads if isinstance(load.across, Line)]
    if any(case.edges == "free" or (case.edges == "hinged" and line.is_moment) for line in lines):
        notes.append("Shear is unbounded in theory where an edge's load starts or stops: do not design to its peaks.")
    methods["flat plate"] = comparisons.flat_plate(shell, loads, case.harmonics, plate_m)

    summary = _figures(case, deflected, loads) | _plate_figures(case, methods["flat plate"])
    deflection_mm, equal_m = summary["relative_deflection_mm"], None
    if abs(deflection_mm) > 1e-6 * max(summary["max_settlement_mm"], -summary["min_settlement_mm"], 1e-12):
        equal_m = comparisons.equal_stiffness_thickness_m(shell, loads, case.harmonics, deflection_mm)
    if equal_m is None:
        notes.append("No plate of equal stiffness is given: this relative deflection does not single one out.")
    else:
        summary["equal_stiffness_thickness_m"] = equal_m

    warnings = [*_range_warnings(case), *_result_warnings(case, summary)]
    if case.harmonics is not None:
        converged_mm = relative_deflection_mm(comparisons.roughly(shell, loads, None))
        warnings.append(
            f"The series stops at harmonic {case.harmonics}. Converged, the relative deflection is "
            f"{converged_mm:.3g} mm; forces differ more. Leave the harmonics out to converge."
        )
    if detail.too_coarse:
        warnings.append(
            "The footing is too large beside its bending length or its smallest load to be resolved in full: "
            "near the ends and under small loads, take every result as rough and the peaks as too low."
        )
    # Rounding clears the specks that floating point leaves where symmetry gives zero.
    summary = {name: round(float(value), 10) + 0.0 for name, value in summary.items()}
    return Solution(summary, _tables(case, methods), tuple(warnings), tuple(notes))


def predict(case: Footing, probes: Sequence[Probe]) -> list[float]:
    limits = {"x_m": (-case.length_m / 2, case.length_m / 2), "y_m": (-case.width_m / 2, case.width_m / 2)}
    places = [place_of(probe, limits) for probe in probes]
    shell, loads = Shell.of(case), loads_of(case)
    deflected = deflect(shell, loads, resolution(shell, loads, case.harmonics))
    return [
        float(fields(deflected, np.array([x_m]), np.array([y_m]))[probe.quantity][0, 0])
        for probe, (x_m, y_m) in zip(probes, places, strict=True)
    ]


def _figures(case: Footing, deflected: Deflected, loads: Sequence[Load]) -> dict[str, float]:
    edge_mm, centre_mm = edge_and_centre_mm(deflected)
    x_m, y_m = _search_grid(deflected, loads)
    values = fields(deflected, x_m, y_m)
    middle_mm, along, across = 1e3 * deflected.plane
    bent_mm = values["settlement_mm"] - (middle_mm + along * x_m[:, None] + across * y_m)
    figures = {
        "relative_deflection_mm": edge_mm - centre_mm,
        "edge_settlement_mm": edge_mm,
        "centre_settlement_mm": centre_mm,
    }
    for name in ("contact_pressure_kpa", "settlement_mm", *FORCES):
        figures |= {f"max_{name}": values[name].max(), f"min_{name}": values[name].min()}
    figures |= {
        "largest_deflection_mm": np.abs(bent_mm).max(),
        "tilt_along_mm_m": along,
        "tilt_across_mm_m": across,
        "total_load_kn": sum(load.force_kn for load in loads),
        "rise_m": case.rise_m,
    }
    return figures


def _search_grid(deflected: Deflected, loads: Sequence[Load]) -> tuple[Floats, Floats]:
    """Places close enough to find each peak: crowded at the boundary, and on the sides and middle of every load."""
    shell = deflected.shell

    def places(side_m: float, ramps: list[Ramp]) -> Floats:
        marks = sorted({at for ramp in ramps for at in (ramp.from_m, ramp.middle_m, ramp.to_m)} | {0.0})
        details = [(at, shell.bending_length_m / 40) for at in (-side_m / 2, *marks, side_m / 2)]
        return np.union1d(graded_mesh(side_m, details, side_m / 80, 200), marks)

    return (
        places(shell.length_m, [load.along for load in loads]),
        places(shell.width_m, [load.across for load in loads if isinstance(load.across, Ramp)]),
    )


def _plate_figures(case: Footing, plate: Deflected) -> dict[str, float]:
    plate_m3 = case.width_m * case.length_m * plate.shell.thickness_m
    return {
        "concrete_m3": case.concrete_m3,
        "plate_thickness_m": plate.shell.thickness_m,
        "plate_relative_deflection_mm": relative_deflection_mm(plate),
        "plate_concrete_m3": plate_m3,
        "concrete_saving_percent": 100 * (1 - case.concrete_m3 / plate_m3),
    }


def _tables(case: Footing, methods: Mapping[str, Deflected]) -> dict[str, dict[str, Floats | Sequence[str]]]:
    x_m, y_m = case.length_m * np.linspace(-0.5, 0.5, 61), case.width_m * np.linspace(-0.5, 0.5, 33)
    plan = {name: values.ravel() for name, values in fields(methods["shell"], x_m, y_m).items()}
    section_m = case.width_m / 2 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 81))  # crowded at the edges
    sections = [fields(deflected, np.zeros(1), section_m) for deflected in methods.values()]
    section = {name: np.concatenate([values[name] for values in sections]) for name in QUANTITIES}
    edges_mm = section["settlement_mm"][:, [0, -1]].mean(axis=1, keepdims=True)
    deflection_mm = section["settlement_mm"] - edges_mm
    compared = ("moment_across_knm_m", "force_across_kn_m", "shear_across_kn_m")
    return {
        "methods": {
            "method": list(methods),
            "relative_deflection_mm": -deflection_mm[:, len(section_m) // 2],
            **{f"largest_{name}": _largest(section[name]) for name in compared},
        },
        "section": {
            "method": [method for method in methods for _ in section_m],
            "y_m": np.tile(section_m, len(methods)),
            "deflection_mm": deflection_mm.ravel(),
            **{name: section[name].ravel() for name in compared},
        },
        "plan": {"x_m": np.repeat(x_m, len(y_m)), "y_m": np.tile(y_m, len(x_m)), **plan},
    }


def _largest(rows: Floats) -> Floats:
    """The value furthest from zero in each row, with its sign. Of two that tie, the left one."""
    ties = np.abs(rows) >= (1 - 1e-6) * np.abs(rows).max(axis=1, keepdims=True)
    return np.take_along_axis(rows, ties.argmax(axis=1, keepdims=True), axis=1)[:, 0]


def _range_warnings(case: Footing) -> Iterator[str]:
    if case.rise_m > case.width_m / 5:
        yield (
            f"The shell is not shallow: it rises {case.rise_m / case.width_m:.2f} of its width, and shallow-shell "
            "theory holds to about 0.2. Take the results as rough."
        )
    if case.thickness_m > min(case.radius_m / 20, case.width_m / 10, case.length_m / 10):
        yield (
            "The shell is not thin: its thickness is over 1/20 of the radius or 1/10 of a side. "
            "Shear deformation is left out, so it will deflect more than shown."
        )


def _result_warnings(case: Footing, summary: Mapping[str, float]) -> Iterator[str]:
    least_kpa = summary["min_contact_pressure_kpa"]
    if least_kpa < -1e-6 * max(summary["max_contact_pressure_kpa"], 1e-6):
        yield (
            f"Lift-off: the contact pressure falls to {least_kpa:.3g} kPa. The model lets the soil pull on the "
            "footing, so the real pressures and movements will be greater than shown."
        )
    if summary["largest_deflection_mm"] > 500 * case.thickness_m:
        yield "The shell deflects by more than half its thickness, which is beyond small-deflection theory."
