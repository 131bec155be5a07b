"""Whatever else goes wrong, the verdict is never "Inside the limits" once an overload is in an imported file."""

import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from ingest.sources import import_source
from monitor.alarms.acknowledging import acknowledge
from monitor.refresh import refresh
from monitor.site import Site
from monitor.verdict.now import status_of
from tests.live import LOAD, OVERLOAD, LiveRing
from tests.sites import GAUGES, stamp

YEAR_H = 8766


class Mishaps(RuleBasedStateMachine):
    """Each rule is a mishap. The logger then writes on, and the worker takes a turn. The overload never goes away."""

    def __init__(self):
        super().__init__()
        self.scratch, self.patch = Path(tempfile.mkdtemp()), pytest.MonkeyPatch()
        self.ring = LiveRing.begin(self.scratch / "ring", self.patch)
        self.site = Site(self.ring.path, unattended=True)
        self.dead, self.file, self.turns, self.overload_is_in = set(), "a.dat", 0, False

    @initialize(gauges=st.sampled_from([GAUGES, GAUGES[4:6], GAUGES[4:5]]), after=st.integers(0, 4))
    def overload_to_come(self, gauges, after):
        self.overloaded, self.overload_from = gauges, after
        assert self.turn_of_the_worker().verdict == "ok"

    def go_on(self, records=1):
        overloaded = self.overloaded if self.turns >= self.overload_from else []
        readings = dict.fromkeys(overloaded, OVERLOAD) | dict.fromkeys(self.dead)
        self.ring.records(records, LOAD, self.file, **readings)
        self.overload_is_in |= bool(set(overloaded) - self.dead)
        self.turns += 1
        status = self.turn_of_the_worker()
        assert not (self.overload_is_in and status.verdict == "ok"), status

    def turn_of_the_worker(self):
        self.site.reload()
        for source in self.site.project.settings.sources:
            list(import_source(self.site, source, "worker"))
        refresh(self.site)
        return status_of(self.site)

    @rule(records=st.integers(1, 8))
    def nothing_happens(self, records):
        self.go_on(records)

    @rule(hours=st.sampled_from([2, 13, 30]))
    def gap(self, hours):
        self.ring.hour += hours
        self.ring.surveyed()
        self.go_on()

    @rule(ahead_h=st.sampled_from([0, 1, 12.2, -1, -3.2, -30, 40 * YEAR_H, -25 * YEAR_H]), records=st.integers(1, 3))
    def clock_jumps(self, ahead_h, records):
        self.ring.clock_ahead_h = ahead_h
        self.go_on(records)

    @rule(ahead_h=st.sampled_from([1.1, 12.1, 40 * YEAR_H]))
    def one_stray_record(self, ahead_h):
        self.ring.log([(self.ring.hour + ahead_h, *[1000.0 + LOAD] * 10)], self.file)
        self.go_on()

    @rule(
        dead=st.sampled_from([[], GAUGES[4:5], GAUGES[4:6], GAUGES[:3], GAUGES[1:], GAUGES]), records=st.integers(1, 8)
    )
    def gauges_die(self, dead, records):
        self.dead = set(dead)
        self.go_on(records)

    @rule()
    def logger_begins_a_new_file(self):
        self.file = f"b{self.turns}.dat"
        self.go_on()

    @rule(
        edit=st.sampled_from(
            [
                ("project.toml", "warning = 250, alarm = 300", "warning = 290, alarm = 310"),
                ("project.toml", 'name = "logger"', 'name = "CR6"'),
                ("project.toml", "[soil]", "[soil"),
                ("gauges.csv", "crest,microstrain,1\n", "crest,microstrain,1.01\n"),
            ]
        )
    )
    def edit(self, edit):
        file, old, _ = edit
        if (self.ring.path / file).exists() and old in (self.ring.path / file).read_text():
            self.ring.edit(*edit)
        self.go_on()

    @rule(file=st.sampled_from(["gauges.csv", "phases.csv"]))
    def register_goes_or_comes_back(self, file):
        here, away = self.ring.path / file, self.scratch / file
        shutil.move(*((here, away) if here.exists() else (away, here)))
        self.go_on()

    @rule()
    def next_lift_is_entered(self):
        if (self.ring.path / "phases.csv").exists():
            self.ring.edit("phases.csv", ",,", f",{stamp(self.ring.hour)},")
            self.ring.append("phases.csv", f"lift {self.turns},{stamp(self.ring.hour + 0.25)},,9.5,9.5\n")
        self.go_on(2)

    @rule()
    def alarms_are_acknowledged(self):
        for alarm in status_of(self.site).open_alarms:
            if alarm.state == "raised" and alarm.name != "register_lost":  # that would accept the loss
                acknowledge(self.site, alarm.id, "Ola")
        assert not (self.overload_is_in and status_of(self.site).verdict == "ok")
        self.go_on()

    @rule()
    def restart(self):
        self.site.close()
        self.site = Site(self.ring.path, unattended=True)
        self.go_on()

    def teardown(self):
        self.site.close()
        self.patch.undo()
        shutil.rmtree(self.scratch)


TestMishaps = Mishaps.TestCase
TestMishaps.settings = settings(max_examples=12, stateful_step_count=10, phases=[Phase.generate])
