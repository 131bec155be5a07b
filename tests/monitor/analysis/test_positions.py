import pytest

from monitor.analysis import positions
from monitor.analysis.phase_values import stored_values
from monitor.site import Site
from tests.sites import Folder, stamp


def test_a_long_phase_takes_the_median_of_its_days_and_follows_each_change(tmp_path, monkeypatch):
    monkeypatch.setattr(positions, "_MOST_SIGHTINGS", 10)
    monkeypatch.setattr(positions, "_BLOCK_US", 3 * positions.DAY)
    ring = Folder.ring(tmp_path / "ring")
    ring.phases(("baseline", 0, 24 * 40, 0, 0))

    def survey(name, days, mm):
        rows = [
            f"{stamp(24 * day + hour)},TOP,1006,5000,{106 + mm(day) / 1000 + slip}\n"
            for day in days
            for hour, slip in ((1, 0), (9, 0.04), (17, 0))
        ]
        ring.write(f"inbox/survey_{name}.csv", "Time,Point,E,N,H\n" + "".join(rows))
        ring.ok("import")

    def height_mm():
        with Site(ring.path) as site, site.database.reading() as db:
            return 1000 * (stored_values(db, site.project.phases)[0].positions["TOP"].height - 106)

    survey("a", range(9), lambda day: day)
    assert height_mm() == pytest.approx(4)
    survey("b", range(20, 24), lambda day: day)
    assert height_mm() == pytest.approx(6)
    survey("late", [9, 10], lambda day: 100)
    assert height_mm() == pytest.approx(7)
    ring.ok("withdraw", 3, "--why", "a test")
    ring.ok("withdraw", 2, "--why", "a test")
    assert height_mm() == pytest.approx(4)
