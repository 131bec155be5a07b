"""The manual says what the program does."""

import inspect
import re
import shlex

import pytest

import soilshell
from docs import generate
from monitor.project.references import Monitoring
from monitor.project.registers import COLUMNS
from monitor.project.settings import Settings
from monitor.reference import KINDS, model_of
from monitor.validation import tables_in
from tests.cases import ROOT
from tests.sites import run

PAGES = {path.name: path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md")}
SETTINGS_PAGES = ("project-files.md", "alarms.md", "notices.md", "ties.md", "report.md", "access.md")


def keys_of(model):
    for key, field in model.model_fields.items():
        yield key
        for inner in tables_in(field.annotation):
            yield from keys_of(inner)


def words_in_code(*pages):
    return {
        word for page in pages for code in re.findall("`+([^`]+)`+", PAGES[page]) for word in re.findall(r"\w+", code)
    }


def test_every_setting_and_column_is_described():
    columns = {name for required, optional in COLUMNS.values() for name in required + optional}
    assert ({*keys_of(Settings), *keys_of(Monitoring)} | columns) - words_in_code(*SETTINGS_PAGES) == set()


@pytest.mark.parametrize("kind", KINDS)
def test_every_input_of_a_model_is_described(kind):
    assert set(keys_of(model_of(kind).case)) - words_in_code(f"{kind}.md") == set()


def test_every_environment_variable_is_described():
    sources = [
        file for package in ("soilshell", "dashboards", "ingest", "monitor") for file in (ROOT / package).rglob("*.py")
    ]
    used = {name for file in sources for name in re.findall(r"SOILSHELL_[A-Z_]*[A-Z]\b", file.read_text("utf-8"))}
    assert {name for name in used if name not in "".join(PAGES.values())} <= {"SOILSHELL_PROJECT"}  # set by `serve`


def test_the_page_of_commands_is_up_to_date():
    assert PAGES["commands.md"] == generate.page(), "Run `make docs`."


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    for folder, text in [(ROOT, readme), *((ROOT / "docs", text) for text in PAGES.values())]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
            assert (folder / file).exists(), file
            headings = re.findall(r"(?m)^#+ (.*)", (folder / file).read_text("utf-8")) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings], file
    assert [name for name in PAGES if f"docs/{name}" not in readme] == []


def test_the_first_project_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file, language, text in re.findall(r"(?ms)(?:^`(\S+)`\n)?^```(\w+)\n(.*?)^```", PAGES["first-project.md"]):
        if language != "console":
            (tmp_path / "culvert" / file).write_text(text, "utf-8")
        for program, *words in map(shlex.split, text.splitlines() if language == "console" else ()):
            if program == "cd":
                monkeypatch.chdir(*words)
            else:
                assert (done := run(*words)).code == 0, done.err
    figures = {row["quantity"]: float(row["value"]) for row in run("analyse", "--figures", "--format", "csv").rows}
    surveyed_mm = 1000 * (float(re.findall(r"CROWN,1006.*,(.*)", PAGES["first-project.md"])[-1]) - 106)
    assert figures["crown_movement_mm"] == pytest.approx(surveyed_mm, abs=2)
    assert not run("suspects", "--format", "csv").rows


def test_the_python_api_is_exactly_what_its_page_says(tmp_path, monkeypatch, capsys):
    page = PAGES["python-api.md"]
    assert set(soilshell.__all__) <= words_in_code("python-api.md")
    methods = {name: method for name, method in vars(soilshell.Project).items() if not name.startswith("_")}
    rows = {name: (arguments, rest) for name, arguments, rest in re.findall(r"(?m)^\| `(\w+)\((.*?)\)` \|(.*)", page)}
    assert set(rows) == {*methods, "open_project"}
    monkeypatch.chdir(tmp_path)
    run("demo", "--no-serve")
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], {})
    assert "pressure_kpa" in capsys.readouterr().out
    with soilshell.open_project("soilshell-demo") as project:
        for name, method in methods.items():
            arguments, rest = rows[name]
            assert re.findall(r"(\w+)(?:=[^,]+)?", arguments) == list(inspect.signature(method).parameters)[1:]
            for columns in re.findall(r"`(\w+(?:, \w+)+)`", rest)[:1]:
                assert list(method(project))[: columns.count(",") + 1] == columns.split(", ")
