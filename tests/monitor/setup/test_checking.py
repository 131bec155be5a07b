"""The checks on whole projects, through the command line."""

import csv
import re
import shutil

import pytest

from monitor.setup import readings
from monitor.setup.findings import stored_findings
from monitor.site import Site
from tests.sites import GAUGES, STATIONS_M, Folder, toa5_header


def findings(folder):
    folder.ok("import")
    with Site(folder.path) as site, site.database.reading() as db:
        return stored_findings(db)


def doubts(folder):
    return " ".join(finding.sentence for finding in findings(folder))


def change_rows(path, change):
    rows = list(csv.DictReader(path.read_text().splitlines()))
    lines = [rows[0].keys(), *((row | change(row)).values() for row in rows)]
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))


def swap_crest_and_valley(folder):
    change_rows(folder.path / "gauges.csv", lambda g: {"position": "crest" if g["position"] == "valley" else "valley"})


@pytest.fixture
def arch(tmp_path):
    """The wide arch with its baseline and three of its lifts."""
    folder = Folder.of_case("wide-arch", tmp_path / "arch")
    lines = (folder.path / "phases.csv").read_text().splitlines(keepends=True)
    folder.write("phases.csv", "".join([*lines[:2], lines[9], lines[13], lines[-1]]))
    return folder


@pytest.fixture
def surveyed(ring):
    ring.phases(("baseline", 0, 6, 0, 0), ("lift", 8, None, 1, 1))
    ring.survey(2)
    return ring


def test_a_slip_takes_the_place_of_kinks_in_the_notes_until_it_is_put_right(arch, monkeypatch):
    swap_crest_and_valley(arch)
    (found,) = findings(arch)
    assert (found.band, found.file, found.concerns) == ("B1", "gauges.csv", "gauges")
    result = arch.result("lift-15")
    assert "crest and valley are swapped" in result.outcome.misfit_cause
    assert not result.outcome.model_fits
    (warning,) = arch.alarms("model_misfit")
    assert found.sentence in warning["message"]
    assert "yielding" not in warning["message"] + arch.run("status").out
    assert not re.search("kink|yield", " ".join(result.outcome.notes + result.estimate.notes))
    assert not result.observed.strains.at_crest[result.observed.strains.names.index("S01C")]  # nothing was corrected
    with monkeypatch.context() as patch:
        patch.setattr(readings, "evidence_in", None)  # no phase has changed, so none is weighed again
        arch.edit("project.toml", "warning = 75", "warning = 76")
        assert findings(arch) == [found]
    swap_crest_and_valley(arch)
    assert findings(arch) == []
    assert arch.result("lift-15").outcome.misfit_cause == ""


def test_a_slip_does_not_quieten_a_kink_or_an_overload(arch):
    swap_crest_and_valley(arch)
    path = arch.path / "inbox/Arch_Strain.dat"
    rows = list(csv.reader(path.read_text().splitlines()))
    for row in rows[4:]:
        for name in ("S05C", "S05V", "S06C", "S06V", "S07C", "S07V"):
            if row[0] > "2025-10-28 12":
                column = rows[1].index(name)
                row[column] = f"{float(row[column]) + (2500 if name.endswith('C') else -2500):.1f}"
    path.write_text("".join(",".join(row) + "\n" for row in rows))
    assert re.search("crest and valley are swapped.*look for yielding", doubts(arch))
    assert arch.result("lift-15").outcome.misfit_cause == ""
    assert "alarm" in [row["level"] for row in arch.alarms("steel_stress_mpa")]


def test_fill_that_the_arch_does_not_carry_is_an_impossible_arching_ratio(arch):
    change_rows(arch.path / "phases.csv", lambda p: {key: float(p[key]) / 0.3048 for key in p if "fill" in key})
    assert "arching ratio that no soil gives" in doubts(arch)


def test_a_header_is_believed_as_it_was_last_read(ring):
    def header(unit):
        return toa5_header(GAUGES).replace('"RN",""', f'"RN","{unit}"')

    ring.write("inbox/a.dat", header("µε"))
    ring.log_strain(0, 2, 0)
    assert doubts(ring) == ""
    ring.write("inbox/b.dat", header("digits"))
    ring.log([(3, *[1000] * 10)], "b.dat")
    assert doubts(ring).startswith("For G1C, the logger's header says digits")
    ring.edit("inbox/b.dat", "digits", "microstrain")
    assert doubts(ring) == ""


def test_yesterdays_survey_under_todays_name_is_doubted_until_it_is_withdrawn(surveyed):
    yesterday = surveyed.survey(10, TOP=(0.3, 0, 1.2))
    assert doubts(surveyed) == ""
    shutil.copy(yesterday, yesterday.with_name("survey_2025-06-03_1000.csv"))
    (found,) = findings(surveyed)
    assert (found.concerns, found.phases) == ("surveys", ("lift",))
    assert re.search("2025-06-03_1000.csv repeats .*2025-06-02_1000.csv", found.sentence)
    surveyed.ok("withdraw", re.search(r"import (\d+)", found.sentence)[1], "--why", "a copy")
    assert doubts(surveyed) == ""


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda east, north, up: (1000 * east, 1000 * north, 1000 * up), "seems to be in millimetres"),
        (lambda east, north, up: (east / 0.3048, north / 0.3048, up / 0.3048), "seems to be in feet"),
        (lambda east, north, up: (east, north, up / 0.3048), "heights seem to be in feet"),
    ],
)
def test_a_survey_in_another_unit_is_named_with_its_phase(surveyed, change, words):
    keys = ("Easting", "Northing", "Height")
    surveyed.survey(9, TOP=(0, 0, 1))
    change_rows(surveyed.survey(10), lambda row: dict(zip(keys, change(*(float(row[k]) for k in keys)), strict=True)))
    assert re.search(f"in a survey of lift.*{words}", doubts(surveyed))


@pytest.mark.parametrize(
    ("pattern", "new", "words"),
    [
        (r"easting = (\d+), northing = (\d+)", r"easting = \2, northing = \1", "northing seem to be swapped"),
        ("height = 100", "height = 0", "Check the shape, left_foot and right_foot"),
    ],
)
def test_feet_that_are_not_where_the_surveys_find_the_band_are_doubted(surveyed, pattern, new, words):
    assert doubts(surveyed) == ""
    surveyed.write("project.toml", re.sub(pattern, new, (surveyed.path / "project.toml").read_text()))
    assert words in doubts(surveyed)


@pytest.mark.parametrize(
    ("s_m", "words"),
    [
        (STATIONS_M[::2], ""),
        (STATIONS_M[::-2], "from the right"),
        ((6.283, 0, 6.283), "from the crown"),
        ((0.804, 6, 11.196), "horizontally"),
    ],
)
def test_the_survey_shows_how_the_distances_of_targets_were_measured(surveyed, s_m, words):
    rows = [f"{name},B1,target,{s}\n" for name, s in zip(("L", "TOP", "R"), s_m, strict=True)]
    surveyed.write("targets.csv", "point,band,role,s_m\n" + "".join(rows))
    found = findings(surveyed)
    assert [finding.file for finding in found] == (["targets.csv"] if words else [])
    assert all(words in finding.sentence for finding in found)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("gauges.csv", "microstrain,1", "microstrain,1e300"),
        ("project.toml", "[[bands]]", "[accuracy]\nsurvey_mm = 1e200\n[[bands]]"),
        ("project.toml", "[[bands]]", "[limits]\nsource_silent_h = { alarm = 1e305 }\n[[bands]]"),
        ("project.toml", "[[bands]]", "[alarms]\nremind_minutes = 1e305\n[[bands]]"),
    ],
)
def test_an_absurd_number_is_doubted_and_stops_nothing(surveyed, file, old, new):
    surveyed.log_strain(0, 12, lambda hour: -20 * (hour > 7))
    surveyed.survey(10, TOP=(0, 0, 1))
    surveyed.edit(file, old, new)
    assert file in doubts(surveyed)
    assert file in surveyed.run("status").out
