"""The version, the settings and the assumptions behind the figures."""

from collections.abc import Iterator, Mapping
from typing import Any

from dashboards.report.blocks import Block, bullets, facts, heading
from monitor import __version__
from monitor.arch.section import RESISTANCE_FACTOR
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.verdict.phase import PhaseStatus
from monitor.words import figure, name_and_unit

OF_AN_ARCH = (
    "Forces are per metre of width, and s runs along the band from the left foot. A positive moment puts the inside "
    "face in tension, positive thrust is compression, positive pressure pushes on the shell, and positive shear acts "
    "toward increasing s. Crown movement is positive upward, and span change when the arch widens.",
    "The estimate is the fused one: the soil loads on an elastic plane frame that best explain the gauges and the "
    "surveys together. It draws on this phase and earlier ones only.",
    "A 95% band holds for the accuracy given above and for that model. It does not cover a wrong section, shape or "
    "gauge position, slip in the seams, or yielding.",
    "Steel stress, section use, reactions and foot moments add the bare arch's own weight to the measured change. "
    "The arching ratio is the pressure on the crown over the weight of the fill above it.",
    "Section use is "
    f"(T / φAFy)² + |M / φZFy| with φ = {RESISTANCE_FACTOR:g}. Buckling, the seams and stresses locked in at erection "
    "are not checked, nor is the arch between its bands.",
)
OF_ANY_PROJECT = (
    "The settings and limits are those in force when the report was written, and may not be those of the phase's day.",
)


def blocks(project: Project, status: PhaseStatus) -> Iterator[Block]:
    yield heading("Version and assumptions")
    yield facts(_settings(project, status))
    counted = (
        f"Values are changes since the first phase, “{project.phases[0].name}”. A sensor's value for a phase is a "
        "robust average over it, so a short peak shows only among the single readings, and only where a limit is set."
    )
    yield bullets([counted, *OF_AN_ARCH * bool(project.settings.bands), *OF_ANY_PROJECT])


def _settings(project: Project, status: PhaseStatus) -> Iterator[tuple[str, str]]:
    settings = project.settings
    yield "Program", f"soilshell {__version__}"
    if settings.bands and settings.soil:
        soil, accuracy = settings.soil, settings.accuracy
        yield "Soil", f"Unit weight {soil.unit_weight_kn_m3:g} kN/m³, friction angle {soil.friction_angle_deg:g}°"
        yield (
            "Accuracy",
            f"One standard deviation: strain {accuracy.strain_microstrain:g} µε, gauge factor "
            f"{accuracy.gauge_factor_percent:g}%, each survey coordinate {accuracy.survey_mm:g} mm",
        )
    yield from (("Band", _band(band)) for band in settings.bands)
    in_use = {row.reference for row in status.ties} | {row.reference for row in status.bearings}
    for reference in (reference for reference in project.references if reference.name in in_use):
        inputs = ", ".join(_inputs(reference.case_in(status.phase.name).model_dump(exclude_none=True)))
        yield "Model", f"{reference.name} ({reference.model.title}): {inputs}"


def _band(band: Band) -> str:
    geometry, profile, section = band.arch.geometry, band.profile, band.arch.section

    def value(name: str, given: float | None, used: float, unit: str) -> str:
        return f"{name}\u00a0=\u00a0{figure(used)} {unit}" + " (computed)" * (given is None)

    plastic_modulus = 1e3 * section.plastic_moment_knm_m / section.yield_strength_mpa
    values = (
        value("A", profile.area_mm2_per_mm, section.area_mm2_per_mm, "mm²/mm"),
        value("I", profile.inertia_mm4_per_mm, section.inertia_mm4_per_mm, "mm⁴/mm"),
        value("Z", profile.plastic_modulus_mm3_per_mm, plastic_modulus, "mm³/mm"),
    )
    return (
        f"{band.name}: span {geometry.span_m:.2f} m, rise {geometry.rise_m:.2f} m, supports {band.supports}. "
        f"Profile {profile.pitch_mm:g} × {profile.depth_mm:g} × {profile.thickness_mm:g} mm, {', '.join(values)}, "
        f"E = {section.youngs_modulus_gpa:g} GPa, Fy = {section.yield_strength_mpa:g} MPa."
    )


def _inputs(case: Mapping[str, Any]) -> Iterator[str]:
    for key, value in case.items():
        name, unit = name_and_unit(key)
        if isinstance(value, Mapping):
            yield f"{name.lower()} ({', '.join(_inputs(value))})"
        elif isinstance(value, list | tuple):
            yield from (text for item in value for text in _inputs({key: item}))
        else:
            yield f"{name.lower()} {f'{value:g}' if isinstance(value, float) else value} {unit}".strip().replace(
                " °", "°"
            )
