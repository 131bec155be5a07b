"""From an empty folder to a phase's report in headless Chromium, with the field files of the simulated semicircle."""

import csv
import math

import numpy as np
import pytest
import xlsxwriter

from monitor.project.folder import load_project
from tests.browser import chromium, new_page, served
from tests.cases import project_folder
from tests.pdf import Read
from tests.receivers import Mail
from tests.sites import Folder, wait_for

CASE = project_folder("semicircle")
WIDTH_PX = 390  # a phone's
CURVES = ("moment_knm_m", "thrust_kn_m", "pressure_kpa", "uy_mm")


class Person:
    """Uses the page by its labels, and waits for it as a person would."""

    def __init__(self, page):
        self.page, self.main = page, page.get_by_test_id("stMain")

    def sees(self, words):
        self.main.get_by_text(words).first.wait_for()
        self.page.wait_for_selector('[data-test-script-state="notRunning"]')
        return self

    def types(self, values, nth=0):
        for label, value in values.items():
            field = self.main.get_by_label(label, exact=True).nth(nth)
            field.fill(str(value))
            field.blur()
        return self

    def chooses(self, label, option):
        def opens_it():  # a list closes when the page scrolls or is drawn again
            box.click()
            box.fill(option)
            self.page.wait_for_timeout(200)
            return self.page.get_by_role("option", name=option).count()

        box = self.main.get_by_role("combobox", name=label)
        wait_for(opens_it, f"the list {label}")
        box.press("Enter")
        return self

    def types_in_the_table(self, *cells):
        """From the first cell of its first row."""
        self.main.get_by_test_id("stDataFrame").first.click(position={"x": 70, "y": 50})
        editor = self.page.locator("textarea.gdg-input")

        def opens_it():  # the table is a canvas, which tells nothing of its state
            self.page.wait_for_timeout(300)
            return editor.count() or self.page.keyboard.press("Enter")

        for cell in cells:
            wait_for(opens_it, "the cell")
            editor.fill(cell)
            editor.press("Tab")
            editor.wait_for(state="detached")
        return self

    def uploads(self, *paths):
        self.main.locator('input[type="file"]').set_input_files(paths)
        return self

    def presses(self, button):
        self.looks(button)
        self.main.get_by_role("button", name=button).click()
        return self

    def goes_to(self, step):
        self.main.get_by_role("radio", name=step).click()
        return self

    def looks(self, before):
        assert not self.main.get_by_test_id("stException").count(), before
        assert self.main.evaluate("main => main.scrollWidth") <= self.page.viewport_size["width"], before


def vendor_s_sheet(path):
    """As an installer writes it: other headings, and millimetres from the crown to either side."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Installation record (simulated)"])
        sheet.write_row(2, 0, ["Serial No.", "Sensor ID", "Side", "Distance from crown (mm)", "Gauge Factor"])
        for row, gauge in enumerate(load_project(CASE).gauges, 3):
            right_mm = round(1000 * (gauge.s_m - 3 * math.pi))
            sheet.write_row(row, 0, [f"22{row:04}", gauge.channel, "LR"[right_mm > 0], abs(right_mm), gauge.factor])
    return path


def set_up(person, sheet):
    person.sees("There is no project").types({"Name of the project": "Semicircle (simulated)", "Your name": "Ola Żak"})
    person.chooses("Time zone of the site", "Europe/Warsaw").presses("Start the project")

    person.sees("Kind of structure").chooses("Kind of structure", "Box or other arch").sees("One row for each arc")
    person.types_in_the_table("6", "180").sees("the band is 18.850 m long").chooses("The feet", "Pinned")
    person.types({"Pitch (mm)": 381, "Depth (mm)": 140, "Thickness (mm)": 7, "Yield strength (MPa)": 315})
    person.types({"Unit weight (kN/m³)": 20.4, "Friction angle (°)": 38})
    person.types({"Area (mm²/mm)": "9,81", "Inertia (mm⁴/mm)": 24165}).sees("24165 mm⁴/mm, as entered")
    person.presses("Save the structure")

    person.sees("Files from the logger").uploads(CASE / "inbox" / "Arch_Strain.dat").sees("36 channels")
    person.chooses("The logger's clock", "Winter time all year").sees("read in +01:00").presses("Save and import")

    person.sees("These have no distance").uploads(sheet).sees("They are measured from")
    person.presses("Put the sheet into the table").sees("Each gauge is drawn on its face").presses("Save the gauges")

    person.sees("Survey files").uploads(*sorted(CASE.glob("inbox/*.gsi"))).sees("10 more files")
    person.presses("Save and import").sees("Reference (3): R1, R2, R3")
    person.chooses("Which of these targets is on the left?", "P01").sees("fitted to 17 targets")
    person.presses("Save the targets").sees("Skip this step").presses("Skip to Limits").sees("from the designer")

    person.types({"Steel stress (MPa): warning": 220, "Steel stress (MPa): alarm": 280}).presses("Save the limits")
    person.sees("Name of the recipient").types({"Name of the recipient": "Site engineer"}).sees("holds an address")
    person.presses("Save the recipient").sees("Ask whether it arrived").presses("Send a test").sees("The test was sent")

    person.goes_to("Phases").sees("The data show 12 phases")
    for row, diary in enumerate(csv.DictReader((CASE / "phases.csv").read_text().splitlines())):
        person.types({"Start": diary["start"], "End, if it is over": diary["end"]}, row)
        person.types({f"Fill on the {side} (m)": diary[f"fill_{side}_m"] for side in ("left", "right")}, row)
    person.presses("Enter the phases").sees("lift-11").sees("Enter a lift")
    person.goes_to("Check").sees("Nothing is wrong or missing").looks("Download the report")


def curves(folder):
    rows = folder.rows("analyse")
    return [row["phase"] for row in rows], {key: np.array([float(row[key]) for row in rows]) for key in CURVES}


def test_the_browser_alone_gives_the_results_of_the_case_s_own_files(tmp_path):
    (made := Folder(tmp_path / "empty")).path.mkdir()
    with (
        Mail().start() as mail,
        chromium() as browser,
        served(made.path, env={"NOTICES_SITE_ENGINEER": mail.url}) as server,
    ):
        person = Person(new_page(browser, WIDTH_PX, 844))
        person.page.goto(server.url)
        set_up(person, vendor_s_sheet(tmp_path / "gauges from the vendor.xlsx"))
        with person.page.expect_download() as waiting:
            person.main.get_by_role("button", name="Download the report").click()
        report = Read(waiting.value.path().read_bytes())
        with_fitted_feet = curves(made)

        band = load_project(CASE).band("B1")
        person.goes_to("Targets").sees("Keep the saved place").main.get_by_text("Enter the coordinates").click()
        for side, foot in zip(("Left", "Right"), band.on_grid, strict=True):
            person.types({f"{side} foot: {axis} (m)": value for axis, value in foot.model_dump().items()})
        person.types({"Reason": "The feet were surveyed"}).presses("Save the targets").sees("Saved project.toml")
        assert "Watching" in server.log and "Traceback" not in server.log

    own = Folder.of_case("semicircle", tmp_path / "own")
    own.ok("import")
    (phases, expected), with_surveyed_feet = curves(own), curves(made)
    assert with_fitted_feet[0] == with_surveyed_feet[0] == phases and len(set(phases)) == 11
    for key, values in expected.items():
        assert with_surveyed_feet[1][key] == pytest.approx(values, abs=1e-6), key
        assert with_fitted_feet[1][key] == pytest.approx(values, abs=0.002 * np.abs(values).max()), key
    assert "lift-11" in report and "Semicircle (simulated)" in report and "fitted to 17 targets" in report
    assert "Test notice - Semicircle (simulated)" in mail.titles
    last = made.rows("log", "changes")[0]
    assert (last["who"], last["why"]) == ("Ola Żak", "The feet were surveyed") and "right_foot" in last["what"]
