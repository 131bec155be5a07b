"""The served dashboard in headless Chromium."""

import io
import re
import shutil
from hashlib import sha256
from urllib.parse import quote_plus

import pandas as pd
import pytest
from pypdf import PdfReader

from tests.browser import PATIENCE_MS, chromium, new_page, served
from tests.cases import truth_file
from tests.dashboards.pages import MARKUP, MONITORING, lifted
from tests.sites import Folder

LAST_SURVEY = "survey_2025-10-28_1730.csv"
CHART = '[data-testid="stVegaLiteChart"]'


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    return expect


def settled(page):
    page.wait_for_selector('[data-testid="stMainBlockContainer"] h1')
    page.wait_for_selector('[data-test-script-state="notRunning"]')
    return page


def chart(page, title):
    """Its drawing, once there are marks in it."""
    plot = page.locator('[class*="st-key-plot-"]').filter(has=page.get_by_role("heading", name=title, exact=True))
    plot.locator(f"{CHART} svg .role-mark path").first.wait_for(state="attached")
    return plot


def downloaded(page, button):
    with page.expect_download() as waiting:
        button.click()
    return waiting.value.path().read_bytes()


def menu(page, name):
    page.locator(".st-key-phone-menu").get_by_role("link", name=name).click()


def test_a_working_day_on_a_phone(browser, expect, tmp_path):
    """The demo on the morning of its last lift, which takes the steel past the warning level of 200 MPa."""
    folder = Folder.of_case("wide-arch", tmp_path / "site")
    shutil.move(folder.path / "inbox" / LAST_SURVEY, tmp_path)
    (folder.path / "inbox" / "Arch_Strain.dat").unlink()
    folder.edit("phases.csv", "lift-15,2025-10-28 17:00,2025-10-29 06:00,11.11,11.11\n", "")
    folder.ok("import")
    assert not folder.rows("alarms", "--open")
    with served(folder.path, "--no-worker") as server:
        page = new_page(browser, 390, 844)
        page.goto(server.url)
        chart(page, "B1 at lift-14")

        menu(page, "Data")
        page.locator('input[type="file"]').set_input_files(tmp_path / LAST_SURVEY)
        expect(page.get_by_text("2025-10-28 17:30, which is in no phase yet")).to_be_visible()
        settled(page).get_by_label("Your name").fill("Ola Żak")
        page.get_by_role("button", name="Import this file").click()
        expect(page.get_by_text("20 new points")).to_be_in_viewport()

        page.get_by_role("tab", name="Phases").click()
        expect(page.get_by_label("Name of the phase")).to_have_value("lift-15")
        for side in ("left", "right"):
            settled(page).get_by_role("spinbutton", name=f"Fill on the {side}").fill("11.11")
        page.get_by_role("button", name="Enter the lift").click()
        expect(page.get_by_text("Entered lift-15")).to_be_in_viewport()

        menu(page, "Phase")
        for title in ("B1 at lift-15", "Thrust", "Soil pressure"):
            chart(page, title)
        moments = pd.read_csv(
            io.BytesIO(downloaded(page, chart(page, "Moment").get_by_role("button", name="Download data")))
        )
        truth = pd.read_csv(truth_file("wide-arch")).query("phase == 'lift-15'")
        assert moments["moment_knm_m"].max() == pytest.approx(truth["moment_knm_m"].max(), rel=0.15)

        # A list closes when the page scrolls, so the scrolling is finished first.
        page.get_by_test_id("stMain").evaluate(
            "m => new Promise(done => { m.onscrollend = done; m.scrollTop ? m.scroll(0, 0) : done() })"
        )
        page.get_by_role("combobox", name="Phase").click()
        page.get_by_role("option", name="lift-14").click()
        expect(page).to_have_url(re.compile("band=B1&phase=lift-14"))

        menu(page, "Alarms")
        page.get_by_label("What was found or done").fill("Seams checked")
        page.get_by_role("button", name="Acknowledge").click()
        expect(page.get_by_text(re.compile("Acknowledged by Ola Żak at .* Seams checked"))).to_be_visible()

        menu(page, "Overview")
        expect(page.get_by_role("heading", name="A warning is open")).to_be_in_viewport()
        report = downloaded(page, page.get_by_role("button", name="Download the report"))
        words = " ".join(" ".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(report)).pages).split())
        for part in (
            "lift-15",
            "Ola Żak",
            "Seams checked",
            sha256((tmp_path / LAST_SURVEY).read_bytes()).hexdigest()[:16],
        ):
            assert part in words
        assert "Traceback" not in server.log


@pytest.fixture(scope="module")
def odd_site(browser, tmp_path_factory):
    """A ring whose names are all markup."""
    ring = lifted(Folder.ring(tmp_path_factory.mktemp("odd") / "ring"), limit="steel_stress_mpa = { warning = 300 }")
    ring.edit("project.toml", '"Test ring"', f'"{MARKUP}"')
    ring.edit("project.toml", '"UTC"', '"Asia/Kolkata"')
    ring.edit("phases.csv", "lift-01", f"L {MARKUP}")
    ring.ok("import")
    with served(ring.path, "--no-worker") as server:
        yield ring, server


def test_every_page_and_tab_draws_its_charts_fits_a_phone_and_shows_markup_as_text(browser, expect, odd_site):
    page = new_page(browser, 390, 844)
    page.goto(odd_site[1].url)
    for name in MONITORING:
        menu(settled(page), title := name.capitalize().replace("_", " "))
        expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP if name == "overview" else title)
        main = settled(page).get_by_test_id("stMain")
        expect(main).to_contain_text(MARKUP)
        for index in range(main.get_by_role("tab").count() or 1):
            if index:
                main.get_by_role("tab").nth(index).click()
                expect(page).to_have_url(
                    re.compile(re.escape(quote_plus(main.get_by_role("tab").nth(index).inner_text())))
                )
            expect(settled(page).locator(f"{CHART}:not(:has(.role-mark path))")).to_have_count(0)
            assert main.locator('img, .katex, [data-testid="stException"]').count() == 0
            assert main.evaluate("main => main.scrollWidth") <= 390


def test_times_are_the_site_s_in_a_browser_on_the_other_side_of_the_world(browser, expect, odd_site):
    page = browser.new_page(timezone_id="America/Los_Angeles")
    page.set_default_timeout(PATIENCE_MS)
    page.goto(f"{odd_site[1].url}/sensors?tab=One+sensor&period=Phase+baseline")
    labels = chart(page, "G1C, raw").locator(".role-axis-label").first.locator("text").all_text_contents()
    times = [label for label in labels if ":" in label]
    assert labels[0] == "2 Jun2025"  # in two lines; the baseline runs from midnight to six
    assert times and all("00:00" < time < "06:00" for time in times)


def test_the_overview_follows_new_data_and_covers_its_verdict_when_it_cannot(browser, expect, odd_site):
    ring, server = odd_site
    page = new_page(browser)
    page.goto(server.url)
    expect(page.get_by_role("heading", name="Not known to be inside the limits")).to_be_visible()
    run_out = "() => document.querySelector('.ss-lapsed').getAnimations().forEach(delay => delay.finish())"
    settled(page).evaluate(run_out)
    expect(page.get_by_text("This page has stopped updating")).to_be_visible()
    ring.log_strain(18.5, 22, -1800)
    ring.ok("import")
    expect(page.get_by_role("heading", name="A warning is open")).to_be_visible()
    expect(page.get_by_text("This page has stopped updating")).to_be_hidden()
