import pytest

from dashboards.report import charts


@pytest.fixture
def no_charts(monkeypatch):
    """Drawing takes most of a report's time. Each chart's title and caption are still there."""
    monkeypatch.setattr(charts, "_svg", lambda *_: '<svg xmlns="http://www.w3.org/2000/svg" width="380" height="9"/>')
