"""`soilshell reference`."""

import csv
import json
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from monitor.errors import InputError
from soilshell.commands.reference import reference

EXAMPLES = Path(__file__).parents[2] / "examples/reference"
TANK = EXAMPLES / "conical-tank.toml"


def run(*arguments):
    app = typer.Typer()
    app.command()(reference)
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def test_json_is_one_object_and_a_warning_also_goes_to_standard_error(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text("harmonics = 1\n" + (EXAMPLES / "shell-footing.toml").read_text())
    done = run(path, "--format", "json")
    record = json.loads(done.stdout)
    assert record["relative_deflection_mm"] == pytest.approx(0.125, abs=5e-4)
    assert done.stderr == f"Warning: {record['warnings'][0]}\n"
    assert record["notes"]


def test_the_summary_is_for_reading_and_its_notes_stay_out_of_the_data():
    done = run(TANK)
    assert done.stdout.splitlines()[1].split() == ["max_hoop_kn_m", "597.5"]
    assert "Buckling" in done.stderr
    assert "Buckling" not in done.stdout


def test_the_summary_as_csv_keeps_its_digits():
    rows = dict(csv.reader(run(TANK, "--format", "csv").stdout.splitlines()))
    assert float(rows["max_hoop_kn_m"]) == pytest.approx(10 * 6.5**2 * 2**0.5, rel=1e-9)


def test_a_table_is_chosen_by_name():
    rows = list(csv.DictReader(run(TANK, "--table", "wall", "--format", "csv").stdout.splitlines()))
    assert [float(rows[at]["radius_m"]) for at in (0, -1)] == pytest.approx([4, 13])
    with pytest.raises(InputError, match="Did you mean 'sizing'"):
        run(TANK, "--table", "sizeing")
