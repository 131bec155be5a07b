"""instruments.csv, and the columns `face` and `batch_factor` of gauges.csv."""

import math
import tomllib
from contextlib import suppress
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.project.instruments import read_instruments
from monitor.project.settings import Settings
from monitor.setup.instruments import instrument_clashes
from tests.monitor.setup.test_settings import add_columns, doubts
from tests.sites import RING

HEADER = "channel,band,kind,s_m,to_s_m,unit,factor\n"
SETTINGS = Settings.model_validate(tomllib.loads(RING))
CELLS = [  # for each column in turn
    ("A", "B", "C"),
    ("B1",),
    ("tilt", "distance", "well"),
    ("3", "0", "-1", "nan"),
    ("", "9", "inf"),
    ("mm", "deg", "Hz"),
    ("", "2", "0", "1e999"),
]


def instrument(ring, row):
    ring.write("instruments.csv", HEADER + row + "\n")
    return load_project(ring.path).instruments[0]


@pytest.mark.parametrize(
    ("row", "factor"),
    [
        ("A,B1,pressure,3,,psi,", 6.8948),
        ("A,B1,Tilt,3,,°,", 1000 * math.pi / 180),
        ("A,B1,distance,3,9,m,", 1000),
        ("A,B1,pressure,3,,digits,-0.11", -0.11),
    ],
)
def test_an_empty_factor_converts_the_unit(ring, row, factor):
    assert instrument(ring, row).factor == pytest.approx(factor, rel=1e-4)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("A,B1,tilt,3,,mrad,1\nB,B1,presure,3,,kPa,1", "pressure"),
        ("A,B1,distance,3,,mm,1", "'to_s_m' is empty"),
        ("A,B1,distance,3,3,mm,1", "same point"),
        ("A,B1,distance,3,30,mm,1", "to_s_m 30 is off band"),
        ("A,B1,tilt,3,5,mrad,1", "only one place"),
        ("A,B1,tilt,3,,digits,", "need a factor"),
        ("A,,tilt,3,,mrad,", "'band' is empty"),
        ("G1C,B1,tilt,3,,mrad,", "also the name of a gauge"),
    ],
)
def test_a_wrong_row_is_refused_with_its_cause(ring, row, words):
    with pytest.raises(InputError, match=words):
        instrument(ring, row)


@pytest.mark.parametrize(
    ("row", "header", "words"),
    [
        ("A,B1,pressure,3,,kPa,1.1", "kPa", ""),
        ("A,B1,pressure,3,,kPa,1000", "MPa", ""),
        ("A,B1,pressure,3,,digits,0.1", "Dg", ""),
        ("A,B1,tilt,3,,deg,", "", ""),
        ("A,B1,pressure,3,,kPa,1", "psi", "header says psi"),
        ("A,B1,pressure,3,,kPa,1", "Hz", "header says Hz"),
        ("A,B1,tilt,3,,mrad,1", "kPa", "header says kPa"),
        ("A,B1,distance,3,9,mm,1", "mrad", "header says mrad"),
        ("A,B1,tilt,3,,deg,1", "", "need about 17.45"),
    ],
)
def test_the_unit_and_the_factor_are_held_against_the_header(ring, row, header, words):
    found = [finding.sentence for finding in instrument_clashes([instrument(ring, row)], {"A": header})]
    assert [words in sentence for sentence in found] == ([True] if words else [])


@pytest.mark.parametrize(
    "text",
    ["Serial,Model,Calibrated\n1,4800,2025-01-01\n", "", "channel,type\nA,piezometer\n", HEADER + "A,B1,well,3,,m,\n"],
)
def test_a_list_of_somebodys_own_opens_with_a_doubt(ring, text):
    ring.write("instruments.csv", text)
    assert load_project(ring.path).instruments == []
    assert "instruments.csv is not used" in doubts(ring)


@pytest.mark.parametrize(
    ("heading", "cells", "outside", "factor", "doubt"),
    [
        ("Face,Batch factor", "Outside,0.97", True, 0.97, ""),
        ("face", "north", False, 1, "the face 'north' is not known"),
        ("batch_factor", "B-17", False, 1, "no batch factor is used"),
        ("batch_factor", "2204", False, 1, "2204 is no batch factor"),
        ("Side", "outside", False, 1, "rename it `face`"),
        ("Batch", "0.97", False, 1, "'Batch' in gauges.csv is not used"),
        ("Place,batch_no", "north,B-17", False, 1, ""),
    ],
)
def test_face_and_batch_factor_are_used_or_doubted_but_never_refused(ring, heading, cells, outside, factor, doubt):
    add_columns(ring, "gauges.csv", heading, cells)
    assert {(gauge.outside, gauge.factor) for gauge in load_project(ring.path).gauges} == {(outside, factor)}
    assert doubt in doubts(ring) if doubt else not doubts(ring)


@pytest.mark.parametrize(("factor", "used"), [(3.607, 3.607), (3.718, 3.718 * 0.97)])
def test_a_batch_factor_that_is_already_in_the_factor_is_not_applied_twice(ring, factor, used):
    ring.write("gauges.csv", f"channel,unit,factor,Note GF,batch_factor\nG,digits,{factor},3.718,0.97\n")
    assert load_project(ring.path).gauges[0].factor == pytest.approx(used)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*map(st.sampled_from, CELLS)), max_size=3))
def test_any_rows_give_usable_instruments_a_doubt_or_a_plain_refusal(tmp_path_factory, rows):
    folder = tmp_path_factory.mktemp("rows")
    (folder / "instruments.csv").write_text(HEADER + "".join(",".join(row) + "\n" for row in rows))
    with suppress(InputError):
        for one in read_instruments(folder / "instruments.csv", SETTINGS)[0]:
            assert math.isfinite(one.factor) and one.factor and 0 <= one.s_m <= 6 * math.pi
            assert math.isfinite(one.to_s_m) == one.kind.has_two_ends


def test_each_single_row_that_is_taken_gives_a_usable_instrument(tmp_path):
    taken = []
    for row in product(["A"], *CELLS[1:]):
        (tmp_path / "instruments.csv").write_text(HEADER + ",".join(row) + "\n")
        with suppress(InputError):
            taken += read_instruments(tmp_path / "instruments.csv", SETTINGS)[0]
    assert taken
    for one in taken:
        assert math.isfinite(one.factor) and one.factor and 0 <= one.s_m <= 6 * math.pi
        assert math.isfinite(one.to_s_m) == one.kind.has_two_ends
