"""The reports of a period and of a load test."""

import re

import pytest

from dashboards.report.periods import month_period
from monitor import clock
from monitor.project.folder import load_project
from monitor.site import Site
from soilshell.commands.report import scheduled_report
from tests.load_test import REMAINS
from tests.pdf import Read


def written(site, *words):
    site.ok("report", *words, "--output", site.path / "out.pdf")
    return Read((site.path / "out.pdf").read_bytes())


def test_a_load_tests_report_has_its_envelope_its_readings_and_what_remained(tested, no_charts):
    pdf = written(tested, "--phase", "truck-4")
    for words in ("Load test of 2025-06-17", "Inside the limits", "per metre of width at the band", "Moment, envelope"):
        assert words in pdf
    text = " ".join(" ".join(pdf.pages).split())
    changes = re.search(r"G5C 9.4\d crest µε 1 [\d.]+((?: -?\d+ µε){6})", text)[1].split()[::2]
    true = [strains[8] for strains in (*tested.strains, tested.remains)]
    assert [int(change) for change in changes] == pytest.approx(true, abs=3)
    assert int(re.search(r"That is (\d+)%", text)[1]) == pytest.approx(100 * REMAINS, abs=2)


def test_a_period_is_judged_by_its_own_days_alone(tested, no_charts):
    stress = tested.frame("analyse", "--figures").query("quantity == 'steel_stress_mpa'")["value"].max()
    tested.edit("project.toml", "warning = 200", f"warning = {stress - 1:.0f}")  # which only the truck reaches
    quiet = written(tested, "--start", "2025-06-10", "--end", "2025-06-16")
    assert "Report for the period 2025-06-10 to 2025-06-16" in quiet and "to 2025-06-17 00:00" in quiet
    assert "Inside the limits" in quiet and "truck" not in quiet and "Last surveyed 2025-06-15 10:00" in quiet
    month = written(tested, "--month", "2025-06")
    assert "There was a warning in this period" in month and "since the period has not ended" in month


def test_a_month_whose_data_stop_is_not_called_safe(tested, no_charts):
    tested.day += 20
    tested.settings('[report]\ncovers = "last month"')
    tested.ok("import")
    with Site(tested.path) as site:
        path = scheduled_report(site)
    pdf = Read(path.read_bytes())
    assert path.name.startswith("report_2025-06_") and "Inside the limits" not in pdf
    assert "B1 has no result from 2025-06-17 21:00 to 2025-07-01 00:00" in pdf


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["--month", "March"], "Write it like 2026-03"),
        (["--month", "2199-01"], "has not begun"),
        (["--month", "2020-01"], "before the first phase"),
        (["--start", "2025-06-05", "--end", "2025-06-03"], "ends before it starts"),
        (["--end", "2025-06-03"], "Give --start too"),
        (["--month", "2025-06", "--load-test"], "only one thing"),
        (["--load-test"], "it has no load test"),
    ],
)
def test_a_report_that_cannot_be_made_is_refused_with_what_to_do(ring, words, expected):
    done = ring.run("report", *words, "--output", ring.path / "out.pdf")
    assert done.code and expected in done.err and not (ring.path / "out.pdf").exists()


def test_a_month_follows_the_sites_clock_through_its_change(ring):
    ring.edit("project.toml", '"UTC"', '"Europe/Warsaw"')
    october = month_period(load_project(ring.path), "2025-10")
    assert october.stop_us - october.start_us == 31 * clock.DAY + clock.HOUR
