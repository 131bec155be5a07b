"""A new project, with each thing missing in turn."""

import pytest

from monitor.setup.missing import missing_steps
from monitor.site import Site
from tests.dashboards.pages import Page, lifted


def remove(*names):
    def change(ring):
        for path in (path for name in names for path in ring.path.glob(name)):
            path.unlink()

    return change


def rename(old, new):
    return lambda ring: (ring.path / old).rename(ring.path / new)


def write(name, text):
    return lambda ring: ring.write(name, text)


def phases(*rows):
    return lambda ring: ring.phases(*rows)


CASES = {
    "no target is listed, so they are not used. List the points in targets.csv": remove("targets.csv"),
    "no gauge is listed, so they are not used.": remove("gauges.csv"),
    "gauges.xls is not read. If it holds the gauges, save it as gauges.xlsx": rename("gauges.csv", "gauges.xls"),
    "(P1) is in the newest survey, which has L, R": write("targets.csv", "point,band,role\nP1,B1,target\n"),
    "No target is on a band": write("targets.csv", "point,role\nTOP,target\n"),
    "(S1) is in the logger files, which have G1C": write("gauges.csv", "channel,unit\nS1,microstrain\n"),
    "No survey has been imported. Upload one": remove("inbox/survey*"),
    "No source takes inbox/a.csv: the sources look for inbox/*.dat": rename("inbox/a.dat", "inbox/a.csv"),
    "inbox/a.dat could not be read": write("inbox/a.dat", "no table"),
    "No phase is entered": remove("phases.csv"),
    "A result needs a phase after the baseline": phases(("baseline", 0, 6, 0, 0)),
    "which is in the future": phases(("baseline", 1e6, None, 0, 0)),
    "has no survey. The nearest: 2025-06-02 01:00 and": phases(("baseline", 2, 6, 0, 0)),
    "They run from 2025-06-02 00:00 to 2025-06-02 05:30. Check the phase's times": phases(("baseline", -9, -3, 0, 0)),
    "one starts at 2025-06-02 12:00 and has no readings": phases(("baseline", 0, 6, 0, 0), ("one", 12, None, 1, 1)),
}


@pytest.mark.parametrize("said", CASES)
def test_an_import_names_what_is_missing(ring, said):
    ring.log_strain(0, 6, 0)
    ring.survey(1)
    ring.survey(7)
    CASES[said](ring)
    assert said in ring.run("import").err


def test_a_whole_project_lacks_nothing_and_a_result_says_why_its_survey_is_not_used(ring):
    with Site(lifted(ring).path) as site, site.database.reading() as db:
        assert missing_steps(db, site.project) == []
    ring.write("targets.csv", "point,band,role\n")
    said = ring.ok("analyse").err
    assert "The survey is not used for this band, because targets.csv lists no target here." in said
    assert "no survey" not in said


def test_the_status_the_results_and_the_pages_say_the_same(ring):
    ring.survey(1)
    remove("targets.csv", "gauges.csv")(ring)
    ring.ok("import")
    for text in (ring.ok("status").out, ring.ok("analyse").err, Page(ring).text, Page(ring, "phase").text):
        assert "Surveys are imported, but no target is listed" in text
