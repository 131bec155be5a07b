"""The checks that need no database."""

import re

import pytest

from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.setup.checking import of_settings
from tests.cases import NAMES, ROOT, project_folder


def doubts(folder):
    return " ".join(finding.sentence for finding in of_settings(load_project(folder.path)))


def without_feet(ring):
    ring.write("project.toml", re.sub(r"(left|right)_foot.*\n", "", (ring.path / "project.toml").read_text()))
    (ring.path / "targets.csv").unlink()


def add_columns(ring, name, heading, cells):
    head, *rows = (ring.path / name).read_text().splitlines()
    ring.write(name, "\n".join([f"{head},{heading}", *(f"{row},{cells}" for row in rows)]))


@pytest.mark.parametrize(
    "folder", [*map(project_folder, NAMES), ROOT / "soilshell/demo/tank", ROOT / "soilshell/template"]
)
def test_sound_projects_raise_no_doubt(folder):
    assert of_settings(load_project(folder)) == []


@pytest.mark.parametrize(("radius", "words"), [(6000, "millimetres"), (600, "no buried arch"), (19.685, "feet")])
def test_a_radius_in_another_unit_is_named(ring, radius, words):
    without_feet(ring)
    ring.edit("project.toml", "radius_m = 6.0", f"radius_m = {radius}")
    assert "radius_m" in doubts(ring)
    assert words in doubts(ring)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("radius_m = 6.0", "radius_m = 6000", "each radius seems to be in millimetres"),
        ("easting = 1012", "easting = 1039.37", "right_foot seem to be in feet"),
    ],
)
def test_feet_that_miss_the_shape_by_a_unit_are_refused_with_that_unit(ring, old, new, words):
    ring.edit("project.toml", old, new)
    with pytest.raises(InputError, match=words):
        load_project(ring.path)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("yield_strength_mpa = 315", "yield_strength_mpa = 50"),
        ("yield_strength_mpa = 315", "youngs_modulus_gpa = 29\nyield_strength_mpa = 315"),
        ("yield_strength_mpa = 315", "plastic_modulus_mm3_per_mm = 446000\nyield_strength_mpa = 315"),
        ("unit_weight_kn_m3 = 20", "unit_weight_kn_m3 = 2.0"),
        ("friction_angle_deg = 36", "friction_angle_deg = 0.63"),
        ("friction_angle_deg = 36", "friction_angle_deg = 36\n[accuracy]\nsurvey_mm = 0.001"),
    ],
)
def test_a_value_in_another_unit_is_named(ring, old, new):
    ring.edit("project.toml", old, new)
    (key,) = {line.split(" = ")[0] for line in new.splitlines() if " = " in line and line != old}
    assert doubts(ring).startswith(key)


def test_a_plate_in_centimetres_is_named(ring):
    text = re.sub(r"(area|inertia)_mm.*\n", "", (ring.path / "project.toml").read_text())
    ring.write("project.toml", text.replace("381", "38.1").replace("= 140", "= 14").replace("mm = 7", "mm = 0.7"))
    assert "thickness_mm of B1" in doubts(ring)


@pytest.mark.parametrize(
    ("key", "sound", "absurd"),
    [
        ("steel_stress_mpa", 350, 350e6),
        ("steel_stress_mpa", 315, 900),
        ("section_use", 1.0, 100),
        ("bearing_use", 0.5, 50),
        ("crown_movement_mm", 300, 15000),
        ("span_change_mm", 600, 15000),
        ("crown_rate_mm_day", 50, 1e5),
        ("fill_difference_m", 1.2, 60),
        ("strain_rate_microstrain_h", 500, 1e6),
        ("source_silent_h", 24 * 90, 86400),
        ("suspect_sensors", 4, 1000),
    ],
)
def test_a_limit_that_cannot_be_reached_is_named(ring, key, sound, absurd):
    ring.settings(f"[limits]\n{key} = {{ alarm = {sound} }}")
    assert doubts(ring) == ""
    ring.edit("project.toml", f"alarm = {sound}", f"warning = {sound}, alarm = {absurd}")
    assert f"The alarm level of {key} in project.toml" in doubts(ring)


def test_a_limit_on_a_gauge_is_in_microstrain_but_one_on_another_channel_is_free(ring):
    ring.settings(
        '[[limits.channels]]\nchannel = "Counter"\nalarm = 1e6\n[[limits.channels]]\nchannel = "G1C"\nalarm = 1e6'
    )
    assert "G1C" in doubts(ring)
    assert "Counter" not in doubts(ring)


@pytest.mark.parametrize(
    ("name", "heading", "ours"),
    [
        ("gauges.csv", "Gauge factor", "factor"),
        ("gauges.csv", "Calibration factor (µε/digit)", "factor"),
        ("gauges.csv", "factor2", "factor"),
        ("gauges.csv", "GF", "factor"),
        ("gauges.csv", "Temp. coefficient", "microstrain_per_c"),
        ("phases.csv", "Fill left corrected", "fill_left_m"),
    ],
)
def test_numbers_under_a_heading_like_ours_are_doubted(ring, name, heading, ours):
    add_columns(ring, name, heading, "0.95")
    assert f"'{heading}' in {name} is not used, though it looks like `{ours}`" in doubts(ring)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Notes", "by the ladder"),
        ("Serial number,Cable length,Mux port,Initial reading", "1402233,25,3,2410.5"),
        ("Factor checked by,Factory number", "EK,88123"),
        ("Note: Gauge factor", "0.95"),
        ("Gauge factor", ""),
        ("Gauge factor,Cable factor", "1.25,0.8"),  # `factor` is their product
    ],
)
def test_columns_of_peoples_own_pass_in_silence(ring, heading, cells):
    add_columns(ring, "gauges.csv", heading, cells)
    assert doubts(ring) == ""


@pytest.mark.parametrize("heading", ["Temp channel", "Minimum reading", "mxa_reading"])
def test_a_misspelling_of_a_column_that_is_absent_is_still_refused(ring, heading):
    add_columns(ring, "gauges.csv", heading, "1")
    with pytest.raises(InputError, match="Did you mean"):
        load_project(ring.path)


def test_a_factor_that_a_spreadsheet_failed_to_look_up_is_not_taken_for_one_in_silence(ring):
    ring.edit("gauges.csv", "crest,microstrain,1", "crest,microstrain,#N/A")
    assert "has '#N/A' in place of a factor on line 2" in ring.ok("status").out
