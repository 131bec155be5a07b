"""The Plots page and the period: what the URL holds, and dragging to zoom in a real browser."""

import io
import re
from datetime import timedelta
from urllib.parse import parse_qs, urlencode, urlsplit

import pandas as pd
import pytest

from tests.browser import chromium, new_page, served
from tests.dashboards.pages import Page, lifted
from tests.sites import Folder, at

ODD = "<img src=x> **b** 'c' \\ [0].d"
TITLE = "Against time"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A lift, and beside it 20 days of a channel each minute, which counts the minutes."""
    ring = Folder.ring(tmp_path_factory.mktemp("plots") / "ring")
    ring.edit("project.toml", '"UTC"', '"Asia/Kolkata"')
    minutes = ((f"{at(0) + timedelta(minutes=n):%Y-%m-%d %H:%M:%S}", n, -n) for n in range(20 * 1440))
    ring.log(minutes, "b.dat", ["Minute", ODD])
    return lifted(ring)


def lines(page, title=TITLE):
    tables = [table for table in page.charts[title][1] if {"row", "dot"} <= set(table)]
    return {table["series"][0]: table["value"].dropna() for table in tables}


def test_channels_prisms_and_results_share_a_chart_with_two_axes_and_the_url_holds_the_choice(site):
    page = Page(site, "plots")
    chosen = {"left": ["sensor:G1C"], "right": ["prism:TOP:uy_mm", "phase:B1:crown_movement_mm"]}
    page.fill({"Right axis": chosen["right"]}).run()
    assert page.app.query_params == {"left": "sensor:G1C", "right": chosen["right"]}
    drawn = lines(again := Page(site, "plots", **chosen))
    assert set(drawn["Left: G1C, strain (µε)"]) == {0, -200}
    assert list(drawn["Right: TOP, vertical movement (mm)"]) == pytest.approx([0, -1.2])
    assert "Right: Crown movement, B1, by phase (mm)" in set(again.drawn(TITLE, "when")["series"])
    assert again.charts[TITLE][0]["resolve"]["scale"]["y"] == "independent"
    assert not again.fill({"Left axis": [], "Right axis": []}).run().run().charts


def test_one_is_drawn_against_another_within_the_period(site):
    page = Page(site, "plots", tab="One against another", x="raw:Minute", y="sensor:G1C", period="Phase lift-01")
    drawn = page.drawn("G1C, strain (µε) against Minute, as logged", "x")
    assert drawn[["x", "y"]].to_numpy().tolist() == [[minute, -200] for minute in range(720, 1080, 30)]


@pytest.mark.parametrize(
    ("query", "words", "minutes"),
    [
        ({"from": "2025-06-03", "to": "2025-06-03"}, "", (1440, 2879)),
        ({"from": "2025-06-02T04:30Z", "to": "2025-06-02 11:00"}, "", (600, 659)),
        ({"from": "<b>soon</b>"}, "'<b>soon</b>' is not a time", None),
        ({"to": "9999-12-31"}, "'9999-12-31' is not a time", None),
        ({"from": "2025-06-05", "to": "2025-06-03"}, "The period ends before it starts", None),
        ({"period": "Phase gone"}, "not here, 'Phase gone'. This is Everything", None),
        ({"right": ["raw:<i>gone</i>", ""]}, "not in this project: 'raw:<i>gone</i>'", None),
        ({"right": "prism:TOP:uy_mm", "from": "2025-06-21"}, "no value in this period: TOP, vert", (27360, 28799)),
    ],
)
def test_a_link_gives_its_period_and_a_bad_or_stale_one_a_plain_note(site, query, words, minutes):
    page = Page(site, "plots", left="raw:Minute", **query)
    (drawn,) = lines(page).values()
    assert words in page.text
    assert "<b>soon" not in page.html and "<i>gone" not in page.html
    assert (drawn.min(), drawn.max()) == pytest.approx(minutes or (0, 28799), abs=0 if minutes else 20)


def test_a_prism_is_on_the_sensors_page_and_another_period_drops_the_dates(site):
    page = Page(site, "sensors", tab="One sensor", sensor="TOP", **{"from": "2025-06-02 12:00"})
    assert list(lines(page, "TOP, movement")["TOP, vertical movement (mm)"]) == pytest.approx([-1.2])
    page.fill({"To": "2025-06-02 14:00"}).run().button("Zoom out").click()
    assert [page.run().app.query_params[end] for end in ("from", "to")] == ["2025-06-02 10:00", "2025-06-02 16:00"]
    page.fill({"Period": "Everything"}).run()
    assert page.app.query_params == {"tab": "One sensor", "sensor": "TOP", "period": "Everything"}


def test_a_drag_zooms_in_to_single_readings_by_mouse_or_finger_and_back_undoes_it(site):
    from playwright.sync_api import expect

    def plot(page, is_condensed):
        found = page.locator('[class*="st-key-plot-"]')
        expect(found.get_by_text("the median of each short interval")).to_have_count(int(is_condensed))
        page.wait_for_selector('[data-test-script-state="notRunning"]')
        found.locator(".mark-line.role-mark path").first.wait_for(state="attached")
        found.scroll_into_view_if_needed()
        return found

    def across(page, first, last):
        """The pixels of two days, since the line runs through all twenty."""
        box = plot(page, True).locator(".mark-line.role-mark path").first.bounding_box()
        return [(box["x"] + box["width"] * day / 20, box["y"] + box["height"] / 2) for day in (first, last)]

    def days_in_url(page):
        expect(page).to_have_url(re.compile("to=2025"))
        query = parse_qs(urlsplit(page.url).query)
        return [(pd.Timestamp(query[end][0]) - at(0)) / timedelta(days=1) for end in ("from", "to")]

    with chromium() as browser, served(site.path, "--no-worker") as server:
        url = f"{server.url}/plots?{urlencode({'left': 'raw:Minute', 'right': f'raw:{ODD}'})}"
        page = browser.new_page(viewport={"width": 1440, "height": 900}, timezone_id="America/Los_Angeles")
        page.goto(url)
        start, end = across(page, 10, 10.8)
        expect(page.locator(".role-legend-label text").last).to_have_text(f"Right: {ODD}, as logged")
        assert page.get_by_test_id("stMain").locator("img").count() == 0
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=4)
        page.mouse.up()
        first, last = days_in_url(page)
        assert (first, last) == pytest.approx((10, 10.8), abs=0.1)
        with page.expect_download() as waiting:
            plot(page, False).get_by_role("button", name="Download data").click()
        finer = pd.read_csv(io.BytesIO(waiting.value.path().read_bytes())).query("series == 'Minute, as logged'")
        assert list(finer["value"]) == list(range(round(1440 * first), round(1440 * last)))
        page.go_back()
        plot(page, True)
        expect(page).to_have_url(url)

        phone = new_page(browser, 390, 844)
        phone.goto(url)
        (x, y), (to_x, _) = across(phone, 5, 15)
        touch = phone.context.new_cdp_session(phone)
        for kind, share in (("touchStart", 0), ("touchMove", 0.3), ("touchMove", 0.6), ("touchMove", 1)):
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x + share * (to_x - x), "y": y}]}
            )
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        assert days_in_url(phone) == pytest.approx((5, 15), abs=0.5)
        assert "Traceback" not in server.log
