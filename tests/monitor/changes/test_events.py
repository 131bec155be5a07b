"""A ring squeezed evenly: every gauge truly reads -100 microstrain in the first lift and -200 in the second."""

import numpy as np
import pytest

from tests.sites import GAUGES, stamp

WHY = ("--why", "a test", "--who", "Ola")


def squeeze(hour):
    return float(np.interp(hour, [6, 12, 18, 24, 30, 36], [0, -100, -100, -200, -200, -300]))


@pytest.fixture
def site(ring):
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 8, 8), ("two", 24, 30, 10, 10), ("three", 36, 42, 12, 12))
    return ring


def log_with(site, reading_of_first, shift=lambda hour: 0):
    """G1C reads what `reading_of_first(hour, true strain)` says."""
    hours = np.arange(0, 42, 0.5).tolist()
    site.log([(h + shift(h), reading_of_first(h, squeeze(h)), *[1000 + squeeze(h)] * 9) for h in hours])
    site.ok("import")


@pytest.mark.parametrize("hour", [15, 21], ids=["within a phase", "during a lift"])
def test_strain_carries_across_a_rezeroing(site, hour):
    log_with(site, lambda h, strain: 1000 + strain if h < hour else strain - squeeze(hour))
    site.ok("event", "rezeroed", "G1C", "--at", stamp(hour), *WHY)
    assert [site.strains(phase)["G1C"] for phase in ("one", "two")] == pytest.approx([-100, -200])


def test_strain_carries_across_a_replacement_with_another_factor(site):
    log_with(site, lambda h, strain: 1000 + strain if h < 14 else None if h < 17 else 70 + strain / 4)
    site.ok("event", "replaced", "G1C", "--at", stamp(16), "--factor", 4, *WHY)
    assert site.strains("two")["G1C"] == pytest.approx(-200)


def test_a_new_factor_scales_only_what_follows(site):
    log_with(site, lambda h, strain: 1000 + strain if h < 16 else 900 + (strain + 100) / 2)
    site.ok("event", "new-factor", "G1C", "--at", stamp(16), "--factor", 2, *WHY)
    assert [site.strains(phase)["G1C"] for phase in ("one", "two")] == pytest.approx([-100, -200])


def test_a_corrected_register_corrects_the_past(site):
    log_with(site, lambda h, strain: strain / 4)
    site.edit("gauges.csv", "microstrain,1", "digits,4")
    assert site.strains("one")["G1C"] == pytest.approx(-100)


def test_a_gauge_out_of_service_is_left_out_but_not_accused(site):
    log_with(site, lambda h, strain: 9e4 if 20 <= h < 32 else 1000 + strain)
    site.ok("event", "out-of-service", "G1C", "--at", stamp(20), *WHY)
    site.ok("event", "back-in-service", "G1C", "--at", stamp(32), *WHY)
    outcome = site.result("two").outcome
    assert "G1C" not in site.strains("two")
    assert "Out of service: G1C." in outcome.notes
    assert not outcome.suspects
    assert site.strains("three")["G1C"] == pytest.approx(-300)


@pytest.mark.parametrize("case", ["starts late", "replaced after a missed lift"])
def test_a_gauge_that_missed_a_lift_gets_its_zero_from_the_others_and_is_marked(site, case):
    log_with(site, lambda h, strain: 4000 + strain if h > 24 else None if h > 15 or case == "starts late" else strain)
    if case != "starts late":
        site.ok("event", "replaced", "G1C", "--at", stamp(24), *WHY)
    assert "G1C" not in site.strains("two")
    last = site.result("three")
    assert site.strains("three")["G1C"] == pytest.approx(-300, abs=3 * last.observed.strains.zero_sd_microstrain[0])
    assert last.observed.strains.zero_sd_microstrain[0] < 100
    assert any(note.startswith("Zero estimated") and "G1C" in note for note in last.outcome.notes)
    assert not site.rows("suspects")


@pytest.mark.parametrize("fast_h", [7, -7, -24 * 365 * 30])
def test_a_corrected_clock_puts_readings_in_their_true_phase(site, fast_h):
    log_with(site, lambda h, strain: 1000 + strain, shift=lambda h: fast_h * (8 <= h < 33))
    site.ok(
        "event", "clock-corrected", "logger", "--at", stamp(33), "--since", stamp(8), "--fast-s", fast_h * 3600, *WHY
    )
    assert [site.strains(phase)["G3V"] for phase in ("one", "two", "three")] == pytest.approx([-100, -200, -300])


def crown_mm(site, phase):
    movements = site.result(phase).observed.movements
    return dict(zip(movements.names, movements.uy_mm, strict=True)).get("TOP")


@pytest.mark.parametrize("known", [True, False], ids=["offset given", "surveyed before and after"])
def test_movement_carries_across_a_moved_prism(site, known):
    for hour, up_mm in ((1, 0), (13, 10), (17, 210), (25, 220)):
        if not (known and hour == 17):
            site.survey(hour, TOP=(0, 0, up_mm))
    site.ok("import")
    site.ok("event", "prism-moved", "TOP", "--at", stamp(15), *["--by-mm", 0, 0, 200] * known, *WHY)
    assert [crown_mm(site, phase) for phase in ("one", "two")] == pytest.approx([10, 20])


def test_a_prism_moved_between_lifts_is_marked_and_never_shows_its_jump(site):
    log_with(site, lambda h, strain: 1000 + strain)
    for hour, up_mm in ((1, 0), (13, -0.6), (25, 298.8), (37, 298.2)):
        site.survey(hour, TOP=(0, 0, up_mm))
    site.ok("import")
    site.ok("event", "prism-moved", "TOP", "--at", stamp(20), *WHY)
    assert crown_mm(site, "three") == pytest.approx(-1.8, abs=5)
    assert any("Zero estimated" in note and "TOP" in note for note in site.result("three").outcome.notes)


def test_the_log_says_who_when_and_why_and_an_event_can_be_cancelled(site):
    log_with(site, lambda h, strain: 1000 + strain)
    site.ok("event", "new-factor", "G1C", "--at", stamp(3), "--factor", 2, *WHY)
    assert site.strains("one")["G1C"] == pytest.approx(-200)
    entry = site.rows("log")[0]
    assert (entry["who"], entry["why"]) == ("Ola", "a test")
    assert "G1C new factor at 2025-06-02 03:00, factor 2" in entry["what"]
    site.ok("cancel-event", 1, *WHY)
    assert site.strains("one")["G1C"] == pytest.approx(-100)
    assert site.rows("log", "events")[0]["state"] == "cancelled"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["rezeroed", "G1X"], "Did you mean"),
        (["new-factor", "G1C"], "needs --factor"),
        (["rezeroed", "G1C", "--factor", 2], "takes no --factor"),
        (["new-factor", "G1C", "--factor", "nan"], "out of range"),
        (["prism-moved", "G1C"], "no point"),
    ],
)
def test_a_senseless_event_is_refused(site, words, message):
    assert message in site.run("event", *words, "--at", stamp(3), *WHY).err
    assert site.rows("log", "events") == []


@pytest.mark.parametrize(("unit", "cold", "warm"), [("c", 0.0, 25.0), ("ohm", 9796.0, 3000.0)])
def test_temperature_is_corrected_only_where_the_register_asks(site, unit, cold, warm):
    header = "channel,band,s_m,position,unit,temperature_channel,temperature_unit,microstrain_per_c\n"
    site.write("gauges.csv", f"{header}G1C,B1,3,crest,microstrain,T,{unit},2\nG1V,B1,3,valley,microstrain,,,\n")
    rows = [(h, 1000.0, 1000.0, cold) for h in range(6)] + [(h, 850.0, 850.0, warm) for h in range(12, 18)]
    site.log(rows, channels=[*GAUGES[:2], "T"])
    site.ok("import")
    assert site.strains("one") == pytest.approx({"G1C": -100, "G1V": -150}, abs=0.3)


@pytest.mark.parametrize("then", [["back-in-service"], ["new-factor", "--factor", 1]], ids=lambda words: words[0])
def test_a_jump_is_carried_when_another_event_follows_before_any_reading(site, then):
    log_with(site, lambda h, strain: 1000 + strain if h < 15.2 else 1900 + strain)
    site.ok("event", "out-of-service", "G1C", "--at", stamp(15.1), *WHY)
    site.ok("event", "replaced", "G1C", "--at", stamp(15.2), *WHY)
    site.ok("event", then[0], "G1C", "--at", stamp(15.3), *then[1:], *WHY)
    assert site.strains("two")["G1C"] == pytest.approx(-200)
