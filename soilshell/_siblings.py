"""Makes sure that `monitor`, `ingest` and `dashboards` are ours, not packages of those names in the working folder."""

import importlib
import sys
from pathlib import Path

_HOME = Path(__file__).resolve().parent.parent

sys.path.insert(0, str(_HOME))
try:
    for _name in ("monitor", "ingest", "dashboards"):
        if Path(importlib.import_module(_name).__file__ or "").resolve().parent.parent != _HOME:
            raise ImportError(f"soilshell needs the name '{_name}' for a package of its own. Rename your '{_name}'.")
finally:
    sys.path.remove(str(_HOME))
