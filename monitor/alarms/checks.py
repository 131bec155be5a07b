"""A check is one quantity under one limit."""

from dataclasses import dataclass, replace

import numpy as np

from monitor.arch.instruments import KINDS
from monitor.arrays import Floats, Ints
from monitor.project.limits import ChannelLimit, Levels, Limits
from monitor.words import amount, estimate_in_words

LEVELS = ("ok", "warning", "alarm")
SUSPECT = "left-out sensors"  # the subject of a check on the readings that the estimate does not trust
MISDATED = "readings with a wrong time"  # and of one on the newest readings of a logger whose clock has jumped
QUANTITIES = {  # a key of [limits]: its title and unit
    "crown_movement_mm": ("Crown movement", "mm"),
    "span_change_mm": ("Span change", "mm"),
    "steel_stress_mpa": ("Steel stress", "MPa"),
    "section_use": ("Section use", ""),
    "fill_difference_m": ("Fill difference", "m"),
    "bearing_use": ("Bearing use", ""),
    "strain_rate_microstrain_h": ("Strain rate", "µε/h"),
    "crown_rate_mm_day": ("Crown rate", "mm/day"),
    "source_silent_h": ("Source silent", "h"),
    "suspect_sensors": ("Suspect sensors", ""),
    **{kind.quantity: (kind.title, kind.unit) for kind in KINDS.values()},
}
LIMITED = (*QUANTITIES, "channel", "model_difference")  # the alarms that a value beyond a limit raises
TITLES = {name: title for name, (title, _) in QUANTITIES.items()} | {
    "channel": "Channel",
    "model_difference": "Measured minus predicted",
    "model_misfit": "The model does not fit",
    "phase_overruled": "An edit of the list of phases replaced a form's entry",
    "conflict": "A file contradicts stored values",
    "import_failed": "Import failed",
    "project_files": "Project files are broken",
    "register_lost": "A register is lost",
    "report_failed": "Scheduled report failed",
}
Key = tuple[str, str, str]


def title_of(name: str, band: str, subject: str) -> str:
    return ", ".join(part for part in (TITLES.get(name, name), band, subject) if part)


@dataclass(frozen=True)
class Check:
    name: str
    band: str = ""
    subject: str = ""
    unit: str = ""
    warning: float | None = None
    alarm: float | None = None
    when: str = "beyond"  # or "above" or "below"

    @classmethod
    def under(cls, limit: Levels | None, name: str, band: str = "", subject: str = "", unit: str = "") -> "Check":
        when = limit.when if isinstance(limit, ChannelLimit) else "beyond"
        return cls(name, band, subject, unit, limit.warning if limit else None, limit.alarm if limit else None, when)

    @classmethod
    def of(cls, limits: Limits, name: str, band: str = "", subject: str = "") -> "Check":
        return cls.under(getattr(limits, name), name, band, subject, QUANTITIES[name][1])

    @property
    def key(self) -> Key:
        return self.name, self.band, self.subject

    @property
    def title(self) -> str:
        return title_of(*self.key)

    @property
    def limited(self) -> bool:
        return self.warning is not None or self.alarm is not None

    def is_on(self, channel: str) -> bool:
        """A limit on one channel has that channel's name at the start of its subject."""
        return f"{self.subject} ".startswith(f"{channel} ")

    def on_suspects(self) -> "Check":
        return replace(self, subject=SUSPECT)

    def on_misdated(self) -> "Check":
        return replace(self, subject=f"{self.subject}, {MISDATED}" if self.subject else MISDATED)

    @property
    def is_secondary(self) -> bool:
        """Whether it only watches readings that the main check cannot use, and so is shown only when it is reached."""
        return self.subject.endswith((SUSPECT, MISDATED))

    def severity(self, values: Floats | float) -> Floats:
        """The values turned so that more is worse."""
        return np.asarray(np.abs(values) if self.when == "beyond" else -values if self.when == "below" else values)

    def reached(self, values: Floats | float, slack_percent: float = 0) -> Ints:
        """The index in LEVELS that each value reaches, with the limits eased by `slack_percent`."""
        level = np.zeros(np.shape(values), np.int64)
        for index, limit in ((1, self.warning), (2, self.alarm)):
            if limit is not None:
                bar = self.severity(limit) - abs(limit) * (slack_percent / 100 + 1e-9)
                level = np.where(self.severity(values) >= bar, index, level)
        return level

    def value_in_words(self, value: float, low: float | None = None, high: float | None = None) -> str:
        """The value with its unit. It gets more digits where rounding would carry it across a level."""
        candidates = [estimate_in_words(value, low, high), *(f"{value:z.{places}f}" for places in range(1, 9))]
        shown = next((text for text in candidates if self.reached(float(text)) == self.reached(value)), str(value))
        return f"{shown} {self.unit}".strip()

    def words(self, value: float, where: str, level: int) -> str:
        text = f"{self.title}: {self.value_in_words(value)}"
        if where:
            text += f" ({where})"
        limit = (None, self.warning, self.alarm)[level]
        return text + ("" if limit is None else f"; the {LEVELS[level]} level is {amount(limit, self.unit)}")
