"""Structural health monitoring of buried corrugated-steel arches. docs/python-api.md describes these names."""

from typing import TYPE_CHECKING

from soilshell import _siblings  # noqa: F401  # isort: skip
from monitor import __version__
from monitor.errors import InputError

if TYPE_CHECKING:
    from soilshell._api import Project, open_project

__all__ = ["InputError", "Project", "__version__", "open_project"]


def __getattr__(name: str) -> object:
    # Loaded on first use, because the command line starts here too and must not wait for pandas.
    if name not in __all__:
        raise AttributeError(f"module 'soilshell' has no attribute '{name}'")
    from soilshell import _api

    return getattr(_api, name)
