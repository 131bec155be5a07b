import re
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.project.toml_writing import with_values
from tests.cases import ROOT

HEADERS = {"bands": "", "bands.profile": "", "bands.sections": "", "limits": "the designer's", "recipients": ""}
FILES = [ROOT / "soilshell" / name / "project.toml" for name in ("template", "demo/arch", "demo/pipe", "demo/tank")]


def comments(text):
    return re.findall(r"(?m)^\s*#.*", text)


def test_one_value_changes_and_every_other_byte_stays():
    text = '# Mine\nname = "A"   # as on the drawing\n\n[[bands]]\narcs = [\n  { radius_m = 6.0 },  # left\n  { radius_m = 7 },\n]\n'  # noqa: E501
    wanted = {"name": "B", "bands": [{"arcs": [{"radius_m": 6}, {"radius_m": 7.5}]}]}
    assert with_values(text, wanted, HEADERS, "") == text.replace('"A"', '"B"').replace("7 }", "7.5 }")


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.parent.name)
def test_adding_and_removing_tables_keeps_every_line_of_comment(path):
    text = path.read_text("utf-8")
    wanted = tomllib.loads(text)
    del wanted["sources"][0]
    wanted["bands"] = [*wanted.get("bands", []), {"name": "B9", "profile": {"depth_mm": 1}, "sections": [{"a": 1}]}]
    wanted["limits"] = wanted.get("limits", {}) | {"tilt_mrad": {"alarm": 2}}
    wanted |= {"id": "x", "recipients": [{"name": "Ola"}]}
    written = with_values(text, wanted, HEADERS, "")
    assert tomllib.loads(written) == {key: value for key, value in wanted.items() if value != []}
    del wanted["bands"][0]
    written = with_values(written, wanted, HEADERS, "")
    assert tomllib.loads(written) == {key: value for key, value in wanted.items() if value != []}
    assert [*map(str.strip, comments(written))] == [*map(str.strip, comments(text))]


def test_a_new_key_goes_above_the_comment_that_introduces_the_next_table():
    text = "[limits]\na = 1\n\n# Who is told\n[[recipients]]\nname = 'x'\n"
    wanted = {"limits": {"a": 1, "b": 2}, "recipients": [{"name": "x"}]}
    assert with_values(text, wanted, HEADERS, "") == text.replace("a = 1\n", "a = 1\nb = 2\n")


@given(
    st.text(st.characters(exclude_categories=["Cs", "Cc"]))
    | st.sampled_from(['"\n[access]\neditors = ["x"]', "'''", "\\"])
)
def test_any_text_stays_one_value(text):
    wanted = {"name": text, "bands": [{"name": text, "at": {"note": text}}]}
    assert tomllib.loads(with_values('name = ""\n', wanted, HEADERS, "")) == wanted
