"""Case files of any kind, and the names of results."""

import tomllib
from pathlib import Path

import pytest

from monitor.errors import InputError
from monitor.reference import KINDS, model_of
from monitor.reference.cases import case_from, case_toml
from monitor.validation import tables_in
from monitor.words import figure, label

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("kind", KINDS)
def test_a_written_case_reads_back_the_same(kind):
    model = model_of(kind)
    assert case_from(tomllib.loads(case_toml(kind, model.example)), "case") == (model, model.example)


@pytest.mark.parametrize("kind", ["shell-footing", "conical-tank"])
def test_the_example_file_is_the_pages_example_and_the_manual_has_every_key(kind):
    model, case = case_from(tomllib.loads((ROOT / f"examples/reference/{kind}.toml").read_text("utf-8")), kind)
    assert case == model.example
    manual, solution = (ROOT / f"docs/{kind}.md").read_text("utf-8"), model.solve(case)
    nested = [table for field in model.case.model_fields.values() for table in tables_in(field.annotation)]
    keys = [key for table in (model.case, *nested) for key in table.model_fields]
    assert [key for key in (*keys, *model.quantities, *solution.tables) if f"`{key}`" not in manual] == []


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({}, "key kind: this key is missing"),
        ({"kind": "conical_tank"}, "Did you mean 'conical-tank'"),
        ({"kind": ["x"]}, "Use one of: shell-footing"),
        ({"kind": "conical-tank", "hieght_m": 9}, "Did you mean 'height_m'"),
    ],
)
def test_a_wrong_kind_or_key_is_named(data, words):
    with pytest.raises(InputError, match=words):
        case_from(data, "case.toml")


def test_keys_and_numbers_read_as_an_engineer_writes_them():
    keys = ["max_hoop_kn_m", "moment_knm_m", "x_m", "gain_factor"]
    assert [label(key) for key in keys] == ["Max hoop (kN/m)", "Moment (kNm/m)", "x (m)", "Gain factor"]
    assert [figure(value) for value in (0.103212, -12345.6, -0.0, 3e-7)] == ["0.1032", "-12346", "0", "3.0e-07"]
