"""`[[references]]`: saved cases of the reference models, and the sensors tied to them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from monitor.errors import InputError
from monitor.project.limits import Limit, Name
from monitor.project.registers import Gauge, Phase, Target
from monitor.reference.cases import case_from
from monitor.reference.model import Model
from monitor.validation import Table, suggestion, validated


class Tie(Table):
    sensor: Name
    quantity: str
    at: dict[str, float]
    toward: Literal["up", "down"] | float | None = None  # for a target: which movement is positive; or a bearing
    limit: Limit | None = None


class Monitoring(Table):
    """The keys of a saved case that are not the model's own."""

    name: Name
    by_phase: dict[str, dict[str, Any]] = {}  # noqa: RUF012
    ties: tuple[Tie, ...] = ()


@dataclass(frozen=True)
class Reference:
    name: str
    kind: str
    model: Model[Any]
    case: Any
    by_phase: Mapping[str, Any]  # the case in each phase that changes an input
    ties: tuple[Tie, ...]

    def case_in(self, phase: str) -> Any:
        return self.by_phase.get(phase, self.case)

    def speaks_for(self, phase: str) -> bool:
        """False for a phase that `by_phase` leaves out, whose load is therefore not known."""
        return not self.by_phase or phase in self.by_phase


def reference_from(
    data: Mapping[str, Any], place: str, gauges: list[Gauge], targets: list[Target], phases: list[Phase]
) -> Reference:
    saved = validated(Monitoring, {key: data[key] for key in data if key in Monitoring.model_fields}, place)
    inputs = {key: data[key] for key in data if key not in Monitoring.model_fields}
    model, case = case_from(inputs, place)
    by_phase = {}
    for phase, changes in saved.by_phase.items():
        # Loads may be entered ahead of their phases, but not under a name that differs only in case.
        if phase not in (names := [p.name for p in phases]) and phase.casefold() in map(str.casefold, names):
            raise InputError(f"{place}, key by_phase", f"no phase is named '{phase}'", suggestion(phase, names))
        by_phase[phase] = case_from({**inputs, **changes, "kind": inputs["kind"]}, f"{place}.by_phase.{phase}")[1]
    units = {g.channel: "_microstrain" for g in gauges} | {t.point: "_mm" for t in targets if t.role == "target"}
    for number, tie in enumerate(saved.ties, 1):
        _check_tie(tie, model, units, f"{place}, key ties[{number}]")
    if len({(tie.sensor, tie.quantity) for tie in saved.ties}) < len(saved.ties):
        raise InputError(f"{place}, key ties", "a sensor is tied twice to one quantity", "Keep one.")
    return Reference(saved.name, inputs["kind"], model, case, by_phase, saved.ties)


def _check_tie(tie: Tie, model: Model[Any], units: Mapping[str, str], place: str) -> None:
    if tie.sensor not in units:
        raise InputError(place, f"'{tie.sensor}' is not a registered gauge or target", suggestion(tie.sensor, units))
    measurable = [quantity for quantity in model.quantities if quantity.endswith(units[tie.sensor])]
    if tie.quantity not in measurable:
        cause = f"'{tie.quantity}' is not a quantity of this model that {tie.sensor} can measure"
        raise InputError(place, cause, suggestion(tie.quantity, measurable))
    if set(tie.at) != set(keys := model.quantities[tie.quantity]):
        raise InputError(place, "'at' does not place this quantity", f"Give exactly: {', '.join(keys)}.")
    if (tie.toward is None) == (units[tie.sensor] == "_mm"):
        remedy = 'For a target give toward = "up", "down" or a bearing in degrees; for a gauge leave it out.'
        raise InputError(place, "'toward' does not suit this sensor", remedy)
