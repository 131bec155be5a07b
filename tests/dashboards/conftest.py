import pytest


@pytest.fixture
def bare_project(tmp_path, monkeypatch):
    """The dashboard's project is one with nothing in it."""
    (tmp_path / "project.toml").write_text('name = "Nothing yet"\ntimezone = "UTC"\n')
    monkeypatch.setenv("SOILSHELL_PROJECT", str(tmp_path))
