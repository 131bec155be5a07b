"""Strict settings tables, and pydantic's complaints turned into an error that names the key."""

import difflib
import typing
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from monitor.errors import InputError


class Table(BaseModel):
    """A table of a TOML file: frozen, with no unknown key and no number that is not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_not_a_number(cls, value: object, info: ValidationInfo) -> object:
        annotation = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and bool not in (annotation, *typing.get_args(annotation)):
            raise ValueError("true or false is not allowed here")
        return value


T = TypeVar("T", bound=BaseModel)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A remedy for a misspelt name: the nearest known one, or else the choices."""
    names = {name.casefold(): name for name in known}
    if near := difflib.get_close_matches(word.casefold(), names, n=1):
        return _did_you_mean(names[near[0]])
    listed = list(names.values())
    return (
        f"Use one of: {', '.join(listed[:30])}{', ...' if len(listed) > 30 else ''}." if listed else "None is defined."
    )


def _did_you_mean(name: object) -> str:
    return f"Did you mean '{name}'?"


def tables_in(annotation: Any) -> list[type[BaseModel]]:
    """The models that a field's annotation can hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [table for inner in typing.get_args(annotation) for table in tables_in(inner)]


def validated(model: type[T], data: Mapping[str, Any], place: str) -> T:
    """`data` as a `model`, or an InputError for the first key at fault. Items of a list count from 1."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise _faults(model, error, place)[0] from None


def faults_in(model: type[BaseModel], data: Mapping[str, Any], place: str) -> list[InputError]:
    """An error for each key at fault. A rule about a whole table is tried only once its keys are sound."""
    try:
        model.model_validate(data)
    except ValidationError as error:
        return _faults(model, error, place)
    return []


def _faults(model: type[BaseModel], error: ValidationError, place: str) -> list[InputError]:
    # A misspelt key also shows as a missing one, and the misspelling is the useful report.
    found = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    faults = [_in_words(model, fault, place) for fault in found]
    meant = {(fault["loc"][:-1], worded.remedy) for fault, worded in zip(found, faults, strict=True)}
    return [
        worded
        for fault, worded in zip(found, faults, strict=True)
        if fault["type"] != "missing" or (fault["loc"][:-1], _did_you_mean(fault["loc"][-1])) not in meant
    ]


def _in_words(model: type[BaseModel], fault: Mapping[str, Any], place: str) -> InputError:
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
    where = f"{place}, key {key}" if key else place
    if fault["type"] == "extra_forbidden":
        return InputError(where, "unknown key", suggestion(str(fault["loc"][-1]), _keys_at(model, fault["loc"][:-1])))
    if fault["type"] == "missing":
        return InputError(where, "this key is missing", "Add it.")
    if fault["type"] == "value_error":
        return InputError(where, fault["msg"].removeprefix("Value error, "))
    cause = fault["msg"].replace("Input should", "it should").replace("tuple", "list")
    return InputError(where, f"{repr(fault['input'])[:80]} is not allowed: {cause}", "Correct the value.")


def _keys_at(model: type[BaseModel], path: Sequence[str | int]) -> list[str]:
    tables = [model]
    for part in path:
        fields = [table.model_fields[str(part)] for table in tables if part in table.model_fields]
        tables = [inner for field in fields for inner in tables_in(field.annotation)] or tables
    return [key for table in tables for key in table.model_fields]
