import os
from contextlib import closing

import numpy as np
import pytest

from monitor.analysis.second_core import SecondCore
from monitor.site import Site
from monitor.store import results
from tests.sites import AREA, GAUGES, MODULUS_GPA, RADIUS_M, RING, Folder

TWO_LIFTS = ("baseline", 0, 6, 0, 0), ("one", 12, 18, 8, 8), ("two", 24, 30, 10, 10)


@pytest.fixture
def site(ring):
    ring.phases(*TWO_LIFTS)
    ring.log_strain(0, 6, 0)
    return ring


def test_an_even_squeeze_is_ring_compression(site):
    site.log_strain(12, 18, -100)
    site.ok("import")
    thrust = 100e-6 * MODULUS_GPA * 1e3 * AREA
    middle = site.rows("analyse", "--method", "difference", "--phase", "one")[2]
    found = [float(middle[key]) for key in ("moment_knm_m", "thrust_kn_m", "pressure_kpa")]
    assert found == pytest.approx([0, thrust, thrust / RADIUS_M], abs=0.01)


@pytest.mark.parametrize("step", [0.5, 1 / 200], ids=["from readings", "from hourly medians"])
def test_a_phase_value_ignores_spikes_gaps_and_the_lift_before(site, step):
    site.phases(TWO_LIFTS[0], ("one", 12, 24, 8, 8))
    site.log_strain(6, 12, 5000, step)
    site.log_strain(12, 20, lambda hour: 9000 if hour == 14 else -100, step)
    site.log_strain(20, 24, -100, step, G1C=None)
    site.ok("import")
    assert site.strains("one") == pytest.approx(dict.fromkeys(GAUGES, -100))


def test_movements_are_turned_into_the_bands_plane(site):
    site.edit("project.toml", "easting = 1012, northing = 5000", "easting = 1000, northing = 4988")
    for hour, (east, north, up) in ((1, (0, 0, 0)), (13, (7, -3, 20))):
        text = f"Point,Easting,Northing,Height\nTOP,{1000 + east / 1e3},{4994 + north / 1e3},{106 + up / 1e3}\n"
        site.write(f"inbox/survey_2025-06-02_{hour:02}00.csv", text)
    site.ok("import")
    moved = site.result("one").observed.movements
    assert [moved.s_m[0], moved.ux_mm[0], moved.uy_mm[0]] == pytest.approx([np.pi * RADIUS_M / 2, 3, 20], abs=1e-3)


def test_a_survey_that_shifted_as_a_whole_is_corrected_and_says_so(site):
    site.survey(1)
    site.survey(13, shift_mm=(15, -8, 12), TOP=(0, 0, 5))
    site.ok("import")
    result = site.result("one")
    assert result.observed.movements.uy_mm == pytest.approx([0, 5, 0], abs=0.01)
    assert result.observed.movements.ux_mm == pytest.approx([0, 0, 0], abs=0.01)
    assert any(note.startswith("Survey of 2025-06-02 13:00") for note in result.outcome.notes)


def test_a_phase_gives_what_it_can_and_says_what_it_lacks(site):
    site.phases(*TWO_LIFTS, ("three", 36, 42, 11, 11))
    site.survey(1)
    site.log_strain(12, 18, -100, G2V=None)
    site.survey(25, TOP=(0, 0, -2), L=None)
    site.ok("import")
    done = site.ok("analyse", "--format", "csv")
    assert {row["phase"] for row in done.rows} == {"one", "two"}
    for words in ("one, three: No survey", "two, three: No strain readings", "Not surveyed: L", "three: No result"):
        assert words in done.err
    assert [(row["sensor"], row["reason"][:4]) for row in site.rows("suspects")] == [("G2V", "Dead")]


def test_a_frozen_gauge_is_named_among_live_ones(site):
    noise = np.random.default_rng(0)
    site.log_strain(12, 18, lambda hour: round(noise.normal(-100, 2), 1), G4C=-98)
    site.ok("import")
    assert [(row["sensor"], row["reason"][:6]) for row in site.rows("suspects")] == [("G4C", "Frozen")]


def test_a_phase_that_takes_in_a_lift_is_pointed_out(site):
    site.log_strain(12, 18, lambda hour: -100 * (hour > 15))
    site.ok("import")
    assert "may mix two loads" in site.ok("analyse").err


def test_targets_far_from_the_band_are_not_taken_for_it(site):
    site.edit(
        "project.toml",
        "height = 100 }\nright_foot = { easting = 1012, northing = 5000, height = 100",
        "height = 90 }\nright_foot = { easting = 1012, northing = 5000, height = 90",
    )
    site.survey(1)
    site.survey(13)
    site.ok("import")
    assert "Not placed on the band: L, TOP, R" in site.ok("analyse").err


def test_phases_can_be_corrected_after_the_data(site):
    site.log_strain(12, 18, -100)
    site.log_strain(18, 24, -150)
    site.ok("import")
    site.phases(TWO_LIFTS[0], ("one", 18, 24, 8, 8))
    assert site.strains("one")["G1C"] == pytest.approx(-150)


def test_bands_are_analysed_apart(site):
    band = RING[RING.index("[[bands]]") : RING.index("[[sources]]")]
    site.settings(band.replace("B1", "B2"))
    site.append("gauges.csv", "XC,B2,9,crest,microstrain,1\nXV,B2,9,valley,microstrain,1\n")
    site.log([(1, 0.0, 0.0), (13, -50.0, -50.0)], "b.dat", ["XC", "XV"])
    site.log_strain(12, 18, -100)
    site.ok("import")
    assert site.result("one", "B2").observed.strains.microstrain.tolist() == [-50, -50]
    assert {row["band"] for row in site.rows("analyse", "--band", "B2")} == {"B2"}


def test_new_data_redo_only_their_phase_and_match_a_fresh_analysis(site, database, tmp_path, monkeypatch):
    def fingerprints():
        with Site(site.path) as opened, opened.database.reading() as db:
            rows = results.stored(db, ["fingerprint"], band="B1", method="fused", data="both")
        return {phase: row.fingerprint for phase, row in rows.items()}

    site.log_strain(12, 18, -100)
    site.log_strain(24, 26, -190)
    site.ok("import")
    before, _ = fingerprints(), site.rows("analyse", "--method", "difference")
    site.log_strain(26, 30, -200)
    site.ok("import")
    assert [before[phase] == fingerprints()[phase] for phase in ("one", "two")] == [True, False]
    stepwise = [site.rows("analyse", "--method", method) for method in ("fused", "difference")]
    monkeypatch.delenv("SOILSHELL_DATABASE_URL", raising=False)
    fresh = Folder.ring(tmp_path / "fresh")
    fresh.phases(*TWO_LIFTS)
    fresh.write("inbox/a.dat", (site.path / "inbox" / "a.dat").read_bytes().decode())
    fresh.ok("import")
    assert [fresh.rows("analyse", "--method", method) for method in ("fused", "difference")] == stepwise


def test_gauges_that_die_or_freeze_late_in_an_open_phase_are_named(site):
    noise = np.random.default_rng(0)
    site.phases(TWO_LIFTS[0], ("one", 12, None, 8, 8))
    site.log_strain(12, 100, lambda hour: round(noise.normal(-100, 2), 1))
    site.log_strain(100, 130, lambda hour: round(noise.normal(-100, 2), 1), G1C=None, G4C=-98)
    site.ok("import")
    assert [(row["sensor"], row["reason"][:4]) for row in site.rows("suspects")] == [("G1C", "Dead"), ("G4C", "Froz")]


def test_a_logger_that_freezes_as_a_whole_gives_no_result(ring):
    noise = np.random.default_rng(0)
    ring.phases(*TWO_LIFTS)
    ring.log_strain(0, 18, lambda hour: round(noise.normal(-100 * (hour > 8), 2), 1))
    ring.log_strain(18, 30, -101.3)
    ring.settings("[limits]\nsteel_stress_mpa = { alarm = 200 }\nsource_silent_h = { alarm = 1e6 }")
    ring.ok("import")
    assert {row["name"]: row["state"] for row in ring.rows("status")}["steel_stress_mpa"] == "unknown"
    outcome = ring.result("two").outcome
    assert (outcome.solved, [suspect.sensor for suspect in outcome.suspects]) == (False, GAUGES)


def test_a_band_that_loses_every_gauge_is_not_called_sound(site):
    site.phases(*TWO_LIFTS[:2])
    site.append("gauges.csv", "OTHER,,,,microstrain,1\n")
    site.log([(1, 5.0), (13, 5.0)], "b.dat", ["OTHER"])
    site.survey(1)
    site.survey(13, TOP=(0, 0, -1))
    site.ok("import")
    assert [row["sensor"] for row in site.rows("suspects")] == GAUGES
    assert "Most gauges of B1 are left out" in site.ok("status").out


def test_two_set_ups_close_in_time_are_corrected_apart(site):
    site.survey(1)
    site.survey(13, shift_mm=(0, 0, 30), L=None)
    site.survey(13.5, TOP=None, R=None)
    site.ok("import")
    assert site.result("one").observed.movements.uy_mm == pytest.approx([0, 0, 0], abs=0.01)


def test_a_renamed_source_keeps_what_its_archived_files_held(site):
    site.log([(12, *[900.0] * len(GAUGES))], "b.dat")
    site.ok("import")
    (site.path / "inbox" / "a.dat").unlink()
    site.edit("project.toml", 'name = "logger"', 'name = "CR6"')
    site.ok("import")
    site.edit("gauges.csv", "microstrain,1", "microstrain,2")
    assert site.strains("one")["G1C"] == -200


def test_a_second_core_gives_the_same_answers_and_its_loss_costs_nothing():
    with closing(SecondCore(wanted=True)) as core:
        elsewhere = core.call(os.getpid)
        assert (elsewhere != os.getpid()) == (os.cpu_count() > 1)
        assert core.call(np.linalg.solve, np.eye(2) * 4, np.ones(2)).tolist() == [0.25, 0.25]
        with pytest.raises(ValueError, match="invalid literal"):
            core.call(int, "no number")
        assert core.call(os.getpid) == os.getpid()
