"""Channels, prisms and results through time, and one against another."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.analysis import positions
from monitor.clock import HOUR, MINUTE
from monitor.listings import pairs, plottable, prisms
from monitor.listings.placed import placed_sensors
from monitor.listings.table import zoned
from monitor.site import Site
from tests.sites import AREA, MODULUS_GPA, Folder, instant, stamp


def rows_of(folder, key, *window, **more):
    with Site(folder.path) as site:
        return plottable.through_time(site, [plottable.catalogue(site)[key]], *window, **more)[0]


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    """The third survey is shifted as a whole. L is only levelled, and a tape and a thermistor are logged."""
    ring = Folder.ring(tmp_path_factory.mktemp("surveyed") / "ring")
    ring.phases(("baseline", 0, 6, 0, 0), ("lift-01", 12, 24, 7, 6.5))
    ring.write("instruments.csv", "channel,band,kind,s_m,to_s_m,unit\nT1,B1,distance,2,16,cm\n")
    ring.write("targets.csv", (ring.path / "targets.csv").read_text().replace("role", "role,s_m") + "LV,B1,target,5\n")
    ring.write(
        "gauges.csv",
        (ring.path / "gauges.csv")
        .read_text()
        .replace("factor", "factor,temperature_channel,temperature_unit,microstrain_per_c")
        .replace(",1\n", ",1,Ohms,ohm,0\n", 1),
    )
    ring.settings("fault_codes = [-7999]")
    ring.log_strain(0, 6, 0)
    ring.log_strain(12, 24, -200)
    ring.log([(hour, 50 + (hour > 6), -7999 if hour == 15 else 3000) for hour in range(24)], "b.dat", ["T1", "Ohms"])
    ring.survey(1)
    ring.survey(13, TOP=(2, 0, -5), R3=(0, 1, 0))
    ring.survey(20, shift_mm=(30, -20, 40), TOP=(3, 0, -7))
    for hour, height in ((4, 12.0), (16, 11.996)):
        ring.write(f"inbox/survey_2025-06-02_{hour:02}00.csv", f"Point,Height\nLV,{height}\n")
    ring.ok("import")
    return ring


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("prism:TOP:uy_mm", [0, -5, -7]),
        ("prism:TOP:ux_mm", [0, 2, 3]),
        ("prism:LV:uy_mm", [0, -4]),
        ("prism:R3:north_mm", [0, 1, 0]),
        ("fill:fill_right_m", [0, 6.5]),
    ],
)
def test_a_prism_moves_as_it_was_surveyed_without_the_shift_of_a_whole_survey(surveyed, key, expected):
    assert list(rows_of(surveyed, key)["value"]) == pytest.approx(expected, abs=0.05)


def test_a_window_changes_no_zero(surveyed):
    assert list(rows_of(surveyed, "prism:TOP:uy_mm", instant(14), instant(24))["value"]) == pytest.approx(
        [-7], abs=0.05
    )


def test_instruments_and_thermistors_are_in_their_own_units_and_a_fault_code_is_no_value(surveyed):
    assert list(rows_of(surveyed, "sensor:T1")["value"].iloc[[0, -1]]) == pytest.approx([0, 10])
    celsius = rows_of(surveyed, "temperature:Ohms")["value"]
    assert list(celsius.dropna()) == pytest.approx([25] * 23, abs=0.1)  # a 3 kilohm thermistor is named for 25 °C
    assert rows_of(surveyed, "raw:Ohms", most=5)["low"].min() == 3000


def test_a_phase_s_result_is_that_of_analyse_and_lasts_as_long_as_its_data(surveyed):
    (row,) = rows_of(surveyed, "phase:B1:steel_stress_mpa", instant(20), instant(21)).itertuples()
    listed = next(r for r in surveyed.rows("analyse", "--figures") if r["quantity"] == "steel_stress_mpa")
    assert (row.value, row.low, row.high) == pytest.approx([float(listed[key]) for key in ("value", "low", "high")])
    assert (row.since_us, row.until_us) == (instant(12), instant(23.5))


def test_each_sensor_has_its_kind_and_its_place(surveyed):
    with Site(surveyed.path) as site:
        found, offered = placed_sensors(site).set_index("sensor"), plottable.catalogue(site)
    assert list(found.loc[["G1C", "T1", "TOP", "LV"], "kind"]) == ["gauge", "tape", "target", "levelling point"]
    assert list(found.loc[["T1", "TOP", "LV"], "s_m"]) == pytest.approx([2, 3 * math.pi, 5], abs=0.01)
    assert found.loc["T1", "to_s_m"] == 16
    assert "prism:LV:ux_mm" not in offered


def test_many_surveys_give_daily_medians_and_a_shorter_window_each_survey(ring, monkeypatch):
    monkeypatch.setattr(positions, "_MOST_SIGHTINGS", 10)
    monkeypatch.setattr(prisms, "_MOST_SIGHTINGS", 10)
    ring.phases(("baseline", 0, 6, 0, 0), ("service", 12, 24 * 9 + 6, 0, 0))
    slips = {1: 0, 9: 0.04, 17: 0}
    rows = [f"{stamp(24 * d + h)},TOP,1006,5000,{106 - d / 1000 + slips[h]}\n" for d in range(10) for h in slips]
    ring.write("inbox/survey_all.csv", "Time,Point,E,N,H\n" + "".join(rows))
    ring.ok("import")
    whole = rows_of(ring, "prism:TOP:uy_mm")
    assert list(whole["value"]) == pytest.approx([0, 40, 0, *range(-1, -9, -1), -9, 31, -9], abs=0.01)
    assert list(whole["count"]) == [1] * 3 + [3] * 8 + [1] * 3
    assert list(rows_of(ring, "prism:TOP:uy_mm", instant(48), instant(72))["value"]) == pytest.approx([-2, 38, -2])


def test_a_long_phase_offers_its_periods_beside_its_average(ring):
    ring.phases(("baseline", 0, 6, 0, 0), ("service", 24, 24 * 9, 7, 7))
    ring.log_strain(0, 6, 0)
    ring.log_strain(24, 24 * 9, lambda hour: -200 - 5 * (hour // 24), step=2)
    ring.ok("import")
    ring.ok("trends")
    rows = rows_of(ring, "period:B1:crown_thrust_kn_m", instant(24 * 3 + 20), instant(24 * 6))
    assert list(rows["since_us"]) == [instant(24 * day) for day in (3, 4, 5)]
    stiffness_kn_m = MODULUS_GPA * AREA / 1000  # for one microstrain
    assert list(rows["value"]) == pytest.approx([stiffness_kn_m * strain for strain in (215, 220, 225)], rel=0.1)
    assert rows["value"].is_monotonic_increasing
    assert len(rows_of(ring, "phase:B1:steel_stress_mpa")) == 1


def series(time_us, values, lasting_us=0, flag=""):
    since_us = np.array(time_us, np.int64)
    columns = {"since_us": since_us, "until_us": since_us + lasting_us, "value": np.array(values, float), "flag": flag}
    return pd.DataFrame({"time": zoned(since_us + lasting_us // 2, "UTC"), **columns})


def test_a_survey_is_paired_with_the_reading_nearest_to_it_and_with_none_in_a_gap():
    hours = np.r_[0:10, 30:40]
    logged, surveys = series(hours * HOUR, hours), series([2 * HOUR + 20 * MINUTE, 20 * HOUR, 35 * HOUR], [7, 8, 9])
    assert pairs.paired(logged, surveys)[["x", "y"]].to_numpy().tolist() == [[2, 7], [35, 9]]
    assert pairs.paired(surveys, logged)[["x", "y"]].to_numpy().tolist() == [[7, 2], [9, 35]]
    assert pairs.paired(surveys, series([], [])).empty


def test_a_result_is_paired_with_the_median_of_its_own_time_without_spikes():
    logged = series(np.arange(8) * HOUR, [1, 2, 900, 3, 10, 20, 30, 40], flag=["", "", "spike", *[""] * 5])
    results = series([0, 4 * HOUR], [5, 6], lasting_us=3 * HOUR)
    assert pairs.paired(logged, results)[["x", "y"]].to_numpy().tolist() == [[2, 5], [25, 6]]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.sets(st.integers(0, 299), max_size=100), st.sets(st.integers(0, 299), max_size=100), st.integers(3, 400))
def test_a_straight_line_stays_one_whatever_is_missing_and_however_far_it_is_condensed(lost_x, lost_y, most):
    x, y = (np.setdiff1d(np.arange(300), list(lost)) for lost in (lost_x, lost_y))
    found = pairs.paired(series(x * HOUR, np.sin(x)), series(y * HOUR, 3 * np.sin(y) + 1), most)
    assert len(found) <= most
    assert found["count"].sum() == 300 - len(lost_x | lost_y)
    assert found["y"].to_numpy() == pytest.approx(3 * found["x"].to_numpy() + 1)
