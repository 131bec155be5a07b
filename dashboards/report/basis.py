"""The version, the settings and the assumptions behind the numbers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dashboards.figures.band_words import plate_in_words, sections_in_words, shape_in_words
from dashboards.report.blocks import Block, bullets, facts, heading
from monitor import __version__
from monitor.arch.section import RESISTANCE_FACTOR
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.verdict.phase import PhaseStatus
from monitor.words import name_and_unit

SIGNS = (
    "Forces are per metre of width, and s runs along the band from {origin}. A positive moment puts the inside "
    "face in tension, positive thrust is compression, positive pressure pushes on the shell, and positive shear acts "
    "toward increasing s. Crown movement is positive upward, and span change when the band widens."
)
METHOD = (
    "The estimate finds the soil loads on an elastic plane frame that best explain the readings and the surveys "
    "together. No result uses data from a later time. The arching ratio is the pressure on the crown divided by the "
    "weight of the fill above it."
)
OF_A_LOAD = (
    "What a load adds is estimated from loaded minus unloaded readings, with a plane model of the band in elastic "
    "soil. The soil's stiffness and the load per metre are found from the readings of all positions together. Declared "
    "axles give only the shape and the place of the load. A total is the unloaded result plus what the load adds."
)
OF_A_BAND = (
    "A 95% range holds for the accuracy given above and for that model. It does not cover a wrong section, shape or "
    "gauge position, slip in the seams, or yielding.",
    "Total steel stress, section use, and any total reactions and foot moments include the weight of the steel.",
    "Section use is "
    f"(T / φAFy)² + |M / φZFy| with φ = {RESISTANCE_FACTOR:g}. Buckling, the seams and stresses locked in at erection "
    "are not checked. Neither is the structure between its bands.",
)
AVERAGES = (
    "A sensor's value is an average that leaves out spikes. So a short peak shows only among the single readings, and "
    "only where a limit is set."
)
SETTINGS = "The settings and limits are today's. They may have changed since the data were taken."


def of_phase(project: Project, status: PhaseStatus) -> Iterator[Block]:
    in_use = {row.reference for row in status.ties} | {row.reference for row in status.bearings}
    models = [
        ("Model", f"{one.name} ({one.model.title}): {', '.join(_inputs(case.model_dump(exclude_none=True)))}")
        for one in project.references
        if one.name in in_use
        for case in [one.case_in(status.phase.name)]
    ]
    return _blocks(project, METHOD, models)


def of_period(project: Project) -> Iterator[Block]:
    return _blocks(project, METHOD)


def of_load_test(project: Project) -> Iterator[Block]:
    return _blocks(project, OF_A_LOAD)


def _blocks(project: Project, method: str, models: Sequence[tuple[str, str]] = ()) -> Iterator[Block]:
    bands, baseline = project.settings.bands, project.phases[0].name
    yield heading("Version and assumptions")
    yield facts([*_settings(project), *models])
    of_the_structure = [SIGNS.format(origin=project.settings.datum), method, *OF_A_BAND] if bands else []
    of_the_structure += dict.fromkeys(band.arch.terms.crown for band in bands if band.arch.terms.crown)
    counted = f"Unless the report says otherwise, values are changes since the first phase, “{baseline}”. {AVERAGES}"
    yield bullets([counted, *of_the_structure, SETTINGS])


def _settings(project: Project) -> Iterator[tuple[str, str]]:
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
        if others := list(_other_accuracies(project)):
            yield "Instruments", f"One standard deviation: {', '.join(others)}"
    yield from (("Band", _band(band)) for band in settings.bands)


def _other_accuracies(project: Project) -> Iterator[str]:
    accuracy = project.settings.accuracy
    for kind in dict.fromkeys(one.kind for one in project.instruments):
        yield f"{kind.noun} {getattr(accuracy, kind.quantity):g} {kind.unit}"
    if any(target.s_m is not None for target in project.targets):  # only these can be levelled
        yield f"each levelled height {accuracy.levelling_mm:g} mm"


def _band(band: Band) -> str:
    return " ".join([f"{band.name}: {shape_in_words(band)}", plate_in_words(band.profile), *sections_in_words(band)])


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
