"""A band that has only pressure cells, tiltmeters, tapes and levelling, from its files to the verdict."""

import re
import shutil

import pytest

from monitor import clock
from monitor.listings.health import health
from monitor.site import Site
from tests.dashboards.pages import Page
from tests.pdf import report
from tests.sites import GAUGES, RADIUS_M, Folder, at, instant, stamp

REGISTER = """channel,band,kind,s_m,to_s_m,unit,factor
EPC,B1,pressure,9.42,,kPa,
TILT1,B1,tilt,4,,mrad,
TILT2,B1,tilt,14.85,,mrad,
TAPE,B1,distance,3.14,15.71,mm,
"""
LIMITS = """[limits]
steel_stress_mpa = { alarm = 300 }
crown_movement_mm = { alarm = 80 }
span_change_mm = { alarm = 80 }
tilt_mrad = { alarm = 10 }
"""
SURVEYS = """[[sources]]
name = "surveys"
kind = "survey"
files = "inbox/survey*.csv"
interval_s = 0.5
"""
LOADED = {"EPC": 65, "TILT1": 0.1, "TILT2": -0.1, "TAPE": -2}  # under 3.5 m of cover
HEIGHTS_M = {"L": RADIUS_M / 2, "TOP": RADIUS_M, "R": RADIUS_M / 2}


class Instrumented(Folder):
    hour = 0.0

    def records(self, count, **others):
        for _ in range(count):
            self.hour += 0.5
            flicker = 0.01 * (self.hour * 2 % 3)
            values = [None if value is None else 20 + value + flicker for value in (LOADED | others).values()]
            self.log([(self.hour, *values)], channels=list(LOADED))

    def level(self, hours, metres=1, **moved_mm):
        """From a datum of the leveller's own."""
        rows = [f"{name},{(10 + m + moved_mm.get(name, 0) / 1000) / metres:.4f}\n" for name, m in HEIGHTS_M.items()]
        self.write(f"inbox/survey_{at(hours):%Y-%m-%d_%H%M}.csv", "Point,Height\n" + "".join(rows))

    def status(self):
        self.run("import")
        return self.run("status").out


@pytest.fixture
def site(tmp_path, monkeypatch):
    site = Instrumented.ring(tmp_path / "site")
    monkeypatch.setattr(clock, "now", lambda: instant(site.hour))
    for name in ("gauges.csv", "targets.csv"):
        (site.path / name).unlink()
    site.edit("project.toml", SURVEYS, "")
    site.write("instruments.csv", REGISTER)
    site.phases(("baseline", 0, 6, 0, 0), ("lift", 12, None, 9.5, 9.5))
    site.settings(LIMITS)
    site.records(16, **dict.fromkeys(LOADED, 0))
    site.records(24)
    return site


@pytest.fixture
def levelled(site):
    site.settings(SURVEYS)
    site.write("targets.csv", "point,band,role,s_m\nL,B1,target,3.14\nTOP,B1,target,9.42\nR,B1,target,15.71\n")
    return site


def test_instruments_alone_earn_green_and_lose_it_when_they_die(site):
    assert "OK:" in site.status()
    site.records(8, TAPE=None, EPC=None)
    status = site.status()
    assert "UNKNOWN:" in status and "2 of the 4 instruments of B1 give no usable reading" in status


def test_a_limit_on_a_kind_needs_each_one_until_it_is_out_of_service(site):
    site.records(8, TILT2=None)
    assert "No usable reading from TILT2 (dead)" in site.status()
    site.ok("event", "out-of-service", "TILT2", "--at", stamp(20), "--why", "cable cut")
    assert "OK:" in site.status()


@pytest.mark.parametrize(("before", "state"), [([0.1 * n for n in range(16)], "ok"), ([0, 0.1] * 8, "silent")])
def test_a_tape_at_rest_is_frozen_only_if_it_used_to_flicker(site, before, state):
    site.phases(("baseline", 0, 6, 0, 0))
    for number, mm in enumerate(before + [1.6] * 32, 1):
        site.log([(20 + number / 2, 85, 20, 20, 18 + mm)], channels=list(LOADED))
    site.hour = 44
    site.status()
    with Site(site.path) as opened:
        assert health(opened).set_index("sensor")["state"]["TAPE"] == state


def test_the_pages_draw_each_cell_and_each_instruments_readings(site):
    site.status()
    page = Page(site, "phase", tab="Cells")
    assert "EPC against the estimated soil pressure" in page.text
    assert "needs 3 whole gauge pairs" in page.go("phase", tab="Methods").text
    assert "TAPE, calibrated" in page.go("sensors", tab="One sensor", sensor="TAPE").text


def test_cells_alone_do_not_vouch_for_the_steel(site):
    site.write("instruments.csv", "".join(REGISTER.splitlines(keepends=True)[:2]))
    status = site.status()
    assert "UNKNOWN:" in status and "Nothing on B1 shows how the steel deforms" in status


def test_a_reading_beyond_its_limit_raises_an_alarm_and_a_recorded_new_zero_is_no_movement(site):
    site.records(6, TILT1=12)
    assert "ALARM:" in site.status()
    assert "TILT1" in site.alarms("tilt_mrad")[0]["message"]
    site.ok("event", "rezeroed", "TILT1", "--at", stamp(20.25), "--why", "reseated")
    assert "OK:" in site.status()


def test_a_lift_that_is_not_entered_is_noticed(site):
    site.records(4, EPC=90, TAPE=3)
    assert "The readings of EPC, TAPE on B1 have changed since lift began" in site.status()


def test_an_instrument_that_starts_late_gets_its_zero_from_the_estimate(site):
    (site.path / "inbox/a.dat").unlink()
    site.hour = 0
    site.phases(("baseline", 0, 6, 0, 0), ("lift", 12, 16, 9.5, 9.5), ("rest", 17, None, 9.5, 9.5))
    site.records(16, **dict.fromkeys(LOADED, 0) | {"EPC": None})
    site.records(24)
    site.status()
    assert "EPC" not in site.result("lift").observed.sensors
    assert 35 < site.result("rest").observed.instruments.value[0] < 105  # the cover weighs 70 kPa


def test_levelling_is_green_without_seeing_the_span_and_raises_an_alarm_on_the_crown(levelled):
    levelled.level(1)
    levelled.level(13, L=-0.6, TOP=-1.2, R=-0.6)
    assert "OK:" in levelled.status()
    assert levelled.result("lift").observed.movements.uy_mm == pytest.approx([-0.6, -1.2, -0.6])
    levelled.level(19, TOP=-90)
    assert "ALARM:" in levelled.status()
    assert "survey of" in levelled.alarms("crown_movement_mm")[0]["message"]


def test_a_digital_levels_files_give_the_movements(levelled):
    levelled.edit("project.toml", "survey*.csv", "survey*.gsi")
    for hours, sunk_m in ((1, 0), (13, 0.002)):
        heights = {name: round(1e5 * (10 + m - sunk_m * m / RADIUS_M)) for name, m in HEIGHTS_M.items()}
        lines = [f"11000{n}+{name:0>8} 83..08+{height:08}\n" for n, (name, height) in enumerate(heights.items(), 1)]
        levelled.write(f"inbox/survey_{at(hours):%Y-%m-%d_%H%M}.gsi", "".join(lines))
    assert "OK:" in levelled.status()
    assert levelled.result("lift").observed.movements.uy_mm == pytest.approx([-1, -2, -1])


def test_an_instruments_values_are_not_exported_as_strain(site):
    site.status()
    assert {row["microstrain"] for row in site.rows("export", "readings", "--flags", "--channel", "TAPE")} == {""}


def test_levelling_in_feet_is_doubted(levelled):
    levelled.level(1, metres=0.3048)
    assert "heights seem to be in feet" in levelled.status()


def test_edits_are_logged_a_lost_register_is_told_and_a_backup_holds_it(site, tmp_path):
    site.status()
    site.edit("instruments.csv", "9.42,,kPa,", "9.42,,kPa,1.1")
    site.status()
    assert "Changed factor of instrument EPC from 1 to 1.1" in site.ok("log", "changes", "--format", "csv").out
    site.ok("backup", tmp_path / "kept.zip")
    shutil.unpack_archive(tmp_path / "kept.zip", tmp_path / "kept")
    assert "kPa,1.1" in (tmp_path / "kept/instruments.csv").read_text()
    (site.path / "instruments.csv").unlink()
    assert "instruments.csv is gone" in site.status()


def test_a_renamed_instrument_keeps_its_baseline(site):
    site.status()
    site.edit("instruments.csv", "TAPE,", "WIRE,")
    site.log(
        [(20 + n / 2, 85, 20.1, 19.9, 18 + n / 100) for n in range(1, 5)], "b.dat", ["EPC", "TILT1", "TILT2", "WIRE"]
    )
    site.hour = 22
    site.status()
    assert site.result("lift").observed.instruments.value[-1] == pytest.approx(-2, abs=0.05)


def test_health_and_the_report_show_each_cell_with_its_factor(site):
    site.status()
    with Site(site.path) as opened:
        rows = health(opened).set_index("sensor")
    assert list(rows["kind"]) == ["pressure cell", "tiltmeter", "tiltmeter", "tape"]
    assert "times the estimate" in rows["note"]["EPC"]
    assert "EPC against the estimated" in report(site)


@pytest.mark.parametrize("faces", [("outside", "outside"), ("outside", "inside"), ("inside", "outside")])
def test_single_readings_on_any_face_give_the_stress_of_the_same_section(ring, monkeypatch, faces):
    """A strain of -300 at the axis that falls by 10 a millimetre outward is -1035 in the outermost fibre: 212 MPa."""
    monkeypatch.setattr(clock, "now", lambda: instant(9))
    rows = [f"G1C,B1,9.42,crest,microstrain,{faces[0]}\n", f"G1V,B1,9.42,valley,microstrain,{faces[1]}\n"]
    ring.write("gauges.csv", "channel,band,s_m,position,unit,face\n" + "".join(rows))
    ring.settings("[limits]\nsteel_stress_mpa = { alarm = 100 }")
    outward_mm = [mid + (3.5 if face == "outside" else -3.5) for mid, face in zip((70, -70), faces, strict=True)]
    ring.log([(hour, 0, 0) for hour in range(6)], channels=GAUGES[:2])
    ring.log([(hour, *(-300 - 10 * mm for mm in outward_mm)) for hour in (7, 8, 9)], channels=GAUGES[:2])
    ring.run("import")
    stress_mpa = float(re.search(r"([\d.]+) MPa", ring.alarms("steel_stress_mpa")[0]["message"])[1])
    assert stress_mpa == pytest.approx(212.2 + 6.1, abs=0.3)  # self-weight: M = wR²(π - 3)/2 and T = wR/2
