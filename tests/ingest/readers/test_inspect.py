import json

import pytest
import typer
from typer.testing import CliRunner

from soilshell.commands.inspect import inspect
from tests.ingest.readers.samples import GSI, LONG, TOA5, saved


def run(folder, content, *options):
    app = typer.Typer()
    app.command()(inspect)
    return CliRunner().invoke(app, [str(saved(folder, content)), *options])


def test_csv_is_one_row_a_value_in_file_order(tmp_path):
    result = run(tmp_path, LONG + "2025-10-13 23:30:00,=A1,,ue\nrestart\n", "--format", "csv")
    assert result.stdout.splitlines() == [
        "time,channel,value",
        "2025-10-13T22:00:00,S1,1204.5",
        "2025-10-13T22:00:00,S2,11.25",
        "2025-10-13T23:00:00,S1,1207.25",
        "2025-10-13T23:00:05,S2,-0.5",
        "2025-10-13T23:30:00,'=A1,",
    ]
    assert "Bad line 7" in result.stderr


def test_the_summary_gives_each_channels_unit_count_and_range(tmp_path):
    lines = run(tmp_path, TOA5).stdout.splitlines()
    assert lines[0] == "Campbell TOA5: 2 channels, 7 values, from 2025-10-13T23:00:00 to 2025-10-14T00:30:00"
    assert lines[3].split() == ["Strain(1,1)", "µε", "3", "1", "-1211.25", "1210"]


def test_a_station_is_given_on_the_command_line(tmp_path):
    result = run(tmp_path, GSI.splitlines()[1], "--station", "100,200,10,1.5", "--format", "json")
    assert json.loads(result.stdout) == [{"point": "P1", "time": None, "easting": 110, "northing": 200, "height": 11}]


@pytest.mark.parametrize("option", [("--station", "1,2"), ("--date-order", "dym"), ("--length-unit", "yd")])
def test_a_wrong_option_is_named(tmp_path, option):
    assert option[0] in str(run(tmp_path, GSI, *option).exception)
