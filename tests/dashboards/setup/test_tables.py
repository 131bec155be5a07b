"""What lies beneath the set-up's tables: typed numbers, offered channels, and vendors' sheets."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboards.setup import gauge_rows, target_rows, vendor_sheet
from dashboards.setup.field_files import pattern_for
from dashboards.setup.form import read_number, written
from dashboards.setup.gauge_rows import Offered
from monitor.errors import InputError
from monitor.project.folder import blank_project, load_project
from tests.sites import RING


@pytest.mark.parametrize(
    ("text", "beside", "value"),
    [("6", [], 6), ("9,81", [], 9.81), ("0,125", [], 0.125), ("3.859", [], 3.859), ("−1.5", [], -1.5), (" ", [], None),
     ("9.1e6", [], 9.1e6), ("31 234,654", [], 31234.654), ("31,234.654", [], 31234.654), ("3,859", ["3,86"], 3.859)],
)  # fmt: skip
def test_a_number_is_read_with_either_mark(text, beside, value):
    assert read_number(text, "", beside) == value


@pytest.mark.parametrize(
    ("text", "cause"), [("24,165", "24.165 or 24165"), *((t, "not a number") for t in ("6 m", "nan", "inf", "=1+1"))]
)
def test_a_doubtful_number_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_number(text, "", ["1.5"])


@given(st.floats(-1e9, 1e9))
def test_a_shown_number_reads_back(value):
    assert read_number(written(value), "") == pytest.approx(value, rel=1e-11)


@given(st.text() | st.sampled_from(["../../etc", "C:\\x", "**", "con", "/", "."]))
def test_a_source_s_folder_is_one_plain_name_under_the_inbox(tmp_path_factory, name):
    inbox, folder, star = pattern_for(blank_project(tmp_path_factory.getbasetemp()), name).split("/")
    assert (inbox, star) == ("inbox", "*") and folder.replace("-", "").replace("_", "").isalnum() and folder != "con"


def test_strain_channels_are_offered_in_pairs_with_their_units():
    headers = {
        "BattV": "Volts",
        "AirTC": "Deg C",
        "C1": "µε",
        "C2": "Hz",
        "V1": "mm/m",
        "V2": "Hz",
        "S7C": "",
        "P": "kPa",
    }
    rows = gauge_rows.offered_rows([Offered(*one) for one in headers.items()])
    assert [(row["channel"], row.get("position"), row["unit"], row.get("factor")) for row in rows] == [
        ("C1", "crest", "microstrain", None),
        ("V1", "valley", "microstrain", "1000"),
        ("C2", "crest", "hz", None),
        ("V2", "valley", "hz", None),
        ("S7C", None, "", None),  # with no partner, its letter proves nothing
    ]


def taken(text, unit="digits"):
    sheet = vendor_sheet.read_sheet("sheet.csv", text.encode())
    chosen = vendor_sheet.proposed_columns(sheet, ["A1", "A2"])
    measure = vendor_sheet.proposed_measure(chosen.get("s_m", ""), ["left foot", "right foot", "crown, to the right"])
    return vendor_sheet.taken_in([{"channel": name, "unit": unit} for name in ("A1", "A2")], sheet, chosen, *measure)


def test_a_sheet_is_matched_by_the_logger_s_names_whatever_its_headings():
    text = "Protokół;;\n\nSerial No.;Kanał;Side;From crown;Location;GF;Batch factor\n;;;mm;;;\n"
    rows, _ = taken(f"{text}901;a2;R;1500 mm;Trough;3,859;0,98\n902;A1;L;2250,5;Crest;3,861;0,98\n")
    assert rows[0] == {
        **{"channel": "A1", "unit": "digits", "s_m": "2.2505", "origin": "crown, to the left", "position": "crest"},
        **{"factor": "3.861", "batch_factor": "0.98", "Note: Serial No.": "902"},
    }
    assert (rows[1]["s_m"], rows[1]["origin"], rows[1]["position"]) == ("1.5", "crown, to the right", "valley")


def test_a_foil_gauge_s_factor_is_not_applied_a_second_time():
    rows, remarks = taken("Sensor,Gauge factor\nA1,2.11\nA2,2.12\n", unit="microstrain")
    assert "factor" not in rows[0] and rows[0]["Note: Gauge factor"] == "2.11" and "used it already" in remarks[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sensor,GF\nA1,3.8\nA1,3.9\nA2,3.9\n", "twice"),
        ("Sensor,GF\nA1,3.8\nA2,see note\n", "not a number"),
        ("A\n", "no rows"),
        ("Sensor,Face\nA1,Outside.\nA2,outsde\n", "'outsde' is no face"),
    ],
)
def test_a_sheet_that_cannot_be_trusted_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        taken(text)


def test_a_distance_whose_heading_names_no_unit_or_origin_must_be_asked_about():
    assert vendor_sheet.proposed_measure("Distance", ["left foot", "right foot"]) == (None, None)


def test_a_second_band_s_points_are_never_proposed_as_references(ring):
    (ring.path / "targets.csv").unlink()
    ring.write("project.toml", "\n".join(line for line in RING.splitlines() if "_foot" not in line))
    turns = np.radians([20, 55, 90, 125, 160])
    points = {f"A{n}": np.array([6 * np.cos(turn), 0, 6 * np.sin(turn)]) for n, turn in enumerate(turns)}
    points |= {f"B{n}": points[f"A{n}"] + [0, 20, 0] for n in range(3)}
    points |= {"portal": np.array([0, 40, 1]), "peg": np.array([1, 1, 0])}
    roles = [row["role"] for row in target_rows.proposed_rows(load_project(ring.path), points)]
    assert roles == ["target"] * 5 + ["not used"] * 3 + ["reference", "not used"]
