"""Registers kept as .xlsx."""

import csv
import io
import re
import shutil
import zipfile
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from monitor.changes.phase_edits import edit_phases
from monitor.changes.plan_edits import write_plan
from monitor.changes.saving import as_edited
from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.project.plan import plan_of
from monitor.project.register_writing import edited_register
from monitor.project.registers import Phase
from monitor.setup.checking import of_settings
from monitor.site import Site
from tests.ingest.readers.samples import workbook
from tests.sites import Folder, at, instant

PHASES = ["phase", "start", "end", "fill_left_m", "fill_right_m"]


def typed(text):
    for kind in (float, datetime.fromisoformat):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def to_workbook(folder, name, leave=None):
    """Saves a register as Excel would. `leave` is what stays of the .csv file: its "header", "all" or nothing."""
    lines = (folder.path / f"{name}.csv").read_text().splitlines()
    (folder.path / f"{name}.xlsx").write_bytes(workbook(Sheet1=[[*map(typed, row)] for row in csv.reader(lines)]))
    if leave == "header":
        folder.write(f"{name}.csv", lines[0] + "\n")
    elif leave is None:
        (folder.path / f"{name}.csv").unlink()


def doubts(folder):
    return " ".join(finding.sentence for finding in of_settings(load_project(folder.path)))


@pytest.mark.parametrize("leave", [None, "header", "all"])
def test_every_register_reads_the_same_from_a_workbook(ring, leave):
    ring.write("instruments.csv", "channel,band,kind,s_m,unit\nP1,B1,pressure,9.4,kPa\n")
    ring.write("predictions.csv", "fill_m,crown_movement_mm\n2.5,14\n")
    ring.write("plan.csv", "phase,fill_left_m,fill_right_m\none,0.7,0.6\n")

    def read():
        project = load_project(ring.path)
        return repr([project.logged, project.targets, project.phases, project.predictions, plan_of(project)])

    before = read()
    for name in ("gauges", "targets", "phases", "instruments", "predictions", "plan"):
        to_workbook(ring, name, leave)
    assert (read(), doubts(ring)) == (before, "")
    assert load_project(ring.path).file_of("gauges.csv") == ("gauges.csv" if leave == "all" else "gauges.xlsx")


def test_check_finds_a_fault_in_a_plan_that_is_a_workbook(ring):
    ring.write("plan.csv", "phase,fill_left_m,fill_right_m\none,700,600\n")
    to_workbook(ring, "plan")
    assert "plan.xlsx, line 2" in ring.run("check").out


def test_two_files_that_differ_are_named_and_the_verdict_is_not_known(live):
    to_workbook(live, "gauges", "all")
    live.edit("gauges.csv", "microstrain,1", "microstrain,1.01")
    status = live.status()
    assert status.verdict == "unknown"
    assert any("gauges.xlsx is not used, because gauges.csv is there too" in reason for reason in status.reasons)
    (live.path / "gauges.xlsx").unlink()
    assert live.status().verdict == "ok"


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", workbook(Kit=[["Item", "Price"], ["Tape", 40]])])
def test_a_workbook_of_another_kind_stops_nothing(ring, content):
    for name in ("gauges", "instruments", "predictions", "plan"):
        (ring.path / f"{name}.xlsx").write_bytes(content)
    project = load_project(ring.path)
    assert len(project.gauges) == 10
    assert "instruments.xlsx is not used" in doubts(ring)
    assert "plan.xlsx is not used" in plan_of(project).notes[0]


def test_a_fault_in_a_workbook_stops_only_a_project_that_relies_on_it(ring):
    faulty = workbook(Sheet1=[["fill_m", "band", "section_use"], [2, "B7", 0.5]])
    (ring.path / "predictions.xlsx").write_bytes(faulty)
    assert "predictions.xlsx, line 2: band 'B7'" in ring.run("status").err
    (ring.path / "predictions.xlsx").unlink()
    ring.ok("import")
    (ring.path / "predictions.xlsx").write_bytes(faulty)  # as an earlier release would have let it lie
    assert "predictions.xlsx is not used. predictions.xlsx, line 2: band 'B7'" in ring.ok("import").err
    ring.ok("backup", ring.path.parent / "b.zip")
    ring.ok("restore", ring.path.parent / "b.zip", "--overwrite")
    assert (ring.path / "predictions.xlsx").read_bytes() == faulty


def test_a_workbook_is_watched_logged_kept_as_last_good_and_backed_up(ring, tmp_path):
    to_workbook(ring, "gauges", "header")
    ring.write("plan.csv", "phase,fill_left_m,fill_right_m\none,0.7,0.6\n")
    to_workbook(ring, "plan")
    ring.ok("import")
    with Site(ring.path, unattended=True) as site:
        book = openpyxl.load_workbook(ring.path / "gauges.xlsx")
        book.active["F2"] = 0.98
        book.save(ring.path / "gauges.xlsx")
        site.reload()
        assert site.project.gauges[0].factor == 0.98
    assert ("gauges.xlsx", "Changed factor of gauge G1C from 1 to 0.98") in [
        (r["who"], r["what"]) for r in ring.rows("log")
    ]
    ring.ok("backup", tmp_path / "b.zip")
    Folder(tmp_path / "again").ok("restore", tmp_path / "b.zip")
    again = load_project(tmp_path / "again")
    assert (again.gauges[0].factor, plan_of(again).lifts[0].fill) == (0.98, (0.7, 0.6))
    (ring.path / "gauges.xlsx").write_bytes(b"PK\x03\x04 half saved")
    with Site(ring.path, unattended=True) as site:
        assert (site.broken.place, site.project.gauges[0].factor) == ("gauges.xlsx", 0.98)


def site_diary(path):
    """Phases under a title on a second sheet, with a formula in each row and a row of totals."""
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy hh:mm"}) as book:
        cover = book.add_worksheet("Cover")
        cover.write_row(0, 0, ["Job", 1204, 7])
        cover.write_formula("A2", '=A1&" <2>"', None, "Job <2>")
        sheet = book.add_worksheet("Lifts")
        sheet.write("B1", "Site diary")
        sheet.write_row("B3", [*PHASES, "Weather"], book.add_format({"bold": True}))
        sheet.write_row("B4", ["baseline", at(0), at(6), 0.25, None, "dry"])
        sheet.write_formula("F4", "=E4", None, 0.25)
        sheet.write_row("B5", ["one", at(12), None, 1, 1, "rain"])
        sheet.write_formula("G3", '="Weather"', None, "Weather")
        sheet.write_row("B6", ["Total", None, None, 1.25])


def test_a_form_edits_a_workbook_in_place(ring):
    ring.write("phases.csv", ",".join(PHASES) + "\n")
    site_diary(path := ring.path / "phases.xlsx")
    before, two = path.read_bytes(), Phase("007", instant(36), None, 1.75, 1.7)
    with Site(ring.path) as site:
        baseline, one = site.project.phases
        one = replace(one, end_us=instant(30.5))
        edit_phases(site, {"one": one, "007": two}, site.project, "Ola", "lift placed")
        assert site.project.phases == [baseline, one, two]
        assert baseline.fill_right_m == 0.25
        book = openpyxl.load_workbook(path)
        sheet = book["Lifts"]
        assert [sheet[cell].value for cell in ("B1", "F4", "G5", "D5", "B7")] == [
            "Site diary",
            "=E4",
            "rain",
            at(30.5),
            "Total",
        ]
        assert sheet["B3"].font.bold
        assert openpyxl.load_workbook(path, data_only=True)["Cover"]["A2"].value == "Job <2>"
        assert [kept.read_bytes() for kept in (ring.path / "backups").iterdir()] == [before]
        edit_phases(site, {"one": None}, site.project, "Ola", "a slip")
        assert site.project.phases == [baseline, two]
    assert (ring.path / "phases.csv").read_text().count("\n") == 1


def test_a_form_cannot_break_an_empty_workbook(ring):
    (ring.path / "phases.csv").unlink()
    (ring.path / "phases.xlsx").write_bytes(workbook(Sheet1=[PHASES]))
    ring.ok("import")
    with Site(ring.path) as site:
        with pytest.raises(InputError, match=r"phases\.xlsx.*not plausible"):
            edit_phases(site, {"a": Phase("a", instant(0), None, 101, 101)}, site.project, "Ola", "baseline")
        edit_phases(site, {"a": Phase("a", instant(0), None, 0, 0)}, site.project, "Ola", "baseline")
        assert (site.project.file_of("phases.csv"), len(site.project.phases)) == ("phases.xlsx", 1)


def test_a_time_that_came_twice_keeps_its_offset_in_a_workbook(ring):
    ring.edit("project.toml", "UTC", "Europe/Warsaw")
    to_workbook(ring, "phases")
    second_pass = Phase("one", int(datetime.fromisoformat("2025-10-26 02:30+01:00").timestamp() * 1e6), None, 1, 1)
    with Site(ring.path) as site:
        edit_phases(site, {"one": second_pass}, site.project, "Ola", "night shift")
        assert site.project.phases[-1] == second_pass


def test_the_plan_form_writes_to_the_workbook(ring):
    rows = [["phase", "fill_left_m", "fill_right_m", "Gang"], *([f"old {n}", n, n, "A"] for n in (1, 2, 3))]
    (ring.path / "plan.xlsx").write_bytes(workbook(Plan=rows))
    with Site(ring.path) as site:
        assert "The earlier plan.xlsx is kept" in write_plan(site, 3, 0, "Ola", "new plan")
        assert [(lift.name, lift.fill_left_m) for lift in plan_of(site.project).lifts] == [
            ("lift-01", 3),
            ("lift-02", 6),
        ]
    assert not (ring.path / "plan.csv").exists()


def test_two_sheets_with_the_columns_are_refused_unless_one_has_the_files_name(ring):
    (ring.path / "targets.csv").unlink()
    first, second = ([["point", "role"], [name, "reference"]] for name in ("A", "B"))
    (ring.path / "targets.xlsx").write_bytes(workbook(Old=first, Targets=second))
    assert [target.point for target in load_project(ring.path).targets] == ["B"]
    (ring.path / "targets.xlsx").write_bytes(workbook(Old=first, New=second))
    assert "2 sheets have its columns: 'Old', 'New'. Name the right sheet 'targets'" in doubts(ring)


@pytest.fixture(scope="module")
def projects(tmp_path_factory):
    text = Folder.ring(tmp_path_factory.mktemp("text") / "ring")
    book = Folder(shutil.copytree(text.path, tmp_path_factory.mktemp("book") / "ring"))
    to_workbook(book, "gauges")
    return [load_project(text.path), load_project(book.path)]


@given(st.text("aż7 ,;\"'=+-@#<&\t", min_size=1, max_size=6).map(str.strip).filter(bool), st.floats(0.001, 5000))
def test_what_a_form_writes_reads_back_or_is_refused_and_is_never_a_formula(projects, name, factor):
    for project in projects:
        try:
            content = edited_register(project, "gauges.csv", {"G2C": {"channel": name, "factor": factor}})
        except InputError:
            assert name[0] in "=+-@" or "\t" in name
            continue
        gauge = as_edited(project, {project.file_of("gauges.csv"): content}).gauges[2]
        assert (gauge.channel, gauge.factor) == (name, pytest.approx(factor, rel=1e-10))
        if zipfile.is_zipfile(io.BytesIO(content)):
            assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_a_formula_that_gives_an_empty_text_stays_empty_through_a_form(ring):
    to_workbook(ring, "phases")
    with zipfile.ZipFile(path := ring.path / "phases.xlsx") as saved:
        parts = {name: saved.read(name) for name in saved.namelist()}
    as_excel_saves = b'<c r="C2" t="str"><f>IF(TRUE,"",1)</f><v></v></c>'
    with zipfile.ZipFile(path, "w") as book:
        for name, part in parts.items():
            book.writestr(name, re.sub(rb'<c r="C2".*?</c>', as_excel_saves, part))
    project = load_project(ring.path)
    content = edited_register(project, "phases.csv", {"baseline": {"fill_left_m": 0.1}})
    assert as_edited(project, {"phases.xlsx": content}).phases == [Phase("baseline", instant(0), None, 0.1, 0)]


def test_a_failed_or_uncalculated_formula_is_not_an_empty_factor(ring):
    to_workbook(ring, "gauges")
    book = openpyxl.load_workbook(path := ring.path / "gauges.xlsx")
    book.active["F3"] = "#N/A"
    book.save(path)
    assert "gauges.xlsx has '#N/A' in place of a factor on line 3" in doubts(ring)
    book.active["F3"] = "=2*0.49"
    book.save(path)
    with pytest.raises(InputError, match=r"line 3, column factor: '=2\*0.49' cannot be read"):
        load_project(ring.path)
