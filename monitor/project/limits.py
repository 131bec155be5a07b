"""`[limits]`, `[alarms]` and `[[recipients]]`: when to ring, and whom."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, field_validator, model_validator

from monitor.validation import Table

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
IN_MM = {"crown_movement_percent": "crown_movement_mm", "span_change_percent": "span_change_mm"}  # and judged as
Level = Literal["warning", "alarm"]


class Levels(Table):
    warning: float | None = None
    alarm: float | None = None

    @property
    def sign(self) -> int:
        """-1 where a low value is the bad one."""
        return 1

    @model_validator(mode="after")
    def _warning_comes_first(self) -> Self:
        if self.warning is None and self.alarm is None:
            raise ValueError("no level is given. Write it like { warning = 100, alarm = 150 }")
        if self.warning is not None and self.alarm is not None and self.sign * (self.alarm - self.warning) < 0:
            raise ValueError("the alarm level would be reached before the warning level. Swap them")
        return self


class Limit(Levels):
    """Levels for the size of a quantity, whichever its sign."""

    warning: float | None = Field(None, gt=0)
    alarm: float | None = Field(None, gt=0)


def _stricter(in_mm: Limit | None, in_percent: Limit | None, size_m: float) -> Limit | None:
    """The lower of each level. A warning level that would come after the alarm is dropped."""
    if not in_percent:
        return in_mm

    def lower(level_mm: float | None, percent: float | None) -> float | None:
        from_percent = None if percent is None else float(f"{10 * percent * size_m:.6g}")
        return min((level for level in (level_mm, from_percent) if level is not None), default=None)

    warning = lower(in_mm.warning if in_mm else None, in_percent.warning)
    alarm = lower(in_mm.alarm if in_mm else None, in_percent.alarm)
    return Limit.model_construct(warning=None if warning and alarm and warning > alarm else warning, alarm=alarm)


class ChannelLimit(Levels):
    channel: Name
    source: Name | None = None
    when: Literal["beyond", "above", "below"] = "beyond"
    per_hour: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.when == "below" else 1

    @model_validator(mode="after")
    def _sizes_are_positive(self) -> Self:
        if self.when == "beyond" and any(level is not None and level <= 0 for level in (self.warning, self.alarm)):
            raise ValueError('a limit on size must be above zero. For a signed one add when = "above" or "below"')
        return self


class Limits(Table):
    crown_movement_mm: Limit | None = None
    span_change_mm: Limit | None = None
    steel_stress_mpa: Limit | None = None
    section_use: Limit | None = None
    fill_difference_m: Limit | None = None
    bearing_use: Limit | None = None
    strain_rate_microstrain_h: Limit | None = None
    crown_rate_mm_day: Limit | None = None
    source_silent_h: Limit | None = None
    suspect_sensors: Limit | None = None
    cell_pressure_kpa: Limit | None = None
    tilt_mrad: Limit | None = None
    distance_mm: Limit | None = None
    channels: tuple[ChannelLimit, ...] = ()
    crown_movement_percent: Limit | None = None  # of each band's rise
    span_change_percent: Limit | None = None  # of its span

    def for_size(self, rise_m: float, span_m: float) -> "Limits":
        """With each percentage turned into millimetres for a band of this size."""
        in_mm = {
            "crown_movement_mm": _stricter(self.crown_movement_mm, self.crown_movement_percent, rise_m),
            "span_change_mm": _stricter(self.span_change_mm, self.span_change_percent, span_m),
        }
        return self.model_copy(update=in_mm)

    @field_validator("channels")
    @classmethod
    def _each_once(cls, limits: tuple[ChannelLimit, ...]) -> tuple[ChannelLimit, ...]:
        keys = [(limit.channel, limit.source, limit.when, limit.per_hour) for limit in limits]
        if twice := [key[0] for key in keys if keys.count(key) > 1]:
            raise ValueError(f"'{twice[0]}' has the same kind of limit twice. Keep one")
        return limits


class AlarmRules(Table):
    hysteresis_percent: float = Field(5, ge=0, le=50)
    remind_minutes: float = Field(60, gt=0)


class Recipient(Table):
    name: Name
    url_env: str
    level: Level = "warning"

    @field_validator("url_env")
    @classmethod
    def _names_a_variable(cls, name: str) -> str:
        # The message leaves the value out: it may be the secret itself.
        if not (name.isascii() and name.isidentifier()):
            raise ValueError("give the name of an environment variable that holds the address, not the address")
        return name
