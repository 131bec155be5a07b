from datetime import UTC, datetime

import pytest

from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.project.schedule import cron_trigger
from tests.cases import NAMES, project_folder
from tests.sites import RING, stamp

ARCS = "arcs = [{ radius_m = 6.0, sweep_deg = 180 }]"


@pytest.mark.parametrize(
    ("tie", "expected"),
    [
        ('sensor = "G9C", quantity = "hoop_strain_microstrain", at = { height_m = 1 }', "not a registered gauge"),
        ('sensor = "G1C", quantity = "hop_strain_microstrain", at = { height_m = 1 }', "'hoop_strain_microstrain'"),
        ('sensor = "G1C", quantity = "radial_movement_mm", at = { height_m = 1 }', "that G1C can measure"),
        ('sensor = "G1C", quantity = "hoop_strain_microstrain", at = { x_m = 1 }', "Give exactly: height_m"),
        ('sensor = "TOP", quantity = "radial_movement_mm", at = { height_m = 1 }', "'toward' does not suit"),
    ],
)
def test_a_tie_that_the_model_cannot_answer_is_refused(ring, tie, expected):
    tank = 'name = "T"\nkind = "conical-tank"\nbase_radius_m = 4\nheight_m = 9\ninclination_deg = 45'
    ring.settings(f"[[references]]\n{tank}\nties = [{{ {tie} }}]")
    with pytest.raises(InputError, match=rf"ties\[1\].*{expected}"):
        load_project(ring.path)


@pytest.mark.parametrize("name", NAMES)
def test_the_simulated_projects_load_as_they_are(name):
    project = load_project(project_folder(name))
    assert (len(project.gauges), len(project.targets), project.phases[0].name) == (34, 20, "baseline")
    assert project.simulated


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("project.toml", "thickness_mm", "thicknes_mm", ["bands[1].profile.thicknes_mm", "'thickness_mm'"]),
        ("project.toml", "depth_mm = 140", "depth_mm = 0.14", ["bands[1].profile.depth_mm", "0.14"]),
        ("project.toml", "depth_mm = 140", "depth_mm = true", ["depth_mm", "true or false"]),
        ("project.toml", "depth_mm = 140", "depth_mm = nan", ["depth_mm", "nan"]),
        ("project.toml", "depth_mm = 140", "depth_mm = 140,5", ["line 15", "with a point"]),
        ("project.toml", '"pinned"', "“pinned”", ["line 9", "straight quotes"]),
        ("project.toml", '"pinned"', '"hinged"', ["bands[1].supports", "'pinned'"]),
        ("project.toml", '"UTC"', '"Europe/Warsow"', ["timezone", "Europe/Warsaw"]),
        ("project.toml", "24165", "0.024165", ["inertia_mm4_per_mm", "unit"]),
        ("project.toml", "easting = 1012", "easting = 1021", ["bands[1]", "21.000 m apart", "12.000"]),
        ("project.toml", ARCS, ARCS + "\nspan_m = 12", ["bands[1]", "either arcs"]),
        ("project.toml", 'name = "surveys"', 'name = "logger"', ["sources", "two are named 'logger'"]),
        ("project.toml", "interval_s = 0.5", 'cron = "every hour"', ["sources[1].cron", "not a cron line"]),
        ("project.toml", ARCS, ARCS + '\nleft_footing = "F"', ["bands[1].left_footing", "'F'"]),
        (
            "project.toml",
            "[soil]",
            "[limits]\nsection_use = { warning = 1, alarm = 0.8 }\n[soil]",
            ["section_use", "Swap"],
        ),
        ("project.toml", "[soil]", "[limits]\ncrown_movment_mm = { alarm = 1 }\n[soil]", ["'crown_movement_mm'"]),
        ("gauges.csv", "G1V,B1", "G1C,B1", ["gauges.csv, line 3", "also on line 2"]),
        ("gauges.csv", "G2C,B1", "G2C,B2", ["gauges.csv, line 4", "band 'B2'"]),
        ("gauges.csv", "G2C,B1", "G2C,", ["gauges.csv, line 4", "'band' is empty"]),
        ("gauges.csv", "3.142", "31.42", ["gauges.csv, line 2", "18.850 m"]),
        ("gauges.csv", "valley", "vally", ["gauges.csv, line 3", "'valley'"]),
        ("gauges.csv", "microstrain,1", "digits,", ["gauges.csv, line 2", "'factor' is empty"]),
        ("gauges.csv", "microstrain,1", "microstrain,0", ["gauges.csv, line 2", "zero"]),
        ("targets.csv", "TOP,B1,target", "TOP,B1,prism", ["targets.csv, line 3", "target, reference"]),
        ("phases.csv", stamp(6), stamp(-1), ["phases.csv, line 2", "does not end after"]),
        ("phases.csv", ",0,0\n", f",0,0\nnext,{stamp(5)},,1,1\n", ["phases.csv, line 2", "has not ended"]),
        ("phases.csv", ",0,0", ",101.2,101.2", ["phases.csv, line 2", "above the left foot"]),
    ],
)
def test_a_fault_is_named_by_its_key_or_line(ring, file, old, new, expected):
    ring.edit(file, old, new)
    with pytest.raises(InputError) as raised:
        load_project(ring.path)
    assert all(words in str(raised.value) for words in expected), raised.value


def test_an_address_put_where_its_variable_belongs_is_not_repeated(ring):
    ring.settings('[[recipients]]\nname = "a"\nurl_env = "mailto://me:hunter2@127.0.0.1"')
    done = ring.run("status")
    assert done.code == 1
    assert "url_env" in done.err
    assert "hunter2" not in done.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_settings_saved_by_notepad_read_the_same(ring, encoding):
    name = "Przepust pod drogą w Ostródzie, część północna, łuk główny"
    (ring.path / "project.toml").write_bytes(RING.replace("Test ring", name).replace("\n", "\r\n").encode(encoding))
    assert load_project(ring.path).settings.name == name


def test_a_phase_time_that_came_twice_is_refused_until_it_has_an_offset(ring):
    ring.edit("project.toml", "UTC", "Europe/Warsaw")
    ring.edit("phases.csv", stamp(6), "2025-10-26 02:30")
    with pytest.raises(InputError, match=r"02:30\+02:00 or 2025-10-26 02:30\+01:00"):
        load_project(ring.path)
    ring.edit("phases.csv", "02:30", "02:30+01:00")
    assert load_project(ring.path).phases[0].end_us == datetime(2025, 10, 26, 1, 30, tzinfo=UTC).timestamp() * 1e6


def test_a_band_can_be_given_as_a_drawing_gives_it(ring):
    ring.edit("project.toml", ARCS, "span_m = 25.724\nrise_m = 9.11\ncrown_radius_m = 16.632\ncorner_radius_m = 6.12")
    ring.edit("project.toml", "easting = 1012", "easting = 1025.676")
    assert load_project(ring.path).band("B1").arch.geometry.length_m == pytest.approx(34.953, abs=0.002)


@pytest.mark.parametrize(
    ("line", "day"),
    [("0 7 * * 0", 8), ("0 7 * * 7", 8), ("0 7 * * 1", 9), ("0 7 * * fri-sun", 6), ("0 7 20 * 4", 5), ("0 7 4 * 5", 4)],
)
def test_cron_weekdays_count_from_sunday(line, day):
    tuesday_noon = datetime(2025, 6, 3, 12, tzinfo=UTC)
    assert cron_trigger(line, UTC).get_next_fire_time(None, tuesday_noon) == datetime(2025, 6, day, 7, tzinfo=UTC)
