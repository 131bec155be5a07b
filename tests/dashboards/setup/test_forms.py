"""The set-up's forms, without a browser."""

import csv
import math
import shutil
import tomllib
from unittest import mock

import pandas as pd
import pytest
import xlsxwriter

from dashboards.serving import access
from dashboards.setup.steps import STEPS
from monitor.project.folder import load_project, project_files
from tests.cases import ROOT
from tests.dashboards.pages import MARKUP, Page
from tests.dashboards.serving.test_access import ACCOUNTS, LISTS, PROVIDER
from tests.sites import GAUGES, RING, STATIONS_M, Folder, toa5_header, toa5_rows

PLATE = {"Pitch (mm)": "152", "Depth (mm)": "51", "Thickness (mm)": "5", "Yield strength (MPa)": "235"}
SOIL = {"Unit weight (kN/m³)": "20", "Friction angle (°)": "36"}
ODD = f"=\"{MARKUP}\\ ../x #'''"


@pytest.fixture
def bare(tmp_path):
    (tmp_path / "project.toml").write_text('name = "New"\ntimezone = "UTC"\n')
    return Folder(tmp_path)


def at(folder, step):
    return Page(folder, "setup", step=step)


def save(page, button, values=None):
    return page.submit(button, {"Reason": "A test", **(values or {})})


def outline(page):
    drawn = page.drawn("The shape", "row")
    return drawn["x"].max() - drawn["x"].min(), drawn["y"].max() - drawn["y"].min()


@pytest.mark.parametrize(
    ("kind", "sizes", "span_and_rise"),
    [
        (
            "arch",
            {"Span (m)": "25.724", "Rise (m)": "9,11", "Crown radius (m)": "16.632", "Corner radius (m)": "6.12"},
            (25.724, 9.11),
        ),
        ("pipe", {"Diameter (m)": "3"}, (3, 3)),
        ("ellipse", {"Span (m)": "6", "Rise (m)": "4"}, (6, 4)),
    ],
)
def test_a_shape_is_drawn_before_its_plate_is_typed_and_saved_as_drawn(bare, kind, sizes, span_and_rise):
    page = at(bare, "Structure").fill({"Kind of structure": kind}).run().fill(sizes).run()
    assert outline(page) == pytest.approx(span_and_rise, rel=0.002) and "The plate" not in page.charts
    assert "Pitch (mm)" in save(page, "Save the structure").text and not load_project(bare.path).settings.bands
    wave = page.fill(PLATE | SOIL).run().drawn("The plate", "row")
    assert (wave["x"].max(), wave["y"].max() - wave["y"].min()) == pytest.approx((2 * 152, 51 + 5))
    save(page, "Save the structure")
    shape = load_project(bare.path).band("B1").arch.geometry
    assert (shape.span_m, shape.rise_m) == pytest.approx(span_and_rise, rel=0.002)
    assert page.app.query_params["step"] in ("Logger", ["Logger"])


BY_HAND = {
    "box": """supports = "fixed"
arcs = [{ straight_m = 1.2 }, { radius_m = 1, sweep_deg = 60 }, { radius_m = 9, sweep_deg = 40 },
  { radius_m = 1.0, sweep_deg = 60 }, { straight_m = 1.2 }]  # a box
profile = { name = "381x140x7", yield_strength_mpa = 315 }
[[bands.sections]]
from_s_m = 3
to_s_m = 7
profile = "381x140x8"
rib = { area_mm2 = 3810, inertia_mm4 = 9.1e6, height_mm = 147, spacing_mm = 762, composite = false }""",
    "pipe-arch": """supports = "closed"
arcs = [{ radius_m = 8.4022, sweep_deg = 18 }, { radius_m = 1.0, sweep_deg = 78 }, { radius_m = 3.3, sweep_deg = 168 },
  { radius_m = 1.0, sweep_deg = 78 }, { radius_m = 8.4022, sweep_deg = 18 }]
profile = { name = "152x51x5", yield_strength_mpa = 315 }""",
    "one arc": 'span_m = 8\nrise_m = 2\nradius_m = 5\nprofile = { name = "152x51x5", yield_strength_mpa = 315 }',
}


@pytest.mark.parametrize("name", BY_HAND)
def test_a_band_written_by_hand_is_drawn_and_only_what_is_changed_is_rewritten(bare, name):
    bare.settings(f'[soil]\nunit_weight_kn_m3 = 20\nfriction_angle_deg = 36\n[[bands]]\nname = "B"\n{BY_HAND[name]}')
    before, page = (bare.path / "project.toml").read_text(), at(bare, "Structure")
    assert "The shape" in page.charts
    save(page, "Save the structure", {"Yield strength (MPa)": "355"})
    assert (bare.path / "project.toml").read_text() == before.replace("= 315", "= 355")


def test_ribs_are_added_and_a_new_shape_moves_the_feet_only_when_asked(ring):
    page = at(ring, "Structure").fill({"Number of such stretches": 1}).run().fill({"It has ribs": True}).run()
    rib = {
        "Area of one rib (mm²)": "3810",
        "Its inertia (mm⁴)": "9.1e6",
        "Its height (mm)": "147",
        "Spacing (mm)": "762",
    }
    page.fill({"From (m)": "7", "To (m)": "12", "Joint with the plate": True, "Kind of structure": "semicircle"} | rib)
    assert "12.000 m apart" in save(page.run(), "Save the structure", {"Radius (m)": "6.5"}).text
    page.fill({"The new shape is right: put it where the old one stands on the site grid": True})
    save(page, "Save the structure")
    band = load_project(ring.path).band("B1")
    assert (band.left_foot.easting, band.right_foot.easting, band.sections[0].rib.composite) == (999.5, 1012.5, True)


def test_pairs_are_spread_from_the_crown_and_odd_text_stays_text(ring):
    (ring.path / "gauges.csv").unlink()
    ring.log_strain(0, 2, 0)
    ring.ok("import")
    page = at(ring, "Gauges")
    sheet = "Sensor,Remark\nG1C,=HYPERLINK(1)\nG1V,-2\n@SUM(A1),x\n"
    page.fill({"A list of the gauges, as .xlsx or .csv": ("../s.csv", sheet.encode(), "text/csv")}).run()
    page.button("Put the sheet into the table").click()
    page.run().fill({"First pair at (m)": str(-2 * math.pi), "Last pair at (m)": str(2 * math.pi)})
    page.fill({"Measured from": "crown, to the right", "Unit of all": "microstrain"}).button(
        "Fill in the table"
    ).click()
    save(page.run(), "Save the gauges")
    assert [(g.channel, g.s_m, g.at_crest) for g in load_project(ring.path).gauges] == [
        (name, STATIONS_M[index // 2], name.endswith("C")) for index, name in enumerate(GAUGES)
    ]
    cells = [cell for row in csv.reader((ring.path / "gauges.csv").read_text().splitlines()) for cell in row]
    assert "'=HYPERLINK(1)" in cells and not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_odd_names_stay_text_in_the_settings_and_inside_the_folder(bare):
    save(at(bare, "Project"), "Save the project", {"Name of the project": f"{ODD}\n[access]", "Job number": "007"})
    log = toa5_header(["A"]) + toa5_rows([(0, 1.5), (1, 1.6)])
    page = at(bare, "Logger").fill({"Files from the logger": [("..\\..\\up.dat", log.encode(), "text/plain")]})
    assert "not filled in" in save(page.run(), "Save and import", {"Name of the logger": ODD}).text  # the clock
    assert "2 new values" in save(page, "Save and import", {"The logger's clock": "+01:00"}).text
    written = tomllib.loads((bare.path / "project.toml").read_text("utf-8"))
    assert (set(written), written["name"]) == ({"name", "timezone", "report", "sources"}, f"{ODD} [access]")
    assert (written["sources"][0]["name"], written["report"]) == (ODD, {"job_number": "007"})
    assert [path.relative_to(bare.path).parts[0] for path in bare.path.rglob("up.dat")] == ["inbox"]
    assert bare.values("A")[0][0].startswith("2025-06-01T23:00")
    save(page.go("setup", step="Logger"), "Save and import", {"The logger's clock": "+02:00"})
    assert [time[:16] for time, _ in bare.values("A")] == ["2025-06-01T22:00", "2025-06-01T23:00"]


def test_a_band_s_name_that_a_spreadsheet_would_run_is_refused(bare):
    page = at(bare, "Structure").fill({"Kind of structure": "pipe"}).run()
    assert (
        "spreadsheet"
        in save(page, "Save the structure", {"Name of the band": "=1+1", "Diameter (m)": "3"} | PLATE | SOIL).text
    )
    assert not load_project(bare.path).settings.bands


def test_a_survey_with_no_time_is_asked_for_one_and_its_points_get_their_roles(ring):
    (ring.path / "targets.csv").unlink()
    content = ring.survey(1).rename(ring.path / "points.csv").read_bytes()
    page = at(ring, "Survey").fill(
        {"Survey files, with the first survey among them": [("points.csv", content, "text/csv")]}
    )
    assert "it is empty" in save(page.run(), "Save and import").text
    save(page, "Save and import", {"When it was measured": "2025-06-02 01:00"})
    save(page.go("setup", step="Targets"), "Save the targets")
    roles = {target.point: target.role for target in load_project(ring.path).targets}
    assert roles == dict.fromkeys(("L", "TOP", "R"), "target") | dict.fromkeys(("R1", "R2", "R3"), "reference")


def test_limits_are_checked_as_typed_and_a_form_drawn_before_an_edit_is_refused(ring):
    page = at(ring, "Limits").fill(
        {"Steel stress (MPa): warning": "3000", "Section use (1 is all of it): alarm": "0,9"}
    )
    assert "cannot be reached" in page.run().text
    assert "Swap them" in save(page, "Save the limits", {"Steel stress (MPa): alarm": "280"}).text
    ring.settings("[limits]\ntilt_mrad = { alarm = 5 }")
    assert "changed after this form" in save(page, "Save the limits", {"Steel stress (MPa): warning": "220"}).text
    save(page, "Save the limits", {"Steel stress (MPa): warning": "220"})
    limits = load_project(ring.path).settings.limits
    assert (limits.steel_stress_mpa.warning, limits.tilt_mrad.alarm) == (220, 5)


def test_a_pasted_address_is_never_written_and_a_recipient_can_be_removed(bare):
    page = at(bare, "Recipients").fill({"Name of the recipient": "Łukasz Żak"})
    save(page, "Save the recipient", {"Variable that holds the address": "mailtos://me:secret@example.com"})
    assert "not the address" in page.text and "secret@" not in page.text + (bare.path / "project.toml").read_text()
    save(page, "Save the recipient", {"Variable that holds the address": ""})
    assert "NOTICES_LUKASZ_ZAK is not set" in page.submit("Send a test").text
    save(page.fill({"Remove this recipient": True}).run(), "Remove the recipient")
    assert not load_project(bare.path).settings.recipients


def test_a_viewer_can_change_nothing_even_with_a_form_drawn_for_an_editor(ring, monkeypatch):
    def sign_in(account):
        claims = {"is_logged_in": True, **ACCOUNTS[account]}
        monkeypatch.setattr(access.st, "user", mock.Mock(get=claims.get, to_dict=lambda: claims))

    ring.settings(f'[[recipients]]\nname = "Jan"\nurl_env = "NOT_SET_HERE"\n{LISTS}')
    ring.survey(1)
    ring.ok("import")
    before = project_files(ring.path), ring.rows("log", "changes")
    for name, value in PROVIDER.items():
        monkeypatch.setenv(name, value)
    sign_in("editor")
    page = at(ring, "Limits").fill({"Steel stress (MPa): alarm": "280", "Reason": "Try"})
    page.button("Save the limits").click()
    sign_in("viewer")
    page.run()
    for step in STEPS:
        page.go("setup", step=step)
        assert not page.app.get("file_uploader")
        assert [one.label for one in page.app.button if not one.disabled and "Go to" not in one.label] == ["Sign out"]
    assert (project_files(ring.path), ring.rows("log", "changes")) == before


@pytest.mark.parametrize("example", ["pipe", "tank"])
def test_saving_each_form_untouched_changes_no_file(tmp_path, example):
    ignored = shutil.ignore_patterns("*.dat", "*_*.csv", "phases.csv")
    folder = Folder(shutil.copytree(ROOT / "soilshell" / "demo" / example, tmp_path / "demo", ignore=ignored))
    project, page = load_project(folder.path), at(folder, "Project")
    for step in STEPS:
        buttons = [one.label for one in page.go("setup", step=step).app.button if one.label.startswith("Save")]
        if buttons and STEPS[step].is_done(project):
            assert "already so" in save(page, buttons[0]).text, step
    assert project_files(folder.path) == project.files


def test_only_a_folder_that_never_had_a_project_offers_to_start_one(ring, tmp_path):
    ring.ok("import")
    (ring.path / "project.toml").unlink()
    assert "Set up a project" not in Page(ring).text
    (empty := Folder(tmp_path / "empty")).path.mkdir()
    page = Page(empty)
    assert "it is empty" in page.submit("Start the project", {"Name of the project": "A"}).text
    assert not list(empty.path.iterdir())


def test_a_levelled_target_needs_a_distance_and_no_site_grid(ring):
    ring.write("project.toml", "\n".join(line for line in RING.splitlines() if "_foot" not in line))
    (ring.path / "targets.csv").unlink()
    ring.write("inbox/survey_2025-06-02_0100.csv", "Point,Height\nTOP,106.0\nBM,101.2\n")
    ring.ok("import")
    rows = [{"point": "TOP", "role": "target", "band": "", "s_m": "", "origin": "crown, to the left"}]
    with mock.patch("dashboards.setup.targets_step.grid", return_value=rows):  # AppTest cannot type in a table
        page = at(ring, "Targets")
        assert "only levelled" in save(page, "Save the targets").text
        rows[0]["s_m"] = "0,5"
        save(page, "Save the targets")
    assert [(one.point, one.s_m) for one in load_project(ring.path).targets] == [("TOP", round(3 * math.pi - 0.5, 3))]


def test_an_instrument_is_offered_by_its_unit_and_placed(ring):
    ring.write("inbox/cells.dat", toa5_header(["P1"]).replace('"RN",""', '"RN","kPa"') + toa5_rows([(0, 1.0)]))
    ring.ok("import")

    def typed(form, name, rows, columns):
        return [dict.fromkeys(columns, "") | row | {"s_m": "2", "origin": "right foot"} for row in rows]

    with mock.patch("dashboards.setup.instruments_step.grid", typed):
        save(at(ring, "Other instruments"), "Save the instruments")
    (cell,) = load_project(ring.path).instruments
    assert (cell.channel, cell.kind_name, cell.s_m) == ("P1", "pressure", round(6 * math.pi - 2, 3))


def test_a_thicker_plate_with_the_old_data_sheet_is_pointed_out(ring):
    page = at(ring, "Structure")
    assert "earlier plate" not in page.text
    assert "earlier plate" in page.fill({"Thickness (mm)": "8"}).run().text


def test_a_new_calibration_sheet_changes_one_cell_of_a_workbook(ring):
    rows = list(csv.reader((ring.path / "gauges.csv").read_text().splitlines()))
    (ring.path / "gauges.csv").unlink()
    with xlsxwriter.Workbook(ring.path / "gauges.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, [*row, "glued" if number else "Fixing"])
    page = at(ring, "Gauges")
    page.fill({"A list of the gauges, as .xlsx or .csv": ("new.csv", b"channel,factor\ng2v,1.05\n", "text/csv")}).run()
    page.button("Put the sheet into the table").click()
    assert "Saved gauges.xlsx" in save(page.run(), "Save the gauges").text
    assert [gauge.factor for gauge in load_project(ring.path).gauges] == [1, 1, 1, 1.05, 1, 1, 1, 1, 1, 1]
    assert set(pd.read_excel(ring.path / "gauges.xlsx", engine="calamine")["Fixing"]) == {"glued"}


def test_the_gauges_that_were_last_sound_are_shown_while_their_register_has_a_fault(ring):
    page = at(ring, "Gauges")
    shown = page.app.dataframe[0].value
    ring.append("gauges.csv", (ring.path / "gauges.csv").read_text().splitlines(True)[-1])
    assert "The project files are broken" in page.run().text
    assert len(shown) == len(GAUGES) and page.app.dataframe[0].value.equals(shown)
