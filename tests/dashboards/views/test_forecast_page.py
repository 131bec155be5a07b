"""The Forecast page, and the sentence on the overview and in the report."""

from monitor import clock
from tests.dashboards.pages import MARKUP, Page
from tests.job import HEADER
from tests.pdf import report, squeezed


def test_the_page_runs_on_from_the_measured_lifts_and_names_the_peak(job):
    page = Page(job, "forecast")
    assert "The crown should peak at about lift-12" in page.text  # as it truly does
    assert "does not cover buckling or vehicles" in page.text
    drawn = page.drawn("Forecast: crown movement", "series").drop_duplicates("phase")
    assert list(drawn["series"]) == ["Measured"] * 10 + ["Forecast"] * 3
    page.go("forecast", tab="What if").fill({"Fill on the right (m)": 7.3}).button("Try these levels").click()
    assert "8.04 m left and 7.3 m right) is more likely than not" in page.run().text
    assert "No lift has been measured" in page.go("forecast", tab="How forecasts did").text


def test_a_forecast_from_stale_data_is_shown_only_on_request(job):
    job.now_us += 10 * clock.DAY
    page = Page(job, "forecast")
    assert "No forecast of the next lift" in page.text
    assert not page.charts
    page.fill({"Show the forecast as it stood when the data ended": True}).run()
    assert "STALE DATA" in page.text
    assert page.charts


def test_the_form_writes_the_plan_logs_it_and_keeps_the_file_before(job):
    job.write("plan.csv", "week,task\n1,Footings\n")
    page, cover = Page(job, "forecast", tab="Plan"), "Final cover over the crown (m)"
    assert "600 m is not plausible" in page.submit("Write the plan", {"Lift thickness (m)": 600, cover: 0}).text
    page.submit("Write the plan", {"Lift thickness (m)": 1.0, cover: 0})
    assert (job.path / "plan.csv").read_text("utf-8-sig").startswith(f"{HEADER}lift-11,8.3,8.3\nlift-12,")
    assert [file.read_text() for file in job.path.glob("backups/*-plan.csv")] == ["week,task\n1,Footings\n"]
    newest = job.rows("log", "changes")[0]
    assert (newest["who"], newest["what"][:36]) == ("Ola", "Planned lifts of 1 m to a cover of 0")


def test_the_overview_the_report_and_the_status_say_the_same_and_never_safe(job):
    job.write("plan.csv", f"{HEADER}{MARKUP},8.04,8.04\n")
    page = Page(job)  # with no worker, it works the forecast out itself
    sentence = job.status().next_lift.sentence
    assert MARKUP in sentence
    assert "safe" not in sentence.lower()
    assert sentence in page.text
    assert "<img" not in page.html
    assert sentence in job.ok("status").out
    assert squeezed(sentence) in squeezed(report(job).pages[0])
