"""The tables of project.toml. docs/project-files.md describes every key."""

import re
from datetime import UTC, tzinfo
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from monitor.arch.frame import origin_of
from monitor.arch.records import Accuracy
from monitor.arch.soil.classes import SOIL_CLASSES
from monitor.clock import zone_named
from monitor.project.bands import Band
from monitor.project.limits import AlarmRules, Limit, Limits, Name, Recipient
from monitor.project.schedule import cron_trigger
from monitor.validation import Table


def _a_zone(name: str) -> str:
    zone_named(name)
    return name


def _a_cron_line(line: str) -> str:
    cron_trigger(line, UTC)
    return line


ZoneName = Annotated[str, AfterValidator(_a_zone)]
CronLine = Annotated[str, AfterValidator(_a_cron_line)]
Kind = Literal["strain", "survey"]


class SoilSettings(Table):
    unit_weight_kn_m3: float = Field(ge=1, le=35)
    friction_angle_deg: float = Field(gt=0, le=60)
    soil_class: str | None = None

    @field_validator("soil_class")
    @classmethod
    def _known_class(cls, name: str | None) -> str | None:
        tidied = name and re.sub(r"[\s_-]", "", name).upper()
        if tidied and tidied not in SOIL_CLASSES:
            raise ValueError(f"'{name}' is not a soil class. Leave it out, or use one of {', '.join(SOIL_CLASSES)}")
        return tidied or None


class AccuracySettings(Table):
    strain_microstrain: float = Field(5, gt=0)
    gauge_factor_percent: float = Field(2, ge=0, le=50)
    survey_mm: float = Field(1, gt=0)
    levelling_mm: float = Field(Accuracy.levelling_mm, gt=0, le=1000)
    cell_pressure_kpa: float = Field(Accuracy.cell_pressure_kpa, gt=0, le=1000)
    tilt_mrad: float = Field(Accuracy.tilt_mrad, gt=0, le=1000)
    distance_mm: float = Field(Accuracy.distance_mm, gt=0, le=1000)


class TableOptions(Table):
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None


class StationSettings(Table):
    easting: float
    northing: float
    height: float
    instrument_height: float = 0.0
    orientation_deg: float = 0.0


class FileOptions(TableOptions):
    """Whatever decides how a file's bytes become stored values."""

    order: Name | None = None
    length_unit: Literal["m", "ft", "us-ft"] | None = None
    sheet: Name | None = None
    station: StationSettings | None = None
    timezone: ZoneName | None = None


class Source(FileOptions):
    name: Name
    kind: Kind
    files: str = Field(min_length=1)
    interval_s: float | None = Field(None, ge=0.1, le=31 * 86400)
    cron: CronLine | None = None
    fault_codes: tuple[float, ...] = ()
    silent_h: Limit | None = None

    @field_validator("files")
    @classmethod
    def _a_pattern(cls, files: str) -> str:
        files = files.replace("\\", "/")
        if not PurePath(files).name or any("**" in part and part != "**" for part in files.split("/")):
            raise ValueError('this names no files. Write a pattern such as "inbox/*.dat" or "inbox/**/*.dat"')
        return files

    @model_validator(mode="after")
    def _one_schedule(self) -> Self:
        if self.interval_s and self.cron:
            raise ValueError("both interval_s and cron are given. Keep one")
        return self


class ReportSettings(Table):
    cron: CronLine | None = None
    folder: Name = "reports"
    covers: Literal["latest phase", "last month"] = "latest phase"  # of the scheduled report
    job_number: Name | int | None = None
    logo: Name | None = None  # a PNG or JPEG file, within the project folder unless its path is absolute


class TrendSettings(Table):
    period_h: int = Field(24, ge=1, le=366 * 24)

    @field_validator("period_h")
    @classmethod
    def _fits_a_day(cls, hours: int) -> int:
        if 24 % hours and hours % 24:
            raise ValueError("it must divide a day, as 6 does, or be whole days, as 168 is")
        return hours


class Access(Table):
    viewers: tuple[Name, ...] = ()
    editors: tuple[Name, ...] = ()


class Settings(Table):
    name: Name
    id: Name | None = None
    timezone: ZoneName
    simulated: bool = False
    soil: SoilSettings | None = None
    accuracy: AccuracySettings = AccuracySettings()
    registers: TableOptions = TableOptions()
    bands: tuple[Band, ...] = ()
    sources: tuple[Source, ...] = ()
    limits: Limits = Limits()
    alarms: AlarmRules = AlarmRules()
    recipients: tuple[Recipient, ...] = ()
    report: ReportSettings = ReportSettings()
    trends: TrendSettings = TrendSettings()
    access: Access = Access()
    references: tuple[dict[str, Any], ...] = ()

    @field_validator("bands", "sources", "recipients")
    @classmethod
    def _names_differ(cls, tables: tuple[Band | Source | Recipient, ...]) -> tuple[Band | Source | Recipient, ...]:
        names = [table.name for table in tables]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two are named '{twice[0]}'. Rename one")
        return tables

    @model_validator(mode="after")
    def _bands_stand_in_soil(self) -> Self:
        if self.bands and not self.soil:
            raise ValueError("[soil] is missing. Add it, with unit_weight_kn_m3 and friction_angle_deg")
        return self

    def limits_of(self, *bands: str) -> Limits:
        """The limits with percentages turned into millimetres: for one band, or the lowest for any of several."""
        shapes = [band.arch.geometry for band in self.bands if band.name in bands]
        if not shapes:
            return self.limits
        return self.limits.for_size(min(shape.rise_m for shape in shapes), min(shape.span_m for shape in shapes))

    @property
    def datum(self) -> str:
        """In words, where the fill levels are measured from."""
        return origin_of(band.arch for band in self.bands)

    @property
    def zone(self) -> tzinfo:
        return zone_named(self.timezone)
