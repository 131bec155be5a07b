"""The four reference models: validated inputs in, frozen dataclasses out."""

import importlib
from typing import Any

from monitor.reference.model import Model

KINDS = ("shell-footing", "bearing-capacity", "conical-tank", "barrel-roof")


def model_of(kind: str) -> Model[Any]:
    """The model for one of `KINDS`, imported only when it is asked for."""
    model: Model[Any] = importlib.import_module(f"monitor.reference.{kind.replace('-', '_')}").MODEL
    return model
