"""What every reference model offers to the command line, the pages and the ties to monitoring."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from monitor.arrays import Floats
from monitor.validation import Table

Case = TypeVar("Case", bound=Table)


@dataclass(frozen=True)
class Solution:
    """What a model gives. Every key ends in its unit, and every number is finite."""

    summary: Mapping[str, float]  # the leading figure first
    tables: Mapping[str, Mapping[str, Floats | Sequence[str]]]  # table name -> columns of equal length
    warnings: tuple[str, ...] = ()  # this input is near or outside the method's range
    notes: tuple[str, ...] = ()  # what holds for every input, such as what is not checked


@dataclass(frozen=True)
class Probe:
    """A quantity at a place, such as `hoop_strain_microstrain` at `{"height_m": 2.5}`."""

    quantity: str
    at: Mapping[str, float]


@dataclass(frozen=True)
class Model(Generic[Case]):
    title: str
    case: type[Case]  # the keys of a case file, less `kind`
    example: Case
    solve: Callable[[Case], Solution]
    quantities: Mapping[str, tuple[str, ...]]  # what a sensor can be tied to -> the keys that place it
    predict: Callable[[Case, Sequence[Probe]], list[float]]  # raises InputError for a place off the structure
