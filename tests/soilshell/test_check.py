"""`soilshell check` lists everything at once, and nothing that only follows from another fault."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.project.faults import check_files
from monitor.project.folder import load_project, project_files
from tests.sites import GAUGES, Folder, run

SLIPS = [
    (".*", ""),
    ("=.*", "= []"),
    ("=.*", "= 1"),
    ("=.*", "= {}"),
    ('"', ""),
    (r"\d", "x"),
    (",", ",,"),
    ("[a-z]", ""),
]


def listed(folder, kind):
    done = folder.run("check", "--format", "csv")
    return [row["text"] for row in done.rows if row["kind"] == kind]


def assert_lists(found, *expected):
    """Each expected fault is a few parts of one line, and there is no other line."""
    for parts in expected:
        assert sum(all(part in line for part in parts) for line in found) == 1, (parts, found)
    assert len(found) == len(expected), found


@pytest.fixture
def sound(ring):
    ring.phases(("baseline", 0, 6, 0, 0), ("lift-01", 12, 18, 1, 1))
    ring.log_strain(0, 18, 0)
    ring.survey(1)
    return ring


def test_a_sound_project_passes_before_its_first_import_and_is_left_untouched(tmp_path):
    case = Folder.of_case("semicircle", tmp_path / "case")
    before = sorted(case.path.rglob("*"))
    done = case.run("check")
    assert (done.code, done.out.splitlines()[0]) == (0, "Nothing is wrong or missing.")
    assert "not imported yet" in done.out and "No limit is set" in done.out
    assert sorted(case.path.rglob("*")) == before


def test_every_fault_of_every_file_and_row_is_listed_with_the_doubts(sound):
    sound.edit("project.toml", '"UTC"', '"Europe/Warsow"')
    sound.edit("project.toml", "thickness_mm", "thicknes_mm")
    sound.edit("project.toml", "easting = 1012", "easting = 1015")
    sound.edit("project.toml", "unit_weight_kn_m3 = 20", "unit_weight_kn_m3 = 2,0")
    sound.edit("project.toml", '"Test ring"', "“Test ring”")
    sound.settings("[limits]\nsection_use = { alarm = 100 }\nsteel_stress_mpa = { warning = 300, alarm = 200 }")
    sound.edit("gauges.csv", "G1C,B1,3.142,crest,microstrain", "G1C,B1,31.42,top,volts")
    sound.edit("gauges.csv", "G2C,B1,6.283", "G2C,B1,six")
    sound.edit("gauges.csv", "G3C,B1,9.425,crest,microstrain,1", "G3C,B1,9.425,crest,digits,")
    sound.edit("gauges.csv", "G4C,B1,12.566", "G4C,B1,12,566")
    sound.edit("gauges.csv", "G5V", "G5C")
    sound.edit("targets.csv", "role", "rolle")
    sound.edit("targets.csv", "TOP,B1", "TOP,B2")
    sound.edit("targets.csv", "R3,", "G2V,")
    sound.phases(
        ("baseline", 0, 13, 0, 0), ("lift-01", 12, 18, 1, 1), ("lift-02", 20, 19, 2, 2), ("3", 30, 31, 104, 104)
    )
    sound.append("phases.csv", "lift-04,soon,,,4\n")
    sound.write("predictions.csv", "fill_m,steel_stress_mpa\n1,high\n,20\n,30\n")
    sound.write("inbox/b.dat", "\x00\x01\x02\x03" * 50)
    before = project_files(sound.path)
    assert_lists(
        listed(sound, "wrong"),
        ("project.toml, line 2", "straight quotes"),
        ("project.toml, line 5", "decimals with a point"),
        ("key timezone", "Europe/Warsaw"),
        ("profile.thicknes_mm", "'thickness_mm'"),
        ("bands[1]", "15.000 m apart"),
        ("limits.steel_stress_mpa", "Swap"),
        *(("gauges.csv, line 2", part) for part in ("31.42 is off band", "'top'", "'volts'")),
        ("gauges.csv, line 4", "'six'"),
        ("gauges.csv, line 6", "'factor' is empty"),
        ("gauges.csv, line 8", "7 cells"),
        ("gauges.csv, line 11", "also on line 10"),
        ("targets.csv, line 1", "'rolle'"),
        ("targets.csv, line 3", "'B2'"),
        ("targets.csv", "'G2V' is also in gauges.csv"),
        ("phases.csv, line 2", "has not ended"),
        ("phases.csv, line 4", "does not end after"),
        ("phases.csv, line 5", "104 m"),
        ("phases.csv, line 6", "'soon'"),
        ("phases.csv, line 6", "'fill_left_m' is empty"),
        ("predictions.csv, line 2", "'high'"),
        ("predictions.csv, lines 3, 4", "'fill_m' is empty"),
        ("b.dat",),
    )
    assert_lists(listed(sound, "doubtful"), ("unit_weight_kn_m3", "t/m³"), ("section_use", "cannot be reached"))
    assert sound.run("check").code == 1 and project_files(sound.path) == before


def test_a_new_project_is_told_all_that_a_first_result_needs(tmp_path):
    run("init", tmp_path)
    assert_lists(listed(Folder(tmp_path), "missing"), ("No logger file or survey",), ("No sensor",), ("No phase",))


def test_files_that_are_not_imported_yet_are_held_against_the_registers(sound):
    sound.edit("gauges.csv", GAUGES[3], "G2W")
    sound.phases(("baseline", -30, -20, 0, 0), ("lift-01", 12, 18, 1, 1))
    assert_lists(listed(sound, "missing"), ("G2W",), ("baseline", "no readings"), ("baseline", "no survey"))


def test_after_an_import_it_lists_what_the_surveys_show_and_still_works_when_a_file_breaks(ring):
    ring.edit("project.toml", "northing = 5000, height = 100 }", "northing = 5000, height = 90 }")
    ring.edit("project.toml", "northing = 5000, height = 100 }", "northing = 5000, height = 90 }")
    ring.survey(1)
    ring.ok("import")
    assert_lists(listed(ring, "doubtful"), ("targets of B1 do not lie",))
    ring.edit("project.toml", "[[bands]]", "[[bands]")
    assert_lists(listed(ring, "wrong"), ("project.toml, line 7",))


def test_a_folder_with_no_project_is_told_how_to_start_one(tmp_path):
    done = run("check", "--project", tmp_path)
    assert done.code == 1 and "soilshell serve" in done.out and not list(tmp_path.iterdir())


@given(st.lists(st.tuples(st.integers(0, 999), st.sampled_from(SLIPS)), min_size=1, max_size=4))
def test_faults_are_listed_exactly_when_loading_fails(tmp_path_factory, slips):
    ring = Folder.ring(tmp_path_factory.mktemp("slips"))
    lines = {name: (ring.path / name).read_text().splitlines() for name in project_files(ring.path)}
    places = [(name, index) for name in lines for index in range(len(lines[name]))]
    for number, (pattern, slip) in slips:
        name, index = places[number % len(places)]
        lines[name][index] = re.sub(pattern, slip, lines[name][index], count=1)
        ring.write(name, "\n".join(lines[name]))
    try:
        loads = bool(load_project(ring.path))
    except InputError:
        loads = False
    assert loads == (not check_files(ring.path).faults)
