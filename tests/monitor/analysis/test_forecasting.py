import pytest

from monitor.analysis.forecasting import forecast_in
from monitor.site import Site


def test_a_forecast_rests_on_the_named_phase_and_on_nothing_later(ring):
    def forecast(**options):
        with Site(ring.path) as site, site.database.reading() as db:
            found = forecast_in(db, site.project, "B1", [(11, 11)], **options)
        return found.after, found.lifts[0].figures

    ring.phases(("baseline", 0, 6, 0, 0))
    ring.log_strain(0, 6, 0)
    ring.ok("import")
    assert forecast()[0] is None
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 8, 8))
    ring.log_strain(12, 18, -150)
    ring.ok("import")
    as_made = forecast()
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 8, 8), ("two", 24, 30, 10, 10))
    ring.log_strain(24, 30, -260)
    ring.ok("import")
    assert forecast(after="one") == as_made
    assert forecast()[0] == "two" and forecast()[1] != as_made[1]


def test_a_lift_that_gave_no_result_is_still_placed_before_the_planned_ones(ring):
    ring.phases(("baseline", 0, 6, 0, 0), ("unread", 12, 18, 3, 1))
    ring.log_strain(0, 6, 0)
    ring.ok("import")
    with Site(ring.path) as site, site.database.reading() as db:
        planned = forecast_in(db, site.project, "B1", [(3, 1), (4, 4)], after="baseline").lifts[1]
        placed = forecast_in(db, site.project, "B1", [(4, 4)]).lifts[0]
    assert placed.curves["ux_mm"].value == pytest.approx(planned.curves["ux_mm"].value)
