"""What the PDF says."""

import hashlib
import re
import shutil
from dataclasses import replace
from types import SimpleNamespace

import pytest
import typst
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboards.report import blocks, file_name, inputs, typeset
from monitor import __version__, clock
from monitor.project.folder import load_project
from monitor.site import Site
from monitor.store.imports import Import
from soilshell.commands.report import scheduled_report
from tests.cases import ROOT
from tests.pdf import Read, report, squeezed
from tests.sites import Folder

MARKUP = '#panic("x") *b* _i_ $a^2$ <b>h</b> @r `c` // ]\\'
NAMES = "Zażółć gęślą jaźń, Γέφυρα, Мост, 5 µε"


def sha256(content):
    return hashlib.sha256(content).hexdigest()


@pytest.fixture
def no_system_fonts(monkeypatch):
    monkeypatch.setattr(typeset, "_fonts", lambda: typst.Fonts(include_system_fonts=False))


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """The true crown rises by about 80 mm at lift-12 and is back near 20 mm at the end."""
    folder = Folder.of_case("faulty-sensors", tmp_path_factory.mktemp("report") / "faulty")
    folder.settings("[limits]\ncrown_movement_mm = { warning = 55, alarm = 75 }")
    folder.ok("import")
    number = folder.alarms("crown_movement_mm")[0]["id"]
    folder.ok("alarms", "--acknowledge", number, "--who", "Żaneta Łęcka", "--note", f"Crown loaded {MARKUP}")
    return folder


def test_the_command_writes_everything_that_a_signer_needs(faulty, tmp_path, no_system_fonts):
    faulty.ok("report", "--phase", "lift-12", "--output", tmp_path / "out.pdf")
    pdf = Read((tmp_path / "out.pdf").read_bytes())
    for words in ("An alarm stood at the end of this phase", "says nothing of the structure today", "Approved by"):
        assert squeezed(words) in squeezed(pdf.pages[0])
    assert all("SIMULATED DATA" in page for page in pdf.pages)
    assert re.search(r"Crown movement, B1\s*ALARM\s*(7[89]|8[01])\.?\d? mm", pdf.pages[0])
    for words in (
        *("Moment (kNm/m)", "Thrust (kN/m)", "Soil pressure (kPa)", "Soil shear (kPa)", "Shading is the 95% range"),
        *("Crown movement against fill height", "Peak section use against time", "Alarm 75 mm"),
        *("S12V B1 Dead", "S09V B1", "its sign is reversed", "Żaneta Łęcka", f"Crown loaded {MARKUP}"),
        *(f"soilshell {__version__}", "friction angle 38°", "does not show compliance"),
    ):
        assert words in pdf
    for name in ("project.toml", "phases.csv", "inbox/Arch_Strain.dat", "inbox/survey_2025-10-25_1730.csv"):
        assert name in pdf and sha256((faulty.path / name).read_bytes()) in pdf
    (appendix,) = [page for page in pdf.pages if "SHA-256" in page]
    assert appendix == pdf.pages[-1] and "Appendix" in appendix
    assert "survey_2025-10-26" not in pdf and "lift-13" not in pdf and "days old" not in pdf


def test_the_latest_phase_says_how_old_its_data_are(faulty, no_charts):
    pdf = report(faulty)
    assert "Phase report: lift-15" in pdf and "Not known to be inside the limits" in pdf
    assert "logger STALE 2025-10-29 06:00" in pdf and "Żaneta" not in pdf
    assert "Crown movement, B1 ok, but old" in pdf and "No up-to-date value for Crown movement, B1." in pdf


def test_an_early_phase_knows_nothing_of_a_later_alarm_and_simulated_is_not_plainly_safe(faulty, no_charts):
    pdf = report(faulty, "lift-05")
    assert "Inside the limits, " in pdf and "The data are simulated" in pdf
    assert "No alarm or warning was open" in pdf


def test_the_baseline_has_a_report_but_no_verdict(faulty, no_charts):
    pdf = report(faulty, "baseline")
    assert "Not known to be inside the limits" in pdf and "This is the baseline" in pdf


def test_names_print_as_typed_for_each_band_with_surveys_alone(ring, no_system_fonts):
    band, phase = f"Łuk {MARKUP}", "warstwa #1/ż"
    text = (ring.path / "project.toml").read_text()
    first = text[text.index("[[bands]]") : text.index("[[sources]]")]
    ring.edit("project.toml", first, first.replace('"B1"', f"'{band}'") + first.replace('"B1"', '"Bare"'))
    ring.edit("project.toml", '"Test ring"', f"'{NAMES} {MARKUP}'")
    ring.write("gauges.csv", "channel,unit\n")
    quoted = band.replace('"', '""')
    ring.write("targets.csv", (ring.path / "targets.csv").read_text().replace("B1", f'"{quoted}"'))
    ring.write("predictions.csv", f'band,fill_m,crown_movement_mm\n"{quoted}",0,0\n"{quoted}",4,25\n')
    ring.phases(("baseline", 0, 6, 0, 0), (phase, 10, None, 3, 3))
    ring.survey(1)
    ring.survey(11, TOP=(0, 0, 20), L=(5, 0, -2), R=(-5, 0, -2))
    ring.ok("import")
    pdf = report(ring)
    assert f"{NAMES} {MARKUP}" in pdf and f"Band {band}: trends up to {phase}" in pdf
    assert "Predicted, Łuk" in pdf
    assert f"No result for Bare in {phase}" in pdf and "Not known to be inside the limits" in pdf


def test_a_tank_has_its_ties_and_no_arch(tmp_path):
    tank = Folder(shutil.copytree(ROOT / "soilshell" / "demo" / "tank", tmp_path / "tank"))
    tank.ok("import")
    pdf = report(tank)
    # Membrane theory at 2.5 m under 6.5 m of water: hoop 586 kN/m, meridional -392 kN/m, on 12 mm of steel.
    assert re.search(r"H2\s*Hoop strain\s*[\d.]+ µε\s*28[56]\.?\d? µε", "".join(pdf.pages))
    assert "A warning is open" in pdf and "liquid depth 9 m" in pdf and "Band B" not in pdf
    assert "H3: hoop strain of Tank" in pdf and "depth-7m" in pdf


def test_a_tied_gauge_that_never_read_keeps_its_prediction_and_is_named(tmp_path, no_charts):
    tank = Folder(shutil.copytree(ROOT / "soilshell" / "demo" / "tank", tmp_path / "tank"))
    tank.edit("project.toml", '"H2"', '"X9"')
    tank.edit("gauges.csv", "H2", "X9")
    tank.ok("import")
    pdf = report(tank)
    assert re.search(r"X9\s*Hoop strain\s*–\s*28[56]\.?\d? µε", "".join(pdf.pages))
    assert "X9 Tank No value in this phase" in pdf


def test_an_empty_project_is_refused_with_what_to_do(ring, tmp_path):
    output = tmp_path / "out.pdf"
    done = ring.run("report", "--output", output)
    assert done.code and "nothing has been imported" in done.err and "soilshell import" in done.err
    ring.phases()
    done = ring.run("report", "--output", output)
    assert done.code and "no phase has begun" in done.err and not output.exists()


def test_a_growing_file_is_one_row_whose_hash_anyone_can_check(ring, no_charts):
    for hour in range(3):
        ring.log_strain(hour, hour + 1, 0)
        ring.ok("import")
    read = (ring.path / "inbox" / "a.dat").read_bytes()
    ring.log_strain(3, 4, 0)
    assert f"a.dat logger {len(read):,} {sha256(read)} Read in 3 parts" in report(ring)
    ring.write("inbox/a.dat", read.decode().replace("1000", "1001"))
    parts = [row["sha256"] for row in sorted(ring.rows("log", "imports"), key=lambda row: int(row["id"]))]
    assert sha256("".join(f"{part}\n" for part in parts).encode()) + "Combined from 3 parts" in report(ring)


def test_many_appends_and_many_files_take_a_few_pages(ring):
    one = Import(0, "logger", "strain", "inbox/a.dat", "imported", 0, "worker")
    used = [replace(one, id=n, sha256=f"{n:064x}", first_byte=9 * n, end_byte=9 * n + 9) for n in range(20_000)]
    used += [replace(one, id=n, source="hourly", file=f"{n}.dat", sha256=f"{n:064x}") for n in range(20_000, 28_760)]
    page = {"project": "", "subject": "", "simulated": False, "made": ""}
    pdf = Read(typeset.to_pdf(page, list(inputs.of_imports(load_project(ring.path), used, []))))
    assert len(pdf.pages) <= 2 and f"{28_759:064x}" in pdf
    assert "8720 earlier files, 20000.dat to 28719.dat" in pdf and "Combined from 20,000 parts" in pdf


@settings(max_examples=15)
@given(st.text(st.characters(), max_size=60) | st.text('#$*_[]\\"<>@`/=-+ \n\x00\ud800aż', max_size=60))
def test_no_text_can_break_the_typesetting(text):
    page = {"project": text, "subject": text, "simulated": False, "made": ""}
    content = [blocks.heading(text), blocks.table({"Name": 1}, [[text]]), blocks.paragraph("The end")]
    assert "The end" in Read(typeset.to_pdf(page, content))


def named(phase):
    return file_name(SimpleNamespace(zone=clock.zone_named("Europe/Warsaw")), phase)


def test_the_file_is_named_after_the_phase_and_the_sites_minute(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: 1_750_000_000 * clock.SECOND)  # 2025-06-15 15:06:40 UTC
    assert named("Łuk 7/a") == "report_Łuk-7-a_2025-06-15_1706.pdf"


@given(st.text(min_size=1, max_size=200) | st.sampled_from(["../..", "CON", "a:b*?", "𝔸" * 200]))
def test_the_files_name_is_safe_on_every_system(phase):
    name = named(phase)
    assert not re.search(r'[<>:"/\\|?*\s\x00-\x1f]|\.\.', name) and len(name.encode()) <= 235


def test_the_worker_writes_a_report_under_its_own_name(ring, no_charts):
    ring.log_strain(0, 2, 0)
    ring.ok("import")
    with Site(ring.path) as site:
        path = scheduled_report(site)
    assert path.parent.name == "reports" and "Phase report: baseline" in Read(path.read_bytes())
