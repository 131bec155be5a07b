"""An Altair chart written out as Vega-Lite, with its tables apart."""

import hashlib
from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd
import pyarrow as pa

# No comma between thousands, since many readers would take 1,250 for one and a quarter.
_NUMBERS = {"decimal": ".", "thousands": "", "grouping": [3], "currency": ["", ""]}


class VegaLite:
    """It is written layer by layer, because Altair makes two deep copies of all layers whenever it touches them."""

    def __init__(self, chart: alt.Chart | alt.LayerChart) -> None:
        self.frames: dict[str, pd.DataFrame] = {}
        self.arrow: dict[str, pa.Table] = {}
        self._names: dict[int, str] = {}  # by the identity of a table, which several layers may share
        self._inline: dict[str, Any] = {}  # Altair's own tables, such as the empty one of a layer with no data
        self._spec = self._as_dict(chart, {"datasets": self._inline})
        config = self._spec.setdefault("config", {})
        config.pop("view", None)  # Altair's default size
        config["locale"] = {"number": _NUMBERS}

    def with_tables(self, tables: Mapping[str, Any]) -> dict[str, Any]:
        return self._spec | {"datasets": {**self._inline, **tables}}

    def _as_dict(self, chart: Any, context: dict[str, Any]) -> dict[str, Any]:
        is_layered = isinstance(chart, alt.LayerChart)
        own = alt.LayerChart(**chart._kwds | {"layer": []}) if is_layered else chart.copy(deep=False)
        if isinstance(own.data, pd.DataFrame):
            own.data = alt.NamedData(name=self._name_of(own.data))
        spec: dict[str, Any] = own.to_dict(validate=False, context=context)
        if is_layered:
            within = context | {"top_level": False} | ({} if own.data is alt.Undefined else {"data": own.data})
            spec["layer"] = [self._as_dict(layer, within) for layer in chart.layer]
        return spec

    def _name_of(self, frame: pd.DataFrame) -> str:
        """A table is named for its content, so that a browser cannot keep an old table under a new chart."""
        if id(frame) not in self._names:
            table, content = pa.Table.from_pandas(frame, preserve_index=False, nthreads=1), pa.BufferOutputStream()
            with pa.ipc.new_stream(content, table.schema) as stream:
                stream.write_table(table)
            self._names[id(frame)] = name = hashlib.sha256(content.getvalue()).hexdigest()[:16]
            self.frames[name], self.arrow[name] = frame, table
        return self._names[id(frame)]
