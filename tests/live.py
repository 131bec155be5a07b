"""The test ring as a site that is at work, with a clock that the test moves."""

import copy
import shutil

import numpy as np

from monitor import clock
from monitor.site import Site
from monitor.store import notices
from monitor.verdict.now import status_of
from tests.sites import GAUGES, Folder, instant

LOAD, OVERLOAD = -200, -2000  # microstrain: about 50 and 420 MPa
LIMITS = """[limits]
steel_stress_mpa = { warning = 250, alarm = 300 }
crown_movement_mm = { warning = 50, alarm = 80 }
[[recipients]]
name = "Engineer"
url_env = "NOT_SET"
"""


class LiveRing(Folder):
    """A baseline, and an open lift that has been logged and surveyed up to hour 20. Nothing is imported yet."""

    @classmethod
    def begin(cls, path, monkeypatch):
        ring = cls.ring(path)
        ring.hour, ring.noise, ring.clock_ahead_h = 0.0, np.random.default_rng(0), 0.0
        ring.follow_the_clock(monkeypatch)
        ring.phases(("baseline", 0, 6, 0, 0), ("lift", 12, None, 9.5, 9.5))
        ring.settings(LIMITS)
        ring.records(16, 0)
        ring.records(24)
        ring.survey(1)
        ring.surveyed(13)
        return ring

    def follow_the_clock(self, monkeypatch):
        monkeypatch.setattr(clock, "now", lambda: instant(self.hour))

    def copy_to(self, path, monkeypatch):
        site = copy.deepcopy(self)  # with a generator of noise of its own
        site.path = shutil.copytree(self.path, path)
        site.follow_the_clock(monkeypatch)
        return site

    def records(self, count, microstrain=LOAD, file="a.dat", names=GAUGES, **others):
        """The next records, half an hour apart. A gauge in `others` reads that instead; None is no reading."""
        for _ in range(count):
            self.hour += 0.5
            values = [others.get(name, microstrain) for name in names]
            noisy = [None if value is None else round(1000 + value + self.noise.normal(0, 1.5), 2) for value in values]
            self.log([(self.hour + self.clock_ahead_h, *noisy)], file, names)

    def surveyed(self, hours=None, **moved_mm):
        """A survey of the ring as the lift's squeeze leaves it."""
        squeezed = {"L": (1, 0, -0.6), "TOP": (0, 0, -1.2), "R": (-1, 0, -0.6)}
        moved = {name: mm and mm + self.noise.normal(0, 0.3, 3) for name, mm in (squeezed | moved_mm).items()}
        return self.survey(self.hour if hours is None else hours, **moved)

    def status(self):
        self.run("import")
        with Site(self.path) as site:
            return status_of(site)

    def says(self, *words):
        """The verdict, once it is shown that one of its reasons holds all these words."""
        status = self.status()
        assert any(all(word in reason for word in words) for reason in status.reasons), status.reasons
        return status.verdict

    def notices(self):
        """Those that were stored. None is delivered, since the recipient's variable is not set."""
        with Site(self.path) as site, site.database.reading() as db:
            return notices.waiting_notices(db)

    def titles(self):
        return [notice.title.split(" - ")[0] for notice in self.notices()]
