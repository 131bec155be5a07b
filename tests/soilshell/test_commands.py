import json
import subprocess
import sys
import typing

import pytest
from python_calamine import CalamineWorkbook

from monitor.analysis.results import DATA, METHODS
from monitor.changes.events import KINDS
from soilshell.commands.record import EventKind
from soilshell.commands.results import Data, Method
from tests.sites import COMMAND, Folder, run

CONTRACT = "band,phase,s_m,moment_knm_m,thrust_kn_m,pressure_kpa,shear_kpa"
TABLES = [
    ["analyse"],
    ["analyse", "--figures"],
    ["suspects"],
    ["alarms"],
    ["status"],
    ["compare"],
    ["compare", "footings"],
]
TABLES += [["export", what] for what in ("readings", "surveys", "results")] + [["export", "readings", "--flags"]]
TABLES += [["log", what] for what in ("changes", "imports", "bad-lines", "conflicts", "events", "alarm-history")]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("demo") / "łuk 100% próbny")
    done = run("demo", folder.path, "--no-serve")
    assert (done.code, done.out) == (0, "")
    assert "simulated" in done.err
    return folder


@pytest.mark.parametrize("method", ["fused", "difference", "direct", "iterative"])
def test_analyse_writes_the_agreed_columns(demo, method):
    done = demo.ok("analyse", "--method", method, "--phase", "lift-15", "--format", "csv")
    assert done.out.startswith(CONTRACT)
    assert ("pressure_kpa_low" in done.rows[0]) == (method == "fused")
    assert len(done.rows) >= (100 if method == "fused" else 17)
    assert "simulated" in done.err


@pytest.mark.parametrize("words", TABLES, ids=" ".join)
def test_every_table_comes_in_every_format_even_from_a_new_project(demo, tmp_path, words):
    assert run("init", tmp_path).code == 0
    for folder in (demo, Folder(tmp_path)):
        rows = folder.ok(*words, "--format", "csv")
        assert "," in rows.out
        assert len(json.loads(folder.ok(*words, "--format", "json").out)) == len(rows.rows)
        assert folder.ok(*words, "--format", "table").out


def test_the_project_option_may_come_first(demo):
    assert run("--project", demo.path, "status").out == demo.ok("status").out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["analyse", "--phase", "lift15"], "Did you mean 'lift-15'"),
        (["analyse", "--phase", "baseline"], "this is the baseline"),
        (["analyse", "--band", "B9"], "no such band"),
        (["export", "readings", "--channel", "S01X"], "nothing is stored"),
        (["export", "readings", "--phase", "lift-01"], "does not apply"),
        (["export", "readings", "--start", "yesterday"], "--start"),
        (["export", "surveys", "--output", "out.pdf"], ".xlsx"),
        (["import", "--at", "2025-10-13 17:00"], "none is named"),
        (["alarms", "--acknowledge", "99"], "no such alarm"),
        (["alarms", "--acknowledge", "9" * 20], "no such alarm"),
        (["withdraw", "99", "--why", "x"], "no such import"),
        (["withdraw", "1", "--why", " "], "why"),
        (["test-notice"], "no recipient"),
    ],
)
def test_a_mistake_gets_a_message_and_no_data(demo, words, message):
    done = demo.run(*words)
    assert (done.code, done.out) == (1, "")
    assert message in done.err


def test_init_and_demo_overwrite_nothing(demo, ring, tmp_path):
    before = (ring.path / "project.toml").read_bytes()
    assert [run(*words, ring.path).code for words in (["init"], ["demo", "--no-serve"])] == [1, 1]
    assert ring.run("export", "surveys", "--output", ring.path / "gauges.csv").code == 1
    assert (ring.path / "project.toml").read_bytes() == before
    assert "0 imported" in run("demo", demo.path, "--no-serve").err
    assert "no project.toml" in run("status", "--project", tmp_path).err


def test_a_name_like_a_formula_stays_text_in_an_export(ring, tmp_path):
    ring.log([(0, -1.5)], channels=["=A1"])
    ring.ok("import")
    ring.ok("export", "readings", "--output", tmp_path / "a.xlsx")
    assert CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()[1][1:] == ["=A1", -1.5]
    assert ring.ok("export", "readings").out.endswith(",'=A1,-1.5\n")


def test_a_long_export_is_sorted_and_whole(ring, monkeypatch):
    monkeypatch.setattr("monitor.listings.readings._PIECE", 1)
    ring.log([(n / 10, float(n), None if n % 3 else -float(n)) for n in range(350)], channels=["B", "A"])
    ring.ok("import")
    found = [(row["time"], row["channel"]) for row in ring.rows("export", "readings")]
    assert found == sorted(set(found))
    assert len(found) == 350 + 117


def test_help_loads_no_heavy_library():
    done = subprocess.run([sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "pydantic", "sqlalchemy", "streamlit", "rich"}


def test_a_reader_that_stops_early_causes_no_traceback(demo):
    process = demo.start("export", "readings", stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.readline()
    process.stdout.close()
    assert "Traceback" not in process.stderr.read()
    process.wait()
    process.stderr.close()


def test_tied_gauges_are_compared_with_the_tank_and_the_thin_plate_rings(tmp_path):
    assert run("demo", tmp_path, "--example", "tank", "--no-serve").code == 0
    tank = Folder(tmp_path)
    full = {
        row["sensor"]: float(row["measured"]) / float(row["predicted"])
        for row in tank.rows("compare")
        if row["phase"] == "full"
    }
    assert full == pytest.approx({"H1": 1, "H2": 1, "H3": 1.25, "H4": 1, "M1": 1}, abs=0.06)
    assert [(row["name"], row["subject"][:2]) for row in tank.rows("alarms")] == [("model_difference", "H3")]
    tank.edit("project.toml", "full = {", "later = {")
    unlisted = [row for row in tank.rows("compare") if row["phase"] == "full"]
    assert {(row["predicted"], row["note"]) for row in unlisted} == {("", "by_phase gives no inputs for this phase.")}
    tank.edit("project.toml", "hoop_strain_microstrain", "radial_movement_mm")
    assert "ties[1]" in tank.run("compare").err


def test_a_target_is_tied_to_a_footings_settlement(ring):
    ring.settings(
        '[[references]]\nname = "Raft"\nkind = "shell-footing"\nwidth_m = 8\nlength_m = 20\nradius_m = 9.16\n'
        "thickness_m = 0.1\nyoungs_modulus_gpa = 50\nsubgrade_modulus_mn_m3 = 20\nsurface_load_kpa = 100\n"
        'ties = [{ sensor = "TOP", quantity = "settlement_mm", at = { x_m = 0, y_m = 0 }, toward = "down" }]'
    )
    ring.phases(("baseline", 0, 6, 0, 0), ("loaded", 12, 18, 0, 0))
    ring.survey(1)
    ring.survey(13, TOP=(0, 0, -6))
    ring.ok("import")
    (row,) = ring.rows("compare")
    # A uniform load on Winkler soil settles by q / k everywhere.
    assert [float(row[key]) for key in ("measured", "predicted", "difference")] == pytest.approx([6, 5, 1], abs=0.01)


def test_foot_reactions_are_compared_with_bearing_capacity(demo):
    done = demo.ok("compare", "footings", "--format", "csv")
    last = done.rows[-1]
    figures = {row["quantity"]: row for row in demo.rows("analyse", "--figures", "--phase", "lift-15")}
    reaction = figures["right_vertical_reaction_kn_m"]
    assert (last["foot"], last["vertical_kn_m"]) == ("right", reaction["value"])
    # The true thrust and shear force at the foot, resolved, and half the steel's weight.
    assert float(reaction["low"]) < 1163 + 20 < float(reaction["high"])
    assert float(last["use"]) == pytest.approx(float(last["vertical_kn_m"]) / float(last["capacity_kn_m"]))
    assert "inclin" in done.err


def test_the_choices_that_help_lists_are_the_ones_that_exist():
    """The commands spell them out, since help must not load the packages that define them."""
    for annotation, known in ((Method, METHODS), (Data, DATA)):
        assert typing.get_args(typing.get_args(annotation)[0]) == known
    assert typing.get_args(EventKind) == tuple(KINDS)
