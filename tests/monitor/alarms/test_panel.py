import numpy as np

from monitor import clock
from monitor.alarms import panel
from monitor.sensors.record import Sensors
from monitor.site import Site
from tests.sites import Folder


def test_a_fast_logger_is_judged_in_short_panels_that_miss_no_reading_and_no_rate(tmp_path, monkeypatch):
    ring = Folder.ring(tmp_path / "ring")
    ring.log([(step / 360, float(step)) for step in range(900)], channels=["A"])  # every 10 s, rising by 360 an hour
    ring.ok("import")
    monkeypatch.setattr(panel, "_MOST_IN_A_PANEL", 50)
    with Site(ring.path) as site, site.database.reading() as db:
        feed = panel.Feed.of_channel("A", Sensors(db, site.project).channels.series("A"))
        found = list(panel.panels([feed], clock.EARLIEST, clock.now(), clock.EARLIEST, rates=True))
    assert max(len(one.time_us) for one in found) <= 50
    assert np.concatenate([one.values[:, 0] for one in found])[1:].tolist() == list(range(1, 899))
    assert set(np.concatenate([one.rates_per_h[:, 0] for one in found])[362:]) == {360}
