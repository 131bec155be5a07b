"""The schema. A change here needs a migration, and a test holds the two equal.

Every row belongs to one project through `project_id` or `channel_id`. Other ids count from 1 in each project, so a
project can move between databases and keep the numbers that people know its imports and alarms by.
Columns that end in `_us` are microseconds since 1970 in UTC.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import JSON, BigInteger, Boolean, Double, Integer, LargeBinary, Text

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def _columns(nullable: bool = False, **types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name, kind in types.items()]


def _key(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, primary_key=True, autoincrement=False) for name, kind in types.items()]


def _of_project(name: str, *parts: Any) -> sa.Table:
    owner = sa.Column("project_id", Integer, sa.ForeignKey("projects.id"), primary_key=True, autoincrement=False)
    return sa.Table(name, metadata, owner, *parts)


projects = sa.Table(
    "projects",
    metadata,
    sa.Column("id", Integer, primary_key=True),
    sa.Column("key", Text, nullable=False, unique=True),
    # `version` counts changes to what a page shows; `analysed` names the settings that the results come from.
    *_columns(folder=Text, created_us=BigInteger, version=BigInteger, analysed=Text),
)
channels = sa.Table(
    "channels",
    metadata,
    sa.Column("id", Integer, primary_key=True),
    sa.Column("project_id", Integer, sa.ForeignKey("projects.id"), nullable=False),
    *_columns(source=Text, name=Text, unit=Text),
    *_columns(True, first_us=BigInteger, last_us=BigInteger),
    sa.UniqueConstraint("project_id", "source", "name"),
)

# These grow with the data. They have no foreign keys, which would double the time of an import.
readings = sa.Table(
    "readings",
    metadata,
    *_key(channel_id=Integer, time_us=BigInteger),
    *_columns(value=Double, import_id=Integer),
    sqlite_with_rowid=False,
)
summaries = sa.Table(
    "summaries",
    metadata,
    *_key(channel_id=Integer, span_s=Integer, time_us=BigInteger),
    *_columns(count=Integer, low=Double, median=Double, high=Double),
    sqlite_with_rowid=False,
)
# Readings that are kept but not used: another value came first, or their import was withdrawn.
set_aside = sa.Table(
    "set_aside",
    metadata,
    *_columns(channel_id=Integer, time_us=BigInteger, value=Double, import_id=Integer, withdrawn=Boolean),
    sa.Index(None, "channel_id", "time_us"),
)
# Runs of readings that a later import brought again. They pass to it if the first import is withdrawn.
repeats = sa.Table(
    "repeats",
    metadata,
    *_columns(channel_id=Integer, import_id=Integer, first_us=BigInteger, last_us=BigInteger),
    sa.Index(None, "channel_id", "import_id"),
)

imports = _of_project(
    "imports",
    *_key(id=Integer),
    *_columns(source=Text, kind=Text, file=Text, format=Text, state=Text, imported_us=BigInteger, who=Text),
    *_columns(sha256=Text, first_byte=BigInteger, end_byte=BigInteger, read_as=Text),
    *_columns(new=BigInteger, repeated=BigInteger, conflicting=BigInteger, refused=BigInteger, message=Text),
    # `heard_us` is the newest reading's time, but never after the import, so that a wrong clock hides no silence.
    *_columns(True, first_us=BigInteger, last_us=BigInteger, heard_us=BigInteger),
    sa.Index(None, "project_id", "source", "heard_us"),
    sa.Index(None, "project_id", "sha256"),
)
bad_lines = _of_project("bad_lines", *_key(import_id=Integer, number=BigInteger), *_columns(text=Text, cause=Text))
files = _of_project("files", *_key(source=Text, file=Text), *_columns(mark=JSON))
survey_points = _of_project(
    "survey_points",
    *_key(time_us=BigInteger, point=Text, import_id=Integer),
    *_columns(easting=Double, northing=Double, shots=Integer),
    *_columns(True, height=Double, spread_mm=Double),
)
events = _of_project(
    "events",
    *_key(id=Integer),
    *_columns(kind=Text, subject=Text, time_us=BigInteger, details=JSON, who=Text, why=Text, cancelled=Boolean),
)
journal = _of_project("journal", *_key(id=Integer), *_columns(time_us=BigInteger, who=Text, what=Text, why=Text))
# The phases as last seen, so that an edit of phases.csv can be told from a form's and logged.
phases = _of_project("phases", *_key(name=Text), *_columns(wording=Text, form_editor=Text))

# Derived from all of the above, and redone when an input changes.
changes = _of_project("changes", *_key(id=Integer), *_columns(kind=Text, first_us=BigInteger, last_us=BigInteger))
derived = _of_project("derived", *_key(kind=Text, name=Text), *_columns(fingerprint=Text, content=JSON))
results = _of_project(
    "results",
    *_key(band=Text, method=Text, data=Text, phase=Text),
    *_columns(version=Text, fingerprint=Text, summary=JSON, details=JSON, curves=LargeBinary, memory=LargeBinary),
)

alarms = _of_project(
    "alarms",
    *_key(id=Integer),
    *_columns(name=Text, band=Text, subject=Text, level=Text, worst=Text, message=Text),
    # The first two are times in the data; `told_us` is by the clock on the wall.
    *_columns(raised_us=BigInteger, changed_us=BigInteger, told_us=BigInteger),
    *_columns(True, cleared_us=BigInteger, acknowledged_us=BigInteger, acknowledged_by=Text, note=Text, peak=Double),
    sa.Index(None, "project_id", "cleared_us"),
)
alarm_history = _of_project(
    "alarm_history",
    *_key(id=Integer),
    *_columns(alarm_id=Integer, time_us=BigInteger, what=Text, who=Text, note=Text),
)
notices = _of_project(
    "notices",
    *_key(id=Integer),
    *_columns(recipient=Text, level=Text, title=Text, body=Text, created_us=BigInteger),
    *_columns(attempts=Integer, due_us=BigInteger, error=Text),
    *_columns(True, delivered_us=BigInteger),
    sa.Index(None, "project_id", "delivered_us"),
)
workers = _of_project("workers", *_key(name=Text), *_columns(seen_us=BigInteger, stopped=Boolean))
