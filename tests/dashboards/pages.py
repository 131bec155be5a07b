"""The dashboard run without a browser, and what its pages show."""

import html
import json
import os
import re
from functools import cache
from pathlib import Path
from unittest import mock

import pyarrow as pa
from streamlit import config
from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

import dashboards

APP = Path(dashboards.__file__).with_name("app.py")
MONITORING = ("overview", "phase", "trends", "forecast", "load_tests", "sensors", "plots", "data", "alarms")
MODELS = ("shell_footing", "bearing_capacity", "conical_tank", "barrel_roof")
MARKUP = "**b** <img src=x onerror=alert(1)> [a](b) $x$ :red[r] :smile: #let"

config.set_option("runner.magicEnabled", False)  # as in the real server
config.set_option("runner.postScriptGC", False)
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)  # it reads every package


def app_at(name):
    return AppTest.from_file(APP, default_timeout=180).switch_page(f"views/{name}.py")


class Page:
    def __init__(self, folder, name="overview", **query):
        self.folder, self.app = folder, app_at(name)
        self.go(name, **query)

    def go(self, name, **query):
        self.app.switch_page(f"views/{name}.py").query_params = query
        return self.run()

    def run(self):
        with mock.patch.dict(os.environ, SOILSHELL_PROJECT=str(self.folder.path)):
            self.app.run()
        assert not self.app.exception, [self.app.exception[0].message, *self.app.exception[0].stack_trace]
        return self

    def field(self, label):
        kinds = ("text_input", "number_input", "selectbox", "multiselect", "button_group", "checkbox", "file_uploader")
        return next(widget for kind in kinds for widget in self.app.get(kind) if widget.label == label)

    def fill(self, values):
        for label, value in values.items():
            self.field(label).set_value(value)
        return self

    def button(self, label):
        return next(button for button in self.app.button if button.label == label)

    def submit(self, label, values=None):
        self.fill({"Your name": "Ola", **(values or {})}).button(label).click()
        return self.run()

    def upload(self, name, text):
        return self.fill({"A logger or survey file": (name, text.encode(), "text/csv")}).run()

    @property
    def html(self):
        return "\n".join(
            element.proto.body for element in self.app.main.get("html") if "<style" not in element.proto.body
        )

    @property
    def text(self):
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.html)).split())

    @property
    def tabs(self):
        return [tab.label for tab in self.app.tabs]

    @property
    def charts(self):
        """By title: each chart's specification, and its tables."""
        return {
            chart.proto.alt: (
                json.loads(chart.proto.spec),
                [pa.ipc.open_stream(table.data.data).read_pandas() for table in chart.proto.datasets],
            )
            for chart in self.app.get("vega_lite_chart")
        }

    def drawn(self, title, column):
        """The longest table of a chart that has this column."""
        return max((table for table in self.charts[title][1] if column in table), key=len)


def lifted(ring, microstrain=-200, limit="steel_stress_mpa = { warning = 300, alarm = 400 }"):
    """The ring with a baseline and one lift, both logged and surveyed, and imported."""
    ring.phases(("baseline", 0, 6, 0, 0), ("lift-01", 12, 18, 7, 7))
    ring.settings(f"[limits]\n{limit}")
    ring.log_strain(0, 6, 0)
    ring.log_strain(12, 18, microstrain)
    ring.survey(1)
    inward_mm = 6000 * microstrain * 1e-6
    ring.survey(13, TOP=(0, 0, inward_mm))
    ring.ok("import")
    return ring
