"""Years of simulated service. The periods are four weeks long, to save time."""

from datetime import datetime

import pandas as pd
import pytest

from tests.dashboards.pages import Page
from tests.service import BEGINS, YEAR, Life, Service
from tests.sites import START

LIMITS = """[limits]
steel_stress_mpa = { warning = 150, alarm = 200 }
crown_movement_mm = { warning = 50, alarm = 80 }
suspect_sensors = { warning = 1 }"""


def test_three_years_with_seasons_give_the_settlement_and_no_false_alarm(tmp_path, monkeypatch):
    life = Life(settlement_mm=lambda years: 3 * years, season=0.05, swing_c=10, drift_microstrain=3)
    site = Service.begin(tmp_path / "site", life, monkeypatch, period_h=28 * 24, step_h=12, survey_days=14)
    site.settings(LIMITS)
    status = site.go_on(BEGINS + 1096).status()
    assert (status.headline, site.rows("alarms"), site.rows("suspects")) == ("Inside the limits", [], [])
    rates, found = site.rates(), site.trend("left_settlement_mm")
    left = rates["left_settlement_mm"]
    assert 2 < float(left["low"]) < 3 < float(left["high"]) < 4
    true = 3 * (found.index - BEGINS) / YEAR
    assert len(found) == 40 and ((found["low"] < true) & (true < found["high"])).mean() > 0.9
    assert [rates[name]["clear"] for name in ("right_settlement_mm", "crown_thrust_kn_m")] == ["False", "False"]


def test_after_fourteen_months_of_creep_everything_shows_the_newest_value(tmp_path, monkeypatch):
    life = Life(growth=lambda years: 0.15 + 0.54 * years, swing_c=10)
    site = Service.begin(tmp_path / "site", life, monkeypatch, period_h=14 * 24, step_h=6, thermistor=True)
    site.settings(LIMITS)
    assert (site.stress_mpa(BEGINS), site.stress_mpa(BEGINS + 424)) == pytest.approx((105, 162), abs=1)
    status = site.go_on(BEGINS + 427).status()
    assert (status.verdict, status.reasons, status.next_lift.departures) == ("warning", (), {})
    newest = status.outcomes["B1"].figures["steel_stress_mpa"]
    assert newest.value == pytest.approx(162, rel=0.05) and status.governing.value >= newest.value
    assert "newest period, 2026-07-27 to 2026-08-09" in site.ok("status").out

    analysed = site.ok("analyse", "--figures", "--phase", "service", "--format", "csv")
    average = next(float(row["value"]) for row in analysed.rows if row["quantity"] == "steel_stress_mpa")
    assert average == pytest.approx(133, rel=0.05) and "an average over the whole phase" in analysed.err

    assert list(site.rows("trends")[0]) == ["band", "time", "quantity", "value", "low", "high"]
    rate = site.rates()["steel_stress_mpa"]
    assert float(rate["low"]) < 0.54 * site.stress_mpa(BEGINS) / 1.15 < float(rate["high"])
    earliest, latest = (
        (datetime.fromisoformat(rate[end]).replace(tzinfo=None) - START).days
        for end in ("reached_earliest", "reached_latest")
    )
    assert rate["level"] == "alarm" and site.stress_mpa(earliest) < 200 < site.stress_mpa(latest)

    page = Page(site, "trends")
    assert "reaches the alarm level of 200 MPa" in page.text
    assert page.drawn("Peak steel stress through time", "low")["value"].iloc[-1] == pytest.approx(newest.value)
    page.go("trends", tab="Against time")
    assert page.drawn("Peak steel stress against time", "low")["value"].iloc[-1] == pytest.approx(newest.value)
    assert f"{newest.value:.0f} MPa" in page.go("phase").text
    assert "No lift is planned" in page.go("forecast").text


def test_between_weekly_surveys_the_page_draws_the_last_one_with_its_date(tmp_path, monkeypatch):
    life = Life(settlement_mm=lambda years: 500 * years, through_soil=0)
    site = Service.begin(tmp_path / "site", life, monkeypatch)
    site.go_on(18).status()
    shots = pd.DataFrame(site.rows("export", "surveys"))
    heights_m, last = shots.pivot(index="time", columns="point", values="height").astype(float), shots["time"].max()
    assert BEGINS < (datetime.fromisoformat(last[:10]) - START).days < site.day - 2
    drawn = Page(site, "sensors", tab="Surveys").drawn(f"Surveyed movements, B1 at {last[:10]}", "uy_mm")
    assert list(drawn["uy_mm"]) == pytest.approx(list(1000 * (heights_m.iloc[-1] - heights_m.iloc[0])), abs=0.01)
